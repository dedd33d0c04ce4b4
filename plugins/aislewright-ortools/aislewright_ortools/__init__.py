"""A router for Aislewright on OR-Tools."""
