"""Spreadsheets, and the web pages and XML that are exported in their name."""
