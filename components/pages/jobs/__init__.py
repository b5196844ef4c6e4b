"""The administrators' list of jobs."""
