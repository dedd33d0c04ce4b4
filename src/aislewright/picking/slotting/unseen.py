"""Slot the SKUs so that no order is walked in a slotting that was fitted to it, or in one lucky draw.

Orders that have a history are walked in the slotting of that history, and generated ones in that of their true
popularity. All others are cross-validated: each tenth is walked in the slotting of the other nine. A slotting
by chance is drawn anew for each twentieth.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.demand import Demand
from aislewright.picking.method import Method

_FOLDS, DRAWS = 10, 20


class Slotting(NamedTuple):
    """Where the SKUs are. Locations are indices into those that can be picked from."""

    slots: Ints
    """The location of each SKU: the slotting to put in place."""
    lines: Ints
    """The location at which each order line is measured."""
    cross_validated: bool = False
    draw: Ints | None = None
    """For a slotting by chance, the draw in which each order is walked."""


def slotting_for(demand: Demand, method: Method, slotter: Callable[[Demand, int], Ints]) -> Slotting:
    """Return the slotting in which to measure some orders. `slotter` is given the orders to fit to, and a seed."""
    known, seed, wave = demand.history or demand, method.seed, method.batcher.wave
    slots, is_unseen = slotter(known, seed), demand.history is not None or demand.generated
    plain = Slotting(slots, slots[demand.picks])
    if method.by_rank and not is_unseen:  # the same locations, in the order of another popularity
        return Slotting(slots, slots[np.argsort(known.rank)][unseen_ranks(demand, seed, wave)], cross_validated=True)
    if method.by_rank or method.learns:
        return plain
    # A search may favour a layout for its luck in the draws, so the orders that are held back get other ones.
    seeds = np.random.SeedSequence([seed, demand.history is not None]).generate_state(DRAWS).tolist()
    by_chance = not np.array_equal(slots, slotter(known, seeds[0]))
    if is_unseen and not by_chance:
        return plain
    folds = DRAWS if by_chance else _FOLDS
    fold, lines = _fold_of_orders(demand, folds, seed, wave), plain.lines.copy()
    fold_of_lines = fold.repeat(demand.list_sizes)
    for number in range(fold.max() + 1):
        own = slotter(known if is_unseen else _others(demand, folds, seed, wave)[number], seeds[number])
        if number == 0 and not by_chance and np.array_equal(own, slots):
            return plain  # it takes no notice of the orders
        lines[fold_of_lines == number] = own[demand.picks[fold_of_lines == number]]
    return Slotting(slots, lines, not is_unseen, fold if by_chance else None)


@lru_cache(maxsize=4)
def unseen_ranks(demand: Demand, seed: int, wave: int) -> Ints:
    """Return, for each order line, its SKU's rank by popularity among the orders of the other folds.

    SKUs change ranks only with those whose locations they may take.
    """
    groups = demand.homes.groups if demand.homes else np.zeros(len(demand.skus), np.int64)
    by_group = demand.rank[np.lexsort((demand.rank, groups))]
    fold, ranks = _fold_of_orders(demand, _FOLDS, seed, wave).repeat(demand.list_sizes), np.empty_like(demand.picks)
    for number in range(fold.max() + 1):
        counts = np.bincount(demand.picks[fold != number], minlength=len(demand.skus))
        own = np.empty(len(counts), np.int64)
        own[np.lexsort((-counts, groups))] = by_group
        ranks[fold == number] = own[demand.picks[fold == number]]
    return ranks


@lru_cache(maxsize=4)
def _fold_of_orders(demand: Demand, folds: int, seed: int, wave: int) -> Ints:
    fold = np.empty(len(demand.orders), np.int64)
    for number, orders in enumerate(demand.parts(folds, seed, wave)):
        fold[orders] = number
    return fold


@lru_cache(maxsize=1)
def _others(demand: Demand, folds: int, seed: int, wave: int) -> list[Demand]:
    """Return the orders outside each fold. A single order has no others, and stands for itself."""
    fold = _fold_of_orders(demand, folds, seed, wave)
    if not fold.any():
        return [demand]
    return [demand.known_from(np.flatnonzero(fold != number)) for number in range(fold.max() + 1)]
