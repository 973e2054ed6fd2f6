"""Which failures matter most."""
