"""The page that says why our numbers differ from the other side's."""
