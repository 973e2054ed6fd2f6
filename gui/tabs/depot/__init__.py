"""The Depot tab."""
