"""Turn the options of `optimize` into a problem, and refuse those that cannot work."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from aislewright.evaluation.figures import demand_for, locations_of
from aislewright.evaluation.like_for_like import as_picked, in_rack_types
from aislewright.layout.fill import Ground
from aislewright.model.demand import Demand, generate_orders
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.model.racking import Rules
from aislewright.model.sizes import Sizes, parse_sizes
from aislewright.picking.locations import Locations
from aislewright.picking.method import OPTION_NAMES, Method
from aislewright.picking.pickers import Pickers
from aislewright.search.candidates.new_building import NewBuilding
from aislewright.search.capacity import Capacity
from aislewright.search.problem import Problem
from aislewright.search.running.fidelity import fidelities_for
from aislewright.search.strategy import Strategy
from aislewright.survey.stored import ground_of


def pose(
    design: Design | None,
    demand: Demand | Callable[[int], Demand] | None,
    strategy: Strategy,
    capacity: int | str | None,
    trade_off: Sequence[float] | None,
    depots: Sequence[float | tuple[float, float]],
    rules: Rules,
    timed: bool,
    options: Mapping[str, Any],
) -> tuple[Problem, Demand]:
    """Return the problem to search, and the orders that are held back to measure its result on.

    `options` are those of `evaluate`, and the sizes of a new building.
    """
    method = Method.of(design, timed, **{name: value for name, value in options.items() if name in OPTION_NAMES})
    sizes = parse_sizes({name: value for name, value in options.items() if name not in OPTION_NAMES})
    if (strategy.vary == "edits" or strategy.max_bays is not None) and (design is None or design.racks.empty):
        raise InputError(
            "--vary edits and --max-bays change drawn racks; give a PLAN that has some, or leave them out."
        )
    if design and (sizes or depots):
        raise InputError(
            "Sizes and depot positions here are for a new building; for a plan, give them where it is read."
        )
    sizes = sizes if design else rules.for_new(sizes)
    with about(design.origin.path if design else ""):
        ground, drawn, room = _floor(design, method, Sizes.of(sizes))
        orders = demand_for(demand, room.usual_skus(capacity), method.seed)
        generated = orders is not demand
        orders = as_picked(orders, drawn, method) if drawn else orders.by_tours()
        required = room.required(capacity, orders, method, usual_skus=generated)
    if strategy.vary == "edits" and trade_off:
        raise InputError("--trade-off searches rebuilds; leave it out, or leave out --vary edits.")
    lower = room.lower(
        required, () if trade_off is None and (strategy.named or strategy.vary == "edits") else trade_off
    )
    place = ground or NewBuilding.of(sizes, required, depots, strategy.bounds, resize=strategy.penalty is None)
    unseen = orders.split(method.seed, method.batcher.wave)[1]
    unseen = in_rack_types(unseen, drawn, method, room.places(required)) if drawn else unseen
    assert unseen.history
    depot_count = len(design.depots if design else depots) or 1
    seen, fidelities = fidelities_for(unseen.history, method, depot_count, all_orders=strategy.optimizer is not None)
    layout = drawn.layout if drawn else None
    return Problem(place, seen, method, fidelities, required, tuple(lower), layout, room), unseen


def _floor(design: Design | None, method: Method, sizes: Sizes) -> tuple[Ground | None, Locations | None, Capacity]:
    """Return the site to fill and the drawn locations, where there are any, and what the floor holds."""
    if design is None:
        return None, None, Capacity.of_new_building(sizes.levels, method)
    if design.racks.empty:
        ground = ground_of(design)
        return ground, None, Capacity.of_shell(design, ground, method)
    drawn = locations_of(design, method)
    # A router that does not suit the drawn layout has to say so before the search.
    Pickers(drawn, generate_orders(1, 1, 1), replace(method, slotting="turnover")).lengths(method.routing)
    return ground_of(design), drawn, Capacity.of_racks(drawn)
