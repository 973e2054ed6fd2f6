"""The saved document. Internal: see `core`."""
