"""Bringing files and pasted text into the window."""
