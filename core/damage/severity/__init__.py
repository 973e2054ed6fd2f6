"""What a usage profile costs in life."""
