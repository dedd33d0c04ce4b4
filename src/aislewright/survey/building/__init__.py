"""The floor, walls, columns, depots and docks of a sketch."""
