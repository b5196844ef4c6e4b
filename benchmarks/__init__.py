"""Speed beside peers, and long simulations. With `--tiny`, each only shows that it runs."""
