"""The figures of one design under one demand."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields
from typing import Any, Unpack

import numpy as np
import pandas as pd

from aislewright.evaluation.like_for_like import as_picked, needs_types
from aislewright.evaluation.moves import Moves, moves
from aislewright.evaluation.sample_size import orders_needed
from aislewright.evaluation.saving import Saving, saving_of
from aislewright.evaluation.sequences import SortedTours, sorted_tours
from aislewright.geometry.compiled import Floats, Ints, Points
from aislewright.layout.directions import alternating
from aislewright.model.demand import DEFAULT_LISTS, DEFAULT_SKEW, Demand, generate_orders
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.model.machine import on_all_cores, release_memory
from aislewright.model.units import counted, metres_in
from aislewright.picking.locations import Locations
from aislewright.picking.method import Method, MethodOptions
from aislewright.picking.pickers import Pickers
from aislewright.picking.routing.sequence import InSequence
from aislewright.picking.slotting.policies import BY_CONVENIENCE, convenience
from aislewright.picking.slotting.unseen import DRAWS

_MANY_SPARE = 0.1


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What a design holds and how far its pickers walk, in metres."""

    locations: int
    """The locations that the depots can reach."""
    floor_area: float
    skus: int
    orders: int
    metric: str
    router: str
    slotting: str
    mean_tour: float
    mean_one_way: float
    """From the depots to a location, over all locations."""
    racks: int
    unreachable: int
    """The locations that the depots cannot reach. They are in no other figure."""
    batch: int
    """The orders on one tour."""
    travel_per_order: float
    mean_time: float | None
    """The seconds that an order takes, if picking is timed."""
    orders_needed: int | None
    """How many orders give the mean travel to within 1%, 19 times in 20."""
    assumptions: tuple[str, ...] = field(repr=False)
    tours: Floats = field(repr=False)
    """The travel of each order: its tour, or its equal share of a batch's."""
    times: Floats | None = field(repr=False)
    """The seconds that each order takes, if picking is timed."""
    pickers: Pickers = field(repr=False)
    """The layout, orders and method behind the figures. It is not part of the public interface."""

    @property
    def costs(self) -> Floats:
        """The objective for each order: its travel, or its seconds. It is not part of the public interface."""
        return self.times if self.pickers.method.objective == "time" and self.times is not None else self.tours

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as plain values, as `--json` prints them."""
        figures = {item.name: getattr(self, item.name) for item in fields(self) if item.repr}
        return figures | {"assumptions": list(self.assumptions)}

    def locations_table(self) -> pd.DataFrame:
        """Return a row for each of the design's locations, with its `sku`, `picks`, `one_way` and `convenience`.

        `picks` counts those in the measured orders, and `convenience` runs from 0 for the best location to 1.
        """
        locations, demand, slots = self.pickers.locations, self.pickers.demand, self.pickers.slotting.slots
        index, table = locations.index, pd.DataFrame(index=range(self.locations + self.unreachable))
        held = pd.DataFrame({"at": index[slots], "sku": pd.Series(demand.skus, dtype=object)}).drop_duplicates()
        table["sku"] = (held["sku"] + " ").groupby(held["at"]).sum().str[:-1]
        table["picks"] = pd.Series(np.bincount(demand.picks, minlength=len(slots)), index[slots]).groupby(level=0).sum()
        table["one_way"] = pd.Series(locations.one_way, index).groupby(level=0).first()
        table["convenience"] = pd.Series(convenience(locations, demand.list_size), index).groupby(level=0).first()
        return table

    def tours_table(self) -> pd.DataFrame:
        """Return a row for each order, with its number of `picks`, its `tour` length and, if timed, its `seconds`."""
        demand = self.pickers.demand
        table = pd.DataFrame({"order": demand.orders, "picks": demand.list_sizes, "tour": self.tours})
        return table if self.times is None else table.assign(seconds=self.times)

    def moves(self) -> Moves:
        """Return the swaps that lead to this slotting from today's, or else from the fitted one, while they gain."""
        return moves(self.pickers)

    def moves_table(self) -> pd.DataFrame:
        """Return the table of `moves`."""
        return self.moves().table

    def sorted_tours(self) -> SortedTours | None:
        """Return the mean tours of lists that are sorted by the walk sequence or by name, beside the shortest."""
        return sorted_tours(self.pickers)

    def walk_sequence(self) -> Ints:
        """Return a number from 1 for each of the design's locations, by which to sort pick lists."""
        return self.pickers.sequence(self.pickers.sequencer) + 1

    def list_columns(self) -> dict[str, Any]:
        """Return the `skus` and the `sequence` with which `Design.write` fills a list of locations."""
        return {"skus": self.locations_table()["sku"], "sequence": self.walk_sequence()}

    def walk(self, order: str) -> Points:
        """Return the corners of one order's tour from the first depot."""
        orders = list(self.pickers.demand.orders)
        if order not in orders:
            raise InputError(f"There is no order {order!r}; name one such as {orders[0]!r}.")
        number = orders.index(order)
        return next(corners for members, corners, _ in self.pickers.walks(np.array([number])) if number in members)


