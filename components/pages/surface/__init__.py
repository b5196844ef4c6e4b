"""The Surface page."""
