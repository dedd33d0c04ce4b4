"""What may not move: the building, its depots, and the room that racks may take."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, Segments
from aislewright.geometry.shapes import Shape, grow, merged, polygons
from aislewright.model.bays import Bays
from aislewright.model.sizes import Sizes

OBSTACLE_KINDS = ("column", "wall", "room", "keep-clear")
_SLIVER = 0.05
_THINNEST_PICKER = 0.01  # a picker of no width would slip between bays that touch


class Obstacle(NamedTuple):
    """Floor that racks may not take. Pickers may cross the kind `keep-clear` only."""

    shape: Shape
    kind: str


class Depot(NamedTuple):
    """Where tours start and end."""

    x: float
    y: float
    share: float = 1.0
    name: str = "depot"


class Dock(NamedTuple):
    """A dock door: its middle, on the outline of the floor, and its width along the wall."""

    x: float
    y: float
    width: float


class Part(IntEnum):
    """What an aisle is for."""

    PICK = 0
    CROSS = 1
    """A cross aisle that divides the storage area into regions."""
    PERIMETER = 2
    """The cross aisle around the storage area."""
    LINK = 3
    """The way from a depot or a detached area to the other aisles."""


class Aisles(NamedTuple):
    """Straight centre lines."""

    segments: Segments
    part: Ints

    @classmethod
    def of(cls, segments: Segments, part: Part) -> "Aisles":
        """Aisles that all serve one purpose."""
        return cls(np.ascontiguousarray(segments, dtype=float).reshape(-1, 4), np.full(len(segments), int(part)))

    def take(self, which: Ints | Mask) -> "Aisles":
        """Some of the aisles."""
        return Aisles(self.segments[which], self.part[which])

    def joined(self, *others: "Aisles") -> "Aisles":
        """These aisles, then the others."""
        return Aisles(*(np.concatenate(column) for column in zip(self, *others, strict=True)))

    def widths(self, sizes: Sizes) -> Floats:
        """The nominal width of each aisle."""
        by_part = [sizes.aisle_width, sizes.cross_aisle_width, sizes.perimeter_width, sizes.perimeter_width]
        return np.array(by_part, dtype=float)[self.part]


@dataclass(frozen=True, eq=False)
class Shell:
    """A building without racks."""

    floor: Shape
    obstacles: tuple[Obstacle, ...]
    depots: tuple[Depot, ...]
    sizes: Sizes

    def shapes(self, *kinds: str) -> list[Shape]:
        """The obstacles of these kinds."""
        return [obstacle.shape for obstacle in self.obstacles if obstacle.kind in kinds]

    @cached_property
    def hall(self) -> Shape:
        """The floor without its walls and rooms."""
        solid = self.shapes("wall", "room")
        if not solid:
            return self.floor
        parts = polygons(shapely.difference(self.floor, merged(solid)))
        return merged(parts[shapely.area(parts) > _SLIVER * shapely.length(parts)])

    @property
    def clearance(self) -> float:
        """How far the middle of a picker stays from anything solid."""
        return max(self.sizes.picker_width, _THINNEST_PICKER) / 2

    @cached_property
    def walkable(self) -> Shape:
        """Where the middle of a picker can be while there are no racks."""
        columns = grow(shapely.convex_hull(np.array(self.shapes("column"), dtype=object)), self.clearance)
        return shapely.difference(grow(self.hall, -self.clearance), merged(columns))

    @cached_property
    def depot_points(self) -> Points:
        """The position of each depot."""
        return np.array([(depot.x, depot.y) for depot in self.depots], dtype=float).reshape(-1, 2)

    @cached_property
    def shares(self) -> Floats:
        """Each depot's share of the tours. They add up to one."""
        shares = np.array([depot.share for depot in self.depots], dtype=float)
        return shares / shares.sum() if len(shares) else shares


@dataclass(frozen=True, eq=False)
class Site:
    """Everything that a new layout has to leave as it is."""

    shell: Shell
    storage: Shape
    """Where new racks may stand."""
    perimeter: Shape
    """The storage area with half an aisle around it. Its outline is the centre line of the outer cross aisle."""
    fixed: Bays
    """The racks that stay."""
    walkways: Aisles
    """The aisles of every layout: the perimeter, those of the racks that stay, and the links between them."""


class Layout(NamedTuple):
    """Racks and aisles in a shell: all that measuring needs, whether they were drawn or generated."""

    shell: Shell
    bays: Bays
    aisles: Aisles
