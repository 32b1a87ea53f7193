"""A motion, and what is read off it."""
