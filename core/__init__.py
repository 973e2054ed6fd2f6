"""All of Wearout's computation."""
