"""What undoes a test: a file for each cause and its sign, and `mending.py` for its effect on a finding."""
