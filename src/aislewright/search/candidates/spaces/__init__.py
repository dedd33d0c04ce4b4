"""Spaces: each turns a few named numbers into a blueprint."""
