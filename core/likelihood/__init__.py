"""The Likelihood tab's analyses."""
