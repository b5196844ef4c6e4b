"""A file's cells as text, whatever its format."""
