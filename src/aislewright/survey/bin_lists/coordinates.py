"""Make bays of the bins of a list with coordinates."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.modes import commonest
from aislewright.geometry.shapes import direction, left_of
from aislewright.model.bays import Bays
from aislewright.model.errors import InputError
from aislewright.model.units import counted, metres_in
from aislewright.survey.bin_lists.levels import level_height, with_levels
from aislewright.survey.bin_lists.listing import BinList, Racking, per_group, places_in
from aislewright.survey.bin_lists.names import bay_numbers, bays_and_levels, told_apart
from aislewright.survey.bin_lists.rows import Rows, find_rows
from aislewright.survey.bin_lists.sides import find_sides

_WIDEST_BAY, _NARROWEST_BAY = 6.0, 0.2
_FEWEST_IN_ROWS, _FEWEST_BAYS = 0.7, 8
_TO_THE_RACK = 0.38
"""From an aisle's centre line to the middle of a rack, as the usual share of the way to the next aisle."""


def spots_of(points: Points) -> tuple[Points, Ints]:
    """Return (the distinct points, the index of each bin's among them)."""
    grain = max(float(np.ptp(points, axis=0).max()), 1e-9) * 1e-6
    _, first, spot = np.unique(((points - points[0]) / grain).round(), axis=0, return_index=True, return_inverse=True)
    return points[first], spot.ravel()


def racking_at(bins: BinList, unit: str | None, chosen: Mapping[str, float]) -> tuple[Racking, str]:
    """Return (the bays that the bins form, the unit of their coordinates)."""
    points, spot = spots_of(bins.points)
    origin = points.min(axis=0)
    rows = _checked_rows(points - origin)
    if (shifts := _off_the_centre_lines(bins, rows, spot)).any():
        x, y = (bins.points + left_of(direction(rows.angle))[rows.row[spot]] * shifts[:, None]).T
        bins.notes.append("Odd and even bays share their points, so those are taken for the aisles' centre lines.")
        return racking_at(replace(bins, table=bins.table.assign(x=x, y=y)), unit, chosen)
    keys, named = bays_and_levels(bins.names, spot, whole_bays=not bins.partial)
    keys = per_group(keys, spot, "first")
    order = np.lexsort((rows.along, rows.row))
    step = float(np.median(np.diff(rows.along[order])[np.diff(rows.row[order]) == 0]))
    listed = per_group(bins.table.get("depth", np.full(len(spot), np.nan)), rows.row[spot], "median")
    sides = find_sides(rows, keys, listed, step, unit, chosen, bins.notes)
    metres = metres_in(sides.unit)
    rows = rows._replace(along=rows.along * metres, across=rows.across * metres)

    table = with_levels(bins, rows.row[spot], spot, named, metres)
    below = np.arange(len(keys)) if bins.partial else _standing_on(rows, per_group(table["level"], spot, "min"))
    carrying, spot = np.unique(below[spot], return_inverse=True)
    rows, keys = rows._replace(row=rows.row[carrying], along=rows.along[carrying]), keys[carrying]
    bay = _bay_of_points(rows, keys)
    table["bay"] = bay[spot]
    row, names = per_group(rows.row, bay, "first"), per_group(keys, bay, "first")
    names = np.where(pd.Series(names).duplicated(keep=False), per_group(bins.names, bay[spot], "min"), names)
    along = (per_group(rows.along, bay, "min") + per_group(rows.along, bay, "max")) / 2
    lowest, top = (per_group(table["level"], bay[spot], how) for how in ("min", "max"))
    width, top = _row_widths(row, along, sides.depth, step * metres), _tops(row, top, sides.depth, bins.partial)
    if bins.partial:
        more_rows, more = _holes(rows, row, along, width)
        row, along = np.r_[row, more_rows], np.r_[along, more]
        names = np.r_[names, [f"unlisted-{number + 1}" for number in range(len(more))]]
        top, lowest = per_group(top, row[: len(top)], "max")[row], np.ones(len(row), np.int64)
        bins.notes.append(
            "Only the bins that the orders name are known, so a bay may hold more than is counted, and "
            f"{counted(len(more), 'gap')} in the rows count as bays without bins; for a new layout, give a full list."
        )
    tunnel = tunnels_among(rows.points(row, along, 0 * along), lowest, sides.depth[row])
    along, widths = _fitted(row, along, width[row], tunnel)
    facing = left_of(direction(rows.angle[row])) * sides.side[row][:, None]
    centre = rows.points(row, along, sides.shift[row]) + origin * metres
    bays = Bays.of(centre, facing, widths, sides.depth[row], levels=top)
    bays = bays._replace(name=told_apart(names), first_level=np.where(tunnel, lowest, 1))
    if tunnel.any():
        bins.notes.append(f"{counted(int(tunnel.sum()), 'bay has', 'bays have')} no low bins, and count as tunnels.")
    table["place"] = places_in(bays, bay[spot], bins.points * metres)
    rise = level_height(table)
    return Racking(bays, table, {"level_height": rise} if rise else {}), sides.unit


