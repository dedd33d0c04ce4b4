"""The figures of one design under one demand."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
import pandas as pd

from aislewright.evaluation.access import Access
from aislewright.evaluation.ending import End, end_notes, parse_end
from aislewright.evaluation.picking import Method, Picking
from aislewright.geometry.compiled import Floats, Points
from aislewright.model.demand import DEFAULT_LIST_SIZE, DEFAULT_LISTS, DEFAULT_SKEW, Demand, generate_orders
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.model.units import METRES, counted
from aislewright.slotting.policies import convenience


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
    assumptions: tuple[str, ...] = field(repr=False)
    tours: Floats = field(repr=False)
    """The tour length of each order."""
    _picking: Picking = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The figures as plain values, as `--json` prints them."""
        figures = {item.name: getattr(self, item.name) for item in fields(self) if item.repr}
        return figures | {"assumptions": list(self.assumptions)}

    def locations_table(self) -> pd.DataFrame:
        """A row for each of the design's locations, with its `sku`, `picks`, `one_way` and `convenience`.

        `picks` counts those in the measured orders, and `convenience` runs from 0 for the best location to 1.
        """
        access, demand, slots = self._picking.access, self._picking.demand, self._picking.slots
        index, table = access.index, pd.DataFrame(index=range(self.locations + self.unreachable))
        table["sku"] = (pd.Series(demand.skus, index[slots], object) + " ").groupby(level=0).sum().str[:-1]
        table["picks"] = pd.Series(np.bincount(demand.picks, minlength=len(slots)), index[slots]).groupby(level=0).sum()
        table["one_way"] = pd.Series(access.one_way, index)
        table["convenience"] = pd.Series(convenience(access, len(demand.picks) / len(demand.orders)), index)
        return table

    def tours_table(self) -> pd.DataFrame:
        """A row for each order, with its number of `picks` and its `tour` length."""
        demand = self._picking.demand
        return pd.DataFrame({"order": demand.orders, "picks": demand.list_sizes, "tour": self.tours})

    def walk(self, order: str) -> Points:
        """The corners of one order's tour from the first depot."""
        orders = list(self._picking.demand.orders)
        if order not in orders:
            raise InputError(f"There is no order {order!r}; name one such as {orders[0]!r}.")
        return self._picking.walk(self._picking.method.routing, orders.index(order))[0]


def evaluate(
    design: Design,
    demand: Demand | Callable[[int], Demand] | None = None,
    *,
    metric: str = "visibility",
    router: str = "auto",
    slotting: str = "turnover",
    seed: int = 0,
    end: End = None,
) -> Evaluation:
    """Slot the SKUs into a design and walk every order.

    `demand` may be a function that generates it for a number of SKUs. Without it, each location gets a generated SKU.
    """
    method = Method(metric, router, slotting, seed, parse_end(end, design))
    access = access_to(design, metric)
    return measure(design, access, settled(demand, len(access), seed), method)


def generated_demand(
    seed: int, skew: str | None = None, skus: int | None = None, lists: int | None = None, list_size: int | None = None
) -> Demand | Callable[[int], Demand]:
    """Generated lists, with defaults for what is not given; without `skus`, a function that waits for their number."""

    def generate(count: int) -> Demand:
        size = min(DEFAULT_LIST_SIZE, count) if list_size is None else list_size
        return generate_orders(count, DEFAULT_LISTS if lists is None else lists, size, skew or DEFAULT_SKEW, seed)

    return generate if skus is None else generate(skus)


def settled(demand: Demand | Callable[[int], Demand] | None, skus: int, seed: int) -> Demand:
    """The demand itself, or else lists generated for this many SKUs."""
    demand = generated_demand(seed) if demand is None else demand
    return demand if isinstance(demand, Demand) else demand(skus)


def access_to(design: Design, metric: str) -> Access:
    """The reachable locations of a design. It is an error if there are none, or if a depot is cut off."""
    with about(design.origin.path):
        if not len(design.racks):
            raise InputError(
                "There are no racks to measure; name their layer with --layer rack=NAME, or lay some out with optimize."
            )
        access = Access(
            layout_of(design), metric, list(zip(design.locations["name"], design.locations["bay"], strict=True))
        )
        if (depot := access.stranded_depot()) is not None:
            raise stranded(design, depot)
    return access


def stranded(design: Design, depot: int) -> InputError:
    """The error for a depot from which no way leads to the racks."""
    unit, point = METRES[design.origin.file_units], design.depots.geometry.iloc[depot]
    left, bottom, right, top = design.floor.total_bounds / unit
    return InputError(
        f"The depot at {point.x / unit:.10g},{point.y / unit:.10g} cannot reach the racks; put it on the open floor with "
        f"--depot X,Y (the floor spans {left:.0f},{bottom:.0f} to {right:.0f},{top:.0f}), or lower --picker-width."
    )


def measure(design: Design, access: Access, demand: Demand, method: Method) -> Evaluation:
    """The figures of a design whose reachable locations are known."""
    with about(design.origin.path):
        if len(demand.skus) > len(access) and method.slotting != "present":
            raise too_many_skus(demand, len(access))
        picking = Picking(access, demand, method)
    with about(design.origin.path), ThreadPoolExecutor(cores()) as pool:
        tours = picking.lengths(method.routing, run=lambda *work: pool.map(*work))
    unreachable = len(design.locations) - len(access)
    notes = end_notes(method.end)
    if unreachable:
        example = design.locations["name"].iloc[np.setdiff1d(np.arange(len(design.locations)), access.index)[0]]
        notes.append(f"{counted(unreachable, 'location')}, such as {example}, cannot be reached and are not counted.")
    if picking.gap:
        notes.append(
            f"The router reached its time limit; a tour may be up to {picking.gap:.2%} longer than the shortest."
        )
    return Evaluation(
        locations=len(access),
        floor_area=design.floor_area,
        skus=len(demand.skus),
        orders=len(demand.orders),
        metric=method.metric,
        router=method.router,
        slotting=method.slotting,
        mean_tour=float(tours.mean()),
        mean_one_way=float(access.one_way.mean()),
        racks=len(design.racks),
        unreachable=unreachable,
        assumptions=(*design.assumptions, *demand.assumptions, *notes),
        tours=tours,
        _picking=picking,
    )


def too_many_skus(demand: Demand, locations: int) -> InputError:
    """The error for SKUs that do not fit."""
    fewer = "lower --skus" if demand.generated else "use fewer SKUs"
    return InputError(
        f"{counted(len(demand.skus), 'SKU')} do not fit into {counted(locations, 'location')}; raise --levels, "
        f"divide the bays with --location-width, or {fewer}."
    )


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
