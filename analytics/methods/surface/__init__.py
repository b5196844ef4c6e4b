"""Odds of termination over age and time (Woodworth and Kadane 2010)."""
