"""Why two analyses give different numbers: what differs, and what each difference does."""
