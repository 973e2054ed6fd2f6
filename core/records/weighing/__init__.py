"""Whole readings of a life table, and the evidence for each."""
