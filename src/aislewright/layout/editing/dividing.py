"""Add, move and remove the cross aisles of a draft. The regions follow them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from aislewright.geometry.shapes import Shape, direction, grow, left_of, lines, merged
from aislewright.layout.editing.alterations import Alterations, altered
from aislewright.layout.editing.cross_aisles import MEETING, CrossAisle, as_aisles, pieces_of
from aislewright.layout.editing.draft import Draft, angles_of, bays_in, faces_between, is_parallel
from aislewright.layout.editing.floor import bands_of, cores, touching
from aislewright.layout.editing.refilling import (
    are_original,
    cleared,
    in_a_cross_aisle,
    original_bays,
    outside,
    with_bays_installed,
)
from aislewright.layout.editing.spots import Spots
from aislewright.layout.editing.strokes import cross_aisle_along, following
from aislewright.layout.solids import passable
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.blueprint import Point
from aislewright.model.errors import InputError
from aislewright.model.site import Layout, Part, RegionOutline
from aislewright.model.units import counted

_LEAST_AREA = 1.0  # square metres
_SHORTEST_SHARED = 1.0  # metres; an aisle that only crosses another shares less with it


def with_cut(draft: Draft, ends: tuple[Point, Point]) -> Draft:
    """Return the draft with one more cross aisle, and without the bays in its way."""
    new, notes = cross_aisle_along(draft, np.array(ends), draft.cross_aisles)
    return _divided(replace(draft, notes=tuple(notes)), [*draft.cross_aisles, new])


def with_cross_aisle_moved(draft: Draft, at: Point, ends: tuple[Point, Point]) -> Draft:
    """Return the draft with the cross aisle at a point along another line. Those that ended on it still do."""
    number = draft.cross_aisle_at(at)
    old, others = draft.cross_aisles[number], [*draft.cross_aisles[:number], *draft.cross_aisles[number + 1 :]]
    unmoved = [other for other in others if not shapely.dwithin(old.line, shapely.points(other.ends), MEETING).any()]
    borders = shapely.union_all([draft.ground.site.perimeter.boundary, *(other.line for other in others)])
    went_across = bool(shapely.dwithin(borders, shapely.points(old.ends), MEETING).all())
    new, notes = cross_aisle_along(draft, np.array(ends), unmoved, went_across)
    if shapely.hausdorff_distance(old.line, new.line) < MEETING:
        return draft
    followers = [following(draft, other, old, new) for other in others]
    return _divided(replace(draft, notes=tuple(notes)), [*followers[:number], new, *followers[number:]])


def without_cross_aisle(draft: Draft, at: Point) -> Draft:
    """Return the draft with the cross aisle at a point closed. The larger side gives the joined region its rows."""
    number = draft.cross_aisle_at(at)
    others = [*draft.cross_aisles[:number], *draft.cross_aisles[number + 1 :]]
    for face in faces_between(others, draft.ground):
        if len({one.rack_type for one in draft.regions if (one.shape & face).area > _LEAST_AREA}) > 1:
            raise InputError("This is the border between two rack types, which has to stay; move it instead.")
    return _divided(draft, others)


def _divided(draft: Draft, cross_aisles: Sequence[CrossAisle]) -> Draft:
    """Return the draft with other cross aisles. Where a region takes floor from another, its rows run on over it."""
    gone = [one for one in draft.cross_aisles if one not in cross_aisles]
    come = [one for one in cross_aisles if one not in draft.cross_aisles]
    parents = _parents(draft, faces := faces_between(cross_aisles, draft.ground))
    regions = tuple(parent._replace(shape=face) for parent, face in zip(parents, faces, strict=True))
    taken = [_taken_over(draft, parent, face) for parent, face in zip(parents, faces, strict=True)]
    before, area = draft.layout, merged(taken)
    draft = replace(draft, cross_aisles=tuple(cross_aisles), regions=regions)
    draft = draft.having(*_with_aisles_exchanged(draft, gone, come))
    if not gone:
        return draft

    bays, zoned = draft.layout.bays, [region.rack_type for region in regions]
    going = shapely.contains_xy(area, *bays.centre.T) & ~bays.fixed & np.isin(bays.rack_type, zoned)
    if not area.is_empty:
        draft = cleared(draft, area, going)
    freed, new = merged([area, *bands_of(pieces_of(gone))]), NO_BAYS
    for region, own in zip(regions, taken, strict=True):
        if (region.shape & freed).area > _LEAST_AREA:
            new = new.joined(_bays_for(draft, region, freed, own))
    if going.any() or (new.size and not area.is_empty):
        counts = f"{counted(int(going.sum()), 'bay')} went and {new.size:,} came"
        note = f"The rows on its two sides did not line up, so some floor was laid out again: {counts}."
        draft = replace(draft, notes=(*draft.notes, note))
    return with_bays_installed(draft, new, area, before)


def _parents(draft: Draft, faces: Sequence[Shape]) -> list[RegionOutline]:
    """Return the region that each new face takes after: of those with racks, the one that it overlaps most.

    As many faces as regions take after one each.
    """
    shapes = np.array([region.shape for region in draft.regions], dtype=object)
    overlap = shapely.area(shapely.intersection(np.array(faces, dtype=object)[:, None], shapes))
    is_racked = np.array([bays_in(region, draft.layout.bays).any() for region in draft.regions])
    chosen = (overlap + overlap.sum() * (is_racked & (overlap > _LEAST_AREA))).argmax(axis=1)
    if len(faces) == len(shapes):
        paired = linear_sum_assignment(overlap, maximize=True)[1]
        chosen = np.where(overlap[np.arange(len(faces)), paired] > _LEAST_AREA, paired, chosen)
    return [draft.regions[number] for number in chosen]


def _taken_over(draft: Draft, parent: RegionOutline, face: Shape) -> Shape:
    """Return the floor of a face that belonged to regions whose rows do not continue those of its parent."""
    others = [one for one in draft.regions if one is not parent and (one.shape & face).area > _LEAST_AREA]
    return merged([one.shape & face for one in others if not _lines_up(draft, one, parent)])


def _lines_up(draft: Draft, region: RegionOutline, other: RegionOutline) -> bool:
    """Return whether two regions have one rack type and angle, and no aisle of one runs into a row of the other."""
    if region.rack_type != other.rack_type or not is_parallel(region.angle, other.angle):
        return False
    own, others = (draft.layout.bays.take(bays_in(one, draft.layout.bays)) for one in (region, other))
    if not (own.size and others.size):
        return own.size == others.size
    across = left_of(direction(region.angle))
    aisles, other_aisles = (np.unique((bays.picks @ across).round(3)) for bays in (own, others))
    abreast = aisles[(aisles > other_aisles.min() - MEETING) & (aisles < other_aisles.max() + MEETING)]
    if not len(abreast):  # they lie side by side, and fit together only if they have always stood so
        return are_original(draft, own.joined(others))
    return bool((np.abs(abreast[:, None] - other_aisles).min(axis=1) < MEETING).mean() > 0.5)


def _with_aisles_exchanged(draft: Draft, gone: Sequence[CrossAisle], come: Sequence[CrossAisle]) -> tuple[Layout, str]:
    """Return (the layout with new cross aisles cut through its bays and without old ones, a note on closed tunnels)."""
    layout, ground = draft.layout, draft.ground
    aisles, bays = layout.aisles, layout.bays
    old = merged(grow(lines(pieces_of(gone).joined(as_aisles(gone, layout, ground)).segments), 2 * MEETING))
    crossing = aisles.take(aisles.part == Part.CROSS)
    on_it = shapely.length(shapely.intersection(lines(crossing.segments), old)) > _SHORTEST_SHARED
    aisles = aisles.take(aisles.part != Part.CROSS).joined(crossing.take(~on_it), outside(crossing.take(on_it), old))
    closed = (bays.first_level > 1) & touching(cores(bays), bands_of(pieces_of(gone))) & ~in_a_cross_aisle(bays, draft)
    layout = layout._replace(bays=bays._replace(first_level=np.where(closed, 1, bays.first_level)), aisles=aisles)
    cuts = passable(as_aisles(come, layout, ground), ground.solids, ground.site)
    in_the_way = touching(cores(layout.bays), bands_of(cuts)) & (layout.bays.first_level == 1) & ~bays.fixed
    layout = altered(layout, Alterations(removed=np.flatnonzero(in_the_way), cuts=cuts))
    note = (
        f"The {counted(int(closed.sum()), 'tunnel bay')} over it are built down to the floor." if closed.any() else ""
    )
    return layout, note


def _bays_for(draft: Draft, region: RegionOutline, freed: Shape, taken: Shape) -> Bays:
    """Return the bays that close the `freed` floor of a region: the original ones, or else more of its own rows.

    That floor includes what the region has `taken` from others.
    """
    own = draft.layout.bays.take(bays_in(region, draft.layout.bays))
    if not own.size:
        return NO_BAYS
    there = draft.original.take(shapely.contains_xy(taken, *draft.original.centre.T) & ~draft.original.fixed)
    was_alike = (is_parallel(angles_of(there), region.angle) & (there.rack_type == region.rack_type)).all()
    new = original_bays(draft, region) if was_alike and are_original(draft, own) else NO_BAYS
    new = new.take(shapely.intersects(grow(freed, MEETING), cores(new)))
    if new.size:
        return new
    laid = bands_of(pieces_of([one for one in draft.cross_aisles if one.is_laid]))
    new = Spots(draft.layout, draft.ground, shapely.difference(region.shape, merged(laid))).bays
    return new.take(bays_in(region, new) & shapely.dwithin(freed, cores(new), 0.0 if taken.is_empty else new.width))
