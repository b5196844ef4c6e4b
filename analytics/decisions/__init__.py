"""Who could have been chosen, who was, on what date, and with what values before it."""
