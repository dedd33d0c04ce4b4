"""How much shorter one set of tours is than another on the same orders, and how sure that is."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from aislewright.geometry.compiled import Floats


class Saving(NamedTuple):
    """A saving in percent, with the ends of its 95% interval."""

    percent: float
    low: float
    high: float

    def to_dict(self) -> dict[str, Any]:
        """The saving as plain values."""
        return {"saving_percent": self.percent, "saving_interval": [self.low, self.high]}


NO_SAVING = Saving(0.0, 0.0, 0.0)


def saving(before: Floats, after: Floats) -> Saving:
    """100 (1 - r), where r = mean(after) / mean(before) over paired orders.

    The standard error of r is sd(after - r before) / (√n mean(before)) (Cochran's ratio estimator).

    >>> saving(np.array([10.0, 20.0, 30.0]), np.array([5.0, 10.0, 15.0]))
    Saving(percent=50.0, low=50.0, high=50.0)
    """
    if before.mean() <= 0:
        return NO_SAVING
    ratio, count = after.mean() / before.mean(), len(before)
    error = np.std(after - ratio * before, ddof=1) / (np.sqrt(count) * before.mean()) if count > 1 else 0.0
    margin = stdtrit(max(count - 1, 1), 0.975) * error
    return Saving(*(float(100 * (1 - ratio + shift)) for shift in (0.0, -margin, margin)))
