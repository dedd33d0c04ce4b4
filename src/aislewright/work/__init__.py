"""How orders are picked: which share a tour, its route, its time, and the shift of many pickers."""
