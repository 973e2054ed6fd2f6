"""Fatigue from a load history."""