def _by_chance(points: Points, rows: Rows) -> bool:
    """Return whether the points lie neither exactly on their rows nor evenly along them, as scattered ones do."""
    astray = np.hypot(*(points - rows.points(rows.row, rows.along, np.zeros(len(points)))).T)
    order = np.lexsort((rows.along, rows.row))
    gaps = pd.Series(rows.along[order]).groupby(rows.row[order]).diff()
    even = (gaps / gaps.groupby(rows.row[order]).transform("median")).dropna().between(0.85, 1.15)
    return bool(np.median(astray) > 0.02 * np.median(KDTree(points).query(points, 2)[0][:, 1]) and even.mean() < 0.4)


def _checked_rows(points: Points) -> Rows:
    """Return the rows of the points, or raise InputError if they form none."""
    if len(points) > 2:
        rows = find_rows(points)
        if (np.bincount(rows.row)[rows.row] > 2).mean() >= _FEWEST_IN_ROWS and not _by_chance(points, rows):
            return rows
    raise InputError(
        "The bins' coordinates do not lie in straight rows; check the columns X and Y, or leave them out and give the "
        "sizes as options."
    )


def _off_the_centre_lines(bins: BinList, rows: Rows, spot: Ints) -> Floats:
    """Return how far to the left each bin lies, if both sides of an aisle are picked from each point."""
    number = bay_numbers(bins.names)
    both = per_group(number, spot, "max") - per_group(number, spot, "min") == 1
    gaps = np.diff(np.unique(rows.across.round(2)))
    if both.mean() < 0.5 or not len(gaps) or len(set(number)) < _FEWEST_BAYS:
        return np.zeros(len(spot))
    return np.where(number % 2, 1, -1) * _TO_THE_RACK * float(np.median(gaps))


def _standing_on(rows: Rows, lowest: Ints) -> Ints:
    """Return, for each point, the one on its row's floor that it lies above; or itself, if there is none.

    Upper levels may be divided in another way than the floor. Only what lies over a gap in that is a tunnel.
    """
    below, is_on_the_floor = np.arange(len(lowest)), lowest == per_group(lowest, rows.row, "min")[rows.row]
    for row in np.unique(rows.row[~is_on_the_floor]):
        floor, above = (np.flatnonzero((rows.row == row) & own) for own in (is_on_the_floor, ~is_on_the_floor))
        if len(floor) > 2:
            reach = min(np.quantile(np.diff(np.sort(rows.along[floor])), 0.7, method="lower"), _WIDEST_BAY) / 2
            apart, nearest = KDTree(rows.along[floor, None]).query(rows.along[above, None])
            below[above] = np.where(apart < 1.1 * reach, floor[nearest], above)
    return below


def _bay_of_points(rows: Rows, keys: Any) -> Ints:
    """Return each point's bay, numbered row by row. Neighbours share one if they have its name, and it is no row."""
    order = np.lexsort((rows.along, rows.row))
    along = rows.along[order]
    new_row = np.diff(rows.row[order], prepend=-1) != 0
    starts = new_row | np.r_[True, keys[order][1:] != keys[order][:-1]]
    run = starts.cumsum() - 1
    too_wide = per_group(along, run, "max") - per_group(along, run, "min") > _WIDEST_BAY
    bay = np.empty(len(order), np.int64)
    bay[order] = (new_row | ((starts | too_wide[run]) & (np.diff(along, prepend=-np.inf) > 0.05))).cumsum() - 1
    return bay


