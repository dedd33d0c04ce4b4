"""A design with its figures, what it saves against another, and what changing to it takes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from aislewright.evaluation.crowd import Crowd
from aislewright.evaluation.figures import Evaluation, saving_between
from aislewright.evaluation.saving import Saving
from aislewright.evaluation.weeks import Week
from aislewright.evaluation.worth import Prices, Worth, worth
from aislewright.geometry.compiled import Floats
from aislewright.layout.difference import IN_PLACE, Difference, difference
from aislewright.model import registry
from aislewright.model.design import Design
from aislewright.model.files import PathLike

KEEP, RESLOT, RETROFIT, REBUILD = "keep", "reslot", "retrofit", "rebuild"


@dataclass(frozen=True, eq=False)
class Option:
    """A design with its figures, and what it saves against another on the same orders."""

    layout: str
    """What it is called."""
    design: Design
    figures: Evaluation
    saving: Saving
    worth: Worth | None = None
    """What changing to it is worth, for the layouts that a search offers."""
    weeks: Sequence[Week] = ()
    """The saving in each week, if the orders have dates."""
    start: "Option | None" = field(default=None, repr=False)
    """What is built today, if this is a change to that."""
    difference: Difference | None = field(default=None, repr=False)
    """What becomes of each bay of `start`."""
    skus_moved: int = 0
    kind: str = KEEP
    """`keep`, `reslot`, `retrofit` or `rebuild`."""
    keeps_capacity: bool = True
    recommended: bool = False
    crowd: Crowd | None = field(default=None, repr=False)
    """How it does with many pickers at once, if a search was given their number."""

    @property
    def name(self) -> str:
        """What it is called."""
        return self.layout

    @property
    def bays_touched(self) -> int:
        """The bays that are taken down, put up or altered."""
        return self.difference.bays_touched if self.difference else 0

    @property
    def cost(self) -> float:
        """What the change costs at the user's prices, or without prices the bays touched."""
        return self.bays_touched if self.worth is None or self.worth.move_cost is None else self.worth.move_cost

    @property
    def payback_years(self) -> float | None:
        """The years in which it pays for itself; None without the costs, or if it never does."""
        return self.worth.payback_years if self.worth else None

    @property
    def locations(self) -> int:
        """The locations that the depots can reach."""
        return self.figures.locations

    @property
    def mean_tour(self) -> float:
        """In metres."""
        return self.figures.mean_tour

    @property
    def saving_percent(self) -> float:
        """The share of the objective that is saved."""
        return self.saving.percent

    @property
    def saving_interval(self) -> tuple[float, float]:
        """The ends of the saving's 95% interval."""
        return self.saving.low, self.saving.high

    def write(self, folder: PathLike, *, units: str = "m") -> None:
        """Write the plan and what the crew needs into a folder: change drawings, materials, and lists of bins."""
        registry.find("report", "option")(self, Path(folder), units)

    def to_dict(self) -> dict[str, Any]:
        """Return its figures as plain values."""
        values = {"layout": self.layout, **self.figures.to_dict(), **self.saving.to_dict()}
        if self.worth:
            values["worth"] = self.worth.to_dict()
        if self.crowd:
            values["crowd"] = self.crowd.to_dict()
        if self.weeks:
            values["weeks"] = [week.to_dict() for week in self.weeks]
        if self.difference:
            values |= {"kind": self.kind, **self.difference.to_dict(), "skus_moved": self.skus_moved}
        return values


def change_to(
    name: str, design: Design, figures: Evaluation, start: Option, before: Evaluation, prices: Prices | None = None
) -> Option:
    """Return a design as a change of the one that is built, with its saving against `before`.

    That is the built design, slotted as this one is; in `start`, its SKUs are where they lie today, if that is known.
    A change that takes down most of the bays is a rebuild.
    """
    old, new = (one.pickers.locations.layout.bays for one in (before, figures))
    changes = difference(old, new)
    moved = int((np.abs(_places(start.figures) - _places(figures)).max(axis=1) > IN_PLACE).sum())
    kind = RETROFIT if changes.is_small else REBUILD
    if not changes.bays_touched:
        kind = RESLOT if moved else KEEP
    value = (
        worth(before if changes.bays_touched else start.figures, figures, changes, moved, prices) if prices else None
    )
    return Option(name, design, figures, saving_between(before, figures), value, (), start, changes, moved, kind)


def _places(figures: Evaluation) -> Floats:
    """Return the x, y and level at which each SKU lies."""
    locations = figures.pickers.locations
    own = locations.index[figures.pickers.slotting.slots]
    return np.c_[locations.positions.centre[own], locations.positions.level[own]]
