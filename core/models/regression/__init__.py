"""Regression of log life on stresses and categories."""
