"""The default slotting: popular SKUs first, into the ranking of locations that suits the layout and the orders.

No one ranking is best. Nearest first loses in a full building with long lists, where SKUs should lie near each other
too, and the paper's convenience loses where many locations stay empty. So several are tried on made-up lists.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.flow import Flow
from aislewright.model.generated import draw_lists
from aislewright.storage.slotting.folds import unseen_ranks
from aislewright.storage.slotting.policies import best_first, convenience, usual_weight, with_lifting
from aislewright.work.locations import Locations
from aislewright.work.method import Method, Trait, slotting_policy
from aislewright.work.picking import Picking, orders_for

_WORK, _HEATS, _FINALISTS = 8e5, 4, 5
_HASTY = 0.1
_BLENDS, _HASTY_BLENDS = 9, 4
_PULL = 0.9
_FEWEST_LISTS, _LONGEST_LIST = 8, 100


@slotting_policy(Trait.BY_RANK | Trait.TRIES_OUT)
def fitted(locations: Locations, flow: Flow, seed: int, method: Method, effort: float = 1.0) -> Ints:
    """Return the location of each SKU by its popularity, in the ranking with the shortest tours in a trial.

    The rankings are blends from nearest first to `turnover`, and clusters around the SKUs themselves. All run a heat
    on a few lists, and the best run again on more. `effort` scales the trial; below 0.1, fewer run the heat alone.
    """
    hasty = effort < _HASTY
    if flow.list_size * method.batch == 1 and not method.end:  # there and back, so the nearest are the best
        return best_first(locations, convenience(locations, 1), flow)[flow.rank]
    orders = orders_for(effort * _WORK / len(locations.layout.site.depots), flow, method, _FEWEST_LISTS)
    lists = _likely_lists(flow, orders, method.batcher.wave)
    heat = lists if hasty else _likely_lists(flow, max(orders // _HEATS, _FEWEST_LISTS), method.batcher.wave)
    tried: list[tuple[float, Ints]] = []

    def run(ranking: Floats) -> float:
        places = best_first(locations, ranking, flow)
        tried.append((Picking.slotted(locations, heat, places, method).quick_costs().sum(), places))
        return tried[-1][0]

    most = usual_weight(flow.list_size * method.batch)
    weights = np.unique(np.r_[np.linspace(0, most, _HASTY_BLENDS if hasty else _BLENDS), usual_weight(flow.list_size)])
    costs = {weight: run(convenience(locations, flow.list_size, weight)) for weight in weights.tolist()}
    finer_steps = [] if hasty else [most / (_BLENDS - 1) / 2, most / (_BLENDS - 1) / 4]
    for step in finer_steps:
        best = min(costs, key=costs.__getitem__)
        nearby = [weight for weight in (best - step, best + step) if 0 < weight < most]
        costs |= {weight: run(convenience(locations, flow.list_size, weight)) for weight in nearby}
    for ranking in _clusters(locations, lists, rounds=(2,) if hasty else (0, 1, 3, 6)):
        run(ranking)
    finalists = [places for _, places in sorted(tried, key=lambda pair: pair[0])]
    if hasty:
        return finalists[0][flow.rank]
    return min(
        finalists[:_FINALISTS], key=lambda places: Picking.slotted(locations, lists, places, method).quick_costs().sum()
    )[flow.rank]


def _clusters(locations: Locations, lists: Flow, rounds: tuple[int, ...]) -> Iterator[Floats]:
    """Yield the rankings after these numbers of rounds, in each of which the SKUs move towards where the picks are.

    They begin with the locations that are nearest to the tours' two ends. Empty locations have no say in them.
    """
    near, picks = (locations.way_out + locations.way_to_end) / 2, np.bincount(lists.picks, minlength=len(lists.skus))
    distance = near
    for number in range(max(rounds) + 1):
        ranking = with_lifting(locations, distance / max(np.ptp(locations.half_trip), 1e-9), lists.list_size)
        if number in rounds:
            yield ranking
        if number < max(rounds):
            among = locations.mean_distance(best_first(locations, ranking, lists), picks)
            distance = (1 - _PULL) * near + _PULL * among


@lru_cache(maxsize=32)
def _likely_lists(flow: Flow, count: int, wave: int) -> Flow:
    """Return lists such as the next orders may be, whose picks are ranks by popularity.

    None is an order that is measured. Those for real orders have their sizes, and lines drawn from all of them, each
    at the rank that other orders give its SKU. The seed is fixed, so that the slotting owes nothing to chance.
    """
    random = np.random.default_rng(0)
    if flow.generated:
        size = min(int(flow.list_sizes.max()), int(np.count_nonzero(flow.popularity)))
        picks, starts = draw_lists(np.sort(flow.popularity)[::-1], count, size, random)
        return flow.with_lists(picks, starts)
    sizes = np.sort(flow.list_sizes)[((np.arange(count) + 0.5) / count * len(flow.orders)).astype(np.int64)]
    starts = np.r_[0, random.permutation(sizes).clip(max=_LONGEST_LIST).cumsum()]
    return flow.with_lists(random.choice(unseen_ranks(flow, 0, wave), starts[-1]), starts)
