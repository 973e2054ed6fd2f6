"""Tables to life data and event histories."""
