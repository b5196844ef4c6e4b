"""What a column means: its kind, its marks for unknown, and the order of its grades."""
