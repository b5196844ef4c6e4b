"""The Chance page."""
