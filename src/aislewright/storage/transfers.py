"""The moves that lead from today's stock to another inventory, in an order in which they can be carried out."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Texts
from aislewright.model.flow import Flow
from aislewright.model.inventory import OFF_SITE
from aislewright.storage.holdings import Holdings
from aislewright.storage.slotting.lawful import fill_in_order, rule_classes
from aislewright.work.locations import Locations

STAGING = "STAGING"
"""Open floor where stock waits until its bin is free or built."""
_FULL = 1 + 1e-9


class Transfer(NamedTuple):
    """One holding is carried from one place to another."""

    holding: int
    source: str
    target: str


class Transfers(NamedTuple):
    """All moves of a change."""

    clearing: list[Transfer]
    """Those that empty the bins which go. They come before the work on the racks, and need no new bin."""
    filling: list[Transfer]
    """Those that come after it."""

    def table(self, holdings: Holdings) -> pd.DataFrame:
        """Return a row for each move, with its `sku`, `quantity`, `from` and `to`."""
        moves = pd.DataFrame([*self.clearing, *self.filling], columns=["holding", "from", "to"])
        own = holdings.today.take(moves["holding"].to_numpy(np.int64))
        return pd.DataFrame({"sku": own.skus, "quantity": own.quantities}).join(moves[["from", "to"]])


def transfers(holdings: Holdings, flow: Flow, final: Texts, built: Texts, locations: Locations) -> Transfers:
    """Return the moves that take each holding to its `final` bin among the `locations`. `built` are today's bins.

    No move leads into a bin that is full, gone or not yet built. Where bins wait for each other in a ring, one
    holding steps aside to the staging place. `flow` says which are the most popular, and those move first.
    """
    floor = _Floor(holdings, final, _staging_name(locations, holdings))
    movers = [one for one in np.argsort(flow.rank).tolist() if holdings.in_stock[one] and not floor.is_home(one)]
    is_gone = locations.bins.find(holdings.today.bins) < 0
    standing = pd.Index(locations.bins.names[locations.index]).isin(built)
    reachable = {OFF_SITE, *locations.bins.names[locations.index[standing]]}
    homeless = [one for one in movers if is_gone[one]]
    for one in homeless:
        if final[one] in reachable and floor.has_room_for(one):
            floor.move(one, final[one])
    _to_refuges(floor, [one for one in homeless if not floor.is_home(one)], flow, locations.only(standing))
    cleared = len(floor.done)
    _to_final_bins(floor, [one for one in movers if not floor.is_home(one)])
    return Transfers(floor.done[:cleared], floor.done[cleared:])


def _staging_name(locations: Locations, holdings: Holdings) -> str:
    """Return a name for the staging place that no bin has."""
    name, taken = STAGING, {*locations.bins.names, *holdings.stock.bins}
    while name in taken:
        name += "-AREA"
    return name


class _Floor:
    """Where each holding is while the moves are carried out."""

    def __init__(self, holdings: Holdings, final: Texts, staging: str) -> None:
        self.final: list[str] = final.tolist()
        self.place: list[str] = holdings.today.bins.tolist()
        self.staging, self._share = staging, (1 / holdings.sharing).tolist()
        self.held: defaultdict[str, set[int]] = defaultdict(set)
        for one in np.flatnonzero(holdings.in_stock).tolist():
            self.held[self.place[one]].add(one)
        self.done: list[Transfer] = []

    def is_home(self, one: int) -> bool:
        return self.place[one] == self.final[one]

    def has_room_for(self, one: int) -> bool:
        """Return whether a holding fits into its final bin now."""
        target = self.final[one]
        return target == OFF_SITE or sum(self._share[other] for other in (one, *self.held[target])) <= _FULL

    def move(self, one: int, target: str) -> None:
        self.done.append(Transfer(one, self.place[one], target))
        self.held[self.place[one]].remove(one)
        self.held[target].add(one)
        self.place[one] = target


def _to_refuges(floor: _Floor, homeless: list[int], flow: Flow, standing: Locations) -> None:
    """Move what is left in each bin that goes into an empty one that suits it, or else to the staging place."""
    by_bin: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for one in homeless:
        by_bin[floor.place[one], flow.skus.rack_type[one]].append(one)
    names, wanted = standing.bins.names[standing.index], set(floor.final)
    empty = np.flatnonzero([not floor.held.get(name) for name in names])
    unwanted_first = empty[np.lexsort((standing.way_out[empty], pd.Index(names[empty]).isin(wanted)))]
    leaders = np.array([own[0] for own in by_bin.values()], dtype=np.int64)
    refuges = fill_in_order(rule_classes(flow.skus, standing), leaders, unwanted_first)
    for own, refuge in zip(by_bin.values(), refuges.tolist(), strict=True):
        for one in own:
            floor.move(one, names[refuge] if refuge >= 0 else floor.staging)


def _to_final_bins(floor: _Floor, movers: list[int]) -> None:
    """Move each holding in as soon as its bin has room, which makes room for the next."""
    coming: defaultdict[str, list[int]] = defaultdict(list)
    for one in movers:
        coming[floor.final[one]].append(one)

    def follow_chain(first: int) -> None:
        waiting = [first]
        while waiting:
            one = waiting.pop()
            if not floor.is_home(one) and floor.has_room_for(one):
                waiting += coming.get(floor.place[one], ())
                floor.move(one, floor.final[one])

    for one in movers:
        follow_chain(one)
    for one in movers:  # those that are left wait for each other
        while not floor.is_home(one):
            target = floor.final[one]
            floor.move(min(other for other in floor.held[target] if not floor.is_home(other)), floor.staging)
            for other in coming[target]:
                follow_chain(other)
