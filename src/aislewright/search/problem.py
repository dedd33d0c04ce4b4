"""Score one candidate: build it, slot the SKUs, and walk some of the search's orders."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aislewright.evaluation.access import Access
from aislewright.evaluation.picking import Method, Picking
from aislewright.geometry.compiled import Floats
from aislewright.layout.resize import Built
from aislewright.model.demand import Demand
from aislewright.model.errors import UnsuitedLayoutError
from aislewright.model.site import Layout
from aislewright.routing.policies import Policy
from aislewright.search.premises import Premises
from aislewright.search.spaces.space import Space

_EARLY_SHARE = 4
_CLEAR_LOSS = 1.05
_SPREAD_PAIRS = 3e4


class Candidate(NamedTuple):
    """One layout of a space, in its premises."""

    space: Space
    values: Mapping[str, float]


class Effort(NamedTuple):
    """How thoroughly to score. Only scores of equal effort can be compared."""

    metric: str
    orders: int


class Score(NamedTuple):
    """How a candidate did."""

    tour: float
    """The mean tour, or infinity if it holds too few locations or the router does not apply to it."""
    early: float
    """The mean tour of the first quarter of the orders."""
    locations: int


class Trial(NamedTuple):
    """A candidate to score."""

    candidate: Candidate
    effort: Effort
    rival: Score | None = None
    """If the candidate is clearly worse than this on the first orders, the rest are only estimated."""


@dataclass(frozen=True)
class Problem:
    """All that a worker needs to score candidates."""

    premises: Premises
    demand: Demand
    method: Method
    capacity: int

    def build(self, candidate: Candidate) -> Built:
        """A candidate's racks and aisles."""
        space, values = candidate
        return self.premises.build(values, lambda ground: space.blueprint(values, ground))

    def score(self, trial: Trial) -> Score:
        """Build a candidate and score it."""
        return self.score_layout(self.build(trial.candidate).layout, trial.effort, trial.rival)

    def score_layout(self, layout: Layout, effort: Effort, rival: Score | None = None) -> Score:
        """Score any layout, drawn or generated."""
        if (held := layout.bays.capacity) < self.capacity:
            return Score(np.inf, np.inf, held)
        access = Access(layout, effort.metric, pairs=_SPREAD_PAIRS)
        if len(access) < self.capacity:
            return Score(np.inf, np.inf, len(access))
        try:
            return self._walked(access, effort, rival)
        except UnsuitedLayoutError:
            return Score(np.inf, np.inf, 0)

    def _walked(self, access: Access, effort: Effort, rival: Score | None) -> Score:
        picking, router = Picking(access, self.demand, self.method), self.method.routing.stand_in()
        if self._single_picks:
            tour = float(picking.single_picks() @ self._shares)
            return Score(tour, tour, len(access))
        first = -(-effort.orders // _EARLY_SHARE)
        tours = picking.lengths(router, 0, first)
        early = float(tours.mean())
        if rival and early > _CLEAR_LOSS * rival.early:
            return Score(early * rival.tour / rival.early, early, len(access))
        if first < effort.orders:
            tours = np.r_[tours, picking.lengths(router, first, effort.orders)]
        return Score(float(tours.mean()), early, len(access))

    @cached_property
    def _single_picks(self) -> bool:
        """With one pick an order, popularity says all about the orders, and no sample of them is needed."""
        there_and_back = not self.method.end and not isinstance(self.method.routing, Policy)
        return there_and_back and len(self.demand.picks) == len(self.demand.orders)

    @cached_property
    def _shares(self) -> Floats:
        return self.demand.popularity / self.demand.popularity.sum()
