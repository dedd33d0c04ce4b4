"""Carrying out a search: its budget, strategies, workers, checkpoint and log."""
