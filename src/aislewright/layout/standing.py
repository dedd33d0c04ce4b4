"""What a search or an edit needs of a layout that stands: its ground, its blueprint, and its aisles laid again."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask, Segments
from aislewright.geometry.modes import commonest
from aislewright.geometry.planar import SNAP
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import bearing, closed, direction, grow, left_of, lengths, line_segments, lines, merged
from aislewright.layout.aisles.network import complete_network
from aislewright.layout.aisles.walkways import with_walkways
from aislewright.layout.building import check_bay_count
from aislewright.layout.fill import Ground, face_polygons
from aislewright.model.blueprint import Blueprint, Point, Region
from aislewright.model.design import Design, bays_of, site_of
from aislewright.model.errors import InputError
from aislewright.model.site import DRAWN, Aisles, Layout, Part, Site

_ON_THE_LINE = 0.02


def ground_of(design: Design) -> Ground:
    """Return a design's site, ready to be filled with other layouts."""
    return Ground(with_walkways(site_to_fill(design)))


def site_to_fill(design: Design) -> Site:
    """Return a design's site, on which the bays of rack types without a zone stay where they are."""
    if design.storage.empty:
        raise InputError(
            "No floor is left for a new layout; mark where racks may stand with --layer storage=NAME, or narrow "
            "the aisles."
        )
    site, bays = site_of(design), bays_of(design)
    left, _, right, _ = site.storage.bounds
    check_bay_count(right - left, site.storage.area / (right - left), site.sizes)
    strays = strays_of(design)
    if strays.any():
        rows = bays.take(strays).rows(0.3)[0].footprints()
        storage = shapely.difference(site.storage, merged(grow(rows, site.sizes.perimeter_width)))
        fixed = bays.take(strays | bays.fixed)
        site = replace(site, storage=storage, fixed=fixed._replace(fixed=np.ones(fixed.size, bool)))
    return site


def strays_of(design: Design) -> Mask:
    """Return a mask of the bays of types that have no zone. They stay where they are in a rebuild."""
    racks = design.racks
    return (~racks["fixed"].astype(bool) & ~racks["type"].isin(design.regions["type"])).to_numpy() & (
        len(design.regions) > 0
    )


