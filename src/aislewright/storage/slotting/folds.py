"""Folds of the orders, and each SKU's rank among the orders outside a fold."""

from functools import lru_cache

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.flow import Flow

FOLDS = 10


@lru_cache(maxsize=8)
def fold_of_orders(flow: Flow, folds: int, seed: int, wave: int) -> Ints:
    """Return the fold of each order, from 0. The orders of a wave share one."""
    fold = np.empty(len(flow.orders), np.int64)
    for number, orders in enumerate(flow.parts(folds, seed, wave)):
        fold[orders] = number
    return fold


@lru_cache(maxsize=8)
def unseen_ranks(flow: Flow, seed: int, wave: int) -> Ints:
    """Return, for each order line, its SKU's rank by popularity among the orders of the other folds.

    SKUs change ranks only with those whose locations they may take.
    """
    groups = flow.skus.group
    by_group = flow.rank[np.lexsort((flow.rank, groups))]
    fold, ranks = fold_of_orders(flow, FOLDS, seed, wave).repeat(flow.list_sizes), np.empty_like(flow.picks)
    for number in range(fold.max() + 1):
        counts = np.bincount(flow.picks[fold != number], minlength=len(flow.skus))
        own = np.empty(len(counts), np.int64)
        own[np.lexsort((-counts, groups))] = by_group
        ranks[fold == number] = own[flow.picks[fold == number]]
    return ranks
