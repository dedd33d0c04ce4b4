"""How a saving holds up if the orders change."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.flow import Flow
from aislewright.study.figures import Evaluation
from aislewright.study.saving import Saving, saving_of
from aislewright.study.unseen import picking_of
from aislewright.work.picking import orders_for

_WORK = 2e6


class Scenario(NamedTuple):
    """What a layout saves under other demand, with the SKUs re-slotted on both sides."""

    name: str
    list_size: float
    saving: Saving

    def to_dict(self) -> dict[str, Any]:
        """Return the scenario as plain values."""
        return {"name": self.name, "list_size": self.list_size, **self.saving.to_dict()}


def scenarios(before: Evaluation, after: Evaluation) -> Iterator[Scenario]:
    """Yield the saving with shorter lists, longer lists and flatter demand, all made from the held-back orders.

    It is found as a search finds it, with the stand-ins for the router and the slotting.
    """
    method, sample = before.method.stand_in(careful=True), before.sample.held_back(before.method)
    random, router = np.random.default_rng([method.seed, 6]), method.routing.stand_in(careful=True)
    some = sample.flow.take(np.arange(len(sample.flow.orders))[: orders_for(_WORK, sample.flow, method)])
    histories = dict(_variations(sample.fitted_to, random))
    for name, varied in _variations(some, random):
        count, own = len(varied.orders), replace(sample, flow=varied, seen=histories.get(name, sample.seen))
        if count > method.batcher.wave:
            pickings, sides = zip(*(picking_of(one.places, own, method) for one in (before, after)), strict=True)
            costs = [picking.costs(router, 0, count) for picking in pickings]
            yield Scenario(name, varied.list_size, saving_of(sides, costs, method.batcher.wave))


def _variations(flow: Flow, random: np.random.Generator) -> Iterator[tuple[str, Flow]]:
    sizes, skus = flow.list_sizes, len(flow.skus)
    order = np.arange(len(sizes)).repeat(sizes)
    if sizes.max() > 1:
        shuffled = np.lexsort((random.random(len(order)), order))
        kept = shuffled[np.arange(len(order)) - flow.starts[order] < (sizes[order] + 1) // 2]
        yield "lists half as long", _with_lines(flow, order[kept], flow.picks[kept])
    yield "lists twice as long", _with_lines(flow, order // 2, flow.picks)
    picks = np.where(random.random(len(order)) < 0.5, random.integers(skus, size=len(order)), flow.picks)
    yield "half of the picks spread evenly over all SKUs", _with_lines(flow, order, picks)


def _with_lines(flow: Flow, order: Ints, picks: Ints) -> Flow:
    order, picks = np.divmod(np.unique(order * len(flow.skus) + picks), len(flow.skus))
    starts = np.searchsorted(order, np.arange(order[-1] + 2))
    return replace(flow.with_lists(picks, starts), generated=False)
