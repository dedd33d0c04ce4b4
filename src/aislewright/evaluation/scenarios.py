"""How a saving holds up if the orders change."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from aislewright.evaluation.figures import Evaluation
from aislewright.evaluation.saving import Saving, saving_of
from aislewright.geometry.compiled import Ints
from aislewright.model.demand import Demand
from aislewright.picking.pickers import Pickers, orders_for

_WORK = 2e6


class Scenario(NamedTuple):
    """What a layout saves under other demand, with the SKUs slotted anew on both sides."""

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
    method, unseen = before.pickers.method.stand_in(careful=True), before.pickers.demand
    assert unseen.history
    random, router = np.random.default_rng([method.seed, 6]), method.routing.stand_in(careful=True)
    some = unseen.take(np.arange(len(unseen.orders))[: orders_for(_WORK, unseen, method)])
    histories = dict(_variations(unseen.history, random))
    for name, varied in _variations(some, random):
        count, history = len(varied.orders), histories.get(name, unseen.history)
        if count > method.batcher.wave:
            sides = [
                Pickers(one.pickers.locations, replace(varied, history=history), method) for one in (before, after)
            ]
            yield Scenario(name, varied.list_size, saving_of(sides, [side.costs(router, 0, count) for side in sides]))


def _variations(demand: Demand, random: np.random.Generator) -> Iterator[tuple[str, Demand]]:
    sizes, skus = demand.list_sizes, len(demand.skus)
    order = np.arange(len(sizes)).repeat(sizes)
    if sizes.max() > 1:
        shuffled = np.lexsort((random.random(len(order)), order))
        kept = shuffled[np.arange(len(order)) - demand.starts[order] < (sizes[order] + 1) // 2]
        yield "lists half as long", _with_lines(demand, order[kept], demand.picks[kept])
    yield "lists twice as long", _with_lines(demand, order // 2, demand.picks)
    picks = np.where(random.random(len(order)) < 0.5, random.integers(skus, size=len(order)), demand.picks)
    yield "half of the picks spread evenly over all SKUs", _with_lines(demand, order, picks)


def _with_lines(demand: Demand, order: Ints, picks: Ints) -> Demand:
    order, picks = np.divmod(np.unique(order * len(demand.skus) + picks), len(demand.skus))
    starts = np.searchsorted(order, np.arange(order[-1] + 2))
    return replace(demand.with_lists(picks, starts), generated=False)
