"""Works out what kind of table a file holds, and recalls how the last one like it was read."""
