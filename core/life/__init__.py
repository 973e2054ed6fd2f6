"""Life data, the likelihood and its fits. Internal: see `core`."""
