"""The default slotting: popular SKUs first, into the ranking of locations that suits the layout and the orders.

No one ranking is best. Nearest first loses in a full building with long lists, where SKUs should lie near each other
too, and the paper's convenience loses where many locations stay empty. So several are tried on made-up lists.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.demand import Demand, draw_lists
from aislewright.picking.locations import Locations
from aislewright.picking.pickers import Pickers, orders_for
from aislewright.picking.slotting.policies import best_first, by_rank, convenience, usual_weight, with_lifting
from aislewright.picking.slotting.unseen import unseen_ranks

_WORK, _HEATS, _FINALISTS = 8e5, 4, 5
_HASTY = 0.1
_BLENDS, _HASTY_BLENDS = 9, 4
_PULL = 0.9
_FEWEST_LISTS, _LONGEST_LIST = 8, 100


@by_rank
def fitted(locations: Locations, demand: Demand, seed: int, pickers: Pickers, effort: float = 1.0) -> Ints:
    """Return the location of each SKU by its popularity, in the ranking with the shortest tours in a trial.

    The rankings are blends from nearest first to `turnover`, and clusters around the SKUs themselves. All run a heat
    on a few lists, and the best run again on more. `effort` scales the trial; below 0.1, fewer run the heat alone.
    """
    method, hasty = pickers.method, effort < _HASTY
    if demand.list_size * method.batch == 1 and not method.end:  # there and back, so the nearest are the best
        return best_first(locations, convenience(locations, 1), demand)[demand.rank]
    orders = orders_for(effort * _WORK / len(locations.layout.site.depots), demand, method, _FEWEST_LISTS)
    lists = _likely_lists(demand, orders, method.batcher.wave)
    heat = lists if hasty else _likely_lists(demand, max(orders // _HEATS, _FEWEST_LISTS), method.batcher.wave)
    tried: list[tuple[float, Ints]] = []

    def run(ranking: Floats) -> float:
        places = best_first(locations, ranking, demand)
        tried.append((pickers.costs_with(heat, places).sum(), places))
        return tried[-1][0]

    most = usual_weight(demand.list_size * method.batch)
    weights = np.unique(
        np.r_[np.linspace(0, most, _HASTY_BLENDS if hasty else _BLENDS), usual_weight(demand.list_size)]
    )
    costs = {weight: run(convenience(locations, demand.list_size, weight)) for weight in weights.tolist()}
    for step in () if hasty else most / (_BLENDS - 1) * np.array([1 / 2, 1 / 4]):
        best = min(costs, key=costs.__getitem__)
        nearby = [weight for weight in (best - step, best + step) if 0 < weight < most]
        costs |= {weight: run(convenience(locations, demand.list_size, weight)) for weight in nearby}
    for ranking in _clusters(pickers, lists, rounds=(2,) if hasty else (0, 1, 3, 6)):
        run(ranking)
    finalists = [places for _, places in sorted(tried, key=lambda pair: pair[0])]
    if hasty:
        return finalists[0][demand.rank]
    return min(finalists[:_FINALISTS], key=lambda places: pickers.costs_with(lists, places).sum())[demand.rank]


def _clusters(pickers: Pickers, lists: Demand, rounds: tuple[int, ...]) -> Iterator[Floats]:
    """Yield the rankings after these numbers of rounds, in each of which the SKUs move towards where the picks are.

    They begin with the locations that are nearest to the tours' two ends. Empty locations have no say in them.
    """
    locations, count = pickers.locations, len(lists.skus)
    near, picks = (locations.one_way + pickers.way_back()) / 2, np.bincount(lists.picks, minlength=count)
    distance = near
    for number in range(max(rounds) + 1):
        ranking = with_lifting(locations, distance / max(np.ptp(locations.half_trip), 1e-9), lists.list_size)
        if number in rounds:
            yield ranking
        if number < max(rounds):
            among = locations.mean_distance(best_first(locations, ranking, lists), picks)
            distance = (1 - _PULL) * near + _PULL * among


@lru_cache(maxsize=8)
def _likely_lists(demand: Demand, count: int, wave: int) -> Demand:
    """Return lists such as the next orders may be, whose picks are ranks by popularity.

    None is an order that is measured. Those for real orders have their sizes, and lines drawn from all of them, each
    at the rank that other orders give its SKU. The seed is fixed, so that the slotting owes nothing to chance.
    """
    random = np.random.default_rng(0)
    if demand.generated:
        picks, starts = draw_lists(np.sort(demand.popularity)[::-1], count, int(demand.list_sizes[0]), random)
        return demand.with_lists(picks, starts)
    sizes = np.sort(demand.list_sizes)[((np.arange(count) + 0.5) / count * len(demand.orders)).astype(np.int64)]
    starts = np.r_[0, random.permutation(sizes).clip(max=_LONGEST_LIST).cumsum()]
    return demand.with_lists(random.choice(unseen_ranks(demand, 0, wave), starts[-1]), starts)
