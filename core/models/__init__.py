"""Stress-life regression, model comparison and test plans. Internal: see `core`."""
