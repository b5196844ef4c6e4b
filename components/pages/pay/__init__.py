"""The Pay page."""
