"""The frame around every page, and the callbacks that keep a page live."""
