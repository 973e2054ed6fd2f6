"""Grids of cells, to typed columns under their headings."""
