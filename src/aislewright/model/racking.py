"""Rack types, the trucks that serve them, and the rules that a new layout has to follow."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from aislewright.model.errors import InputError
from aislewright.model.sizes import Sizes
from aislewright.model.units import to_metres

PLAIN_TYPE = "rack"
SHELF_LEVEL = 0.45
"""The usual height of a level of shelving, in metres."""
USUAL_FOR_SHELVING = {"level_height": SHELF_LEVEL, "aisle_width": 1.2, "flue": 0.0}
LONGEST_DEAD_END = 15.0
_DEEPEST_SHELF = 0.75


class Truck(NamedTuple):
    """What drives or walks in an aisle. Lengths are in metres, and are usual values, not a maker's."""

    name: str
    narrowest: float
    """The least aisle in which one of its kind can work."""
    widest: float
    """The aisle in which any of its kind can."""
    clear_height: float
    """What it needs under a tunnel."""
    passing_width: float = 0.0
    """What it takes of an aisle's width when it passes another, with its load and a margin."""


ON_FOOT = Truck("foot", 1.0, 1.25, 2.0)
TRUCKS = (
    ON_FOOT,
    Truck("very-narrow-aisle", 1.6, 2.1, 4.5, 1.6),
    Truck("reach", 2.4, 3.0, 3.0, 1.6),
    Truck("counterbalance", 3.7, 4.3, 3.5, 1.8),
)
_OTHER_NAMES = {"on-foot": "foot", "cart": "foot", "vna": "very-narrow-aisle", "forklift": "counterbalance"}


def is_shelving(depth: Any) -> Any:
    """Return whether racks this deep are too shallow for pallets, for one depth or for an array of them."""
    return depth < _DEEPEST_SHELF


class RackType(NamedTuple):
    """A kind of rack: its bay, its levels and slots, its flue and its aisle."""

    name: str
    sizes: Sizes
    pick_levels: int | None = None
    """How many of the lowest levels are pick faces, if the user says so of this type."""
    listed_pick_levels: int | None = None
    """The same as a bin list shows it. It holds for the bins to which the list gives no role, such as new ones."""

    @property
    def width(self) -> float:
        """The width of a bay, in metres."""
        return self.sizes.bay_width

    @property
    def depth(self) -> float:
        """The depth of a bay, in metres."""
        return self.sizes.location_depth

    @property
    def levels(self) -> int:
        """The number of the top level."""
        return self.sizes.levels

    @property
    def aisle_width(self) -> float:
        """The clear width of its pick aisles, in metres."""
        return self.sizes.aisle_width

    @property
    def is_shelving(self) -> bool:
        """Whether it holds cartons on shelves, rather than pallets on beams."""
        return is_shelving(self.depth)


def is_picked_by_hand(kind: RackType, types: Sequence[RackType]) -> bool:
    """Return whether a type is shelving beside pallet racks, to which what is said of those does not apply."""
    return kind.is_shelving and not all(other.is_shelving for other in types)


def led_by(sizes: Sizes, types: Sequence[RackType]) -> tuple[RackType, ...]:
    """Return the rack types, of which the first and commonest has these sizes."""
    return types[0]._replace(sizes=sizes) if types else RackType(PLAIN_TYPE, sizes), *types[1:]


@dataclass(frozen=True)
class Rules:
    """What a layout is checked against, and what a new one has to meet."""

    truck: str | None = None
    exit_distance: float | None = None
    """The longest walk to an exit, in metres."""
    buildable: bool = True
    """Whether rows are laid as an installer would. Only the papers' empty rectangles are filled bay by bay."""

    @classmethod
    def of(cls, truck: str | None = None, exit_distance: float | str | None = None) -> Self:
        """Return the rules that the options ask for."""
        limit = None if exit_distance is None else to_metres(exit_distance)
        if limit is not None and limit <= 0:
            raise InputError("The walk to an exit cannot be that short; give --exit-distance as a length, such as 60m.")
        return cls(_truck_named(truck).name if truck else None, limit)

    def over(self, other: "Rules") -> "Rules":
        """Return the other rules, with the truck and the distance of these wherever they are given."""
        return replace(other, truck=self.truck or other.truck, exit_distance=self.exit_distance or other.exit_distance)

    def given_truck(self, kind: RackType, types: Sequence[RackType]) -> Truck | None:
        """Return the truck that the user named, if it serves this type. Shelving beside pallet racks is walked."""
        if not self.truck:
            return None
        return None if is_picked_by_hand(kind, types) and self.truck != ON_FOOT.name else _truck_named(self.truck)

    def truck_for(self, kind: RackType, types: Sequence[RackType]) -> Truck:
        """Return the truck that serves a type: the one named, or else the largest that its aisles allow."""
        fitting = [truck for truck in TRUCKS if truck.narrowest <= kind.aisle_width + 0.01 and not kind.is_shelving]
        return self.given_truck(kind, types) or (fitting[-1] if fitting else ON_FOOT)

    def tunnel_level(self, kind: RackType, types: Sequence[RackType]) -> int:
        """Return the lowest level that can stay over a tunnel. It is past the top level if the racks are too low."""
        return math.ceil(self.truck_for(kind, types).clear_height / kind.sizes.level_height - 1e-6) + 1

    def for_new(self, sizes: Mapping[str, float]) -> dict[str, float]:
        """Return the sizes that are given for a new building, with the named truck's aisle unless they have one."""
        return {**({"aisle_width": _truck_named(self.truck).widest} if self.truck else {}), **sizes}

    def widened(self, types: Sequence[RackType]) -> tuple[RackType, ...]:
        """Return the types with their aisles brought into the range that their named truck needs."""
        fitted = []
        for kind in types:
            sizes = kind.sizes
            if truck := self.given_truck(kind, types):
                aisle = min(max(sizes.aisle_width, truck.narrowest), truck.widest)
                sizes = replace(sizes, aisle_width=aisle, cross_aisle_width=max(sizes.cross_aisle_width, aisle))
            fitted.append(kind._replace(sizes=sizes))
        return tuple(fitted)


def _truck_named(name: str) -> Truck:
    plain = re.sub(r"[\s_]+", "-", str(name).strip().lower()).removesuffix("-truck")
    for truck in TRUCKS:
        if truck.name == _OTHER_NAMES.get(plain, plain):
            return truck
    raise InputError(f"There is no truck called {name!r}; use one of {', '.join(truck.name for truck in TRUCKS)}.")
