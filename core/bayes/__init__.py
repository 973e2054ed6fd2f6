"""Priors, samplers, quadrature and diagnostics. Internal: see `core`."""
