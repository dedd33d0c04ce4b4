"""A saving week by week, where the orders have dates."""

from typing import Any, NamedTuple

import numpy as np

from aislewright.evaluation.figures import Evaluation
from aislewright.evaluation.saving import Saving, saving

_A_MONDAY = np.datetime64("1970-01-05")


class Week(NamedTuple):
    """The measured orders of seven days from a Monday."""

    monday: str
    orders: int
    saving: Saving

    def to_dict(self) -> dict[str, Any]:
        """Return the week as plain values."""
        return {"week": self.monday, "orders": self.orders, **self.saving.to_dict()}


def weeks_between(before: Evaluation, after: Evaluation) -> list[Week]:
    """Return what is saved in each week, between two evaluations of the same orders; nothing without dates."""
    demand, method = before.pickers.demand, before.pickers.method
    if demand.times is None or np.isnat(demand.times).any():
        return []
    days = demand.times.astype("datetime64[D]")
    mondays, sample = days - (days - _A_MONDAY) % np.timedelta64(7, "D"), np.arange(len(days)) // method.batcher.wave
    members, weeks = np.ones(len(days), np.int64) if demand.members is None else demand.members, []
    for monday in np.unique(mondays):
        own = mondays == monday
        batch = np.unique(sample[own], return_inverse=True)[1]
        was, now = (np.bincount(batch, side.costs[own]).astype(float) for side in (before, after))
        weeks.append(Week(str(monday), int(members[own].sum()), saving(was, now)))
    return weeks
