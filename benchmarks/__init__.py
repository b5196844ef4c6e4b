"""Speed beside peers, and long simulations. With `--tiny`, each runs at a size that only shows that it works."""