def _row_widths(row: Ints, along: Floats, depth: Floats, step: float) -> Floats:
    """Return the usual distance between the bays of each row. Where bays are missing, the rows as deep tell."""
    steps, owner = np.diff(along)[np.diff(row) == 0], row[1:][np.diff(row) == 0]
    widths = np.full(len(depth), step)
    for deep in np.unique(depth[owner]):
        widths[depth == deep] = commonest(steps[depth[owner] == deep], tolerance=0.03)
    own, counts = pd.Series(steps).groupby(owner).quantile(0.4, "lower"), np.bincount(owner)
    times = own / widths[own.index]
    own = own[(counts[own.index] > 2) & ((np.abs(times - times.round()) > 0.04) | (times < 0.9))]
    widths[own.index] = own
    return widths.clip(_NARROWEST_BAY, _WIDEST_BAY).round(4)


def _tops(row: Ints, top: Ints, depth: Floats, partial: bool) -> Ints:
    """Return each bay's top level. A bay or two that lack their highest bins are as high as those around them."""
    if partial:
        return pd.Series(top).groupby(depth[row]).transform("max").to_numpy(dtype=np.int64)
    around = pd.Series(top).groupby(row).rolling(5, min_periods=1, center=True).quantile(0.5, "higher")
    return np.maximum(top, around.to_numpy(dtype=np.int64))


def _holes(rows: Rows, row: Ints, along: Floats, width: Floats) -> tuple[Ints, Floats]:
    """Return (row, place along it) of the bays that a row lacks, where a like row nearby has one."""
    found: list[tuple[int, float]] = []
    for number in range(len(width)):
        own = along[row == number]
        like = (rows.angle == rows.angle[number]) & (width == width[number])
        nearby = np.flatnonzero(like)[np.argsort(np.abs(rows.across[like] - rows.across[number]))[:9]]
        low, high = (per_group(along, row, how)[nearby] for how in ("min", "max"))
        others = along[np.isin(row, nearby[(low <= own.max()) & (high >= own.min())])]
        places, counts = np.unique(others.round(3), return_counts=True)
        in_line = np.abs(rows.across - rows.across[number]) < 0.1
        taken = along[(in_line & (rows.angle == rows.angle[number]))[row]].tolist()
        taken += [place for other, place in found if in_line[other]]
        for place in places[(counts > 1) | ((places > own.min()) & (places < own.max()))]:
            if np.abs(np.array(taken) - place).min() > 0.98 * width[number]:
                found.append((number, place))
                taken.append(place)
    return np.array([one for one, _ in found], dtype=np.int64), np.array([place for _, place in found], dtype=float)


def tunnels_among(centres: Points, lowest: Ints, depth: Floats) -> Mask:
    """Return a mask of the bays that begin on the third level or higher, or on the second as the one behind does."""
    raised = np.flatnonzero(lowest > 1)
    tunnel = lowest > 2
    if len(raised) > 1:
        tunnel[raised] |= KDTree(centres[raised]).query(centres[raised], 2)[0][:, 1] < 1.5 * depth[raised]
    return tunnel


def _fitted(row: Ints, along: Floats, width: Floats, tunnel: Mask) -> tuple[Floats, Floats]:
    """Return the middle and the width of each bay, so that none overlaps the next. A tunnel spans its gap."""
    order = np.lexsort((along, row))
    middle, half, bridge = along[order], width[order] / 2, tunnel[order]
    low, high = middle - half, middle + half
    gap = np.where(np.diff(row[order]) == 0, low[1:] - high[:-1], np.inf)
    meet = (gap < -0.01) | ((bridge[1:] | bridge[:-1]) & (gap < half[1:]))
    edge = np.select([bridge[1:] == bridge[:-1], bridge[1:]], [(low[1:] + high[:-1]) / 2, high[:-1]], low[1:])
    edge = edge.clip(middle[:-1] + 0.02, middle[1:] - 0.02)
    high[:-1][meet], low[1:][meet] = edge[meet], edge[meet]
    back = np.argsort(order)
    return ((low + high) / 2)[back], (high - low)[back]
