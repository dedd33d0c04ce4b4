"""The figures of one design under one demand."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from aislewright.formats.stock_lists import stock_by_bin
from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.layout.directions import alternating
from aislewright.model.assumptions import Assumption, Weight, assumptions_on, warnings_in
from aislewright.model.bins import FACES, RESERVE
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.model.halves import halves_note
from aislewright.model.inventory import OFF_SITE, Inventory
from aislewright.model.machine import release_memory
from aislewright.model.pool import on_all_cores
from aislewright.model.site import Layout
from aislewright.model.units import counted, metres_in
from aislewright.storage.placement import Placement, left_in_place, slotted
from aislewright.storage.slotting.policies import BY_CONVENIENCE, convenience
from aislewright.study.moves import Moves, moves
from aislewright.study.sample import Sample
from aislewright.study.sample_size import orders_needed
from aislewright.study.saving import Saving, saving_of
from aislewright.study.sequences import SortedTours, sorted_tours
from aislewright.study.unseen import DRAWS, Slotting, picking_of
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.picking import Picking

_MANY_SPARE = 0.1


class Shortage(NamedTuple):
    """How many bins a layout lacks for the stock."""

    faces: int = 0
    reserve: int = 0
    pins: int = 0
    """The bins that have to stay, and do not."""

    def in_words(self) -> str:
        """Return what is lacking, as in `3 pick faces and 12 reserve bins`."""
        nouns = "pick face", "reserve bin", "pinned bin"
        return " and ".join(counted(count, noun) for count, noun in zip(self, nouns, strict=True) if count)


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What a design holds and how far its pickers walk, in metres.

    The fields from `design` on, and whatever the reference does not name, are not part of the public interface.
    """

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
    design: Design = field(repr=False)
    sample: Sample = field(repr=False)
    slotted: Slotting = field(repr=False)
    picking: Picking = field(repr=False)
    shortage: Shortage = field(repr=False)

    @property
    def method(self) -> Method:
        """How it was measured."""
        return self.picking.method

    @property
    def places(self) -> Locations:
        """The bins that the depots can reach."""
        return self.picking.locations

    @property
    def layout(self) -> Layout:
        """The design as arrays."""
        return self.places.layout

    @cached_property
    def placement(self) -> Placement:
        """The slotting that is handed over. It is made as the measured one was, but from all of the orders.

        Made-up orders are no reason to move real stock, so with those it stays wherever it can.
        """
        sample, method = self.sample, self.method
        if sample.stock_only:
            return left_in_place(self.places, sample.holdings, sample.flow)
        if method.is_present or sample.for_the_future is sample.fitted_to:
            return self.slotted.placement
        return slotted(self.places, sample.holdings, sample.for_the_future, method, method.seed)

    @cached_property
    def inventory(self) -> Inventory:
        """That slotting by the names of its bins, with a row for each holding. Every list of SKUs comes from it."""
        return self.placement.inventory(self.places, self.sample.holdings)

    @property
    def stock(self) -> Inventory:
        """The inventory as a stock list, with the stock that lies outside the plan."""
        holdings = self.sample.holdings
        listed = self.inventory.take(holdings.in_stock | self.placement.has_bin)
        return listed.joined(holdings.elsewhere).merged()

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as plain values, as `--json` prints them."""
        figures = {item.name: getattr(self, item.name) for item in fields(self) if item.repr}
        return figures | {"warnings": warnings_in(self.assumptions), "assumptions": list(self.assumptions)}

    def locations_table(self) -> pd.DataFrame:
        """Return a row for each of the design's locations, with its `sku`, `picks`, `one_way` and `convenience`.

        `picks` counts those in the measured orders, and `convenience` runs from 0 for the best location to 1.
        """
        places, faces, flow = self.places, self.places.faces, self.sample.flow
        table = pd.DataFrame({"sku": stock_by_bin(self.stock)["sku"].reindex(places.bins.names).to_numpy()})
        picks = pd.Series(np.bincount(flow.picks, minlength=len(flow.skus)), places.index[self.placement.slots])
        table["picks"] = picks.groupby(level=0).sum()
        table["one_way"] = pd.Series(places.way_out, places.index)
        table["convenience"] = pd.Series(convenience(faces, flow.list_size), faces.index)
        return table

    def tours_table(self) -> pd.DataFrame:
        """Return a row for each order, with its number of `picks`, its `tour` length and, if timed, its `seconds`."""
        flow = self.sample.flow
        table = pd.DataFrame({"order": flow.orders, "picks": flow.list_sizes, "tour": self.tours})
        return table if self.times is None else table.assign(seconds=self.times)

    def moves(self) -> Moves:
        """Return the swaps that lead to this slotting from today's, or else from the fitted one, while they gain."""
        return moves(self.places, self.sample, self.method, None if self.method.is_present else self.placement)

    def moves_table(self) -> pd.DataFrame:
        """Return the table of `moves`."""
        return self.moves().table

    def sorted_tours(self) -> SortedTours | None:
        """Return the mean tours of lists that are sorted by the walk sequence or by name, beside the shortest."""
        return sorted_tours(self.picking, self.slotted, self.sample)

    def walk_sequence(self) -> Ints:
        """Return a number from 1 for each of the design's locations, by which to sort pick lists."""
        return self._future.sequence(self._future.sequencer) + 1

    @cached_property
    def _future(self) -> Picking:
        if self.method.is_present:  # the sequence that was measured is then the one to write
            return self.picking
        return Picking.slotted(self.places, self.sample.for_the_future, self.placement.slots, self.method)

    def list_columns(self) -> dict[str, Any]:
        """Return the stock and the walk sequence, with which `Design.write` fills a list of locations."""
        held = {"stock": self.stock} if self.sample.holdings.are_known else {"skus": self.locations_table()["sku"]}
        return held | {"sequence": self.walk_sequence()}

    def walk(self, order: str) -> Points:
        """Return the corners of one order's tour from the first depot."""
        orders = list(self.sample.flow.orders)
        if order not in orders:
            raise InputError(f"There is no order {order!r}; name one such as {orders[0]!r}.")
        number = orders.index(order)
        return next(corners for members, corners, _ in self.picking.walks(np.array([number])) if number in members)


