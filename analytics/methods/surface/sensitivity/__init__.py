"""Whether another prior or model gives another answer (section 3.3, Figures 3 to 6)."""
