"""Figures, and the two ways to draw them: on the screen and on a page."""
