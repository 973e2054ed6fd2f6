"""What each analysis gives, and how it is put in words."""
