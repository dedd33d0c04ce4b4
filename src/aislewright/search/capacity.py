"""How many locations a floor holds, and how many a new layout has to."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

from aislewright.evaluation.figures import stranded, too_many_skus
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

    held: int | None
    """Those drawn; in an empty shell, those that plain rows would hold; and None in a new building."""
    pick_share: float
    """The share of them that is low enough to pick from."""
    drawn: bool = False

    @classmethod
    def of_racks(cls, locations: Locations) -> Self:
        """Return the capacity of drawn racks."""
        return cls(len(locations.reached), len(locations) / len(locations.reached), drawn=True)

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
        return cls.of_racks(locations)._replace(drawn=False)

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

    def usual_skus(self, asked: int | str | None) -> int:
        """Return how many SKUs to generate: one for each location that has to be there to pick from."""
        return max(int(_count(asked, self.usual) * self.pick_share + 1e-9), 1)

    def required(self, asked: int | str | None, demand: Demand, method: Method, usual_skus: bool) -> int:
        """Return the locations that a layout has to hold: by default as many as drawn, or just enough for the SKUs."""
        skus = len(demand.skus)
        least = math.ceil(skus / self.pick_share - 1e-9)
        if self.drawn and least > self.usual:
            raise too_many_skus(demand, round(self.usual * self.pick_share), method)
        required = _count(asked, self.usual if self.drawn or usual_skus else least)
        if required < least:
            raise InputError(
                f"A capacity of {required:,} locations is too small for {skus:,} SKUs; raise --capacity, or use "
                "fewer SKUs."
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
