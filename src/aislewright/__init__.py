"""Aislewright."""
