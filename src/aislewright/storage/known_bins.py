"""The bins that a site's orders and stock may name, and the one that each written name stands for."""

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints, Texts
from aislewright.model.bin_names import match_bins
from aislewright.model.bins import Bins, PickLevels
from aislewright.model.skus import ANY_LEVEL

PLACED, FORMER, UNPLACED = range(3)
"""A bin is in a bay of the plan, or was in one that a proposal does away with, or is only in the site's bin list."""


def known_bins(bins: Bins, levels: PickLevels, with_former: bool = True) -> pd.DataFrame:
    """Return a row for each bin, the plan's own first, with `name`, `bay`, `level`, `type`, `is_face` and `state`."""
    site = bins.layout.site
    types = np.array(site.type_names, dtype=object)[bins.rack_type]
    columns = {"name": bins.names, "bay": bins.bay_names, "level": bins.level, "type": types, "is_face": bins.is_face}
    table, highest = (
        pd.DataFrame(columns).assign(state=PLACED),
        dict(zip(site.type_names, levels.highest(site.types), strict=True)),
    )
    others = [
        (name, bay, level, own.rack_type, level <= highest.get(own.rack_type, ANY_LEVEL), FORMER)
        for bay, own in (site.origin.former_bays.items() if with_former else ())
        for name, level in zip(own.names, own.levels, strict=True)
    ]
    others += [(name, name, 1, "", False, UNPLACED) for name in (*site.origin.unplaced_bins, *site.origin.station_bins)]
    return pd.concat([table, pd.DataFrame(others, columns=table.columns)], ignore_index=True) if others else table


def rows_of(written: Texts, bins: pd.DataFrame) -> tuple[Ints, str]:
    """Return (the row of each written name among the known bins or -1, a sentence on how the names matched)."""
    codes, distinct = pd.factorize(written)
    if not len(distinct):
        return codes, ""
    match = match_bins(list(distinct), bins["name"].tolist(), bins["bay"].tolist())
    return match.location[codes], match.note


def states_of(rows: Ints, bins: pd.DataFrame) -> Ints:
    """Return the state of the known bin in each of these rows, and -1 for a name that stands for none."""
    return np.append(bins["state"].to_numpy(np.int64), -1)[rows]
