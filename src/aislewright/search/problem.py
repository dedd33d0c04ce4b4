"""Score one candidate: build it, slot the SKUs, and walk some of the search's orders."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aislewright.layout.resize import Built
from aislewright.model.demand import Demand, generate_orders
from aislewright.model.errors import UnsuitedLayoutError
from aislewright.model.site import Layout
from aislewright.picking.locations import Access
from aislewright.picking.method import Method
from aislewright.picking.pickers import Picking, orders_for
from aislewright.picking.routing.policies import Policy
from aislewright.search.candidates.new_building import Premises
from aislewright.search.candidates.spaces.space import Space

_EARLY_SHARE = 4
_CLEAR_LOSS = 1.05
_SPREAD_PAIRS = 3e4
_CHEAP_WORK, _THOROUGH_WORK = 1.2e5, 1.2e6
_LEAST_NOISE, _NOISE_OF_A_PICK = 0.002, 0.8  # about two standard errors of the ratio of two layouts' tours


class Candidate(NamedTuple):
    """One layout of a space, in its premises."""

    space: Space
    values: Mapping[str, float]


class Effort(NamedTuple):
    """How thoroughly to score. Only scores of equal effort can be compared."""

    metric: str
    orders: int
    careful: bool = False
    """Whether tours are found with more care."""
    capacity: int | None = None
    """A capacity of the trade-off, below the problem's own."""


class Efforts(NamedTuple):
    """The effort that ranks many candidates quickly, and the one that decides among the best."""

    cheap: Effort
    thorough: Effort
    noise: float
    """Thorough scores that differ by less than this share count as equal, and the simpler layout wins."""


def efforts_for(seen: Demand, method: Method, depots: int, all_orders: bool) -> tuple[Demand, Efforts]:
    """The search's orders, with more drawn if they are generated, and how many of them each effort walks."""
    given = len(seen.orders)
    cheap, thorough = (orders_for(work / depots, seen, method) for work in (_CHEAP_WORK, _THOROUGH_WORK))
    seen = seen.extended(thorough, method.seed)
    cheap = given if all_orders else min(cheap, len(seen.orders))
    thorough = min(max(thorough, cheap), len(seen.orders))
    exact = seen.generated and seen.list_sizes.max() == 1 and method.batch == 1
    noise = _LEAST_NOISE if exact else max(_NOISE_OF_A_PICK / float(seen.starts[thorough]) ** 0.5, _LEAST_NOISE)
    return seen, Efforts(Effort("centerline", cheap), Effort(method.metric, thorough, careful=True), noise)


class Score(NamedTuple):
    """How a candidate did."""

    tour: float
    """The objective, in metres or seconds an order; or infinity if it holds too few or the router does not apply."""
    early: float
    """The same for the first quarter of the orders."""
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
    fewest_skus: int | None = None
    """How many SKUs the lowest capacity of the trade-off holds. All of its capacities are scored with those."""

    def build(self, candidate: Candidate) -> Built:
        """A candidate's racks and aisles."""
        space, values = candidate
        return self.premises.build(values, lambda ground: space.blueprint(values, ground))

    def score(self, trial: Trial) -> Score:
        """Build a candidate and score it."""
        layout = self.build(trial.candidate).layout
        return self.score_layout(layout, trial.effort, trial.rival, trial.effort.capacity or self.capacity)

    def score_layout(self, layout: Layout, effort: Effort, rival: Score | None = None, capacity: int = 0) -> Score:
        """Score any layout, drawn or generated, if it holds the SKUs and has this capacity."""
        if (held := layout.bays.capacity) < capacity:
            return Score(np.inf, np.inf, held)
        demand, method = self._fewer if effort.capacity else self.demand, self._methods[effort.metric]
        access = Access(layout, method, pairs=_SPREAD_PAIRS)
        if (held := len(access.reached)) < capacity or len(access) < len(demand.skus):
            return Score(np.inf, np.inf, held)
        try:
            return Score(*_walked(access, demand, method, effort, rival), held)
        except UnsuitedLayoutError:
            return Score(np.inf, np.inf, 0)

    def warm_up(self, candidate: Candidate) -> None:
        """Compile the kernels before the clock starts, and let a method that cannot work say so."""
        layout, few = self.build(candidate).layout, replace(self, demand=generate_orders(12, 2 * self.method.batch))
        for metric in self._methods:
            few.score_layout(layout, Effort(metric, len(few.demand.orders)))

    @cached_property
    def _methods(self) -> dict[str, Method]:
        return {metric: replace(self.method.stand_in(), metric=metric) for metric in ("centerline", self.method.metric)}

    @cached_property
    def _fewer(self) -> Demand:
        return self.demand.fastest(self.fewest_skus or len(self.demand.skus))


def _walked(access: Access, demand: Demand, method: Method, effort: Effort, rival: Score | None) -> tuple[float, float]:
    """The objective on the effort's orders, and on the first quarter of them."""
    there_and_back = not method.end and method.batch == 1 and not isinstance(method.routing, Policy)
    if there_and_back and len(demand.picks) == len(demand.orders):  # then popularity says all about the orders
        cost = float(Picking(access, demand, method).single_picks() @ demand.popularity / demand.popularity.sum())
        return cost, cost
    orders, wave = min(effort.orders, len(demand.orders)), method.batcher.wave
    access.network.distances.expect(((demand.list_sizes[:orders] + 1) ** 2).sum() / (2 if rival else 1))
    picking, router = Picking(access, demand, method), method.routing.stand_in(effort.careful)
    first = min(-(-orders // (_EARLY_SHARE * wave)) * wave, orders)
    costs = picking.costs(router, 0, first if rival else orders)
    early = float(costs[:first].mean())
    if rival and early > _CLEAR_LOSS * rival.early:
        return early * rival.tour / rival.early, early
    rest = picking.costs(router, first, orders).sum() if len(costs) < orders else 0.0
    return float(costs.sum() + rest) / orders, early
