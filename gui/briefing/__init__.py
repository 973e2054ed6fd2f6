"""Slides: their list, briefing mode and PowerPoint."""
