"""A design with its figures, what it saves against another, and what changing to it takes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from aislewright.layout.difference import Difference
from aislewright.model.design import Design
from aislewright.model.files import PathLike
from aislewright.study.crowd import Crowd
from aislewright.study.figures import Evaluation, saving_between
from aislewright.study.saving import Saving
from aislewright.study.weeks import Week
from aislewright.study.worth import Worth

KEEP, RESLOT, RETROFIT, REBUILD = "keep", "reslot", "retrofit", "rebuild"
OWN_LAYOUT = "your layout"
"""The name of the option that a user has made by hand."""


@dataclass(frozen=True, eq=False)
class Option:
    """A layout, an inventory and a method, with its figures. Only a `Study` makes one.

    Every number, picture and file of an option comes from here.
    """

    layout: str
    """What it is called."""
    kind: str
    """`keep`, `reslot`, `retrofit` or `rebuild`."""
    figures: Evaluation
    saving: Saving
    """Against the baseline's racks, slotted as these are."""
    today: Evaluation | None = field(default=None, repr=False)
    """The racks and the slotting that it changes, unless nothing is built yet."""
    difference: Difference | None = field(default=None, repr=False)
    """What becomes of each of today's bays."""
    worth: Worth | None = None
    keeps_capacity: bool = True
    """Whether it has the locations asked for, and a bin for all of the stock."""
    crowd: Crowd | None = field(default=None, repr=False)
    """How it does with many pickers at once, if their number is given."""
    weeks: Sequence[Week] = ()
    """The saving in each week, if the orders have dates."""
    recommended: bool = False
    pays: bool = True
    """Whether it pays back in time, both as a whole and as a step from the best of the cheaper options."""
    step_payback_years: float | None = None
    """The further cost over the further yearly saving, against the rung below."""

    @property
    def design(self) -> Design:
        """Its racks and aisles."""
        return self.figures.design

    @property
    def skus_moved(self) -> int:
        """How many SKUs change their bin. One that lies in two bins counts twice."""
        return skus_moved(self.today, self.figures) if self.today else 0

    @property
    def saving_against_today(self) -> Saving:
        """What is saved of the objective by the racks and the slotting together."""
        return saving_between(self.today, self.figures) if self.today else self.saving

    @property
    def yearly_saving(self) -> float | None:
        """The money saved a year against today; None without a wage."""
        return self.worth.yearly_saving if self.worth else None

    @property
    def hours_saved_percent(self) -> float | None:
        """The share of today's hours that is saved; None unless picking is timed."""
        return self.worth.hours_saved_percent if self.worth else None

    @property
    def name(self) -> str:
        """What it is called."""
        return self.layout

    @property
    def bays_touched(self) -> int:
        """The bays that are removed, installed or altered."""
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
        """Write the plan and what the crew needs into a folder: change drawings, materials, stock and moves."""
        from aislewright.render.option_folder import write_option

        write_option(self, Path(folder), units)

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
            values |= {"keeps_capacity": self.keeps_capacity, "bins_lacking": self.figures.shortage._asdict()}
        return values


def skus_moved(today: Evaluation, after: Evaluation) -> int:
    """Return how many holdings lie in another bin in one inventory than in the other."""
    if after is today:
        return 0
    return int(((today.inventory.bins != after.inventory.bins) & today.sample.holdings.in_stock).sum())
