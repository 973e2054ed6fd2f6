"""The Likelihood tab: fits, contours, probability plots, the calculator and comparisons."""
