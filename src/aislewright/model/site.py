"""The site, which may not change, and a layout of racks and aisles on it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, Segments
from aislewright.geometry.planar import PlaneGraph, cut
from aislewright.geometry.shapes import Shape, grow, merged, polygons
from aislewright.model.assumptions import assumptions_on
from aislewright.model.bays import NO_BAYS, Bays, Bin
from aislewright.model.blueprint import Blueprint
from aislewright.model.errors import InputError
from aislewright.model.racking import RackType, Rules, led_by
from aislewright.model.sizes import Sizes

OBSTACLE_KINDS = ("column", "wall", "room", "keep-clear")
DRAWN = "as drawn"
_NOWHERE = shapely.Polygon()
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
    width: Floats
    """The clear width, or NaN for the site's usual one."""
    one_way: Mask
    """Whether the aisle is travelled only from its first point to its last."""

    @classmethod
    def of(cls, segments: Segments, part: Part, width: Any = np.nan) -> "Aisles":
        """Return aisles that all serve one purpose, in both directions."""
        count = len(segments)
        segments = np.ascontiguousarray(segments, dtype=float).reshape(-1, 4)
        return cls(segments, np.full(count, int(part)), np.full(count, width, float), np.zeros(count, bool))

    def take(self, which: Ints | Mask) -> "Aisles":
        """Return some of the aisles."""
        return Aisles(*(column[which] for column in self))  # type: ignore[arg-type]

    def joined(self, *others: "Aisles") -> "Aisles":
        """Return these aisles, then the others."""
        return Aisles(*(np.concatenate(column) for column in zip(self, *others, strict=True)))

    def graph(self, breaks: Points | None = None) -> PlaneGraph:
        """Return the aisles cut at their junctions and at `breaks`, each edge pointing the way that its aisle does.

        Where aisles lie on each other, the edge belongs to a one-way aisle before any other, and then to a pick aisle.
        """
        order = np.lexsort((self.part, ~self.one_way))
        segments = self.segments[order]
        points, edges, source = cut(segments if breaks is None else np.r_[segments, np.c_[breaks, breaks]])
        run = segments[source, 2:] - segments[source, :2]
        backwards = ((points[edges[:, 1]] - points[edges[:, 0]]) * run).sum(axis=1) < 0
        return PlaneGraph(points, np.where(backwards[:, None], edges[:, ::-1], edges), order[source])

    def widths(self, sizes: Sizes) -> Floats:
        """Return the width of each aisle: its own, or else the usual one of its part."""
        by_part = [sizes.aisle_width, sizes.cross_aisle_width, sizes.perimeter_width, sizes.perimeter_width]
        return np.where(np.isnan(self.width), np.array(by_part, dtype=float)[self.part], self.width)


NO_AISLES = Aisles.of(np.empty((0, 4)), Part.PICK)


class FormerBay(NamedTuple):
    """The bins that one bay had, and has no more."""

    rack_type: str
    names: tuple[str, ...]
    levels: tuple[int, ...]


