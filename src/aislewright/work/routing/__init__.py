"""The order in which to visit the picks of a list."""
