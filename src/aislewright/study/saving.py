"""The one place where two measurements become a saving, with how sure it is."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from aislewright.geometry.compiled import Floats, Mask
from aislewright.study.unseen import Slotting

_INFLATION = (1.0, 2.0, 1.5)
"""The factor on the variance if no side, one side or both are cross-validated.

Two orders that share a SKU by chance each move it forward for the other, so that chance counts up to twice. Between two
layouts much of it cancels. `benchmarks/fairness.py` counts how often the intervals then hold.
"""


class Saving(NamedTuple):
    """A saving in percent, with the ends of its 95% interval."""

    percent: float
    low: float
    high: float

    @property
    def reliable(self) -> bool:
        """Whether the whole interval is above zero."""
        return self.low > 1e-6

    def to_dict(self) -> dict[str, Any]:
        """Return the saving as plain values."""
        return {"saving_percent": self.percent, "saving_interval": [self.low, self.high]}


NO_SAVING = Saving(0.0, 0.0, 0.0)


def saving(before: Floats, after: Floats, inflation: float = 1.0, level: float = 0.95) -> Saving:
    """Return 100 (1 - r), where r = mean(after) / mean(before) over pairs of independent samples.

    The standard error of r is √(`inflation` × var(after - r before) / n) / mean(before) (Cochran's ratio
    estimator). One sample tells nothing of its error, and gets the interval from -100 to 100.

    >>> saving(np.array([10.0, 20.0, 30.0]), np.array([5.0, 10.0, 15.0]))
    Saving(percent=50.0, low=50.0, high=50.0)
    """
    if before.mean() <= 0:
        return NO_SAVING
    ratio, count = after.mean() / before.mean(), len(before)
    percent = float(100 * (1 - ratio))
    if count < 2:
        return Saving(percent, min(percent, 0.0) - 100, 100.0)
    error = np.sqrt(inflation * np.var(after - ratio * before, ddof=1) / count) / before.mean()
    margin = float(100 * stdtrit(count - 1, (1 + level) / 2) * error)
    return Saving(percent, percent - margin, percent + margin)


def saving_of(
    sides: Sequence[Slotting], costs: Sequence[Floats], wave: int, among: Mask | None = None, level: float = 0.95
) -> Saving:
    """Return what is saved from one side to the other, given the cost of each of the same orders on both.

    The `wave` orders that are batched together are one sample, and so are all that are walked in one draw of a
    slotting by chance. `among` chooses some of the orders.
    """
    draws = [side.draw[: len(costs[0])] for side in sides if side.draw is not None]
    sample = draws[0] if draws else np.arange(len(costs[0])) // wave
    chosen = slice(None) if among is None else among
    sample = np.unique(sample[chosen], return_inverse=True)[1]
    before, after = (np.bincount(sample, cost[chosen]).astype(float) for cost in costs)
    cross_validated = 0 if draws else sum(side.cross_validated for side in sides)
    return saving(before, after, _INFLATION[cross_validated], level)
