"""Many pickers at once: the lanes in which they cannot pass, their itineraries, and the shift that they work."""
