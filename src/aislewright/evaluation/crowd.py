"""What is left of a saving when many pickers work at once, and over how many aisles to spread the popular SKUs."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from aislewright.evaluation.figures import Evaluation, saving_between
from aislewright.evaluation.saving import Saving, saving
from aislewright.evaluation.shift import REPEATS, Shift, check_crew, shift_of
from aislewright.evaluation.staffing import check_depot_time
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.picking.pickers import Pickers
from aislewright.picking.shift.workload import Workload
from aislewright.picking.slotting.lawful import lawful
from aislewright.picking.slotting.spread import aisles_of, spread_over

_TRIAL_LINES, _TRIAL_TOURS_EACH = 5000, 10
_WORTH_SPREADING = 0.01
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

    def shift(self, design: Design, figures: Evaluation) -> Shift:
        """Return the shift on the orders of an evaluation, which keep their times if they are whole days."""
        demand = figures.pickers.demand
        load = Workload(figures.pickers, self.depot_time, at_once=not demand.follows_history)
        return shift_of(
            design, figures, load, self.pickers, _FEWEST_REPEATS if len(demand.picks) > _MANY_LINES else REPEATS
        )

    def best_spread(self, pickers: Pickers) -> int:
        """Return the aisles to spread the popular SKUs over, or 0 if that does not help, by a trial on the history."""
        demand, locations, method = pickers.demand, pickers.locations, pickers.method
        known = demand.history or demand
        count = max(int(_TRIAL_LINES / known.list_size), _TRIAL_TOURS_EACH * self.pickers * method.batch)
        trial = known.take(np.arange(len(known.orders))[-count:])

        def seconds(aisles: int) -> float:
            slots = lawful(locations, known, spread_over(locations, known, pickers.slotting.slots, aisles))
            load = Workload(pickers.reslotted(trial, slots), self.depot_time, at_once=not demand.follows_history)
            record = load.worked(load.jobs(), self.pickers)
            return float((record.done - record.began).sum())

        most = len(np.unique(aisles_of(locations)))
        times = {0: seconds(0) * (1 - _WORTH_SPREADING)}
        for aisles in np.unique(np.minimum(2 ** np.arange(1, most.bit_length() + 1), most)).tolist():
            times[aisles] = seconds(aisles)
            if times[aisles] > min(times.values()) * (1 + 3 * _WORTH_SPREADING):
                break
        return min(times, key=times.__getitem__)


@dataclass(frozen=True, eq=False)
class Crowd:
    """A layout's shift beside that of the baseline, on the same orders. Savings are of the time of an order."""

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
        values = {name: value for name, value in self.shift.to_dict().items() if name != "assumptions"}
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