@dataclass(frozen=True)
class Origin:
    """Where a design came from, and what had to be guessed on the way."""

    path: str = ""
    """The file that was read."""
    bin_files: tuple[str, ...] = ()
    """The bin lists that were read with it."""
    file_units: str = "m"
    """The unit of that file's own coordinates."""
    drawing_units: str = "m"
    """The unit of the drawing that the design began as, and of its DXF exports."""
    assumptions: tuple[str, ...] = ()
    drawing: bytes = field(default=b"", repr=False)
    """The source DXF, compressed, so that an export can be laid over it."""
    rack_handles: tuple[str, ...] = field(default=(), repr=False)
    """The entities of the source DXF that draw its racks."""
    drawn_shell: tuple[float, ...] = field(default=(), repr=False)
    """A fingerprint of the floor and obstacles that the source DXF shows."""
    layers: tuple[tuple[str, str], ...] = ()
    """The pairs of role and pattern with which the source was read."""
    window: tuple[float, ...] = ()
    docks: tuple[Dock, ...] = ()
    """The dock doors that the source shows, in metres. They belong to the site, and are stored with this record."""
    exits: tuple[tuple[float, float], ...] = ()
    """The middle of each exit that the source shows, in metres."""
    bin_names: Mapping[str, str] = field(default_factory=dict, repr=False, hash=False)
    """The site's own name for a location, by the name that its bay, level and slot would give it."""
    aisle_names: Mapping[str, str] = field(default_factory=dict, repr=False, hash=False)
    """The name of each bay's aisle, by the bay's name, where a bin list or the plan of today names the aisles."""
    bins: Mapping[str, tuple[Bin, ...]] = field(default_factory=dict, repr=False, hash=False)
    """The bins that a bin list puts into each bay, by the bay's name."""
    unplaced_bins: tuple[str, ...] = field(default=(), repr=False)
    """The other bins of that list, for which the plan has no bay. Orders and stock may name them."""
    station_bins: tuple[str, ...] = ()
    """The rows of that list that store nothing for long, such as docks and staging lanes."""
    is_proposal: bool = False
    """Whether a search or an edit made the layout. A proposal is measured even if it has too few bins for the stock."""
    former_bays: Mapping[str, FormerBay] = field(default_factory=dict, repr=False, hash=False)
    """The bins that a proposal does away with, by the name of their bay. Today's stock and orders still name them."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "assumptions", assumptions_on("plan", self.assumptions))

    @property
    def files(self) -> tuple[str, ...]:
        """All files that the design was read from."""
        return self.path, *self.bin_files


@dataclass(frozen=True, eq=False)
class Site:
    """A building, and everything in it that a new layout has to leave as it is."""

    floor: Shape
    obstacles: tuple[Obstacle, ...]
    depots: tuple[Depot, ...]
    sizes: Sizes
    """Those of the commonest rack type."""
    storage: Shape = _NOWHERE
    """Where new racks may stand."""
    fixed: Bays = NO_BAYS
    """The racks that stay."""
    perimeter: Shape = _NOWHERE
    """The storage area with half an aisle around it. Its outline is the centre line of the outer cross aisle."""
    walkways: Aisles = NO_AISLES
    """The aisles of every layout: the perimeter, those of the racks that stay, and the links between them."""
    origin: Origin = field(default_factory=Origin)
    crs: Any = None
    types: tuple[RackType, ...] = ()
    """The rack types, the commonest first."""
    rules: Rules = field(default_factory=Rules)
    docks: tuple[Dock, ...] = ()
    exits: tuple[tuple[float, float], ...] = ()
    """The middle of each exit."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "types", led_by(self.sizes, self.types))

    @property
    def type_names(self) -> tuple[str, ...]:
        """The name of each rack type."""
        return tuple(kind.name for kind in self.types)

    def type_named(self, name: str | None) -> int:
        """Return the index of a rack type; without a name, of the commonest."""
        names = self.type_names
        if name is not None and name not in names:
            raise InputError(f"There is no rack type called {name!r}; use one of {', '.join(names)}.")
        return 0 if name is None else names.index(name)

    def with_types(self, types: tuple[RackType, ...]) -> "Site":
        """Return the site with other sizes of racks and aisles. What is known of its floor is not worked out again."""
        other = replace(self, sizes=types[0].sizes, types=types)
        if other.clearance == self.clearance:
            vars(other).update(hall=self.hall, walkable=self.walkable)
        return other

    def per_type(self, size: str) -> Floats:
        """Return one of the sizes, such as `level_height`, for each rack type."""
        return np.array([getattr(kind.sizes, size) for kind in self.types], dtype=float)

    def shapes(self, *kinds: str) -> list[Shape]:
        """Return the obstacles of these kinds."""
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


class RegionOutline(NamedTuple):
    """A part of the storage area with one rack type and parallel pick aisles."""

    shape: Shape
    angle: float
    """The direction of its pick aisles, in degrees."""
    rack_type: int = 0


class Layout(NamedTuple):
    """Racks and aisles on a site, whether they were drawn or generated."""

    site: Site
    bays: Bays
    aisles: Aisles
    regions: Iterable[RegionOutline] = ()
    blueprint: Blueprint | None = None
    """The blueprint that was filled, if any."""

    @property
    def capacities(self) -> Ints:
        """The number of locations of each rack type."""
        return np.bincount(self.bays.rack_type, self.bays.counts, len(self.site.types)).astype(np.int64)

    @property
    def name(self) -> str:
        """The blueprint's name, or `as drawn`."""
        return self.blueprint.name if self.blueprint else DRAWN
