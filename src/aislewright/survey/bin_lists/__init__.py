"""A plan from a list of bins: with coordinates, from names alone, or laid over a drawing."""
