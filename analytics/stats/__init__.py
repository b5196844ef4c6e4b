"""What several methods share: risk sets, design matrices, ratios, tests and chains."""
