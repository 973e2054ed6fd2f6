"""The life models, one module each."""
