"""From work orders to a stock list."""
