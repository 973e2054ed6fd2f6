"""Files to tables. Internal: the offered names are exported from `core`."""
