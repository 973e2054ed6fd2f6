"""Lives with more than a shape and a scale: their fits and their bounds."""
