"""What to hold and what to buy."""
