"""Tables to checked spells of employment."""
