"""Partial pooling: the life of each site, batch or fleet, drawn toward that of the others."""
