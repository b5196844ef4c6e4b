"""The adapter for promotions, which are read from the job history."""
