"""The Damage tab: physical failure models as calculators."""
