"""The Age bands page."""
