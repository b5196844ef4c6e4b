"""One short module a page."""
