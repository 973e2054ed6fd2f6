"""The offline manual and the About box."""
