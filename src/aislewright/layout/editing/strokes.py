"""Turn a rough stroke across the racks into a cross aisle that can be built."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Points, Segments
from aislewright.geometry.shapes import left_of, lines, rectangles
from aislewright.layout.editing.cross_aisles import MEETING, CrossAisle, crossings, pieces_of
from aislewright.layout.editing.draft import Draft
from aislewright.layout.editing.floor import SLACK
from aislewright.layout.editing.gates import least_widths
from aislewright.model.errors import InputError
from aislewright.model.site import Part

_SQUARE = 0.999
_STEPS_ASIDE = (0, -1, 1, -2, 2)  # bays
_JUST_SHORT = 1.25  # aisle pitches


def cross_aisle_along(
    draft: Draft, stroke: Points, others: Sequence[CrossAisle], right_across: bool = False
) -> tuple[CrossAisle, list[str]]:
    """Return (a cross aisle along a stroke among `others`, notes on where it differs from the stroke).

    Square to the rows it takes whole bays, and steps aside from columns. Along the rows it takes the nearest pick
    aisle. Both of its ends meet an aisle; if it is to go `right_across`, a cross aisle or the perimeter.
    """
    ground, length = draft.ground, math.dist(*stroke)
    if not length or (shapely.LineString(stroke) & ground.site.storage).length < ground.sizes.bay_width / 2:
        raise InputError("A cross aisle has to pass through the storage area; draw it across the racks.")
    along = (stroke[1] - stroke[0]) / length
    borders = np.concatenate([ground.perimeter, pieces_of(others).segments])
    width, asides = _places(draft, stroke, along)
    offers = [_to_aisles(draft, stroke + aside * left_of(along), along, borders, right_across) for aside in asides]
    clear = [number for number, ends in enumerate(offers) if not _meets_a_column(draft, ends, along, width)]
    chosen = clear[0] if clear else 0
    cross_aisle = CrossAisle.between(offers[chosen], width, ground)
    for other in others:
        if (other.line.buffer(other.width / 2) & cross_aisle.line).length > 0.9 * cross_aisle.line.length:
            raise InputError("There is a cross aisle here already; move that one, or draw the new one elsewhere.")
    notes = []
    if chosen:
        notes.append("The cross aisle lies a little beside the line drawn, to keep clear of columns.")
    if len(cross_aisle.corners) > 2:
        notes.append("The cross aisle swerves around columns, which takes more bays.")
    if not shapely.dwithin(shapely.multilinestrings(lines(borders)), shapely.points(offers[chosen]), MEETING).all():
        notes.append("The cross aisle ends at a pick aisle, so it divides no region; draw it right across to do that.")
    return cross_aisle, notes


def _places(draft: Draft, stroke: Points, along: Floats) -> tuple[float, list[float]]:
    """Return (the width of a cross aisle along a stroke, how far to its left it may lie, the nearest place first)."""
    site, bays = draft.ground.site, draft.layout.bays.take(~draft.layout.bays.fixed)
    away = shapely.distance(bays.footprints(), shapely.LineString(stroke))
    if away.min(initial=np.inf) > site.per_type("cross_aisle_width").max():
        return site.types[draft.regions[draft.region_at(stroke.mean(axis=0))].rack_type].sizes.cross_aisle_width, [0.0]
    bays = bays.take(away < away.min() + SLACK)
    squareness = np.abs(bays.facing @ along)
    if squareness.max() > _SQUARE:
        bay = int(squareness.argmax())
        step = bays.width[bay]
        count = math.ceil((least_widths(draft.layout)[bays.rack_type].max() - SLACK / 2) / step)
        aside = (bays.centre[bay] - stroke[0]) @ left_of(along) + (count - 1) % 2 * step / 2
        aside -= round(aside / step) * step
        return count * step, sorted((aside + steps * step for steps in _STEPS_ASIDE), key=abs)
    if squareness.max() < math.sqrt(1 - _SQUARE**2) / 10:
        return 2 * bays.reach[0], [min(((bays.picks - stroke[0]) @ left_of(along)).tolist(), key=abs)]
    return site.per_type("cross_aisle_width")[bays.rack_type].max(), [0.0]


def _to_aisles(draft: Draft, stroke: Points, along: Floats, borders: Segments, right_across: bool) -> Points:
    """Return a stroke with each end run on to the next border if that is near, and otherwise to the next pick aisle."""
    aisles, pitch = draft.layout.aisles, draft.ground.site.per_type("pitch").max()
    overshoot = min(pitch / 2, math.dist(*stroke) / 3)  # an end this far past an aisle was meant to stop there
    ends = []
    for end, outwards in zip(stroke, (-along, along), strict=True):
        met = crossings(end, outwards, borders)
        run = met[met >= -overshoot].min(initial=met.max(initial=-np.inf)) if len(met) else 0.0
        if run > _JUST_SHORT * pitch and not right_across:
            met = crossings(end, outwards, aisles.segments[aisles.part == Part.PICK])
            run = met[met >= -overshoot / 2].min(initial=run)
        ends.append(end + run * outwards)
    if (ends[1] - ends[0]) @ along < draft.ground.sizes.bay_width / 2:
        raise InputError("This cross aisle is too short to join two aisles; draw it further across the racks.")
    return np.array(ends)


def _meets_a_column(draft: Draft, ends: Points, along: Floats, width: float) -> bool:
    band = rectangles(ends.mean(axis=0)[None], along[None], math.dist(*ends), width - SLACK)[0]
    return bool(shapely.intersects(band, np.array(draft.ground.site.shapes("column"), dtype=object)).any())


def following(draft: Draft, other: CrossAisle, old: CrossAisle, new: CrossAisle) -> CrossAisle:
    """Return another cross aisle, with any end that met `old`, and not the perimeter, slid along to meet `new`."""
    ends, edge = other.ends, draft.ground.site.perimeter.boundary
    along = (ends[1] - ends[0]) / math.dist(*ends)
    for end, point in enumerate(shapely.points(ends)):
        met = crossings(ends[end], along, new.pieces.segments)
        if len(met) and shapely.dwithin(old.line, point, MEETING) and not shapely.dwithin(edge, point, MEETING):
            ends[end] += along * met[np.abs(met).argmin()]
    if np.allclose(ends, other.ends, atol=MEETING / 10, rtol=0) or (ends[1] - ends[0]) @ along <= MEETING:
        return other
    return CrossAisle.between(ends, other.width, draft.ground)
