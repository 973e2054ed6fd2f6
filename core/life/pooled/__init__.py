"""The likelihood of Weibull lives in groups, each group with a level of its own."""
