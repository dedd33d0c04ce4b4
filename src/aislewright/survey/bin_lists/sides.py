"""Decide from the gaps between rows what the unit is, which side each row is picked from, and how deep it is."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Mask
from aislewright.geometry.shapes import direction, left_of
from aislewright.model.errors import InputError
from aislewright.model.racking import is_shelving
from aislewright.model.sizes import Sizes
from aislewright.model.units import metres_in
from aislewright.survey.bin_lists.listing import per_group
from aislewright.survey.bin_lists.rows import Rows

_RARITY = {"m": 0.0, "mm": 0.0, "cm": 0.5, "in": 1.0, "ft": 1.5, "dm": 2.0}
_RACKING = ((0.0, 1.05, 0.2, 2.7), (1.0, 0.55, 0.35, 1.3), (3.0, 2.3, 0.25, 2.9))
"""The rarity, the depth, the spread of its logarithm, and the aisle of pallet racks, shelves and double-deep racks."""
_DEPTHS, _AISLES, _STEPS = (0.2, 3.5), (0.75, 12.0), (0.08, 8.0)
_UNUSUAL = 2.0
_BACK_TO_BACK = 0.85


class Sides(NamedTuple):
    """How each row stands. Lengths are in metres."""

    unit: str
    side: Ints
    """1 if it is picked from its left, and -1 if from its right."""
    depth: Floats
    shift: Floats
    """How far its middle lies to the left of its points."""


class _Reading(NamedTuple):
    """One way to understand the coordinates, with the gaps that it gives each row in the list's unit, or NaN."""

    side: Ints
    front: Floats
    back: Floats
    faces: bool
    """Whether the points lie on the racks' faces, and not in their middles."""
    rarity: float

    def sizes(self, metres: float, chosen: Mapping[str, float]) -> tuple[Floats, Floats]:
        """Return each row's depth and aisle in metres, or NaN where its neighbours do not tell."""
        pitch = self.back * metres / (2 if self.faces else 1)
        flue = chosen.get("flue", np.where(is_shelving(pitch - Sizes.flue), 0.0, Sizes.flue))
        depth = pitch - flue / (2 if self.faces else 1)
        if np.isnan(depth).all():
            depth = np.minimum(chosen.get("location_depth", Sizes.location_depth), 0.3 * self.front * metres)
        return depth, self.front * metres - (0 if self.faces else _usual(depth))

    def cost(self, metres: float, step: float, chosen: Mapping[str, float]) -> float:
        """Return how unusual the racks are in this unit, or infinity if they are impossible."""
        depth, aisle = map(_usual, self.sizes(metres, chosen))
        sizes = (depth, _DEPTHS), (aisle, _AISLES), (step * metres, _STEPS)
        if any(size < low or size > high for size, (low, high) in sizes):
            return math.inf
        odd = (
            rarity + np.nansum([(np.log(depth / deep) / spread) ** 2, (np.log(aisle / wide) / 0.35) ** 2])
            for rarity, deep, spread, wide in _RACKING
        )
        return float(self.rarity + min(odd) + math.log(step * metres / 1.8) ** 2)


def find_sides(
    rows: Rows, names: Any, listed: Floats, step: float, unit: str | None, chosen: Mapping[str, float], notes: list[str]
) -> Sides:
    """Return the likeliest reading. `names` has a bay's name for each point, and `step` is their usual distance.

    `listed` has the depth that the list gives each row, in metres, or NaN.
    """
    neighbour, gap = _neighbours(rows, step)
    readings = list(_readings(neighbour, gap, per_group(names, rows.row, "first"), step))
    own = unit or _likeliest_unit(readings, step, chosen)
    metres = metres_in(own)
    best = min(readings, key=lambda reading: reading.cost(metres, step, chosen))
    if math.isinf(best.cost(metres, step, chosen)):
        raise InputError(
            f"The bins lie {step:g} apart, which makes no racks with aisles in {unit or 'any usual unit'}; give the "
            "true unit with --drawing-units, or leave out the coordinates and give the sizes as options."
        )
    depth, ahead = best.sizes(metres, chosen)[0], np.where(best.side > 0, neighbour[0], neighbour[1])
    depth = np.where(np.isnan(depth) & (ahead >= 0), depth[ahead], depth)
    usual = np.nan_to_num(_usual(depth), nan=Sizes.location_depth)
    depth = np.where(np.isnan(depth) | best.faces | (np.abs(depth / usual - 1) < 0.1), usual, depth)
    if "location_depth" in chosen and chosen["location_depth"] <= usual + Sizes.flue + 1e-6:
        depth[depth == usual] = chosen["location_depth"]
    room = np.fmin(best.back * metres / (2 if best.faces else 1), best.front * metres - _AISLES[0])
    is_listed = np.isfinite(listed) & ~(listed > room + 0.01) & ("location_depth" not in chosen)
    depth = np.where(is_listed, listed, depth)
    side = np.where((neighbour < 0).all(axis=0), _towards_the_others(rows), best.side)
    behind = np.fmin(depth / 2, best.back * metres / 2 - depth / 2) if best.faces else 0.0 * depth
    if not unit:
        notes.append(f"The list gives no unit. It is read as {own}; if that is wrong, give --drawing-units.")
    notes.append(
        f"The coordinates are taken for the {'fronts' if best.faces else 'middles'} of the bins, in {own}, "
        f"{'and the list' if is_listed.any() else 'which'} makes racks {_usual(depth):.3g} m deep; see "
        "--location-depth and --flue."
    )
    return Sides(own, side, depth.round(4), -side * behind)


