"""Carry out a list of moves as a worker would."""


def replayed(stock, moves, bins):
    """Return the SKUs in each bin after the moves, each of which has to find the bins as it says."""
    held = {name: [] for name in bins}
    for sku, name in stock:
        held[name].append(sku)
    for sku, source, target, displaced in moves[["sku", "from", "to", "displaced"]].itertuples(index=False):
        assert sku in held[source], (sku, source)
        assert displaced in held[target] if displaced else not held[target], (sku, target)
        held[source].remove(sku)
        held[target].append(sku)
        if displaced:
            held[target].remove(displaced)
            held[source].append(displaced)
    return held
