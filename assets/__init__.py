"""The stylesheet, icon and scripts. A package, so that they are installed with the code."""
