"""A saving week by week, where the orders have dates."""

from typing import Any, NamedTuple

import numpy as np

from aislewright.study.figures import Evaluation, saving_between
from aislewright.study.saving import Saving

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
    flow = before.sample.flow
    if not flow.is_dated:
        return []
    days = flow.times.astype("datetime64[D]")
    mondays = days - (days - _A_MONDAY) % np.timedelta64(7, "D")
    members, weeks = np.ones(len(days), np.int64) if flow.members is None else flow.members, []
    for monday in np.unique(mondays):
        own = mondays == monday
        weeks.append(Week(str(monday), int(members[own].sum()), saving_between(before, after, among=own)))
    return weeks
