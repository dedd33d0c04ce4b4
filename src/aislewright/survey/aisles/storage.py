"""Decide where a new layout may put racks, and lay the aisles that every layout shares."""

from dataclasses import replace

import numpy as np
import shapely

from aislewright.geometry.compiled import Segments
from aislewright.geometry.shapes import Shape, closed, grow, left_of, lengths, merged, opened, outline, polygons
from aislewright.layout.solids import passable, solids_of
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.site import Aisles, Part, Site
from aislewright.survey.aisles.links import link_depots, link_parts
from aislewright.survey.aisles.perimeter import centred
from aislewright.travel.visibility import walkable

_SLIVER = 1e-3


def find_storage(site: Site, movable: Bays, fixed: Bays, marked: Shape | None) -> tuple[Shape, Shape]:
    """Return (the storage area, the staging space that was left out of it).

    Racks may stand wherever they are drawn, and anywhere else that is an aisle away from walls, rooms and racks that
    stay. Open floor wider than two aisles is staging space, unless the storage area is `marked`.
    """
    sizes = site.sizes
    floor = shapely.difference(site.hall, merged(fixed.rows(0.3)[0].footprints()))
    allowed = shapely.difference(grow(floor, -sizes.perimeter_width), merged(site.shapes("keep-clear")))
    racked = shapely.difference(_racked_zone(site, movable, floor), merged(site.shapes("keep-clear")))
    staging = shapely.Polygon()
    if marked is not None:
        allowed = shapely.intersection(allowed, marked)
    elif movable.size:
        staging = _staging(site, shapely.difference(floor, racked))
        allowed = shapely.difference(allowed, staging)
    area = _tidy(closed(shapely.union(allowed, racked), _SLIVER))
    half = (sizes.location_depth - _SLIVER) / 2
    parts = polygons(grow(_tidy(grow(area, -half)), half))
    if movable.size and marked is None:
        parts = parts[shapely.intersects(parts, racked)]
    parts = parts[shapely.area(parts) >= sizes.bay_width * sizes.location_depth - _SLIVER]
    return _tidy(_with_corners(merged(parts), movable, area)), staging


def _with_corners(storage: Shape, racks: Bays, area: Shape) -> Shape:
    """Return the storage area plus the corners of drawn bays that offsetting shaved off, as beside a curved wall."""
    bays, roomy = racks.footprints(), grow(storage, _SLIVER / 20)
    shapely.prepare(roomy)
    shaved = bays[~shapely.covers(roomy, bays) & shapely.contains_xy(roomy, *racks.centre.T)]
    return merged([storage, *polygons(shapely.intersection(shaved, area))]) if len(shaved) else storage


def _tidy(shape: Shape) -> Shape:
    """Return the shape without the tiny steps that rounding leaves. An offset would turn each into a bevel."""
    return shapely.simplify(shape, _SLIVER / 20)


def _staging(site: Site, open_floor: Shape) -> Shape:
    """Return the open floor that is wider than two aisles. An office that stands in it does not make it narrower."""
    width = 2 * site.per_type("aisle_width").max() + 0.01
    staging = opened(open_floor, width)
    rooms = [room for room in site.shapes("room") if shapely.dwithin(room, staging, 0.5)]
    return (
        shapely.intersection(opened(merged([open_floor, *grow(rooms, 0.3)]), width), open_floor) if rooms else staging
    )


def _racked_zone(site: Site, racks: Bays, floor: Shape) -> Shape:
    """Return the area of the racks, the aisles between them, and the notches between the ends of angled rows."""
    aisle = site.per_type("aisle_width").max()
    zone = _tidy(grow(_tidy(merged(grow(racks.rows(0.3)[0].footprints(), aisle + 0.005))), -aisle - 0.005))
    notches = polygons(shapely.difference(shapely.convex_hull(polygons(zone)), zone))
    shallow = shapely.is_empty(shapely.buffer(notches, -site.sizes.pitch / 3)) & (
        shapely.get_num_coordinates(notches) > 5
    )
    return shapely.intersection(closed(merged([zone, *notches[shallow]]), _SLIVER), floor)


def front_lines(bays: Bays, gap: float = 0.3) -> Segments:
    """Return the aisle centre line in front of each row. Bays that are at most `gap` apart form a row."""
    rows = bays.rows(gap)[0]
    half = left_of(rows.facing) * rows.width[:, None] / 2
    return np.c_[rows.picks - half, rows.picks + half]


def with_walkways(site: Site, drawn: Bays = NO_BAYS) -> Site:
    """Return the site with a perimeter aisle around its storage area, and ways to the depots and the fixed racks.

    With `drawn` racks, it is the aisle as it runs around those.
    """
    storage, fixed = site.storage, site.fixed
    perimeter = _tidy(grow(storage, site.sizes.perimeter_width / 2))
    ring = Aisles.of(outline(perimeter), Part.PERIMETER)
    if drawn.size:
        perimeter, ring = centred(site, perimeter, drawn)
        storage = shapely.intersection(storage, grow(perimeter, -site.clearance - _SLIVER))
    aisles = ring.joined(Aisles.of(front_lines(fixed), Part.PICK))
    aisles = passable(aisles, solids_of(site, fixed), site)
    aisles = aisles.take(lengths(aisles.segments) > _SLIVER)
    floor = walkable(site, fixed)
    aisles = link_parts(aisles, shapely.difference(floor, grow(storage, site.clearance)))
    return replace(site, perimeter=perimeter, walkways=link_depots(aisles, site.depot_points, floor))
