"""Decide once, for all layouts that are compared, which orders are walked and in which rack type each SKU lies."""

from dataclasses import replace

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.stock import Homes
from aislewright.picking.locations import Locations
from aislewright.picking.method import Method
from aislewright.picking.pickers import Pickers
from aislewright.picking.today import placed


def as_picked(demand: Demand, locations: Locations, method: Method) -> Demand:
    """Return the demand with the orders of each real tour joined, and with today's bins found in the plan.

    Bins that do not suit the plan are an error if they are needed, and otherwise a note.
    """
    if demand.tours is not None and method.batch > 1:
        raise InputError("--tour-column says which orders were picked together; leave it out, or leave out --batch.")
    try:
        return placed(demand, locations).by_tours()
    except InputError as error:
        if method.is_present or demand.stock:
            raise
        note = f"Today's slotting is not measured. {error}"
        return replace(demand.by_tours(), present={}, bins=None, assumptions=(*demand.assumptions, note))


def needs_types(demand: Demand, locations: Locations) -> bool:
    """Return whether a layout has several rack types, and nothing says in which of them the SKUs lie."""
    return demand.homes is None and len(np.unique(locations.rack_type)) > 1


def in_rack_types(demand: Demand, baseline: Locations, method: Method, room: Ints | None = None) -> Demand:
    """Return the demand with each SKU bound to the rack type in which the baseline's slotting puts it.

    That is fitted to the demand's history. If a type is to hold only so many (`room`), its slowest go to another.
    """
    if not needs_types(demand, baseline):
        return demand
    kinds = baseline.rack_type[Pickers(baseline, demand, method).slotting.slots]
    if room is not None:
        spare, slowest = room - np.bincount(kinds, minlength=len(room)), np.argsort(-demand.rank)
        surplus = np.concatenate([slowest[kinds[slowest] == kind][: max(-left, 0)] for kind, left in enumerate(spare)])
        vacant = np.arange(len(room)).repeat(spare.clip(0))[: len(surplus)]
        kinds[surplus[: len(vacant)]] = vacant
    names = np.array([kind.name for kind in baseline.layout.site.types], dtype=object)
    note = "Nothing says which rack type a SKU needs, so each stays in the one that the baseline's slotting gives it."
    homes = replace(Homes.anywhere(len(kinds)), rack_types=names[kinds])
    return replace(demand.living_in(homes), assumptions=(*demand.assumptions, note))


def for_comparing(demand: Demand, baseline: Locations, method: Method) -> Demand:
    """Return the demand on which to measure several layouts. What decides the rack types is not measured."""
    demand = as_picked(demand, baseline, method)
    if not needs_types(demand, baseline) or method.is_present or not baseline.holds(demand):
        return demand
    if not (demand.generated or demand.history):
        demand = demand.split(method.seed, method.batcher.wave)[1]
    return in_rack_types(demand, baseline, method)
