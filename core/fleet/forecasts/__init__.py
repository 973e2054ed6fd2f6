"""How many units fail, which ones, and when."""
