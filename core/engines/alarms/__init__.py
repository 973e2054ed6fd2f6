"""Residuals, their limits and the watch list."""
