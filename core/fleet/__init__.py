"""Residual life, forecasts, spares and policies. Internal: see `core`."""
