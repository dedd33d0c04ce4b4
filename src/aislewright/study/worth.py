"""What a change costs, and what it is worth in hours and money. A figure whose inputs are not given is None."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from aislewright.layout.difference import Difference
from aislewright.model.errors import InputError
from aislewright.study.figures import Evaluation, saving_between

_USUAL_PAYBACK = 5.0


@dataclass(frozen=True)
class Prices:
    """What the user knows of the business, in any one currency."""

    wage: float | None = None
    """For an hour of picking."""
    orders_per_year: float | None = None
    move_cost: float | None = None
    """For removing one bay and installing it elsewhere. It stands for each price of a bay that is not given."""
    max_payback: float | None = None
    """The most years that a change may take to pay for itself; five if it is not given."""
    take_down_cost: float | None = None
    """For a bay that is not installed again."""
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
        if self.max_payback is not None and (self.wage is None or self.move_cost is None):
            raise InputError("--max-payback needs the costs; add --wage, --orders-per-year and --move-cost.")

    @property
    def need_times(self) -> bool:
        """Whether they ask for hours, so that picking has to be timed."""
        return self.wage is not None or self.orders_per_year is not None

    @property
    def longest_payback(self) -> float:
        """The most years that a change may take to pay for itself."""
        return _USUAL_PAYBACK if self.max_payback is None else self.max_payback

    def of_change(self, difference: Difference, skus_moved: int) -> float | None:
        """Return the cost of a change, or None without prices. Bays that are removed are installed again first.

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
    """All is against today. Money is in the currency of the prices, and the interval that of the saving in time."""

    bays_moved: int | None
    """The bays to work on. One that is moved counts once."""
    move_cost: float | None
    hours_before: float | None = None
    """The hours of picking in a year."""
    hours_saved: float | None = None
    yearly_saving: float | None = None
    yearly_saving_interval: tuple[float, float] | None = None
    payback_years: float | None = None
    """The cost of the change over the yearly saving, without interest; None if it never pays."""
    hours_saved_percent: float | None = None
    """The share of all hours of picking that is saved. It needs no prices, but picking has to be timed."""

    def pays_within(self, years: float, over: "Worth | None" = None) -> bool:
        """Return whether the change, or the step to it from a cheaper one, pays for itself in time.

        Without the costs, nothing says that it does not.
        """
        step = self._step(over)
        return step is None or step[0] <= years * step[1]

    def payback_over(self, cheaper: "Worth | None") -> float | None:
        """Return the further cost over the further yearly saving; None without the costs, or if it saves no more."""
        step = self._step(cheaper)
        return step[0] / step[1] if step and step[1] > 0 else None

    def _step(self, cheaper: "Worth | None") -> tuple[float, float] | None:
        """Return what it costs and saves a year beyond a cheaper change, if both are known."""
        if self.move_cost is None or self.yearly_saving is None:
            return None
        if cheaper is None:
            return self.move_cost, self.yearly_saving
        return self.move_cost - (cheaper.move_cost or 0.0), self.yearly_saving - (cheaper.yearly_saving or 0.0)

    def to_dict(self) -> dict[str, Any]:
        """Return the figures that are known, as plain values."""
        return {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in asdict(self).items()
            if value is not None
        }


def worth(
    today: Evaluation, after: Evaluation, difference: Difference | None, skus_moved: int, prices: Prices
) -> Worth:
    """Return what going from today to another layout or slotting is worth. Without a `difference`, nothing is built."""
    known = Worth(None, None)
    if difference is not None:
        known = Worth(difference.bays_moved, prices.of_change(difference, skus_moved))
    if today.mean_time is None:
        return known
    saving = saving_between(today, after, "time")
    known = replace(known, hours_saved_percent=saving.percent)
    if prices.orders_per_year is None:
        return known
    hours = today.mean_time * prices.orders_per_year / 3600
    saved, low, high = (hours * percent / 100 for percent in saving)
    known = replace(known, hours_before=hours, hours_saved=saved)
    if prices.wage is None:
        return known
    known = replace(
        known, yearly_saving=saved * prices.wage, yearly_saving_interval=(low * prices.wage, high * prices.wage)
    )
    return replace(known, payback_years=known.payback_over(None))
