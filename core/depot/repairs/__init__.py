"""Units that are repaired and run on: how often, and whether it is getting worse."""