def blueprints_of(layout: Layout, ground: Ground) -> tuple[Blueprint, Blueprint]:
    """Return a layout's own blueprint twice: with its rows packed again, and with its bays pinned where they are."""
    bays, types = layout.bays.take(~layout.bays.fixed), layout.site.types
    angles = (bearing(bays.facing) + 90).round(6) % 180
    packed, pinned = [], []
    for shape, angle, kind in layout.regions:
        own = shapely.contains_xy(shape, *bays.centre.T) & (np.abs((angles - angle + 90) % 180 - 90) < 0.1)
        if not (own := own & (bays.rack_type == kind)).any():
            continue
        sizes, name = types[kind].sizes, types[kind].name if kind else None
        picks = (bays.centre + bays.facing * (sizes.aisle_width + bays.depth[:, None]) / 2)[own]
        at = bays.centre[own][own.sum() // 2]
        across = (picks - at) @ left_of(direction(angle))
        phase = (across - across[0] + 0.005) % sizes.pitch
        typical = int(np.abs(phase - commonest(phase, tolerance=0.0)).argmin())
        packed.append(Region((at[0], at[1]), angle, offset=float(across[typical]), rack_type=name))
        pinned.append(Region((at[0], at[1]), angle, (picks[typical, 0], picks[typical, 1]), rack_type=name))
    segments = layout.aisles.segments[layout.aisles.part == Part.CROSS]
    borders = zone_borders(layout)
    drawn = shapely.multilinestrings(lines(segments))
    borders = borders[~shapely.dwithin(drawn, shapely.points((borders[:, :2] + borders[:, 2:]) / 2), _ON_THE_LINE)]
    cross_aisles = run_to_the_perimeter(np.concatenate([segments, borders]), layout, ground)
    unnamed = (Region((ground.depot[0], ground.depot[1]), 90.0),)
    return (
        Blueprint(cross_aisles, tuple(packed) or unnamed, DRAWN),
        Blueprint(cross_aisles, tuple(pinned) or unnamed, DRAWN),
    )


def zoning_of(layout: Layout, ground: Ground) -> Blueprint:
    """Return a blueprint whose cross aisles are the borders between a layout's zones, with a region for each zone."""
    zoning = Blueprint(run_to_the_perimeter(zone_borders(layout), layout, ground), ())
    faces, regions = ground.divide(zoning.segments), list(layout.regions)
    outlines = np.array([region.shape for region in regions], dtype=object)
    zones = []
    for face, (x, y) in zip(face_polygons(faces), faces.inside.tolist(), strict=True):
        largest = regions[int(shapely.area(shapely.intersection(face, outlines)).argmax())]
        zones.append(Region((x, y), largest.angle, rack_type=layout.site.types[largest.rack_type].name))
    return replace(zoning, regions=tuple(zones))


def zone_borders(layout: Layout) -> Segments:
    """Return the straight lines along which zones of different rack types meet."""
    regions = list(layout.regions)
    kinds = {region.rack_type for region in regions}
    zones = [closed(merged([region.shape for region in regions if region.rack_type == kind]), 0.01) for kind in kinds]
    shared = [
        shapely.line_merge(one.boundary & grow(other, _ON_THE_LINE / 10)) for one, other in combinations(zones, 2)
    ]
    pieces = shapely.get_parts(shapely.simplify(np.array(shared, dtype=object), _ON_THE_LINE))
    segments = line_segments(pieces[shapely.get_dimensions(pieces) == 1])
    along = (segments[:, 2:] - segments[:, :2]) / lengths(segments)[:, None]
    return (segments + 0.1 * _ON_THE_LINE * np.c_[-along, along])[lengths(segments) > 10 * _ON_THE_LINE]


def run_to_the_perimeter(segments: Segments, layout: Layout, ground: Ground) -> tuple[tuple[Point, Point], ...]:
    """Return cross aisles, with each end that meets the layout's own perimeter aisle run on to the site's."""
    ring = shapely.multilinestrings(lines(layout.aisles.segments[layout.aisles.part == Part.PERIMETER]))
    segments, along = segments.copy(), (segments[:, 2:] - segments[:, :2]) / lengths(segments)[:, None]
    for end, outwards in ((slice(0, 2), -along), (slice(2, 4), along)):
        ends = shapely.points(segments[:, end])
        short = shapely.dwithin(ring, ends, _ON_THE_LINE) & shapely.contains(grow(ground.site.perimeter, -SNAP), ends)
        run = cast(ground.perimeter, segments[:, end], outwards, 4 * layout.site.per_type("aisle_width").max())[0]
        segments[:, end] += outwards * np.where(short & np.isfinite(run), run, 0.0)[:, None]
    return tuple(((x0, y0), (x1, y1)) for x0, y0, x1, y1 in segments.tolist())


def with_aisles_laid(layout: Layout) -> Layout:
    """Return a layout in which bays were installed, with its aisles ending at those and new ones before them.

    If they narrow the aisle around the racks, that moves outwards; if it is still wide enough, it takes its new width.
    """
    site, bays, aisles = layout.site, layout.bays, layout.aisles
    rows, ring = shapely.STRtree(bays.take(~bays.fixed).rows()[0].footprints()), aisles.part == Part.PERIMETER
    margin = np.minimum(aisles.widths(site.sizes)[ring], site.sizes.perimeter_width) / 2 - 0.1
    narrowed = rows.query(lines(aisles.segments[ring]), "dwithin", margin).size
    if narrowed:
        laid = with_walkways(site, bays.take(~bays.fixed))
        kept = aisles.take((aisles.part == Part.CROSS) | ((aisles.part == Part.PICK) & aisles.one_way))
        longer = np.array(run_to_the_perimeter(kept.segments, layout, Ground(laid)), dtype=float).reshape(-1, 4)
        aisles = laid.walkways.joined(kept._replace(segments=longer))
    else:
        sides, width = lines(aisles.segments[ring]), aisles.width.copy()
        strips = shapely.buffer(sides, aisles.widths(site.sizes)[ring] / 2 - SNAP, cap_style="flat")
        side, row = rows.query(strips, "intersects")
        clear = shapely.distance(sides[side], rows.geometries[row])
        np.minimum.at(width, np.flatnonzero(ring)[side], (2 * clear).round(4))
        aisles = aisles._replace(width=width)
    aisles = aisles.take((aisles.part != Part.PICK) | aisles.one_way)
    return layout._replace(aisles=_without_stubs(complete_network(site, bays, aisles), layout))


def _without_stubs(aisles: Aisles, layout: Layout) -> Aisles:
    """Return the aisles without the pieces of cross aisle that lead from a pick aisle only to the racks beside it."""
    longest = layout.site.per_type("aisle_width").max()
    short = np.flatnonzero((aisles.part == Part.CROSS) & (lengths(aisles.segments) <= longest + SNAP))
    ends = shapely.points(aisles.segments[short].reshape(-1, 2))
    met = shapely.STRtree(lines(aisles.segments)).query(ends, "dwithin", 2 * SNAP)[0]
    is_loose = np.bincount(met, minlength=len(ends)) < 2  # each end meets its own aisle
    return aisles.take(np.delete(np.arange(len(aisles.part)), short[is_loose.reshape(-1, 2).any(axis=1)]))
