"""The swaps that turn one slotting into another, ranked by what they gain."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from aislewright.evaluation.saving import Saving, saving_of
from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.errors import InputError
from aislewright.picking.method import Method
from aislewright.picking.pickers import Pickers, orders_for
from aislewright.picking.slotting.detours import Detours
from aislewright.picking.slotting.learning import busiest

_MEASUREMENTS, _WORK = 24, 2e6
_LEVEL = 0.995  # the list ends at the best of all its measurements, which 95% would let chance pass
_NOBODY = -1
_MILESTONES = (20, 100, 500)


class Swap(NamedTuple):
    """A SKU goes to its final location, and the one that was there, if any, takes the location that it leaves."""

    sku: int
    source: int
    target: int
    displaced: int


class Moves(NamedTuple):
    """A work list, and what it buys on orders that it was not fitted to."""

    table: pd.DataFrame
    """A row for each swap."""
    savings: dict[int, Saving]
    """What the first 20, 100 and 500 save, as far as there are that many, and what all do."""

    def to_dict(self) -> dict[str, Any]:
        """Return the number of moves and the savings as plain values."""
        return {"count": len(self.table), "first": [{"moves": n, **one.to_dict()} for n, one in self.savings.items()]}


def moves(pickers: Pickers) -> Moves:
    """Return the swaps on the way to the pickers' slotting, from today's or else from the fitted one.

    If the pickers' slotting is today's, they lead to the fitted one.

    The slotting and the order of the swaps come from one half of the orders, and they are measured in stages on the
    other. A stage that gains more for each swap than the one before it is joined to that, as it cannot be had without
    it. The list ends with the last stage that gains, and is empty unless its whole saving is reliable.
    """
    locations, demand, method = pickers.locations, pickers.demand, pickers.method
    today = demand.is_placed
    if not today and method.slotting == Method.slotting:
        raise InputError(
            "Moves start from fitted slotting, as the orders give no locations; choose another such as --slotting "
            "tours, or name today's locations with --location-column."
        )
    if demand.history is None or method.is_present:
        unseen = demand if demand.history else demand.split(method.seed, method.batcher.wave)[1]
        pickers = Pickers(locations, unseen, replace(method, slotting=Method.slotting) if method.is_present else method)
    if (count := orders_for(_WORK, pickers.demand, method)) < len(pickers.demand.orders):
        pickers = pickers.reslotted(pickers.demand.take(np.arange(count)), pickers.slotting.slots)
    start = Pickers(locations, pickers.demand, replace(method, slotting="present" if today else Method.slotting))
    swaps = list(_swaps(pickers, start.slotting.slots))
    ends = np.unique(np.geomspace(1, max(len(swaps), 1), _MEASUREMENTS).round().astype(np.int64))[: len(swaps)]
    costs = np.array(list(_costs(pickers, start.slotting.slots, swaps, ends)))
    done, costs = _stages(start, np.r_[0, ends], costs)
    sizes, means = np.diff(done), costs.mean(axis=1)
    stage, swaps, skus = np.arange(len(sizes)).repeat(sizes), swaps[: done[-1]], [*demand.skus, ""]
    table = pd.DataFrame(
        {
            "stage": stage + 1,
            "sku": [skus[swap.sku] for swap in swaps],
            "from": [locations.names[swap.source][0] for swap in swaps],
            "to": [locations.names[swap.target][0] for swap in swaps],
            "displaced": [skus[swap.displaced] for swap in swaps],
            "gain": (-np.diff(means) / sizes)[stage],
            "saving_percent": 100 * (1 - means[1:][stage] / max(means[0], 1e-9)),
        }
    )
    return Moves(table, _milestones(pickers, start, swaps))


def _milestones(pickers: Pickers, start: Pickers, swaps: list[Swap]) -> dict[int, Saving]:
    """Return what the first few swaps save, and what all do."""
    counts = np.array(sorted({*(count for count in _MILESTONES if count < len(swaps)), len(swaps)} - {0}), np.int64)
    before, *costs = _costs(pickers, start.slotting.slots, swaps, counts)
    return {count: saving_of([start, start], [before, own]) for count, own in zip(counts.tolist(), costs, strict=True)}


def _stages(start: Pickers, done: Ints, costs: Floats) -> tuple[Ints, Floats]:
    """Return the swaps done and each order's cost, at the start and after each stage that is worth listing."""
    if len(done) == 1:
        return done, costs
    sizes = np.diff(done)
    pooled = isotonic_regression(-np.diff(costs.mean(axis=1)) / sizes, weights=sizes, increasing=False)
    kept = np.r_[0, pooled.blocks[1:][pooled.x[pooled.blocks[:-1]] > 1e-9]]
    if not saving_of([start, start], [costs[0], costs[kept[-1]]], _LEVEL).reliable:
        kept = kept[:1]
    return done[kept], costs[kept]


