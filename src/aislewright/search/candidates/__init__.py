"""The layouts that a search tries."""
