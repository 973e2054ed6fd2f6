"""The life that a forecast uses: several forms, each weighted by its support in the records."""
