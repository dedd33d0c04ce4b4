"""The level of each bin: from a column of levels or of heights, or else from the names."""

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints
from aislewright.model.errors import InputError
from aislewright.model.units import counted
from aislewright.survey.bin_lists.listing import BinList

_MOST_LEVELS = 100
_SAME_HEIGHT = 0.1
_RISES = (0.15, 4.0)


def with_levels(bins: BinList, row: Ints, spot: Ints, named: Ints, metres: float) -> pd.DataFrame:
    """Return the list's table with a `level` from 1, and with `z` only if that is a height, which is then in metres.

    Bins of one `row` share their heights, and those of one `spot` lie above each other. `named` is the level that
    each one's name suggests, and `metres` the length of the list's unit.
    """
    table = bins.table.copy()
    heights = table.pop("z").to_numpy() if "z" in table else np.zeros(len(table))
    steps = np.diff(np.unique(heights))
    if len(steps) and (heights % 1 == 0).all() and heights.min() in (0, 1) and np.median(steps) == 1:
        given = table.get("level", heights)
        bins.notes.append("The third coordinate is taken for the number of the level.")
    elif len(steps):
        table["z"] = heights * _height_unit(heights, spot, metres)
        given = table.get("level", _by_height(table["z"].to_numpy(), row))
    else:
        given = table.get("level", named)
        if "level" not in table and len(set(named)) > 1:
            top = int(named.argmax())
            level = len(set(named))
            bins.notes.append(f"The levels are read from the names, so that {bins.names[top]} is on level {level}.")
    table["level"] = counted_from_one(np.asarray(given))
    if table["level"].max() > _MOST_LEVELS:
        raise InputError(f"The bins are on {table['level'].max()} levels; add a column Level that counts from 1.")
    doubles = pd.DataFrame({"spot": spot, "level": table["level"]}).duplicated()
    if 0 < doubles.sum() < 0.05 * len(table):
        bins.notes.append(
            f"{counted(int(doubles.sum()), 'bin has', 'bins have')} the position and level of another, such as "
            f"{bins.names[doubles.argmax()]}, which may be a slip in the list."
        )
    return table


def counted_from_one(levels: Ints) -> Ints:
    """Return levels such as 0, 1, 2 or 10, 20, 30 as 1, 2, 3."""
    return np.unique(levels, return_inverse=True)[1].astype(np.int64) + 1


def _height_unit(heights: np.ndarray, spot: Ints, metres: float) -> float:
    """Return the metres in a unit of height: that of the other coordinates, unless that makes the levels absurd."""
    order = np.lexsort((heights, spot))
    steps = np.diff(heights[order])[np.diff(spot[order]) == 0]
    rise = np.median(steps[steps > 0]) if (steps > 0).any() else np.ptp(heights)
    return next((unit for unit in (metres, 1.0, 0.001, 0.01) if _RISES[0] <= rise * unit <= _RISES[1]), metres)


def _by_height(heights: np.ndarray, row: Ints) -> Ints:
    """Return the place of each height among those of its row, from 1."""
    order = np.lexsort((heights, row))
    rises = pd.Series(np.diff(heights[order], prepend=-np.inf) > _SAME_HEIGHT)
    rises[np.diff(row[order], prepend=-1) != 0] = True
    levels = np.empty(len(row), np.int64)
    levels[order] = rises.groupby(row[order]).cumsum()
    return levels


def level_height(bins: pd.DataFrame) -> float | None:
    """Return the usual metres from one level to the next, if the bins have heights."""
    if "z" not in bins:
        return None
    steps = bins.groupby("level")["z"].median().diff().dropna()
    return round(float(steps.median()), 4) if len(steps) and _RISES[0] <= steps.median() <= _RISES[1] else None
