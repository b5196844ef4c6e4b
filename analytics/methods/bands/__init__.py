"""The age-band model: a smooth curve over time for each band of ages (section 3.5, Figure 7)."""
