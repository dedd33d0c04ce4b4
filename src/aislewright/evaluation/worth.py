"""What a new layout is worth in hours and money. A figure whose inputs are not given is None."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from aislewright.evaluation.figures import Evaluation, saving_between
from aislewright.model.design import Design, bays_of
from aislewright.model.errors import InputError

_IN_PLACE = 0.05
_USUAL_PAYBACK = 5.0


@dataclass(frozen=True)
class Prices:
    """What the user knows of the business, in any one currency."""

    wage: float | None = None
    """For an hour of picking."""
    orders_per_year: float | None = None
    move_cost: float | None = None
    """For taking down one bay and putting it up elsewhere."""
    max_payback: float | None = None
    """The most years that a change may take to pay for itself; five if it is not given."""

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if value is not None and not 0 <= value < math.inf:
                raise InputError(f"--{name.replace('_', '-')} cannot be {value:g}; give a number of 0 or more.")
        if self.wage is not None and self.orders_per_year is None:
            raise InputError("A wage gives a yearly saving only with the yearly volume; add --orders-per-year.")
        if self.max_payback is not None and (self.wage is None or self.move_cost is None):
            raise InputError("--max-payback needs the costs; add --wage, --orders-per-year and --move-cost.")

    @property
    def longest_payback(self) -> float:
        """The most years that a change may take to pay for itself."""
        return _USUAL_PAYBACK if self.max_payback is None else self.max_payback


@dataclass(frozen=True)
class Worth:
    """Money is in the currency of the prices. The interval is that of the saving in time, at 95%."""

    bays_moved: int | None
    """The new layout's bays that do not stand where a drawn one does."""
    move_cost: float | None
    hours_before: float | None
    """The hours of picking in a year."""
    hours_saved: float | None
    yearly_saving: float | None
    yearly_saving_interval: tuple[float, float] | None
    payback_years: float | None
    """The cost of the move over the yearly saving, without interest; None if it never pays."""

    def pays_within(self, years: float) -> bool:
        """Return whether the change pays for itself in time. Without the costs, nothing says that it does not."""
        if self.move_cost is None or self.yearly_saving is None:
            return True
        return self.move_cost <= years * self.yearly_saving

    def to_dict(self) -> dict[str, Any]:
        """Return the figures that are known, as plain values."""
        return {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in asdict(self).items()
            if value is not None
        }


def worth(before: Evaluation, after: Evaluation, moved: int | None, prices: Prices) -> Worth:
    """Return what going from one layout to another is worth, if that takes moving so many bays."""
    cost = None if moved is None or prices.move_cost is None else moved * prices.move_cost
    if prices.orders_per_year is None or before.mean_time is None:
        return Worth(moved, cost, None, None, None, None, None)
    hours = before.mean_time * prices.orders_per_year / 3600
    saved, low, high = (hours * percent / 100 for percent in saving_between(before, after, "time"))
    if prices.wage is None:
        return Worth(moved, cost, hours, saved, None, None, None)
    yearly = saved * prices.wage
    payback = cost / yearly if cost is not None and yearly > 0 else None
    return Worth(moved, cost, hours, saved, yearly, (low * prices.wage, high * prices.wage), payback)


def bays_moved(drawn: Design, new: Design) -> int:
    """Return how many of the new bays have no drawn bay of their size and direction within 5 cm."""

    def poses(design: Design) -> np.ndarray[Any, Any]:
        bays = bays_of(design)
        x, y = bays.facing.T
        return np.c_[bays.centre, x * x - y * y, 2 * x * y, bays.width, bays.depth]  # a bay serves either side

    return int((KDTree(poses(drawn)).query(poses(new))[0] > _IN_PLACE).sum())
