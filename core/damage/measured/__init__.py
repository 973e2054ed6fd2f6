"""Wear that was measured: each unit's readings against usage, and a limit."""
