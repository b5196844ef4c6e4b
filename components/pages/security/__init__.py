"""The Security page, for administrators."""
