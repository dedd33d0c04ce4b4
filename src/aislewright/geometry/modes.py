"""The usual one among measurements that are nearly alike."""

import numpy as np

from aislewright.geometry.compiled import Floats


def commonest(values: Floats, weights: Floats | None = None, tolerance: float = 0.01) -> float:
    """Return the mode: the median of the most numerous, or heaviest, run of values within a relative `tolerance`."""
    order = np.argsort(values)
    ordered = values[order]
    total = np.r_[0, (np.ones(len(values)) if weights is None else weights[order]).cumsum()]
    ends = np.searchsorted(ordered, ordered + tolerance * np.abs(ordered) + 1e-4, side="right")
    first = int((total[ends] - total[:-1]).argmax())
    return float(ordered[(first + ends[first] - 1) // 2])