def saving_between(
    before: Evaluation, after: Evaluation, objective: str | None = None, among: Mask | None = None
) -> Saving:
    """Return what is saved of the objective, between two evaluations of the same orders: on all, or `among` some."""
    timed = (objective or before.method.objective) == "time"
    costs = [one.times if timed and one.times is not None else one.tours for one in (before, after)]
    return saving_of([before.slotted, after.slotted], costs, before.method.batcher.wave, among)


def locations_of(design: Design, method: Method) -> Locations:
    """Return the reachable locations of a design. It is an error if there are none, or if a depot is cut off."""
    with about(design.origin.path):
        if not len(design.racks):
            raise InputError(
                "There are no racks to measure; name their layer with --layer rack=NAME, or lay some out with optimize."
            )
        layout = alternating(layout_of(design)) if method.one_way else layout_of(design)
        locations = Locations(layout, method, design.locations["name"].to_numpy(object))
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


def shortage_in(locations: Locations, sample: Sample) -> Shortage:
    """Return how many bins a layout lacks for a sample's stock, by their counts."""
    holdings = sample.holdings
    short = holdings.lacking(sample.flow.skus, locations.room, locations.layout.site.type_names).sum(axis=0)
    return Shortage(int(short[FACES]), int(short[RESERVE]), holdings.lost_pins(locations))


