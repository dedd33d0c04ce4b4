"""Slot one design and walk its orders, and say what the figures rest on."""

from collections.abc import Iterator

import numpy as np

from aislewright.model.assumptions import Assumption, Weight, assumptions_on
from aislewright.model.design import Design
from aislewright.model.files import about
from aislewright.model.halves import halves_note
from aislewright.model.inventory import OFF_SITE
from aislewright.model.machine import release_memory
from aislewright.model.pool import on_all_cores
from aislewright.model.units import counted
from aislewright.storage.faces import face_notes
from aislewright.storage.slotting.policies import BY_CONVENIENCE
from aislewright.study.figures import Evaluation
from aislewright.study.room import Shortage, needs_types, shortage_in
from aislewright.study.sample import Sample
from aislewright.study.sample_size import orders_needed
from aislewright.study.unseen import DRAWS, Slotting, picking_of
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.picking import Picking

_MANY_SPARE = 0.1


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


def _slotting_notes(locations: Locations, sample: Sample, slotting: Slotting, method: Method) -> Iterator[str]:
    """Yield a sentence on which orders the slotting saw, on its chance, and on a ranking that may be unfair."""
    flow, faces = sample.flow, int(locations.is_face.sum())
    if sample.seen:
        yield halves_note(flow, sample.seen)
    elif slotting.cross_validated:
        yield "Each order is walked in a slotting that was fitted to other orders, nine tenths of all or more."
    if sample.for_the_future is not sample.fitted_to and not (method.is_present or sample.stock_only):
        recent = ", with recent weeks counting most" if sample.for_the_future.is_dated else ""
        yield f"The slotting that is listed is fitted in the same way to all of the orders{recent}."
    if needs_types(sample, locations):
        sentence = (
            "Nothing says which rack type a SKU needs, so any may go into any; see --stock and --location-column."
        )
        yield Assumption(sentence, "rack_type", Weight.GUESS, ["stock"])
    if method.timing and not method.is_present and np.ptp(locations.level[locations.is_face]) > 0:
        yield "As picking is timed, the slotting keeps popular SKUs low, which can make tours longer than untimed."
    if slotting.draw is not None:
        yield f"The slotting is one of chance, so the orders are spread over {DRAWS} draws of it."
    name = method.slotting.partition(":")[0].strip().lower()
    if name in BY_CONVENIENCE and flow.list_size > 1 and faces - len(flow.skus) > _MANY_SPARE * faces:
        yield (
            f"The slotting {name} ranks locations by their distance to all others, the empty ones too, which "
            "can wrong one layout far more than another; check any saving with --slotting fitted."
        )


def _layout_notes(picking: Picking, shortage: Shortage) -> Iterator[str]:
    """Yield a sentence on the pick faces, on bins that are lacking or out of reach, and on tours that may be long."""
    locations = picking.locations
    yield from face_notes(locations.layout.site.types, picking.method.faces)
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
