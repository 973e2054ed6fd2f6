"""From a table to life records: roles, status words, layouts, logs and exclusions."""
