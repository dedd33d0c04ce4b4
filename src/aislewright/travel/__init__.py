"""How far a picker walks between two points: along the aisles, or freely over the open floor."""
