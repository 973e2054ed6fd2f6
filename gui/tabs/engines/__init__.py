"""The Engines tab: which engine is going wrong, and since when."""
