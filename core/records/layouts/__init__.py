"""The ways in which a table lays out its records."""
