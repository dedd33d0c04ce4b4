"""Whole readings of a sketch, and the weighing of one against another."""
