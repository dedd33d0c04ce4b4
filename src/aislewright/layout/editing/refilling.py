"""Clear some floor of a draft, and give it new bays and aisles or its original ones."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask
from aislewright.geometry.shapes import Shape, grow, lengths, line_segments, lines, merged
from aislewright.layout.directions import alternating, directed_like
from aislewright.layout.editing.cross_aisles import MEETING, as_aisles, pieces_of
from aislewright.layout.editing.draft import Draft, angles_of, bays_in, is_parallel
from aislewright.layout.editing.floor import bands_of, cores, have_room, touching
from aislewright.layout.naming import same_places
from aislewright.layout.standing import with_aisles_laid
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.errors import InputError
from aislewright.model.site import NO_AISLES, Aisles, Layout, Part, RegionOutline
from aislewright.model.units import counted

_SHORTEST_PIECE = 1.0


def refilled(draft: Draft, regions: Sequence[RegionOutline], before: Layout, put_back: bool = False) -> Draft:
    """Return the draft with new bays in these regions; with `put_back`, the original ones if they have that angle.

    `before` is the layout that the edit began with.
    """
    area = merged([region.shape for region in regions])
    going = np.any([bays_in(region, draft.layout.bays) for region in regions], axis=0)
    emptied = cleared(draft, area, going)
    new, filled = NO_BAYS, _filled_bays(emptied)
    for region in regions:
        back = original_bays(emptied, region) if put_back else NO_BAYS
        new = new.joined(back if back.size else filled.take(bays_in(region, filled)))
    if not new.size:
        raise InputError("No bay fits there in that way; choose another angle, or narrower aisles.")
    if put_back:
        emptied, new = _with_neighbours_back(emptied, new, regions)
    return with_bays_installed(emptied, new, area, before)


def _with_neighbours_back(draft: Draft, new: Bays, regions: Sequence[RegionOutline]) -> tuple[Draft, Bays]:
    """Return (a draft with a note, some `new` bays with the original ones beside them that have room again)."""
    filled = replace(draft, layout=draft.layout._replace(bays=draft.layout.bays.joined(new)))
    near, back = grow(merged([region.shape for region in regions]), draft.ground.site.per_type("pitch").max()), NO_BAYS
    for other in (one for one in draft.regions if one not in regions):
        own = draft.layout.bays.take(bays_in(other, draft.layout.bays))
        if own.size and are_original(draft, own):
            missing = original_bays(filled, other)
            back = back.joined(missing.take(shapely.contains_xy(near, *missing.centre.T)))
    note = f"{counted(back.size, 'drawn bay')} beside this region had room again, and came back." if back.size else ""
    return draft.having(draft.layout, note), new.joined(back)


def are_original(draft: Draft, bays: Bays) -> bool:
    """Return whether all of some bays stand where original ones did."""
    return len(same_places(draft.original, bays)) == bays.size


def cleared(draft: Draft, area: Shape, going: Mask) -> Draft:
    """Return the draft without some bays, and without the aisles that served only the racks in an area.

    The borders around the area become cross aisles, at which the new pick aisles can end.
    """
    layout, inner, outer = draft.layout, grow(area, -MEETING), grow(area, MEETING)
    on_a_border = grow(merged([region.shape.boundary for region in draft.regions]), MEETING)
    cross_aisles, stubs = [], 0
    for one in draft.cross_aisles:
        loose = shapely.difference(one.line & inner, on_a_border)
        if loose.length < _SHORTEST_PIECE:
            cross_aisles.append(one)
            continue
        stubs += 1
        rest = shapely.get_parts(shapely.difference(one.line, grow(loose, MEETING)))
        cross_aisles += [
            one._replace(corners=tuple(piece.coords)) for piece in rest if piece.length > _SHORTEST_PIECE + 4 * MEETING
        ]
    unlaid = [one for one in cross_aisles if not one.is_laid and outer.intersects(one.line)]
    crossing, picked = (layout.aisles.take(layout.aisles.part == part) for part in (Part.CROSS, Part.PICK))
    aisles = layout.aisles.take(layout.aisles.part > Part.CROSS).joined(
        outside(crossing, shapely.difference(area, on_a_border)),
        outside(picked, area),
        as_aisles(unlaid, layout, draft.ground),
    )
    tunnels = int((layout.bays.first_level[going] > 1).sum())
    notes = [
        f"{counted(tunnels, 'tunnel bay')} went with the racks that were laid out again." if tunnels else "",
        f"{counted(stubs, 'cross aisle')} that ended among those racks went with them." if stubs else "",
    ]
    laid = tuple(one._replace(is_laid=one.is_laid or one in unlaid) for one in cross_aisles)
    return replace(draft, cross_aisles=laid).having(Layout(layout.site, layout.bays.take(~going), aisles), *notes)


def outside(aisles: Aisles, area: Shape) -> Aisles:
    """Return the pieces of some aisles that lie outside an area, each pointing the way that its aisle does."""
    pieces, source = shapely.get_parts(shapely.difference(lines(aisles.segments), area), return_index=True)
    long = shapely.length(pieces) > 4 * MEETING
    if not long.any():
        return NO_AISLES
    kept, segments = aisles.take(source[long]), line_segments(shapely.simplify(pieces[long], MEETING))
    backwards = ((segments[:, 2:] - segments[:, :2]) * (kept.segments[:, 2:] - kept.segments[:, :2])).sum(axis=1) < 0
    return kept._replace(segments=np.where(backwards[:, None], segments[:, [2, 3, 0, 1]], segments))


def original_bays(draft: Draft, region: RegionOutline) -> Bays:
    """Return the original bays of a region that are missing and have room, if its aisles run as theirs did."""
    old, bays = draft.original.take(bays_in(region, draft.original)), draft.layout.bays
    if not old.size or is_parallel(angles_of(old), region.angle).mean() < 0.5:
        return NO_BAYS
    old = old.take(np.delete(np.arange(old.size), same_places(old, bays)[:, 0]))
    newer = bays.take(np.delete(np.arange(bays.size), same_places(draft.original, bays)[:, 1]))
    return old.take(have_room(old, newer) & ((old.first_level > 1) | ~in_a_cross_aisle(old, draft)))


def _filled_bays(draft: Draft) -> Bays:
    """Return new bays for all regions, as far as they have room beside those that stand."""
    ground, pieces = draft.ground, pieces_of(draft.cross_aisles)
    wanted = [
        Region((x, y), one.angle, rack_type=ground.site.types[one.rack_type].name)
        for one, (x, y) in zip(draft.regions, ground.divide(pieces.segments).inside.tolist(), strict=True)
    ]
    new = ground.fill_between(pieces.segments, pieces.width, Blueprint((), tuple(wanted))).bays
    return new.take(have_room(new, draft.layout.bays) & ~in_a_cross_aisle(new, draft))


def in_a_cross_aisle(bays: Bays, draft: Draft) -> Mask:
    """Return a mask of the bays that would stand in one of a draft's cross aisles."""
    return touching(cores(bays), bands_of(pieces_of([one for one in draft.cross_aisles if one.is_laid])))


