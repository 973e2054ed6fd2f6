"""What each calculator gives, and how it is put in words."""
