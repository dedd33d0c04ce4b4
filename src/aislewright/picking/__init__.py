"""How orders are picked: which SKU lies where, which orders share a tour, its route, and its time."""
