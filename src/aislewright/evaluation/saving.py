"""The one place where two measurements become a saving, with how sure it is."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from aislewright.geometry.compiled import Floats, Ints
from aislewright.picking.pickers import Pickers, orders_for

_PROBE_WORK = 5e5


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


def saving(before: Floats, after: Floats, more_variance: float = 0.0, level: float = 0.95) -> Saving:
    """Return 100 (1 - r), where r = mean(after) / mean(before) over pairs of independent samples.

    The standard error of r is √((var(after - r before) + `more_variance`) / n) / mean(before) (Cochran's ratio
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
    error = np.sqrt((np.var(after - ratio * before, ddof=1) + more_variance) / count) / before.mean()
    margin = float(100 * stdtrit(count - 1, (1 + level) / 2) * error)
    return Saving(percent, percent - margin, percent + margin)


def saving_of(sides: Sequence[Pickers], costs: Sequence[Floats], level: float = 0.95) -> Saving:
    """Return what is saved from one side to the other, given the cost of each of the same orders on both.

    Orders that are batched together are one sample, and so are all that are walked in one draw of a slotting by chance.
    """
    draws = [side.slotting.draw for side in sides if side.slotting.draw is not None]
    sample = draws[0] if draws else _waves(sides[0], len(costs[0]))
    before, after = (np.bincount(sample, cost).astype(float) for cost in costs)
    shared = not draws and any(side.slotting.cross_validated for side in sides) and before.sum() > 0
    return saving(before, after, _shared_variance(sides, after.sum() / before.sum()) if shared else 0.0, level)


def _waves(pickers: Pickers, orders: int) -> Ints:
    return np.arange(orders) // pickers.method.batcher.wave


def _shared_variance(sides: Sequence[Pickers], ratio: float) -> float:
    """Return the variance that a wave adds to the other waves' savings, by having a say in their slotting.

    In cross-validation, two orders that share a SKU by chance each move it forward for the other, so that chance
    counts twice. It is found by walking some orders in the slottings of two halves of the rest.
    """
    demand, method = sides[0].demand, sides[0].method
    parts = demand.parts(5, method.seed, method.batcher.wave)
    if len(parts) < 5 or len(parts[0]) <= method.batcher.wave:
        return 0.0
    probe = demand.take(parts[0][: orders_for(_PROBE_WORK, demand, method)])
    histories = [demand.known_from(np.concatenate(pair)) for pair in (parts[1:3], parts[3:])]
    change = np.zeros(len(probe.orders))
    for side, weight in zip(sides, (-ratio, 1.0), strict=True):
        if side.slotting.cross_validated:
            one, other = (side.costs_with(probe, side.refitted(history)) for history in histories)
            change += weight * (one - other)
    return float(np.var(np.bincount(_waves(sides[0], len(change)), change), ddof=1)) / 2
