"""Hazards corrected for a level recorded after the fact (Ghilagaber and Koskinen 2006)."""
