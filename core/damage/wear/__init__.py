"""Wear of sliding parts."""
