"""Bytes to table to checked employment spells."""
