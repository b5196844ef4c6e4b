"""The list that comes with a severance waiver (29 CFR 1625.22)."""