def measure(design: Design, locations: Locations, sample: Sample, method: Method) -> Evaluation:
    """Return the figures of a design whose reachable locations are known. Only a `Study` calls this."""
    with about(design.origin.path):
        picking, slotting = picking_of(locations, sample, method)
        tours = picking.lengths(method.routing, run=on_all_cores)
    release_memory()
    flow, times = sample.flow, picking.seconds(tours) if method.timing else None
    shortage = Shortage() if method.is_present else shortage_in(locations, sample)
    without_a_bin = sample.holdings.in_stock & ~slotting.placement.has_bin
    if without_a_bin.any() and not any(shortage):  # there are bins enough, but too few are low enough
        shortage = Shortage(round(float((without_a_bin / sample.holdings.sharing).sum())))
    notes = [*_slotting_notes(locations, sample, slotting, method), *_layout_notes(picking, shortage)]
    return Evaluation(
        locations=len(locations),
        floor_area=design.floor_area,
        skus=len(set(flow.skus.names)),
        orders=flow.order_count,
        metric=method.metric,
        router=method.router,
        slotting=method.slotting,
        mean_tour=float(tours.sum() / -(-len(tours) // method.batch)),
        mean_one_way=float(locations.way_out.mean()),
        racks=len(design.racks),
        unreachable=len(design.locations) - len(locations),
        batch=method.batch,
        travel_per_order=float(tours.sum() / flow.order_count),
        mean_time=None if times is None else float(times.sum() / flow.order_count),
        orders_needed=orders_needed(tours),
        assumptions=assumptions_on("method", (*design.assumptions, *sample.assumptions, *method.notes(), *notes)),
        tours=tours,
        times=times,
        design=design,
        sample=sample,
        slotted=slotting,
        picking=picking,
        shortage=shortage,
    )


def needs_types(sample: Sample, locations: Locations) -> bool:
    """Return whether a layout has pick faces of several rack types, and nothing says in which the SKUs lie."""
    return not sample.flow.skus.have_rules and int(np.count_nonzero(locations.room[:, FACES])) > 1


def _slotting_notes(locations: Locations, sample: Sample, slotting: Slotting, method: Method) -> Iterator[str]:
    """Yield a sentence on which orders the slotting saw, on its chance, and on a ranking that may be unfair."""
    flow, faces = sample.flow, int(locations.is_face.sum())
    if sample.seen:
        yield halves_note(flow, sample.seen)
    elif slotting.cross_validated:
        yield "Each order is walked in a slotting that was fitted to other orders, nine tenths of all or more."
    if sample.for_the_future is not sample.fitted_to and not (method.is_present or sample.stock_only):
        recent = ", and an order counts half after four weeks" if sample.for_the_future.is_dated else ""
        yield f"The slotting that is listed is fitted in the same way to all of the orders{recent}."
    if needs_types(sample, locations):
        sentence = (
            "Nothing says which rack type a SKU needs, so any may go into any; see --stock and --location-column."
        )
        yield Assumption(sentence, "rack_type", Weight.GUESS, ["stock"])
    if slotting.draw is not None:
        yield f"The slotting is one of chance, so the orders are spread over {DRAWS} draws of it."
    name = method.slotting.partition(":")[0].strip().lower()
    if name in BY_CONVENIENCE and flow.list_size > 1 and faces - len(flow.skus) > _MANY_SPARE * faces:
        yield (
            f"The slotting {name} ranks locations by their distance to all others, the empty ones too, which "
            "can wrong one layout far more than another; check any saving with --slotting fitted."
        )


def _layout_notes(picking: Picking, shortage: Shortage) -> Iterator[str]:
    """Yield a sentence on the bins that are lacking or out of reach, and on tours that may not be the shortest."""
    locations = picking.locations
    if any(shortage):
        sentence = (
            f"The layout lacks {shortage.in_words()} for the stock. What finds no bin is listed as {OFF_SITE}, and "
            "its picks count as those of the farthest bins."
        )
        yield Assumption(sentence, "shortage", Weight.WARNING)
    if len(unreached := np.delete(locations.bins.names, locations.index)):
        fault = "reached or left" if locations.network.directed else "reached"
        yield f"{counted(len(unreached), 'location')}, such as {unreached[0]}, cannot be {fault} and are not counted."
    if picking.gap:
        yield f"The router reached its time limit; a tour may be up to {picking.gap:.2%} longer than the shortest."


def too_many_skus(sample: Sample, locations: Locations, method: Method) -> InputError:
    """Return the error for stock that does not fit into a layout."""
    skus, faces = len(sample.flow.skus), int(locations.is_face.sum())
    if sample.holdings.are_known or skus <= faces:
        return InputError(
            "The SKUs of one rack type or of the lower levels do not fit into those locations; check the rack types "
            "and highest levels of the stock list, or compare plans with as many locations of each."
        )
    fewer = "lower --skus" if sample.flow.generated else "say which SKUs share a bin with --stock"
    levels = "--pick-levels" if method.pick_levels else "--levels"
    return InputError(
        f"{counted(skus, 'SKU')} do not fit into {counted(faces, 'location')}; raise {levels}, "
        f"divide the bays with --location-width, or {fewer}."
    )
