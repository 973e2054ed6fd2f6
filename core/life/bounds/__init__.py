"""Confidence bounds on a fitted life."""
