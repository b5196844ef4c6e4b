"""One folder for each page: its blocks, controls, figures, words, findings and method note."""
