"""Decide where a new layout may put racks."""

import shapely

from aislewright.geometry.shapes import Shape, closed, grow, merged, opened, polygons
from aislewright.layout.aisles.walkways import SLIVER, tidy
from aislewright.model.bays import Bays
from aislewright.model.site import Site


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
    area = tidy(closed(shapely.union(allowed, racked), SLIVER))
    half = (sizes.location_depth - SLIVER) / 2
    parts = polygons(grow(tidy(grow(area, -half)), half))
    if movable.size and marked is None:
        parts = parts[shapely.intersects(parts, racked)]
    parts = parts[shapely.area(parts) >= sizes.bay_width * sizes.location_depth - SLIVER]
    return tidy(_with_corners(merged(parts), movable, area)), staging


def _with_corners(storage: Shape, racks: Bays, area: Shape) -> Shape:
    """Return the storage area plus the corners of drawn bays that offsetting shaved off, as beside a curved wall."""
    bays, roomy = racks.footprints(), grow(storage, SLIVER / 20)
    shapely.prepare(roomy)
    shaved = bays[~shapely.covers(roomy, bays) & shapely.contains_xy(roomy, *racks.centre.T)]
    return merged([storage, *polygons(shapely.intersection(shaved, area))]) if len(shaved) else storage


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
    zone = tidy(grow(tidy(merged(grow(racks.rows(0.3)[0].footprints(), aisle + 0.005))), -aisle - 0.005))
    notches = polygons(shapely.difference(shapely.convex_hull(polygons(zone)), zone))
    shallow = shapely.is_empty(shapely.buffer(notches, -site.sizes.pitch / 3)) & (
        shapely.get_num_coordinates(notches) > 5
    )
    return shapely.intersection(closed(merged([zone, *notches[shallow]]), SLIVER), floor)
