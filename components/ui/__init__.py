"""What every page is built from: blocks, wording, controls, plots and the view."""
