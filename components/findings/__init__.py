"""What the Findings page says: each method in one line, and what they add up to."""
