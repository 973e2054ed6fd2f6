"""Wear, power settings, terrain and criticality. Internal: see `core`."""
