"""Tell pick faces from reserve by where picks were really made, and say which levels are which."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints
from aislewright.model.assumptions import Assumption, guess
from aislewright.model.bins import Bins, PickLevels
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.racking import RackType
from aislewright.model.skus import ANY_LEVEL
from aislewright.storage.known_bins import known_bins, rows_of

_RARELY = 0.1
"""A level holds reserve stock if it has less than this share of the homes that the best level has, bin for bin."""
_FEWEST_HOMES = 30


def levels_picked_from(bins: Bins, demand: Demand, known: PickLevels) -> tuple[tuple[str, int], ...]:
    """Return the highest pick level of each rack type whose upper levels are seldom picked from, by its name.

    A SKU's home is the bin that most of its lines name. Homes are counted, and not lines, since slow SKUs on a high
    shelf are pick faces too, and a full pallet from a high beam is none. Types whose levels are `known` are left out.
    """
    types = bins.layout.site.types
    is_open = known.highest(types) == ANY_LEVEL
    if demand.bins is None or not is_open.any():
        return ()
    with suppress(InputError):  # whoever needs the bins says what is wrong with their names
        table = known_bins(bins, known)
        lines = pd.DataFrame({"sku": demand.picks, "row": rows_of(demand.bins, table)[0]}).query("row >= 0")
        homes = table.iloc[lines.value_counts().reset_index().drop_duplicates("sku")["row"].unique()]
        found = (
            (kind.name, _highest(*(rows["level"][rows["type"] == kind.name].to_numpy() for rows in (homes, table))))
            for kind, is_asked in zip(types, is_open, strict=True)
            if is_asked
        )
        return tuple((name, level) for name, level in found if level)
    return ()


def _highest(homes: Ints, levels: Ints) -> int:
    """Return the highest level with its share of the homes; 0 if that is the top one, or if too few homes tell."""
    if len(homes) < _FEWEST_HOMES:
        return 0
    bins = np.bincount(levels)
    share = np.bincount(homes, minlength=len(bins)) / np.maximum(bins, 1)
    highest = int(np.flatnonzero(share >= _RARELY * share.max())[-1])
    return highest if share.max() * bins[highest + 1 :].sum() >= _FEWEST_HOMES else 0


def face_notes(types: Sequence[RackType], levels: PickLevels) -> Iterator[Assumption]:
    """Yield a sentence on each rack type whose pick levels the user has set, or the picks have shown."""
    picked = dict(levels.as_picked)
    for kind, chosen in zip(types, levels.chosen(types).tolist(), strict=True):
        if top := chosen or (picked.get(kind.name) if kind.listed_pick_levels is None else 0):
            lowest = f"the lowest {top} levels" if top > 1 else "the floor level"
            faces = f"The pick faces of {kind.name}" if len(types) > 1 else "The pick faces"
            told = f"{faces} are on {lowest}, and any bins above hold reserve stock"
            if chosen:
                yield Assumption(f"{told}.", "method")
            else:
                yield guess(f"{told}, as hardly a SKU is picked from there; see --pick-levels.", "pick_levels")
