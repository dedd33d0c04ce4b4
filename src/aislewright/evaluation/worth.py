"""What a change costs, and what it is worth in hours and money. A figure whose inputs are not given is None."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from aislewright.evaluation.figures import Evaluation, saving_between
from aislewright.layout.difference import Difference
from aislewright.model.errors import InputError

_USUAL_PAYBACK = 5.0


@dataclass(frozen=True)
class Prices:
    """What the user knows of the business, in any one currency."""

    wage: float | None = None
    """For an hour of picking."""
    orders_per_year: float | None = None
    move_cost: float | None = None
    """For taking down one bay and putting it up elsewhere. It stands for each price of a bay that is not given."""
    max_payback: float | None = None
    """The most years that a change may take to pay for itself; five if it is not given."""
    take_down_cost: float | None = None
    """For a bay that is not put up again."""
    put_up_cost: float | None = None
    """For a bay that has to be bought."""
    alter_cost: float | None = None
    """For a bay that stays with other levels, such as a tunnel."""
    sku_move_cost: float | None = None

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            option = f"--{name.replace('_', '-')}"
            if value is not None and not 0 <= value < math.inf:
                raise InputError(f"{option} cannot be {value:g}; give a number of 0 or more.")
            if value is not None and name.endswith("_cost") and self.move_cost is None:
                raise InputError(f"{option} is one price of several; add --move-cost, which stands for the others.")
        if self.wage is not None and self.orders_per_year is None:
            raise InputError("A wage gives a yearly saving only with the yearly volume; add --orders-per-year.")
        if self.max_payback is not None and (self.wage is None or self.move_cost is None):
            raise InputError("--max-payback needs the costs; add --wage, --orders-per-year and --move-cost.")

    @property
    def longest_payback(self) -> float:
        """The most years that a change may take to pay for itself."""
        return _USUAL_PAYBACK if self.max_payback is None else self.max_payback

    def of_change(self, difference: Difference, skus_moved: int) -> float | None:
        """Return the cost of a change, or None without prices. A bay that is put up is one taken down, if one is.

        >>> import numpy as np
        >>> change = Difference(np.empty((0, 2)), np.zeros((2, 2)), removed=np.arange(5), added=np.arange(3))
        >>> Prices(move_cost=100, take_down_cost=40, alter_cost=30, sku_move_cost=2).of_change(change, 10)
        460.0
        """
        if self.move_cost is None:
            return None
        removed, added = len(difference.removed), len(difference.added)
        moved = min(removed, added)
        counts = (moved, removed - moved, added - moved, len(difference.altered))
        prices = (self.move_cost, self.take_down_cost, self.put_up_cost, self.alter_cost)
        bays = sum(count * (self.move_cost if one is None else one) for count, one in zip(counts, prices, strict=True))
        return float(bays + skus_moved * (self.sku_move_cost or 0))


@dataclass(frozen=True)
class Worth:
    """Money is in the currency of the prices. The interval is that of the saving in time, at 95%."""

    bays_moved: int | None
    """The bays to work on. One that is taken down and put up elsewhere counts once."""
    move_cost: float | None
    hours_before: float | None = None
    """The hours of picking in a year."""
    hours_saved: float | None = None
    yearly_saving: float | None = None
    yearly_saving_interval: tuple[float, float] | None = None
    payback_years: float | None = None
    """The cost of the change over the yearly saving, without interest; None if it never pays."""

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


def worth(
    before: Evaluation, after: Evaluation, difference: Difference | None, skus_moved: int, prices: Prices
) -> Worth:
    """Return what going from one layout to another is worth. Without a `difference`, neither is built yet."""
    moved = None if difference is None else difference.bays_moved
    cost = None if difference is None else prices.of_change(difference, skus_moved)
    if prices.orders_per_year is None or before.mean_time is None:
        return Worth(moved, cost)
    hours = before.mean_time * prices.orders_per_year / 3600
    saved, low, high = (hours * percent / 100 for percent in saving_between(before, after, "time"))
    if prices.wage is None:
        return Worth(moved, cost, hours, saved)
    yearly = saved * prices.wage
    payback = cost / yearly if cost is not None and yearly > 0 else None
    return Worth(moved, cost, hours, saved, yearly, (low * prices.wage, high * prices.wage), payback)
