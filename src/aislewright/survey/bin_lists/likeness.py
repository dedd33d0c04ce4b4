"""Judge a reading of the bins' addresses by how much it looks like racking."""

import math
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Ints, Mask
from aislewright.model.units import counted

_USUAL_AISLES, _USUAL_BAYS, _USUAL_LEVELS = 10, 24, 4
_ONE_LEVEL, _MIXED_ROLES = 1.5, 12.0
_MOST_BAYS, _MOST_LEVELS, _MOST_IN_A_BAY = 300, 20, 50


class Shape(NamedTuple):
    """The racking that a reading makes of some bins. The counts within an aisle or a bay are medians."""

    aisles: int
    bays: float
    levels: float
    bins: float
    """How many one bay has."""
    disorder: float
    """The points for numbers that are missing, or that do not start alike."""

    @property
    def oddness(self) -> float:
        """About 0 for usual racking, and above 6 for what is none."""
        levels = _ONE_LEVEL if self.levels <= 1 else _off(self.levels, _USUAL_LEVELS, 0.7)
        sizes = _off(self.aisles, _USUAL_AISLES, 1.8) + _off(self.bays, _USUAL_BAYS, 1.3) + levels
        return sizes + _off(self.bins / self.levels, 1.5, 0.8) + self.disorder + 4 * bool(self.doubt)

    @property
    def doubt(self) -> str:
        """What no racking has, as in `384 aisles of 1 bay`; or an empty text."""
        if (self.bays < 3 and self.aisles > 3 * self.bays + 5) or self.bays > _MOST_BAYS:
            return f"{counted(self.aisles, 'aisle')} of {counted(round(self.bays), 'bay')}"
        if self.levels > _MOST_LEVELS:
            return counted(round(self.levels), "level")
        return f"{round(self.bins):,} bins a bay" if self.bins > _MOST_IN_A_BAY else ""


def _off(value: float, usual: float, spread: float) -> float:
    return (math.log(value / usual) / spread) ** 2 / 2


def shape_of(aisle: Ints, side: Ints, bay: Ints, level: Ints) -> Shape:
    """Return the shape of bins with these addresses. Aisles are numbered from 0 without gaps, and sides are 0 or 1."""
    numbers, number = np.unique(bay, return_inverse=True)
    bays, own_bay = np.unique((2 * aisle + side) * len(numbers) + number, return_inverse=True)
    heights, height = np.unique(level, return_inverse=True)
    shelves = np.unique(own_bay * len(heights) + height)
    levels = np.bincount(shelves // len(heights))
    row, row_numbers = np.unique(bays // len(numbers), return_inverse=True)[1], numbers[bays % len(numbers)]
    ends = np.bincount(row).cumsum()
    first, last = row_numbers[ends - np.bincount(row)], row_numbers[ends - 1]
    highest = np.maximum.reduceat(levels, ends - np.bincount(row))
    disorder = (
        5 * (1 - len(bays) / ((last - first) // _step(row_numbers - first[row]) + 1).sum())
        + 2 * (1 - (np.abs(first - np.median(first)) <= _step(numbers) * (first.min() > 0)).mean())
        + 4 * (1 - len(heights) / (np.ptp(heights) // _step(heights - heights[0]) + 1))
        + 3 * (1 - levels.sum() / highest[row].sum())
        + 2 * sum(_is_one_digit(values) for values in (numbers, heights))
    )
    aisles = int(aisle.max()) + 1
    per_aisle = np.bincount(bays // len(numbers) // 2)
    in_aisle, high, in_bay = (float(np.median(counts)) for counts in (per_aisle, levels, np.bincount(own_bay)))
    return Shape(aisles, in_aisle, high, in_bay, float(disorder))


def mixed_roles(aisle: Ints, level: Ints, is_reserve: Mask) -> float:
    """Return the points for bins whose role is not that of most on their level of their aisle."""
    if not is_reserve.any():
        return 0.0
    shelf = np.unique(aisle * len(level) + np.unique(level, return_inverse=True)[1], return_inverse=True)[1]
    reserve = np.bincount(shelf, is_reserve)
    return float(_MIXED_ROLES * np.minimum(reserve, np.bincount(shelf) - reserve).sum() / len(shelf))


def _step(numbers: Ints) -> int:
    """Return the step in which some numbers count, such as 2 or 10."""
    return max(int(np.gcd.reduce(numbers)), 1)


def _is_one_digit(values: Ints) -> bool:
    """Return whether distinct values are 0 to 9, as are those of the last digit of a longer number."""
    return len(values) == 10 and values[0] == 0 and values[-1] == 9
