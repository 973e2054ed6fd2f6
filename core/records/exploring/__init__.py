"""A look at the records before any fit."""
