"""The one frame in which every tab shows its views."""
