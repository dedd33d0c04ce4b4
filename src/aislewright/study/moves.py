"""The list of the swaps that gain the most, and what its first so many buy."""

from dataclasses import replace
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow
from aislewright.storage.placement import Placement, left_in_place, slotted
from aislewright.storage.swaps import Swap, carried_out, swaps_towards
from aislewright.study.sample import Sample
from aislewright.study.saving import Saving, saving_of
from aislewright.study.unseen import missing_bins
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.picking import Picking, orders_for

_MEASUREMENTS, _WORK = 24, 2e6
_LEVEL = 0.995  # the list ends at the best of all its measurements, which 95% would let chance pass
_MILESTONES = (20, 100, 500)


class Moves(NamedTuple):
    """A work list, and what it buys on orders that it was not fitted to."""

    table: pd.DataFrame
    """A row for each swap."""
    savings: dict[int, Saving]
    """What the first 20, 100 and 500 save, as far as there are that many, and what all do."""

    def to_dict(self) -> dict[str, Any]:
        """Return the number of moves and the savings as plain values."""
        return {"count": len(self.table), "first": [{"moves": n, **one.to_dict()} for n, one in self.savings.items()]}


def knows_today(locations: Locations, sample: Sample) -> bool:
    """Return whether a sample's orders can be walked to the bins of a layout that they were really picked from."""
    return sample.holdings.are_known and not sample.stock_only and not missing_bins(locations, sample)


def moves(locations: Locations, sample: Sample, method: Method, goal: Placement | None) -> Moves:
    """Return the swaps on the way to the slotting that is handed over, from today's or else from the fitted one.

    Without a `goal`, they lead to the fitted slotting.

    The gains are those of a trial: the same list, made from one half of the orders and measured in stages on the
    other. A stage that gains more for each swap than the one before it is joined to that, as it cannot be had without
    it. The list ends with the last stage that gains, and is empty unless its whole saving is reliable.
    """
    usual, from_today = replace(method, slotting=Method.slotting), knows_today(locations, sample)
    method, holdings = usual if goal is None else method, sample.holdings
    if not from_today and method == usual:
        raise InputError(
            "Moves start from fitted slotting, as the orders give no locations; choose another such as --slotting "
            "tours, or name today's locations with --location-column."
        )

    def start_for(flow: Flow) -> Placement:
        if from_today:
            return left_in_place(locations, holdings, flow)
        return slotted(locations, holdings, flow, usual, method.seed)

    halved = sample.held_back(method)
    seen, whole = halved.fitted_to, sample.for_the_future
    same_orders = seen is whole
    goal = goal or slotted(locations, holdings, whole, method, method.seed)
    start, tried = start_for(seen), goal if same_orders else slotted(locations, holdings, seen, method, method.seed)
    swaps = list(swaps_towards(locations, holdings, seen, method, start, tried))
    trial = _Trial(locations, halved, method, start, swaps)
    done, means = trial.stages()
    if not same_orders:
        swaps = list(islice(swaps_towards(locations, holdings, whole, method, start_for(whole), goal), done[-1]))
    if len(swaps) < done[-1]:  # it arrives sooner than the trial did
        done, means = trial.stages(most=len(swaps))
    return Moves(_table(locations, sample.flow, swaps[: done[-1]], done, means), trial.milestones(int(done[-1])))


def _table(locations: Locations, flow: Flow, swaps: list[Swap], done: Ints, means: Floats) -> pd.DataFrame:
    """Return a row for each swap, given how many are done and the mean cost at the start and after each stage."""
    sizes, skus, bins = np.diff(done), [*flow.skus.names, ""], locations.bins.names[locations.index]
    stage = np.arange(len(sizes)).repeat(sizes)
    return pd.DataFrame(
        {
            "stage": stage + 1,
            "sku": [skus[swap.holding] for swap in swaps],
            "from": [bins[swap.source] for swap in swaps],
            "to": [bins[swap.target] for swap in swaps],
            "displaced": [skus[swap.displaced] for swap in swaps],
            "gain": (-np.diff(means) / sizes)[stage],
            "saving_percent": 100 * (1 - means[1:][stage] / max(means[0], 1e-9)),
        }
    )


class _Trial:
    """A list of swaps, measured on orders that it was not fitted to."""

    def __init__(
        self, locations: Locations, sample: Sample, method: Method, start: Placement, swaps: list[Swap]
    ) -> None:
        self._locations, self._seen, self._method = locations, sample.fitted_to, method
        self._start, self._swaps = start, swaps
        self._flow = sample.flow.take(np.arange(len(sample.flow.orders))[: orders_for(_WORK, sample.flow, method)])

    def costs(self, done: Ints) -> Floats:
        """Return the objective for each order, with a row for each of some rising numbers of swaps."""
        slots, rows, router = self._start.slots, [], self._method.routing.stand_in(careful=True)
        for first, last in pairwise([0, *done]):
            slots = carried_out(slots, self._swaps[first:last])
            earlier = Picking.slotted(self._locations, self._seen, slots, self._method)
            picking = Picking(self._locations, self._flow, slots[self._flow.picks], self._method, earlier)
            rows.append(picking.costs(router, 0, len(self._flow.orders)))
        return np.array(rows)

    def stages(self, most: int | None = None) -> tuple[Ints, Floats]:
        """Return the swaps done and the mean cost, at the start and after each stage that is worth listing."""
        count = len(self._swaps[:most])
        done = np.r_[0, np.unique(np.geomspace(1, max(count, 1), _MEASUREMENTS).round().astype(np.int64))[:count]]
        costs, sizes = self.costs(done), np.diff(done)
        means, kept = costs.mean(axis=1), np.array([0])
        if count:
            pooled = isotonic_regression(-np.diff(means) / sizes, weights=sizes, increasing=False)
            gaining = np.r_[0, pooled.blocks[1:][pooled.x[pooled.blocks[:-1]] > 1e-9]]
            if self._saving(costs[0], costs[gaining[-1]], _LEVEL).reliable:
                kept = gaining
        return done[kept], means[kept]

    def milestones(self, total: int) -> dict[int, Saving]:
        """Return what the first few swaps save, and what this many do."""
        counts = sorted({*(count for count in _MILESTONES if count < total), total} - {0})
        before, *costs = self.costs(np.array([0, *counts]))
        return {count: self._saving(before, own) for count, own in zip(counts, costs, strict=True)}

    def _saving(self, before: Floats, after: Floats, level: float = 0.95) -> Saving:
        return saving_of((), [before, after], self._method.batcher.wave, level=level)
