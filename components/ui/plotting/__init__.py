"""What the pages' figures share."""
