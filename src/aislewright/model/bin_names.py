"""Match the bin names of a warehouse system to a plan's locations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Ints


class BinMatch(NamedTuple):
    """Which location each written name stands for."""

    index: Ints
    """An index into the locations, or -1 for a name that the plan lacks."""
    note: str
    """A sentence on how the names were matched, if they were not equal."""


def match_bins(written: Sequence[str], locations: Sequence[str], bays: Sequence[str]) -> BinMatch:
    """Return the location of each name. `bays` names each location's bay, which alone stands for its first location."""
    known = {name: number for number, name in reversed(list(enumerate(bays)))}
    known |= {name: number for number, name in enumerate(locations)}
    return BinMatch(np.array([known.get(name, -1) for name in written], dtype=np.int64), "")
