"""Edits of whole regions: turn their aisles, or lay them out in other sizes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from aislewright.geometry.shapes import grow, lines, merged
from aislewright.layout.editing.cross_aisles import MEETING
from aislewright.layout.editing.draft import Draft, bays_in, ground_with, is_parallel
from aislewright.layout.editing.refilling import refilled
from aislewright.model.blueprint import Point
from aislewright.model.errors import InputError
from aislewright.model.racking import RackType
from aislewright.model.site import Part


def with_region_turned(draft: Draft, at: Point, angle: float) -> Draft:
    """Return the draft with the aisles of the region at a point at another angle. At its own angle nothing changes."""
    number = draft.region_at(at)
    region = draft.regions[number]._replace(angle=angle % 180)
    if is_parallel(draft.regions[number].angle, angle) and bays_in(region, draft.layout.bays).any():
        return draft
    regions = (*draft.regions[:number], region, *draft.regions[number + 1 :])
    return refilled(replace(draft, regions=regions), [region], draft.layout, put_back=True)


def with_type_refilled(draft: Draft, name: str | None, sizes: Sequence[tuple[str, float]] | None) -> Draft:
    """Return the draft with the racked regions of one rack type laid out again, perhaps in other `sizes`."""
    before, kind = draft.layout, draft.ground.site.type_named(name)
    types = _resized(draft.ground.site.types, kind, dict(sizes or ()))
    width, aisles = types[kind].sizes.cross_aisle_width, before.aisles
    own = grow(merged([one.shape for one in draft.regions if one.rack_type == kind]), MEETING)
    within = (aisles.part == Part.CROSS) & shapely.covers(own, lines(aisles.segments))
    within &= width != draft.ground.site.types[kind].sizes.cross_aisle_width
    widened = (aisles.part == Part.PERIMETER) & (types[0].sizes.perimeter_width > before.site.sizes.perimeter_width)
    aisles = aisles._replace(width=np.select([within, widened], [width, np.nan], aisles.width))
    layout = before._replace(site=before.site.with_types(types), aisles=aisles)
    draft = Draft.of(layout, ground_with(draft.ground, types), draft.original)
    if regions := [one for one in draft.regions if one.rack_type == kind and bays_in(one, layout.bays).any()]:
        draft = refilled(draft, regions, before)
    return replace(draft, original=draft.layout.bays)


def _resized(types: Sequence[RackType], kind: int, sizes: Mapping[str, float]) -> tuple[RackType, ...]:
    """Return the types, one of them with other sizes. Cross aisles and the perimeter widen with its pick aisles."""
    old = types[kind].sizes
    new = replace(old, **sizes)  # type: ignore[arg-type]
    if "cross_aisle_width" not in sizes and new.aisle_width > old.aisle_width:
        new = replace(new, cross_aisle_width=max(old.cross_aisle_width, new.aisle_width))
    if min(new.aisle_width, new.cross_aisle_width) <= new.picker_width:
        raise InputError(
            f"A picker {new.picker_width:g} m wide does not fit such aisles; widen them, or lower --picker-width."
        )
    perimeter = old.perimeter_width
    if new.aisle_width > old.aisle_width or new.cross_aisle_width > old.cross_aisle_width:
        perimeter = max(perimeter, new.aisle_width, new.cross_aisle_width)
    return tuple(
        one._replace(sizes=replace(new if number == kind else one.sizes, perimeter_width=perimeter))
        for number, one in enumerate(types)
    )
