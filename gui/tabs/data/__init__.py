"""The Data tab: the life table, how it is read, and what it shows before any model."""
