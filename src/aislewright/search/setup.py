"""Turn the settings of `optimize` into a problem, and refuse those that cannot work."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from aislewright.layout.directions import under_one_way
from aislewright.layout.fill import Ground
from aislewright.layout.standing import ground_of
from aislewright.model.demand import AnyDemand, Demand, demand_for
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.model.racking import Rules
from aislewright.model.settings import METHOD, RARE_SIZES, SIZES, only
from aislewright.model.site import Layout
from aislewright.model.sizes import Sizes, parse_sizes
from aislewright.model.units import counted
from aislewright.search.candidates.new_building import NewBuilding
from aislewright.search.candidates.spaces.blocks import blocks
from aislewright.search.problem import Problem
from aislewright.search.running.fidelity import fidelities_for
from aislewright.search.strategy import Strategy
from aislewright.storage.slotting.policies import no_present_slotting
from aislewright.study.capacity import Capacity
from aislewright.study.reach import locations_of, stranded
from aislewright.study.sample import Sample
from aislewright.study.study import Study, Terms, with_yearly_volume
from aislewright.work.locations import Locations
from aislewright.work.method import Method


def pose(
    design: Design | None, demand: AnyDemand, strategy: Strategy, values: Mapping[str, Any], start: Layout | None
) -> tuple[Problem, Callable[[Layout], Study]]:
    """Return the problem to search, and a function that gives the study to measure its result in.

    That is given the baseline, since a building without racks has to be searched for its own. Where racks are drawn,
    the search may `start` from a change to them; the study's baseline is the drawn racks all the same.
    """
    terms = Terms.of(values)
    method = Method.of(design, terms.need_times, **only(values, METHOD))
    sizes, depots = parse_sizes(only(values, SIZES, RARE_SIZES)), values["depots"]
    _refuse_what_cannot_work(design, strategy, method, bool(sizes or depots), values["trade_off"])
    trade_off = values["trade_off"]
    if trade_off is None and (strategy.named or strategy.vary == "edits"):
        trade_off = ()

    def problem(
        place: Ground | NewBuilding, sample: Sample, floor: Capacity, capacity: int, drawn: Layout | None
    ) -> Problem:
        depot_count = len(design.depots if design else depots) or 1
        seen, fidelities = fidelities_for(sample.fitted_to, method, depot_count, strategy.optimizer is not None)
        lower = tuple(floor.lower(capacity, trade_off))
        return Problem(place, Sample(seen, sample.holdings), method, fidelities, capacity, lower, drawn, floor)

    if design and not design.racks.empty:
        study = Study.of(design, demand, method, terms).held_back().for_comparing()
        method = study.method
        begun = under_one_way(study.named(start), method.one_way) if start else design
        with about(design.origin.path):
            ground = ground_of(begun)
        if start and (lost := study.sample.holdings.lost_pins(locations_of(begun, method))):
            raise InputError(
                f"The edited layout removes {counted(lost, 'pinned bin')}, and so would all that starts from it; "
                "search from the drawn plan, or lift those pins."
            )
        drawn = layout_of(begun) if start else study.before.layout
        return problem(ground, study.sample, study.floor, study.capacity, drawn), lambda _: study

    sizes = Rules.of(values["truck"], values["exit_distance"]).for_new(sizes)
    with about(design.origin.path if design else ""):
        shell = ground_of(design) if design else None
        floor = Capacity.of_new_building(Sizes.of(sizes).levels, method.pick_levels)
        if design and shell:
            floor = _capacity_of_shell(design, shell, method)
        orders = demand_for(demand, floor.usual_skus(terms.capacity), method.seed)
        capacity = floor.required(terms.capacity, len(orders.skus) if isinstance(demand, Demand) else None)
    sample, terms = with_yearly_volume(Sample.of(orders, None, method).held_back(method), terms)
    place = shell or NewBuilding.of(sizes, capacity, depots, strategy.bounds, resize=strategy.penalty is None)
    return (
        problem(place, sample, floor, capacity, None),
        lambda conventional: Study.of_unbuilt(conventional, sample, method, terms, floor, capacity),
    )


def _refuse_what_cannot_work(
    design: Design | None, strategy: Strategy, method: Method, describes_a_building: bool, trade_off: Any
) -> None:
    if (strategy.vary == "edits" or strategy.max_bays is not None) and (design is None or design.racks.empty):
        raise InputError(
            "--vary edits and --max-bays change drawn racks; give a PLAN that has some, or leave them out."
        )
    if design and describes_a_building:
        raise InputError(
            "Sizes and depot positions here are for a new building; for a plan, give them where it is read."
        )
    if strategy.vary == "edits" and trade_off:
        raise InputError("--trade-off searches rebuilds; leave it out, or leave out --vary edits.")
    if method.is_present:
        raise no_present_slotting()


def _capacity_of_shell(design: Design, ground: Ground, method: Method) -> Capacity:
    """Return the capacity of an empty shell, filled with one block in the direction that holds more."""
    fills = (ground.fill(space.blueprint({}, ground)) for space in blocks(most=1))
    plain = max(fills, key=lambda layout: layout.bays.size)
    if not plain.bays.size:
        raise InputError("No row of racks fits on this floor; check --drawing-units, or make racks and aisles smaller.")
    locations = Locations(plain, replace(method, end=()))
    if (depot := locations.stranded_depot()) is not None:
        raise stranded(design, depot)
    return Capacity.of_racks(locations)._replace(drawn=None)
