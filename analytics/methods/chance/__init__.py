"""How often an employer that ignored age would show as much as the records do."""
