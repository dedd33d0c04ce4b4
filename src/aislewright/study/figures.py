"""The figures of one design under one demand."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from aislewright.formats.stock_lists import stock_by_bin
from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.model.assumptions import warnings_in
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.inventory import Inventory
from aislewright.model.site import Layout
from aislewright.storage.placement import Placement, left_in_place, slotted
from aislewright.storage.slotting.policies import convenience
from aislewright.study.moves import Moves, moves
from aislewright.study.room import Shortage
from aislewright.study.sample import Sample
from aislewright.study.saving import Saving, saving_of
from aislewright.study.sequences import SortedTours, sorted_tours
from aislewright.study.unseen import Slotting
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.picking import Picking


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
        """Return the stock, walk sequence and pick faces, with which `Design.write` fills a list of locations."""
        held = {"stock": self.stock} if self.sample.holdings.are_known else {"skus": self.locations_table()["sku"]}
        return held | {"sequence": self.walk_sequence(), "is_face": self.places.bins.is_face}

    def walk(self, order: str) -> Points:
        """Return the corners of one order's tour from the first depot."""
        orders = list(self.sample.flow.orders)
        if order not in orders:
            raise InputError(f"There is no order {order!r}; name one such as {orders[0]!r}.")
        return self.picking.walk_of(orders.index(order))[1]


def saving_between(
    before: Evaluation, after: Evaluation, objective: str | None = None, among: Mask | None = None
) -> Saving:
    """Return what is saved of the objective, between two evaluations of the same orders: on all, or `among` some."""
    timed = (objective or before.method.objective) == "time"
    costs = [one.times if timed and one.times is not None else one.tours for one in (before, after)]
    return saving_of([before.slotted, after.slotted], costs, before.method.batcher.wave, among)
