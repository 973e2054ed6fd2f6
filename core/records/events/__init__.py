"""Histories of repaired units: what happened when, and how long each was watched."""
