"""The guided tours of the examples."""