def _towards_the_others(rows: Rows) -> Ints:
    """Return the side of each row on which the middle of all points lies."""
    middle = rows.points(rows.row, rows.along, np.zeros(len(rows.row))).mean(axis=0)
    return np.where(left_of(direction(rows.angle)) @ middle > rows.across + 1e-9, 1, -1)


def _likeliest_unit(readings: list[_Reading], step: float, chosen: Mapping[str, float]) -> str:
    """Return the unit that makes the most usual racks. Middles are tried first, as fronts suit nearly any unit.

    Racks that are measured in inches come in steps of three.
    """
    costs = {
        (reading.faces, reading.cost(metres_in(unit), step, chosen) + rarity + (unit == "in" and step % 3 > 0.01)): unit
        for reading in readings
        for unit, rarity in _RARITY.items()
    }
    return costs[min(costs, key=lambda key: (math.isinf(key[1]), *key))]


def _usual(values: Floats) -> float:
    """Return the median of the values that are known, which is one of them; or NaN."""
    known = np.sort(values[np.isfinite(values)])
    return float(known[(len(known) - 1) // 2]) if len(known) else math.nan


def _neighbours(rows: Rows, step: float) -> tuple[Ints, Floats]:
    """Return (the row beside each or -1, the distance to it or infinity), first to the left and then to the right."""
    low, high = (per_group(rows.along, rows.row, how) for how in ("min", "max"))
    neighbour, gap = np.full((2, len(low)), -1), np.full((2, len(low)), np.inf)
    for row in range(len(low)):
        beside = (rows.angle == rows.angle[row]) & (low < high[row] + step / 2) & (high > low[row] - step / 2)
        for way, sign in enumerate((1, -1)):
            apart = sign * (rows.across - rows.across[row])
            apart[~beside | (apart < step / 100)] = np.inf
            if np.isfinite(apart.min()):
                neighbour[way, row], gap[way, row] = apart.argmin(), apart.min()
    return neighbour, gap


def _readings(neighbour: Ints, gap: Floats, names: Any, step: float) -> Iterator[_Reading]:
    """Yield the readings in which each row faces its wider gap, and those in which it faces its namesake."""
    by_gaps = np.where(gap[0] > gap[1] * 0.99, 1, -1)
    for way, sign in enumerate((1, -1)):  # an outer row faces its only neighbour if that faces it
        outer = (neighbour[way] >= 0) & (neighbour[1 - way] < 0)
        other = neighbour[way, outer]
        faced = np.where(neighbour[way, other] >= 0, by_gaps[other] == -sign, gap[way, outer] > 0.9 * step)
        by_gaps[outer] = np.where(faced, sign, -sign)
    namesake = _namesakes(neighbour, names)
    by_names = np.where(namesake[0] == namesake[1], by_gaps, np.where(namesake[0], 1, -1))
    differ = (by_names != by_gaps).mean() > 0.5
    for side, rarity in ((by_gaps, _UNUSUAL), (by_names, 0.0)) if differ else ((by_gaps, 0.0),):
        (ahead, behind), (front, back) = (np.where(side > 0, both, both[::-1]) for both in (neighbour, gap))
        paired = (behind >= 0) & (side[behind] != side)
        if side is by_gaps:
            paired &= back < _BACK_TO_BACK * np.minimum(front, front[behind])
        front, back = np.where(ahead >= 0, front, np.nan), np.where(paired, back, np.nan)
        yield _Reading(side, front, back, False, rarity)
        if paired.any():
            yield _Reading(side, front, back, True, rarity + _UNUSUAL)


def _namesakes(neighbour: Ints, names: Any) -> Mask:
    """Return whether each row's name begins as its neighbour's does, if names tell nearly every row's aisle."""
    letters = names.astype(str).view("U1").reshape(len(names), -1)
    same = (letters == letters[neighbour]) & (letters != "") & (neighbour >= 0)[..., None]
    shared = same.cumprod(axis=2).sum(axis=2)
    for length in range(1, int(shared.max()) + 1):
        alike = shared >= length
        if (alike[0] != alike[1]).mean() > 0.8:
            return alike
    return np.zeros_like(shared, bool)
