"""Competing-risk curves and Cox regression with delayed entry (Tableman and Stahel)."""
