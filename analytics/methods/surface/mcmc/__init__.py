"""The exact posterior of the surface, by reversible-jump MCMC (section 3.2)."""
