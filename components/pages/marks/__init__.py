"""Views that were marked as exhibits: freezing one, and the page that lists them."""
