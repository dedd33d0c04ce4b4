"""A layout in a few numbers."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from aislewright.geometry.compiled import Segments

Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Region:
    """The pick aisles of the part of the storage area that holds the point `at`.

    With neither `pick_point` nor `offset`, rows are placed and packed to hold the most.
    """

    at: Point
    angle: float
    """Degrees counter-clockwise from +x."""
    pick_point: Point | None = None
    """A point on an aisle's centre line, in front of the middle of a bay. It pins both aisles and bays."""
    offset: float | None = None
    """How far to the left of `at` an aisle's centre line passes. It pins the aisles only."""
    rack_type: str | None = None
    """The name of the rack type that fills it, if that is not the commonest."""


@dataclass(frozen=True)
class Blueprint:
    """Cross aisles, and the regions between them. A region that is not named follows the nearest one that is."""

    cross_aisles: tuple[tuple[Point, Point], ...]
    regions: tuple[Region, ...]
    name: str = ""

    @property
    def segments(self) -> Segments:
        """The cross aisles' centre lines."""
        return np.array(self.cross_aisles, dtype=float).reshape(-1, 4)
