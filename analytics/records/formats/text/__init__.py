"""Text files: their encodings, and the ways that their cells are parted."""
