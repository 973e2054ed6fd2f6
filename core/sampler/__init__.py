"""The Sampler tab's analyses."""
