"""Direct, reverse and orthogonal pay regressions."""
