"""The Covariate timing page."""