def _swaps(pickers: Pickers, before: Ints) -> Iterator[Swap]:
    """Yield swaps that take SKUs to their final bins: always the most promising, and last those of slow SKUs.

    Each can be carried out after those before it: its bin is empty, or gives up a SKU in exchange.
    """
    after, seen, locations = pickers.slotting.slots, pickers.demand.history or pickers.demand, pickers.locations
    first = np.searchsorted(locations.index, locations.index)  # the places of a shared bin are one here
    slots, after = first[before], first[after]
    highest = seen.homes.highest_level if seen.homes else np.zeros(len(slots), np.int64)
    held: defaultdict[int, list[int]] = defaultdict(list)
    for sku in np.argsort(seen.rank).tolist():
        held[slots[sku]].append(sku)

    def in_the_way(sku: int) -> int | None:
        """Return the slowest SKU in this one's final bin that can change places with it; None if none there can."""
        there, level = held[after[sku]], locations.level[slots[sku]]
        free = [one for one in there if after[one] != after[sku] and not 0 < highest[one] < level]
        return free[-1] if free else None if there else _NOBODY

    def swap(sku: int) -> Iterator[Swap]:
        source, target, displaced = int(slots[sku]), int(after[sku]), in_the_way(sku)
        if source == target or displaced is None or (displaced != _NOBODY and seen.skus[displaced] == seen.skus[sku]):
            return
        for one, old, new in ((sku, source, target), (displaced, target, source))[: 1 + (displaced != _NOBODY)]:
            held[old].remove(one)
            held[new].append(one)
            slots[one] = new
        yield Swap(sku, source, target, displaced)

    prices = _Prices(pickers, before)
    waiting = prices.skus[slots[prices.skus] != after[prices.skus]]
    blocker = np.array([_NOBODY if (one := in_the_way(sku)) is None else one for sku in waiting.tolist()], np.int64)
    while len(waiting):
        gains = prices.gain(waiting, slots[waiting], after[waiting])
        best = int((gains + prices.gain(blocker, after[waiting], slots[waiting])).argmax())
        sku, source = int(waiting[best]), slots[waiting[best]]
        yield from swap(sku)
        left = (waiting != sku) & (slots[waiting] != after[waiting])
        waiting, blocker = waiting[left], blocker[left]
        for index in np.flatnonzero(np.isin(after[waiting], (source, after[sku]))).tolist():
            blocker[index] = _NOBODY if (one := in_the_way(waiting[index])) is None else one
    for sku in np.argsort(seen.rank).tolist():
        yield from swap(sku) if seen.popularity[sku] else ()


class _Prices:
    """What the busiest SKUs cost in their locations: their detours halfway between two slottings, and their lifts."""

    def __init__(self, pickers: Pickers, before: Ints) -> None:
        self.skus, busy = busiest(pickers.demand.history or pickers.demand)
        both, rows = (before[self.skus], pickers.slotting.slots[self.skus]), len(self.skus) + 1
        detours = Detours(pickers.locations, pickers, np.concatenate(both))
        self._column, self._lift = detours.column, pickers.locations.lift
        if pickers.method.objective != "time":
            self._lift = np.zeros_like(self._lift)
        self._detours = detours.of(busy, both[0], busy.picks, rows) + detours.of(busy, both[1], busy.picks, rows)
        self._lines = np.bincount(busy.picks, minlength=rows)
        self._row = np.full(len(before) + 1, rows - 1)  # the last row is empty, for nobody and for the slow SKUs
        self._row[self.skus] = np.arange(rows - 1)

    def gain(self, skus: Ints, sources: Ints, targets: Ints) -> Floats:
        """Return what each of these SKUs would save by going from one location to another."""
        row = self._row[skus]
        travel = self._detours[row, self._column[sources]] - self._detours[row, self._column[targets]]
        return travel / 2 + self._lines[row] * (self._lift[sources] - self._lift[targets])


def _costs(pickers: Pickers, before: Ints, swaps: list[Swap], ends: Ints) -> Iterator[Floats]:
    """Yield the objective for each order at first, and then after so many of the swaps."""
    slots, demand, router, done = before.copy(), pickers.demand, pickers.method.routing.stand_in(careful=True), 0
    for end in (0, *ends):
        for swap in swaps[done:end]:
            slots[swap.sku] = swap.target
            if swap.displaced != _NOBODY:
                slots[swap.displaced] = swap.source
        done = end
        yield pickers.reslotted(demand, slots).costs(router, 0, len(demand.orders))
