"""The depot's results, with their sentences and tables."""
