"""Swaps of two SKUs that lead from one slotting towards another, the most promising first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.flow import Flow
from aislewright.storage.holdings import Holdings
from aislewright.storage.placement import Placement
from aislewright.storage.slotting.detours import Detours
from aislewright.storage.slotting.learning import busiest
from aislewright.work.locations import Locations
from aislewright.work.method import Method

NOBODY = -1
_FULL = 1 + 1e-9


class Swap(NamedTuple):
    """A holding goes to its final location, and the one that was there, if any, takes the location that it leaves."""

    holding: int
    source: int
    target: int
    displaced: int


def carried_out(slots: Ints, swaps: Iterable[Swap]) -> Ints:
    """Return the location of each holding after some swaps."""
    slots = slots.copy()
    for swap in swaps:
        slots[swap.holding] = swap.target
        if swap.displaced != NOBODY:
            slots[swap.displaced] = swap.source
    return slots


def swaps_towards(
    locations: Locations, holdings: Holdings, flow: Flow, method: Method, before: Placement, after: Placement
) -> Iterator[Swap]:
    """Yield swaps that take holdings to their final bins: always the most promising, and last those of slow SKUs.

    Each can be carried out after those before it: its bin is empty, or gives up a SKU in exchange. None overfills a
    bin or takes a pick face from a SKU that is to keep one, so some holdings may not arrive.
    """
    state = _Bins(locations, holdings, flow, before, after)
    slots, final, prices = state.slots, state.final, _Gains(locations, flow, method, before.slots, after.slots)
    waiting = prices.skus[slots[prices.skus] != final[prices.skus]]
    blocker = np.array([state.likely_partner(one) for one in waiting.tolist()], np.int64)
    while len(waiting):
        gains = prices.gain(waiting, slots[waiting], final[waiting])
        best = int(waiting[(gains + prices.gain(blocker, final[waiting], slots[waiting])).argmax()])
        source = slots[best]
        if swap := state.swap(best):
            yield swap
        left = (waiting != best) & (slots[waiting] != final[waiting])
        waiting, blocker = waiting[left], blocker[left]
        for index in np.flatnonzero(np.isin(final[waiting], (source, final[best]))).tolist():
            blocker[index] = state.likely_partner(waiting[index])
    for one in np.argsort(flow.rank)[: np.count_nonzero(flow.popularity)].tolist():
        if swap := state.swap(one):
            yield swap


class _Bins:
    """What each bin holds while the swaps are made."""

    def __init__(
        self, locations: Locations, holdings: Holdings, flow: Flow, before: Placement, after: Placement
    ) -> None:
        self._locations, self._skus, self._share = locations, flow.skus, 1 / holdings.sharing
        self.slots, self.final = (
            before.slots.copy(),
            np.where(before.has_bin & after.has_bin, after.slots, before.slots),
        )
        self._held: defaultdict[int, list[int]] = defaultdict(list)
        for one in np.argsort(flow.rank).tolist():
            if before.has_bin[one]:
                self._held[self.slots[one]].append(one)

    def partner(self, one: int) -> int | None:
        """Return the slowest holding in this one's final bin that can change places with it.

        That is `NOBODY` if the bin is empty, and None if none there can.
        """
        there = self._held[self.final[one]]
        return next((other for other in reversed(there) if self._can_swap(one, other)), None) if there else NOBODY

    def likely_partner(self, one: int) -> int:
        partner = self.partner(one)
        return NOBODY if partner is None else partner

    def swap(self, one: int) -> Swap | None:
        """Take a holding to its final bin and return the swap, unless it is there or cannot go yet."""
        source, target = int(self.slots[one]), int(self.final[one])
        if source == target or (partner := self.partner(one)) is None:
            return None
        self._carry(one, target)
        if partner != NOBODY:
            self._carry(partner, source)
        return Swap(one, source, target, partner)

    def _carry(self, one: int, target: int) -> None:
        self._held[self.slots[one]].remove(one)
        self._held[target].append(one)
        self.slots[one] = target

    def _can_swap(self, one: int, other: int) -> bool:
        source, target, places = self.slots[one], self.slots[other], self._locations
        if self.final[other] == target or self._skus.names[one] == self._skus.names[other]:
            return False
        growth = self._share[other] - self._share[one]
        filled = [self._share[self._held[source]].sum() + growth, self._share[self._held[target]].sum() - growth]
        suits = places.level[source] <= self._skus.highest_level[other]
        suits &= self._skus.rack_type[other] == "" or places.rack_type[source] == places.rack_type[target]
        keeps_its_face = places.is_face[source] or not places.is_face[self.final[other]]
        return bool(max(filled) <= _FULL and suits and keeps_its_face)


class _Gains:
    """What the busiest SKUs cost in their locations: their detours halfway between two slottings, and their lifts."""

    def __init__(self, locations: Locations, flow: Flow, method: Method, before: Ints, after: Ints) -> None:
        self.skus, busy = busiest(flow)
        both, rows = (before[self.skus], after[self.skus]), len(self.skus) + 1
        detours = Detours(locations, method, np.concatenate(both))
        self._column = detours.column
        self._lift = locations.lift if method.objective == "time" else np.zeros_like(locations.lift)
        self._detours = detours.of(busy, both[0], busy.picks, rows) + detours.of(busy, both[1], busy.picks, rows)
        self._lines = np.bincount(busy.picks, minlength=rows)
        self._row = np.full(len(before) + 1, rows - 1)  # the last row is empty, for nobody and for the slow SKUs
        self._row[self.skus] = np.arange(rows - 1)

    def gain(self, skus: Ints, sources: Ints, targets: Ints) -> Floats:
        """Return what each of these SKUs would save by going from one location to another."""
        row = self._row[skus]
        travel = self._detours[row, self._column[sources]] - self._detours[row, self._column[targets]]
        return travel / 2 + self._lines[row] * (self._lift[sources] - self._lift[targets])