def with_bays_installed(draft: Draft, new: Bays, area: Shape, before: Layout) -> Draft:
    """Return the draft with more bays, and aisles for them. The aisles in an `area` replace those it had `before`.

    They are one-way in turn if most of those were one-way, and otherwise two-way.
    """
    site = draft.layout.site
    on_a_depot = shapely.dwithin(new.footprints(), shapely.multipoints(site.depot_points), site.clearance)
    layout = with_aisles_laid(draft.layout._replace(bays=draft.layout.bays.joined(new.take(~on_a_depot))))
    layout = directed_like(layout, before._replace(aisles=before.aisles.take(before.aisles.part != Part.PICK)), None)
    notes = [f"{counted(int(on_a_depot.sum()), 'bay')} cannot stand where a depot is."] if on_a_depot.any() else []
    old = before.aisles.take(before.aisles.part == Part.PICK)
    inside = shapely.length(shapely.intersection(lines(old.segments), grow(area, -MEETING)))
    if one_way := int((old.one_way & (inside > _SHORTEST_PIECE)).sum()):
        if inside[old.one_way].sum() > inside.sum() / 2:
            segments = layout.aisles.segments
            is_new = shapely.length(shapely.intersection(lines(segments), area)) > lengths(segments) / 2
            layout = alternating(layout._replace(site=replace(site, depots=())), is_new)._replace(site=site)
            notes.append("The new aisles are one-way in turn, as most of the old ones were one-way.")
        else:
            notes.append(f"{counted(one_way, 'one-way aisle')} went with the old racks; the new aisles are two-way.")
    return draft.having(layout, *notes)
