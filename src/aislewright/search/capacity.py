"""How many locations a floor holds, and how many a new layout has to."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from aislewright.evaluation.figures import stranded, too_many_skus
from aislewright.geometry.compiled import Ints
from aislewright.layout.fill import Ground
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.picking.locations import Locations
from aislewright.picking.method import Method
from aislewright.search.candidates.spaces.blocks import blocks

USUAL_PERCENTS = (95.0, 90.0, 85.0)
_NEW_BUILDING_LOCATIONS = 1000
_SHELL_FILL = 0.85
_TIGHT = 0.8


class Capacity(NamedTuple):
    """The locations of a floor."""

    held: int | None = None
    """Those drawn; in an empty shell, those that plain rows would hold; and None in a new building."""
    pick_share: float = 1.0
    """The share of them that is low enough to pick from."""
    drawn: bool = False
    by_type: tuple[tuple[str, int, int], ...] = ()
    """For each drawn rack type, in the site's order: its name, its locations, and those that are picked from."""

    @classmethod
    def of_racks(cls, locations: Locations) -> Self:
        """Return the capacity of drawn racks."""
        names = [kind.name for kind in locations.layout.site.types]
        picked = np.bincount(locations.rack_type, minlength=len(names))
        by_type = tuple(zip(names, locations.capacities.tolist(), picked.tolist(), strict=True))
        return cls(len(locations.reached), len(locations) / len(locations.reached), True, by_type)

    @classmethod
    def of_shell(cls, design: Design, ground: Ground, method: Method) -> Self:
        """Return the capacity of an empty shell, filled with one block in the direction that holds more."""
        fills = (ground.fill(space.blueprint({}, ground)) for space in blocks(most=1))
        plain = max(fills, key=lambda layout: layout.bays.size)
        if not plain.bays.size:
            raise InputError(
                "No row of racks fits on this floor; check --drawing-units, or make racks and aisles smaller."
            )
        locations = Locations(plain, method)
        if (depot := locations.stranded_depot()) is not None:
            raise stranded(design, depot)
        return cls.of_racks(locations)._replace(drawn=False, by_type=())

    @classmethod
    def of_new_building(cls, levels: int, method: Method) -> Self:
        """Return the capacity of a building that is sized to fit."""
        return cls(None, min((method.pick_levels or levels) / levels, 1.0))

    @property
    def usual(self) -> int:
        """The locations to hold if neither the user nor the SKUs say."""
        if self.held is None:
            return _NEW_BUILDING_LOCATIONS
        return self.held if self.drawn else math.ceil(_SHELL_FILL * self.held)

    def needs(self, capacity: int) -> Ints:
        """Return how many of so many locations each drawn rack type has to have: its share of those drawn."""
        drawn = np.array([held for _, held, _ in self.by_type])
        return np.ceil((capacity - 1) * drawn / drawn.sum() + 1e-9 * (drawn > 0)).astype(np.int64)

    def counted(self, held: Ints, capacity: int) -> int:
        """Return a layout's locations, given those of each type. If a type has too few, no surplus of others counts."""
        if len(self.by_type) < 2 or (held >= self.needs(capacity)).all():
            return int(held.sum())
        return min(int(np.minimum(held, self.needs(capacity)).sum()), capacity - 1)

    def share_kept(self, held: Ints) -> float:
        """Return the share of its drawn locations that the rack type has which has lost the most."""
        return min(own / drawn for own, (_, drawn, _) in zip(held.tolist(), self.by_type, strict=True) if drawn)

    def places(self, capacity: int) -> Ints:
        """Return the locations of each drawn rack type that are picked from, in a layout of this capacity."""
        shares = np.array([picked / max(held, 1) for _, held, picked in self.by_type])
        return (self.needs(capacity) * shares + 1e-9).astype(np.int64)

    def fitting(self, demand: Demand, capacity: int) -> Demand:
        """Return the orders without the slowest SKUs of each rack type, as far as this capacity lacks room."""
        if not (demand.homes and self.by_type):
            return demand.only(demand.rank < int(capacity * self.pick_share))
        kept, fastest = np.ones(len(demand.skus), bool), np.argsort(demand.rank)
        for (name, _, _), places in zip(self.by_type, self.places(capacity), strict=True):
            own = fastest[demand.homes.rack_types[fastest] == name]
            kept[own[places * demand.homes.per_bin.get(name, 1) :]] = False
        return demand.only(kept)

    def usual_skus(self, asked: int | str | None) -> int:
        """Return how many SKUs to generate: one for each location that has to be there to pick from."""
        return max(int(_count(asked, self.usual) * self.pick_share + 1e-9), 1)

    def required(self, asked: int | str | None, demand: Demand, method: Method, usual_skus: bool) -> int:
        """Return the locations that a layout has to hold: by default as many as drawn, or just enough for the SKUs."""
        skus = len(demand.skus)
        per_bin = demand.homes.per_bin if demand.homes else {}
        places = sum(picked * per_bin.get(name, 1) for name, _, picked in self.by_type)
        least = math.ceil(skus / (places / self.usual if places else self.pick_share) - 1e-9)
        if self.drawn and least > self.usual:
            raise too_many_skus(demand, round(self.usual * self.pick_share), method)
        required = _count(asked, self.usual if self.drawn or usual_skus else least)
        if required < least or (demand.homes and self.fitting(demand, required) is not demand):
            where = " in their rack types" if demand.homes and len(self.by_type) > 1 else ""
            raise InputError(
                f"A capacity of {required:,} locations is too small for {skus:,} SKUs{where}; "
                "raise --capacity, or use fewer SKUs."
            )
        return required

    def lower(self, required: int, percents: Sequence[float] | None) -> list[int]:
        """Return the capacities of the trade-off, from the highest down.

        Without `percents` they are the usual ones, unless the floor has room to spare.
        """
        if self.held is None:
            if percents:
                raise InputError(
                    "--trade-off needs a PLAN, since a new building is sized to fit; run it with another --capacity."
                )
            return []
        if percents is None:
            percents = USUAL_PERCENTS if required >= _TIGHT * self.held else ()
        if not all(0 < percent < 100 for percent in percents):
            raise InputError(
                "The trade-off takes percentages of the locations below 100; give it as --trade-off 95,90."
            )
        whole = self.held if self.drawn else required
        counts = {math.ceil(percent * whole / 100 - 1e-9) for percent in percents}
        return sorted((count for count in counts if count < required), reverse=True)


def _count(asked: int | str | None, whole: int) -> int:
    """Return a number of locations, from a count or from a percentage of `whole`."""
    text = str("100%" if asked is None else asked).strip()
    try:
        count = math.ceil(float(text[:-1]) * whole / 100 - 1e-9) if text.endswith("%") else int(text)
    except (OverflowError, ValueError):
        count = 0
    if not 1 <= count <= 10_000_000:
        raise InputError(f"{asked!r} is not a capacity; give a count of locations, or a percentage such as 95%.")
    return count
