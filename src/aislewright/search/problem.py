"""Score one candidate: build it, slot the SKUs, and walk some of the search's orders."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aislewright.layout.directions import directed_like
from aislewright.layout.fill import Ground
from aislewright.model.demand import Demand, generate_orders
from aislewright.model.design import Design
from aislewright.model.errors import UnsuitedLayoutError
from aislewright.model.site import Layout
from aislewright.model.tables import design_of
from aislewright.picking.locations import Locations
from aislewright.picking.method import Method
from aislewright.picking.pickers import Pickers
from aislewright.picking.routing.policies import Policy
from aislewright.search.candidates.candidate import Candidate
from aislewright.search.candidates.new_building import NewBuilding
from aislewright.search.candidates.spaces.space import Variable
from aislewright.search.capacity import Capacity
from aislewright.search.running.fidelity import Fidelities, Fidelity
from aislewright.travel.exits import exit_walks

_EARLY_SHARE = 4
_CLEAR_LOSS = 1.05
_SPREAD_PAIRS = 3e4
_WITH_TRIALS = 3  # about how many more distances are needed if the slotting tries rankings out

Outcome = tuple[float, float, int]
"""The last three fields of a score, which are all that a worker sends back and a checkpoint keeps."""


class Score(NamedTuple):
    """How a candidate did on the orders searched."""

    candidate: Candidate
    fidelity: Fidelity
    cost: float
    """The objective, in metres or seconds an order; or infinity if it holds too few or the router does not apply."""
    early: float
    """The same for the first quarter of the orders."""
    locations: int


class Trial(NamedTuple):
    """A candidate to score."""

    candidate: Candidate
    fidelity: Fidelity
    rival: Score | None = None
    """If the candidate is clearly worse than this on the first orders, the rest are only estimated."""


@dataclass(frozen=True)
class Problem:
    """All that is needed to score candidates. The orders that are held back for the result are not part of it."""

    place: Ground | NewBuilding
    demand: Demand
    method: Method
    fidelities: Fidelities
    capacity: int
    lower_capacities: tuple[int, ...] = ()
    """The capacities of the trade-off, from the highest down. All are scored with the SKUs that the lowest holds."""
    drawn: Layout | None = None
    room: Capacity = field(default_factory=Capacity)
    """What the floor holds, and how that is divided among the rack types."""

    @property
    def variables(self) -> list[Variable]:
        """What the search may change about the building."""
        return self.place.variables if isinstance(self.place, NewBuilding) else []

    @property
    def zones(self) -> int:
        """How many rack types are laid out."""
        return max(len({region.rack_type for region in (self.drawn.regions if self.drawn else ())}), 1)

    def build(self, candidate: Candidate) -> Layout:
        """Return a candidate's racks and aisles, which are one-way if the drawn ones are or the method says so."""
        return directed_like(candidate.build(self.place, self.drawn), self.drawn, self.method.one_way)

    def design(self, candidate: Candidate) -> Design:
        """Return a candidate as a design."""
        return design_of(self.build(candidate))

    def score(self, trial: Trial) -> Outcome:
        """Build a candidate, and return how it does."""
        layout, fidelity = self.build(trial.candidate), trial.fidelity
        capacity = 0 if fidelity.crowded else fidelity.capacity or self.capacity
        if (held := self.room.counted(layout.capacities, capacity)) < capacity:
            return np.inf, np.inf, held
        if capacity and (within := _within_exit_distance(layout)) < 1:
            return np.inf, np.inf, int(within * capacity)
        return self.score_layout(layout, fidelity, trial.rival, capacity)

    def score_layout(
        self, layout: Layout, fidelity: Fidelity, rival: Score | None = None, capacity: int = 0
    ) -> Outcome:
        """Return how any layout does, drawn or generated. It has to hold the SKUs, and this capacity."""
        demand = self._fewer if fidelity.capacity else self.demand
        method = self.method_at(fidelity)
        locations = Locations(layout, method, pairs=_SPREAD_PAIRS)
        held = self.room.counted(locations.capacities, capacity)
        locations = locations.crowded(demand) if fidelity.crowded and held else locations
        if held < capacity or not locations.holds(demand):
            return np.inf, np.inf, held
        try:
            return *_costs(locations, demand, method, fidelity, rival), held
        except UnsuitedLayoutError:
            return np.inf, np.inf, 0

    def holds(self, locations: Locations, capacity: int) -> bool:
        """Return whether a layout has so many locations, with its share of each rack type."""
        return self.room.counted(locations.capacities, capacity) >= capacity

    def method_at(self, fidelity: Fidelity) -> Method:
        """Return the method by which candidates are scored at a fidelity."""
        return self._methods[fidelity.metric, fidelity.careful]

    def for_trade_off(self, demand: Demand) -> Demand:
        """Return the orders without the slowest SKUs, as far as the lowest capacity of the trade-off lacks room."""
        return self.room.fitting(demand, self.lower_capacities[-1]) if self.lower_capacities else demand

    def warm_up(self, candidate: Candidate) -> None:
        """Compile the kernels before the clock starts, and let a method that cannot work say so."""
        layout, few = self.build(candidate), replace(self, demand=generate_orders(12, 2 * self.method.batch))
        for fidelity in (self.fidelities.cheap, self.fidelities.thorough):
            few.score_layout(layout, fidelity)

    @cached_property
    def _methods(self) -> dict[tuple[str, bool], Method]:
        ways = [(fidelity.metric, fidelity.careful) for fidelity in (self.fidelities.cheap, self.fidelities.thorough)]
        return {(metric, careful): replace(self.method.stand_in(careful), metric=metric) for metric, careful in ways}

    @cached_property
    def _fewer(self) -> Demand:
        return self.for_trade_off(self.demand)


def _within_exit_distance(layout: Layout) -> float:
    """Return the share of the bays from which an exit is as near as the site's rules ask."""
    limit = layout.site.rules.exit_distance
    return float((exit_walks(layout) <= limit).mean()) if limit and layout.site.origin.exits else 1.0


def _costs(
    locations: Locations, demand: Demand, method: Method, fidelity: Fidelity, rival: Score | None
) -> tuple[float, float]:
    """Return the mean objective on the fidelity's orders, and on the first quarter of them."""
    there_and_back = not method.end and method.batch == 1 and not isinstance(method.routing, Policy)
    if there_and_back and demand.list_size == 1:  # then no route has to be found
        pickers = Pickers(locations, demand, method)
        costs, slotting = pickers.single_picks(), pickers.slotting
        if demand.generated:
            cost = float(costs[slotting.slots] @ demand.popularity / demand.popularity.sum())
        else:
            cost = float(costs[slotting.lines].mean())
        return cost, cost
    orders, wave = min(fidelity.orders, len(demand.orders)), method.batcher.wave
    pairs = ((demand.list_sizes[:orders] + 1) ** 2).sum() / (2 if rival else 1)
    locations.network.expect(pairs * (_WITH_TRIALS if method.needs_pickers else 1))
    pickers, router = Pickers(locations, demand, method), method.routing.stand_in(fidelity.careful)
    first = min(-(-orders // (_EARLY_SHARE * wave)) * wave, orders)
    costs = pickers.costs(router, 0, first if rival else orders)
    early = float(costs[:first].mean())
    if rival and early > _CLEAR_LOSS * rival.early:
        return early * rival.cost / rival.early, early
    rest = pickers.costs(router, first, orders).sum() if len(costs) < orders else 0.0
    return float(costs.sum() + rest) / orders, early
