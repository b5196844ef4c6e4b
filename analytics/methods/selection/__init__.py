"""Stratified two-by-two tables of adverse decisions."""
