"""The Models tab: stress-life regression, model comparison, service reliability and test plans."""