def saving_between(before: Evaluation, after: Evaluation, objective: str | None = None) -> Saving:
    """Return what is saved of the objective, between two evaluations of the same orders."""
    timed = (objective or before.pickers.method.objective) == "time"
    costs = [one.times if timed and one.times is not None else one.tours for one in (before, after)]
    return saving_of([before.pickers, after.pickers], costs)


def evaluate(
    design: Design,
    demand: Demand | Callable[[int], Demand] | None = None,
    **options: Unpack[MethodOptions],
) -> Evaluation:
    """Slot the SKUs into a design and walk every order.

    `demand` may be a function that generates it for a number of SKUs. Without it, each location gets a generated SKU.
    The options are those of `aislewright evaluate`: `metric`, `router`, `slotting`, `seed`, `end`, `batch`,
    `batching`, `pick_levels`, `objective`, `travel_speed`, `lift_speed`, `pick_time` and `one_way`.
    """
    return evaluate_by(design, demand, Method.of(design, **options))


def evaluate_by(design: Design, demand: Demand | Callable[[int], Demand] | None, method: Method) -> Evaluation:
    """Return what `evaluate` does, for a method that is already made."""
    locations = locations_of(design, method)
    with about(design.origin.path):
        picked = as_picked(demand_for(demand, len(locations), method.seed), locations, method)
    return measure(design, locations, picked, method)


def generated_demand(
    seed: int, skew: str | None = None, skus: int | None = None, lists: int | None = None, list_size: int | None = None
) -> Demand | Callable[[int], Demand]:
    """Return generated lists, with defaults for what is not given; without `skus`, a function of their number."""

    def generate(count: int) -> Demand:
        return generate_orders(count, DEFAULT_LISTS if lists is None else lists, list_size, skew or DEFAULT_SKEW, seed)

    return generate if skus is None else generate(skus)


def demand_for(demand: Demand | Callable[[int], Demand] | None, skus: int, seed: int) -> Demand:
    """Return the demand itself, or else lists generated for this many SKUs."""
    demand = generated_demand(seed) if demand is None else demand
    return demand if isinstance(demand, Demand) else demand(skus)


def locations_of(design: Design, method: Method) -> Locations:
    """Return the reachable locations of a design. It is an error if there are none, or if a depot is cut off."""
    with about(design.origin.path):
        if not len(design.racks):
            raise InputError(
                "There are no racks to measure; name their layer with --layer rack=NAME, or lay some out with optimize."
            )
        layout = alternating(layout_of(design)) if method.one_way else layout_of(design)
        locations = Locations(layout, method, design.locations[["name", "bay"]])
        if (depot := locations.stranded_depot()) is not None:
            raise stranded(design, depot)
        if not len(locations.reached) and locations.network.directed:
            raise InputError("The one-way aisles leave no way from the depots to any bay and back; turn some around.")
    return locations


def stranded(design: Design, depot: int) -> InputError:
    """Return the error for a depot from which no way leads to the racks."""
    unit, point = metres_in(design.origin.file_units), design.depots.geometry.iloc[depot]
    left, bottom, right, top = design.floor.total_bounds / unit
    return InputError(
        f"The depot at {point.x / unit:.10g},{point.y / unit:.10g} cannot reach the racks; put it on the open floor "
        f"with --depot X,Y (the floor spans {left:z.0f},{bottom:z.0f} to {right:z.0f},{top:z.0f}), "
        "or lower --picker-width."
    )


