"""An analysis, the list of methods, and the study that joins them to the data."""
