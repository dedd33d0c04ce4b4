"""What is left of a saving when many pickers work at once, and over how many aisles to spread the popular SKUs."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from aislewright.model.errors import InputError
from aislewright.storage.placement import slotted
from aislewright.storage.slotting.spread import aisles_of
from aislewright.study.figures import Evaluation, saving_between
from aislewright.study.saving import Saving, saving
from aislewright.study.shift import REPEATS, Shift, check_crew, check_depot_time, shift_of
from aislewright.work.method import Method
from aislewright.work.picking import Picking
from aislewright.work.shift.workload import Workload

_TRIAL_LINES, _TRIAL_TOURS_EACH = 5000, 10
_WORTH_SPREADING = 0.01
_OFTEN_BLOCKED = 2.0  # the percentage of the time, blocked in the aisles, from which spreading is tried
_MANY_LINES, _FEWEST_REPEATS = 100_000, 3


class Crew(NamedTuple):
    """The pickers who work at once."""

    pickers: int
    depot_time: float = 0.0

    @classmethod
    def of(cls, pickers: int | None, depot_time: float) -> Self | None:
        """Return the crew that the options ask for, if any."""
        check_depot_time(depot_time)
        if pickers is None:
            if depot_time:
                raise InputError("--depot-time makes pickers queue, which takes several; add --pickers.")
            return None
        check_crew(pickers)
        return cls(pickers, depot_time)

    def shift(self, figures: Evaluation) -> Shift:
        """Return the shift on the orders of an evaluation, which keep their times if they are whole days."""
        sample = figures.sample
        load = Workload(figures.picking, self.depot_time, at_once=not sample.is_later)
        repeats = _FEWEST_REPEATS if len(sample.flow.picks) > _MANY_LINES else REPEATS
        return shift_of(figures, load, self.pickers, repeats)

    def best_spread(self, figures: Evaluation, shift: Shift) -> int:
        """Return the aisles to spread the popular SKUs over, by a trial on the orders seen; 0 if that does not help.

        Only the default slotting is spread, and only if the pickers of its `shift` are in each other's way.
        """
        sample, locations, method = figures.sample, figures.places, figures.method
        in_the_way = shift.blocked_percent - shift.queue_percent >= _OFTEN_BLOCKED
        if method.slotting != Method.slotting or sample.stock_only or not in_the_way:
            return 0
        known = sample.fitted_to
        count = max(int(_TRIAL_LINES / known.list_size), _TRIAL_TOURS_EACH * self.pickers * method.batch)
        trial = known.take(np.arange(len(known.orders))[-count:])

        def seconds(aisles: int) -> float:
            placement = slotted(locations, sample.holdings, known, spread_over(method, aisles), method.seed)
            picking = Picking.slotted(locations, trial, placement.slots, method)
            load = Workload(picking, self.depot_time, at_once=not sample.is_later)
            record = load.worked(load.jobs(), self.pickers)
            return float((record.done - record.began).sum())

        most = len(np.unique(aisles_of(locations)))
        times = {0: seconds(0) * (1 - _WORTH_SPREADING)}
        for aisles in np.unique(np.minimum(2 ** np.arange(1, most.bit_length() + 1), most)).tolist():
            times[aisles] = seconds(aisles)
            if times[aisles] > min(times.values()) * (1 + 3 * _WORTH_SPREADING):
                break
        return min(times, key=times.__getitem__)


def spread_over(method: Method, aisles: int) -> Method:
    """Return the method with the popular SKUs dealt out over so many aisles; with 0, as it is."""
    return replace(method, slotting=f"spread:aisles={aisles}") if aisles else method


@dataclass(frozen=True, eq=False)
class Crowd:
    """A shift beside the one that it has to beat, on the same orders. Savings are of the time of an order.

    For a change to the racks, that is the shift in the baseline's, slotted alike. For any other option it is today's.
    """

    shift: Shift
    figures: Evaluation
    """Those of one picker alone."""
    against: Shift
    baseline: Evaluation
    spread: int = 0
    """The aisles over which the popular SKUs are spread for this crowd; 0 if they are not."""

    @property
    def saving(self) -> Saving:
        """What is saved with the crowd."""
        return _saving(self.baseline, self.against, self.figures, self.shift)

    @property
    def saving_alone(self) -> Saving:
        """What one picker alone saves."""
        return saving_between(self.baseline, self.figures, "time")

    def saving_against(self, other: "Crowd") -> Saving:
        """Return what is saved against another layout with the same crowd."""
        return _saving(other.figures, other.shift, self.figures, self.shift)

    def to_dict(self) -> dict[str, Any]:
        """Return the shift's figures and both savings as plain values."""
        values = {
            name: value for name, value in self.shift.to_dict().items() if name not in ("assumptions", "warnings")
        }
        return (
            values | self.saving.to_dict() | {"saving_percent_alone": self.saving_alone.percent, "spread": self.spread}
        )


def with_waits(figures: Evaluation, shift: Shift) -> Evaluation:
    """Return the figures with the times that the orders take in a shift."""
    return replace(figures, times=shift.times.mean(axis=0), mean_time=shift.mean_time)


def _saving(before: Evaluation, old: Shift, after: Evaluation, new: Shift) -> Saving:
    """Return the saving in time. Its margin joins that of the orders with that of who meets whom, over the repeats."""
    percent, _, high = saving_between(with_waits(before, old), with_waits(after, new), "time")
    by_chance = saving(old.times.sum(axis=1), new.times.sum(axis=1))
    margin = math.hypot(high - percent, by_chance.high - by_chance.percent)
    return Saving(percent, percent - margin, percent + margin)
