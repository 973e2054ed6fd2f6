"""The controls and the layout of each tool."""
