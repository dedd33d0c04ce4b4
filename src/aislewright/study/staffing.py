"""Simulate a shift, or several crews side by side: where more pickers stop helping, and how many are needed."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from numbers import Integral
from typing import Any, overload

import numpy as np

from aislewright.layout.directions import under_one_way
from aislewright.model.demand import AnyDemand
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.settings import METHOD, SHIFT, Values, only, values_of
from aislewright.model.units import counted
from aislewright.study.figures import Evaluation
from aislewright.study.shift import MOST_PICKERS, Shift, check_crew, check_depot_time, shift_of
from aislewright.study.study import Study
from aislewright.work.method import Method
from aislewright.work.shift.workload import Workload

_HELPS = 0.5  # the least that a further picker has to add, as a share of what one alone does
_LAST_HOUR = 3600
_HOPEFUL = 0.1  # half as many pickers again have to make up this much of the delay, or no number will do


@dataclass(frozen=True, eq=False)
class Staffing:
    """Shifts of several crews on the same orders."""

    shifts: tuple[Shift, ...]
    """The smallest crew first."""
    helps_up_to: int | None
    """The crew beyond which each further picker adds less than half of what one does alone; None if all help."""
    pickers_needed: int | None
    """The fewest who finish the busiest day's orders in time; None if no number does."""
    day_orders: int
    """The orders of that day; all of them if they have no dates."""
    shift_hours: float

    def __iter__(self) -> Iterator[Shift]:
        return iter(self.shifts)

    def verdict(self) -> str:
        """Return where more pickers stop helping and how many are needed, in two sentences."""
        helping = f"More pickers still help at {self.shifts[-1].pickers:,}."
        if self.helps_up_to:
            helping = f"Beyond {counted(self.helps_up_to, 'picker')}, each adds less than half of what one does alone."
        orders = counted(self.day_orders, "order")
        orders = f"the {orders}" if self.shifts[0].finished_at is None else f"the busiest day's {orders}"
        if self.pickers_needed is None:
            return f"{helping} No number of pickers finishes {orders} in a shift of {self.shift_hours:g} hours."
        crew = counted(self.pickers_needed, "picker")
        return f"{helping} It takes {crew} to finish {orders} in a shift of {self.shift_hours:g} hours."

    def to_dict(self) -> dict[str, Any]:
        """Return the shifts and what follows from them as plain values, as `--json` prints them."""
        plain = ("helps_up_to", "pickers_needed", "day_orders", "shift_hours")
        return {
            "verdict": self.verdict(),
            "shifts": [shift.to_dict() for shift in self.shifts],
            **{name: getattr(self, name) for name in plain},
            "assumptions": list(self.shifts[0].assumptions),
        }


@overload
def simulate(design: Design, demand: AnyDemand = None, pickers: int = 1, **options: Any) -> Shift: ...
@overload
def simulate(design: Design, demand: AnyDemand = None, pickers: Sequence[int] = ..., **options: Any) -> Staffing: ...
def simulate(
    design: Design, demand: AnyDemand = None, pickers: int | Sequence[int] = 1, **options: Any
) -> Shift | Staffing:
    """Return the `Shift` of this many pickers on the tours of `evaluate`; for a list of crews, their `Staffing`.

    The options are those of `evaluate`, and `repeats`, `shift_hours` and `depot_time`: the seconds for which a picker
    occupies the depot after each tour.
    """
    values = values_of(options, SHIFT, METHOD)

    def figures() -> Evaluation:
        directed = under_one_way(design, values["one_way"])
        return Study.of(directed, demand, Method.of(directed, True, **only(values, METHOD))).before

    return shifts_of(figures, pickers, values)


def shifts_of(timed: Callable[[], Evaluation], pickers: int | Sequence[int], values: Values) -> Shift | Staffing:
    """Return what `simulate` does for the figures that `timed` gives, once the settings of a shift are checked."""
    repeats, depot_time, shift_hours = values["repeats"], values["depot_time"], values["shift_hours"]
    listed = list(pickers) if isinstance(pickers, Sequence | np.ndarray) else [pickers]
    crews: list[Any] = [int(crew) if isinstance(crew, Integral) else crew for crew in listed]
    for crew in crews or [0]:
        check_crew(crew, repeats)
    check_depot_time(depot_time)
    if not 0 < shift_hours <= 24:
        raise InputError(f"A shift cannot last {shift_hours:g} hours; give --shift-hours above 0 and up to 24.")
    figures = timed()
    load = Workload(figures.picking, depot_time)
    shifts = tuple(shift_of(figures, load, crew, repeats) for crew in sorted(set(crews)))
    if not isinstance(pickers, Sequence | np.ndarray):
        return shifts[0]
    return Staffing(shifts, _helps_up_to(shifts), *_needed(load, 3600 * shift_hours), shift_hours)


def _helps_up_to(shifts: Sequence[Shift]) -> int | None:
    for fewer, more in pairwise(shifts):
        added = (more.orders_per_hour - fewer.orders_per_hour) / (more.pickers - fewer.pickers)
        if added * fewer.mean_time_alone < _HELPS * 3600:
            return fewer.pickers
    return None


def _needed(load: Workload, seconds: float) -> tuple[int | None, int]:
    """Return (the fewest pickers who finish the day with the most work in time, the orders of that day).

    In time is within a shift of the day's first release, or within an hour of its last if that is later.
    """
    tours = load.busiest_day()
    jobs, orders = load.jobs(tours=tours), int(np.bincount(load.tour, load.picking.flow.members)[tours].sum())
    deadline = max(jobs[0].released + seconds, jobs[-1].released + min(_LAST_HOUR, seconds))

    @cache
    def finish(pickers: int) -> float:
        return float(load.worked(jobs, pickers).done.max())

    work = sum(job.itinerary.seconds + load.depot_time for job in jobs)
    most = min(len(jobs), MOST_PICKERS)
    low = high = min(max(int(np.ceil(work / (deadline - jobs[0].released) - 1e-9)), 1), most)
    while finish(high) > deadline:
        more = min(high + max(high // 2, 1), most)
        if finish(high) - finish(more) < _HOPEFUL * (finish(high) - deadline):
            return None, orders
        low, high = high + 1, more
    return low + bisect_left(range(low, high), True, key=lambda pickers: finish(pickers) <= deadline), orders