def measure(design: Design, locations: Locations, demand: Demand, method: Method) -> Evaluation:
    """Return the figures of a design whose reachable locations are known."""
    with about(design.origin.path):
        if (method.learns or isinstance(method.routing, InSequence)) and demand.history is None:
            demand = demand.split(method.seed, method.batcher.wave)[1]
        if not (method.is_present or locations.holds(demand)):
            raise too_many_skus(demand, len(locations.shared(demand)), method)
        pickers = Pickers(locations, demand, method)
        tours = pickers.lengths(method.routing, run=on_all_cores)
    release_memory()
    times = pickers.seconds(tours) if method.timing else None
    unreachable = len(design.locations) - len(locations.reached)
    notes = [*method.notes(), *_slotting_notes(pickers)]
    if unreachable:
        example = design.locations["name"].iloc[np.setdiff1d(np.arange(len(design.locations)), locations.reached)[0]]
        fault = "reached or left" if locations.network.directed else "reached"
        notes.append(f"{counted(unreachable, 'location')}, such as {example}, cannot be {fault} and are not counted.")
    if pickers.gap:
        notes.append(
            f"The router reached its time limit; a tour may be up to {pickers.gap:.2%} longer than the shortest."
        )
    return Evaluation(
        locations=len(locations.reached),
        floor_area=design.floor_area,
        skus=len(set(demand.skus)),
        orders=demand.order_count,
        metric=method.metric,
        router=method.router,
        slotting=method.slotting,
        mean_tour=float(tours.sum() / -(-len(tours) // method.batch)),
        mean_one_way=locations.mean_one_way,
        racks=len(design.racks),
        unreachable=unreachable,
        batch=method.batch,
        travel_per_order=float(tours.sum() / demand.order_count),
        mean_time=None if times is None else float(times.sum() / demand.order_count),
        orders_needed=orders_needed(tours),
        assumptions=(*design.assumptions, *demand.assumptions, *notes),
        tours=tours,
        times=times,
        pickers=pickers,
    )


def _slotting_notes(pickers: Pickers) -> Iterator[str]:
    """Yield a sentence on which orders the slotting saw, on its chance, and on a ranking that may be unfair."""
    demand, method, slotting = pickers.demand, pickers.method, pickers.slotting
    if demand.history:
        yield demand.split_note()
    elif slotting.cross_validated:
        yield "Each order is walked in a slotting that was fitted to other orders, nine tenths of all or more."
    if needs_types(demand, pickers.locations) and not method.is_present:
        yield "Nothing says which rack type a SKU needs, so any may go into any; see --stock and --location-column."
    if pickers.locations.overfull:
        yield "Where a changed layout has too few locations for the SKUs, the slowest share the farthest bins."
    if slotting.draw is not None:
        yield f"The slotting is one of chance, so the orders are spread over {DRAWS} draws of it."
    name, spare = method.slotting.partition(":")[0].strip().lower(), len(pickers.locations) - len(demand.skus)
    if name in BY_CONVENIENCE and demand.list_size > 1 and spare > _MANY_SPARE * len(pickers.locations):
        yield (
            f"The slotting {name} ranks locations by their distance to all others, the empty ones too, which "
            "can wrong one layout far more than another; check any saving with --slotting fitted."
        )


def too_many_skus(demand: Demand, locations: int, method: Method) -> InputError:
    """Return the error for SKUs that do not fit."""
    if len(demand.skus) <= locations:
        return InputError(
            "The SKUs of one rack type do not fit into its locations; compare plans with as many of each."
        )
    fewer = "lower --skus" if demand.generated else "say which SKUs share a bin with --stock"
    levels = "--pick-levels" if method.pick_levels else "--levels"
    return InputError(
        f"{counted(len(demand.skus), 'SKU')} do not fit into {counted(locations, 'location')}; raise {levels}, "
        f"divide the bays with --location-width, or {fewer}."
    )
