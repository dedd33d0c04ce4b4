"""Pick lists drawn from Bender's demand curve."""

import numpy as np

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow

_FRESH_LISTS, _FRESH_PICKS = 2000, 20_000


def extended(flow: Flow, lists: int, seed: int) -> Flow:
    """Return generated lists with more drawn after them, up to this many. Real orders stay as they are."""
    if not flow.generated or lists <= len(flow.orders):
        return flow
    size = int(flow.list_sizes[0])
    more, _ = draw_lists(flow.popularity, lists - len(flow.orders), size, np.random.default_rng([seed, 3]))
    return flow.with_lists(np.r_[flow.picks, more], np.arange(lists + 1) * size, numbered("", lists))


def fresh_lists(flow: Flow, seed: int) -> Flow:
    """Return other lists like some generated ones, enough of them to measure on."""
    size = int(flow.list_sizes[0])
    lists = max(len(flow.orders), _FRESH_LISTS, _FRESH_PICKS // size)
    picks, starts = draw_lists(flow.popularity, lists, size, np.random.default_rng([seed, 1]))
    return flow.with_lists(picks, starts, numbered("", lists))


def bender(skus: int, skew: str) -> Floats:
    """Return each SKU's share of the demand, the most popular first."""
    try:
        items, demand = (float(part) / 100 for part in skew.split("/"))
    except ValueError:
        items = demand = np.nan
    if not 0 < items <= demand < 1:
        raise InputError(
            f"{skew!r} is not a skew; write 20/80 if 20% of the SKUs have 80% of the picks, 20/20 if uniform."
        )
    if items == demand:
        return np.full(skus, 1 / skus)
    shape = items * (1 - demand) / (demand - items)
    share = np.linspace(0, 1, skus + 1)
    return np.diff((1 + shape) * share / (shape + share))


def numbered(prefix: str, count: int) -> list[str]:
    """Return so many names that count up from 1, all of one length."""
    return [f"{prefix}{number:0{len(str(count))}}" for number in range(1, count + 1)]


def draw_lists(popularity: Floats, lists: int, size: int, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Return the `picks` and `starts` of lists that are drawn SKU by SKU, without putting any back."""
    bounds = popularity.cumsum()[:-1] / popularity.sum()
    picks = np.searchsorted(bounds, random.random((lists, size)), side="right")
    for _ in range(20):
        picks.sort(axis=1)
        repeats = np.c_[np.zeros(lists, bool), picks[:, 1:] == picks[:, :-1]]
        picks[repeats] = np.searchsorted(bounds, random.random(repeats.sum()), side="right")
    picks.sort(axis=1)
    for order in np.flatnonzero((picks[:, 1:] == picks[:, :-1]).any(axis=1)):  # lists that hold most of the demand
        held = np.unique(picks[order])
        rest = popularity.copy()
        rest[held] = 0
        picks[order] = np.r_[held, random.choice(len(rest), size - len(held), replace=False, p=rest / rest.sum())]
    return picks.ravel().astype(np.int64), np.arange(lists + 1) * size
