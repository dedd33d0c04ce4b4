"""The routing policies that pickers follow in a layout of parallel aisles."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, kernel
from aislewright.travel.paths import Paths, table
from aislewright.work.routing import programmes, sweeps
from aislewright.work.routing.router import PickLists, Router, Tours, Walks
from aislewright.work.routing.subaisles import CLOSED, Subaisles

_COMBINED, _AISLE_BY_AISLE, _GREEDY = range(3)


@dataclass(frozen=True)
class Policy(Router):
    """A rule for walking the aisles. Its tours need not take the shortest way from one pick to the next."""

    rule: ClassVar[int]

    def route_all(self, lists: PickLists) -> Tours:
        """Return a round trip for each list. The lists share their depot."""
        return self.route_to(lists, int(lists.stops[0]))

    def route_to(self, lists: PickLists, end: int) -> Tours:
        """Return a tour for each list that finishes at the stop `end`."""
        subaisles, network = lists.network.parallel
        plan, start, count = subaisles.seen_from(int(lists.stops[0]), end), int(lists.stops[0]), len(subaisles.aisle)
        rank = np.argsort(np.lexsort((plan.along, plan.subaisle, plan.ends[:, 0], plan.aisle)))
        owner = np.arange(len(lists.starts) - 1).repeat(np.diff(lists.starts))
        picks = lists.stops[np.argsort(owner * (count + 1) + np.where(lists.stops == start, 0, rank[lists.stops] + 1))]
        stops, starts = self._walks(network.paths, plan, end, picks, lists.starts)
        kept = (stops != CLOSED) & network.reached[stops]  # a column may stand where two aisles meet
        stops, starts = stops[kept], np.r_[0, kept.cumsum()][starts]
        visits = stops < count
        visits[starts[1:] - 1] = False
        listed = np.argsort(owner * count + lists.stops)
        orders = np.empty_like(listed)
        orders[np.argsort(owner * count + stops[visits])] = listed - lists.starts[owner]
        return Tours(walk_lengths(network.paths, stops, starts), orders, None, Walks(network, stops, starts))

    def stand_in(self, careful: bool = False) -> Router:
        """Return the policy itself, since the best layout for it is not the best for the shortest tours."""
        return self

    def _walks(self, paths: Paths, plan: Subaisles, end: int, picks: Ints, starts: Ints) -> tuple[Ints, Ints]:
        """Return (the stops of each list's walk, one walk after another; the index at which each begins)."""
        return _swept(plan, self.rule, end, picks, starts)


class SShape(Policy):
    """Walk through every subaisle that has a pick, up one and down the next."""

    rule = sweeps.S_SHAPE


class Return(Policy):
    """Enter and leave every subaisle at its front."""

    rule = sweeps.RETURN


class Midpoint(Policy):
    """Fetch each pick from the nearer end of its subaisle."""

    rule = sweeps.MIDPOINT


class LargestGap(Policy):
    """Enter each subaisle from both ends, and leave its largest gap unwalked."""

    rule = sweeps.LARGEST_GAP


class Combined(Policy):
    """Take the subaisles in the order of S-shape, and walk through or turn back in each, whichever is shorter."""

    def _walks(self, paths: Paths, plan: Subaisles, end: int, picks: Ints, starts: Ints) -> tuple[Ints, Ints]:
        return _programmed(paths, plan, _COMBINED, end, picks, starts)


@dataclass(frozen=True)
class AisleByAisle(Policy):
    """Finish each aisle, through all blocks, before the next. If `greedy`, choose each exit without looking ahead."""

    greedy: bool = False

    def _walks(self, paths: Paths, plan: Subaisles, end: int, picks: Ints, starts: Ints) -> tuple[Ints, Ints]:
        return _programmed(paths, plan, _GREEDY if self.greedy else _AISLE_BY_AISLE, end, picks, starts)


@kernel
def _swept(plan: Subaisles, rule: int, end: int, stops: Ints, starts: Ints) -> tuple[Ints, Ints]:
    """Return (the stops of each list's walk from its depot to `end`, one after another; where each walk begins)."""
    walk, begins = [0 for _ in range(0)], np.zeros(len(starts), np.int64)
    for tour in range(len(starts) - 1):
        walk.append(stops[starts[tour]])
        sweeps.sweep(plan, rule, walk[-1], stops[starts[tour] + 1 : starts[tour + 1]], walk)
        walk.append(end)
        begins[tour + 1] = len(walk)
    return np.array(walk), begins


@kernel
def _programmed(paths: Paths, plan: Subaisles, rule: int, end: int, stops: Ints, starts: Ints) -> tuple[Ints, Ints]:
    """Return what `_swept` does, for the policies that measure distances as they choose."""
    walk, begins = [0 for _ in range(0)], np.zeros(len(starts), np.int64)
    for tour in range(len(starts) - 1):
        start, picks = stops[starts[tour]], stops[starts[tour] + 1 : starts[tour + 1]]
        walk.append(start)
        if rule == _COMBINED:
            programmes.combined(paths, plan, start, end, picks, walk)
        elif rule == _AISLE_BY_AISLE:
            programmes.aisle_by_aisle(paths, plan, start, end, picks, walk)
        else:
            programmes.greedy(paths, plan, start, end, picks, walk)
        walk.append(end)
        begins[tour + 1] = len(walk)
    return np.array(walk), begins


@kernel
def walk_lengths(paths: Paths, stops: Ints, starts: Ints) -> Floats:
    """Return the length in metres of each walk, by the shortest way from each of its stops to the next."""
    lengths = np.zeros(len(starts) - 1)
    for tour in range(len(lengths)):
        for place in range(starts[tour], starts[tour + 1] - 1):
            lengths[tour] += table(paths, stops[place : place + 1], stops[place + 1 : place + 2])[0, 0]
    return lengths
