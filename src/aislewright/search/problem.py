"""Score one candidate: build it, slot the SKUs, and walk some of the search's orders."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.layout.directions import directed_like
from aislewright.layout.fill import Ground
from aislewright.layout.naming import identified
from aislewright.model.bins import Bins, room_in
from aislewright.model.demand import generate_orders
from aislewright.model.design import Design
from aislewright.model.errors import UnsuitedLayoutError
from aislewright.model.site import Layout
from aislewright.model.tables import design_of
from aislewright.search.candidates.candidate import Candidate
from aislewright.search.candidates.new_building import NewBuilding
from aislewright.search.candidates.spaces.space import Variable
from aislewright.search.running.fidelity import Fidelities, Fidelity
from aislewright.study.capacity import Capacity
from aislewright.study.sample import Sample
from aislewright.study.unseen import picking_of
from aislewright.travel.exits import exit_walks
from aislewright.work.locations import Locations
from aislewright.work.method import Method, Trait
from aislewright.work.routing.policies import Policy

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

    @property
    def outcome(self) -> Outcome:
        """The figures alone, which are equal for candidates that build the same layout."""
        return self.cost, self.early, self.locations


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
    sample: Sample
    method: Method
    fidelities: Fidelities
    capacity: int
    lower_capacities: tuple[int, ...] = ()
    """The capacities of the trade-off, from the highest down."""
    drawn: Layout | None = None
    floor: Capacity = field(default_factory=Capacity)
    """What the floor holds, and how that is divided among the rack types and roles."""

    @property
    def variables(self) -> list[Variable]:
        """What the search may change about the building."""
        return self.place.variables if isinstance(self.place, NewBuilding) else []

    @property
    def zones(self) -> int:
        """How many rack types are laid out."""
        if self.drawn is None:
            return 1
        return max(len({region.rack_type for region in self.drawn.regions}), 1)

    @cached_property
    def pinned_bays(self) -> Ints:
        """The drawn bays that have a bin which has to stay."""
        fixed = self.sample.holdings.fixed_bins
        if not (self.drawn and len(fixed)):
            return np.empty(0, np.int64)
        bins = Bins(self.drawn)
        return np.unique(bins.bay[bins.find(fixed)])

    def build(self, candidate: Candidate) -> Layout:
        """Return a candidate's racks and aisles, which are one-way if the drawn ones are or the method says so."""
        return directed_like(candidate.build(self.place, self.drawn), self.drawn, self.method.one_way)

    def design(self, candidate: Candidate) -> Design:
        """Return a candidate as a design."""
        return design_of(self.build(candidate))

    def score(self, trial: Trial) -> Outcome:
        """Build a candidate, and return how it does."""
        layout, fidelity = self.build(trial.candidate), trial.fidelity
        capacity = 0 if fidelity.any_capacity else fidelity.capacity or self.capacity
        if (held := self.floor.counted(room_in(layout, self.method.faces), capacity)) < capacity:
            return np.inf, np.inf, held
        if capacity and (within := _within_exit_distance(layout)) < 1:
            return np.inf, np.inf, int(within * capacity)
        if self.drawn and len(self.sample.holdings.fixed_bins):
            bays = identified(self.drawn.bays, layout.bays).holding(layout.site.origin.bins)
            layout = layout._replace(bays=bays)
        return self.score_layout(layout, fidelity, trial.rival, capacity)

    def score_layout(
        self, layout: Layout, fidelity: Fidelity, rival: Score | None = None, capacity: int = 0
    ) -> Outcome:
        """Return how any layout does, drawn or generated. It has to keep the pins, and to hold this capacity."""
        method = self.method_at(fidelity)
        try:
            locations = Locations(layout, method, pairs=_SPREAD_PAIRS)
            held = self.floor.counted(locations.room, capacity)
            if self.sample.holdings.lost_pins(locations) or not locations.is_face.any():
                return np.inf, np.inf, 0
            if held < capacity or (fidelity.needs_room_for_all and self._lacking(layout, locations.room).any()):
                return np.inf, np.inf, held
            return *_costs(locations, self.sample, method, fidelity, rival), held
        except UnsuitedLayoutError:
            return np.inf, np.inf, 0

    def shortfall(self, layout: Layout) -> Ints:
        """Return how many locations of each drawn rack type a layout has to add, for the capacity and for the stock."""
        assert self.floor.drawn is not None
        room, drawn = room_in(layout, self.method.faces), self.floor.drawn
        short = np.maximum(self.floor.needs(self.capacity) - room, self._lacking(layout, room))
        locations_for_one = drawn.sum(axis=1, keepdims=True) / np.maximum(drawn, 1)  # a new bay has both roles
        return np.ceil(short * locations_for_one - 1e-9).max(axis=1).astype(np.int64)

    def _lacking(self, layout: Layout, room: Ints) -> Ints:
        return self.sample.holdings.lacking(self.sample.flow.skus, room, layout.site.type_names)

    def method_at(self, fidelity: Fidelity) -> Method:
        """Return the method by which candidates are scored at a fidelity."""
        return self._methods[fidelity.metric, fidelity.careful]

    def warm_up(self, candidate: Candidate) -> None:
        """Compile the kernels before the clock starts, and let a method that cannot work say so."""
        few = replace(self, sample=Sample.of(generate_orders(12, 2 * self.method.batch), None, self.method))
        layout = self.build(candidate)
        for fidelity in (self.fidelities.cheap, self.fidelities.thorough):
            few.score_layout(layout, fidelity)

    @cached_property
    def _methods(self) -> dict[tuple[str, bool], Method]:
        ways = [(fidelity.metric, fidelity.careful) for fidelity in (self.fidelities.cheap, self.fidelities.thorough)]
        return {(metric, careful): replace(self.method.stand_in(careful), metric=metric) for metric, careful in ways}


def _within_exit_distance(layout: Layout) -> float:
    """Return the share of the bays from which an exit is as near as the site's rules ask."""
    limit = layout.site.rules.exit_distance
    return float((exit_walks(layout) <= limit).mean()) if limit and layout.site.exits else 1.0


def _costs(
    locations: Locations, sample: Sample, method: Method, fidelity: Fidelity, rival: Score | None
) -> tuple[float, float]:
    """Return the mean objective on the fidelity's orders, and on the first quarter of them."""
    flow = sample.flow
    there_and_back = not method.end and method.batch == 1 and not isinstance(method.routing, Policy)
    if there_and_back and flow.list_size == 1:  # then no route has to be found
        picking, slotting = picking_of(locations, sample, method)
        costs = picking.single_picks()
        if flow.generated:
            cost = float(costs[slotting.placement.slots] @ flow.popularity / flow.popularity.sum())
        else:
            cost = float(costs[slotting.lines].mean())
        return cost, cost
    orders, wave = min(fidelity.orders, len(flow.orders)), method.batcher.wave
    pairs = ((flow.list_sizes[:orders] + 1) ** 2).sum() / (2 if rival else 1)
    locations.network.expect(pairs * (_WITH_TRIALS if Trait.TRIES_OUT in method.traits else 1))
    picking, router = picking_of(locations, sample, method)[0], method.routing.stand_in(fidelity.careful)
    first = min(-(-orders // (_EARLY_SHARE * wave)) * wave, orders)
    costs = picking.costs(router, 0, first if rival else orders)
    early = float(costs[:first].mean())
    if rival and early > _CLEAR_LOSS * rival.early:
        return early * rival.cost / rival.early, early
    rest = picking.costs(router, first, orders).sum() if len(costs) < orders else 0.0
    return float(costs.sum() + rest) / orders, early
