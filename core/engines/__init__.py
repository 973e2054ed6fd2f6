"""Layered regression and residual charts for engines. Internal: see `core`."""
