"""Sheets with one evaluation or optimization in each row."""
