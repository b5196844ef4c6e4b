"""The commands of `primafacie`."""
