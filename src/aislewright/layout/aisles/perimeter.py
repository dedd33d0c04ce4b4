"""Lay the centre line of the aisle around drawn racks in the middle of that aisle."""

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Points, Segments
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import Shape, left_of, lengths, line_segments, merged, outline, polygons
from aislewright.model.bays import Bays
from aislewright.model.site import Aisles, Part, Site

_RAYS = 40
_SHORTEST_SIDE = 0.5


def centred(site: Site, perimeter: Shape, racks: Bays) -> tuple[Shape, Aisles]:
    """Return the perimeter and its sides, each moved to midway between the racks and the wall that it runs between.

    A side along open floor, or in a gap of more than two aisles, stays where it is.
    """
    inner = outline(racks.rows(0.3)[0].footprints())
    outer = outline(shapely.difference(site.hall, merged(site.fixed.grounded.rows(0.3)[0].footprints())))
    widest = 2 * float(site.per_type("aisle_width").max()) + 0.01
    shapes, sides = [], []
    for polygon in shapely.orient_polygons(polygons(perimeter)):
        rings = [_centred_ring(line_segments(ring), inner, outer, widest) for ring in shapely.get_rings(polygon)]
        shapes.append(shapely.Polygon(rings[0][0], [corners for corners, _ in rings[1:]]))
        sides += [Aisles.of(np.c_[one, np.roll(one, -1, axis=0)], Part.PERIMETER, width) for one, width in rings]
    moved = shapely.MultiPolygon(shapes)
    if not sides or not moved.is_valid or not shapely.contains_xy(moved, *racks.centre.T).all():
        return perimeter, Aisles.of(outline(perimeter), Part.PERIMETER)
    return merged(shapes), sides[0].joined(*sides[1:])


def _centred_ring(sides: Segments, inner: Segments, outer: Segments, widest: float) -> tuple[Points, Floats]:
    """Return (the corners of a ring with its sides moved, the width of each side's aisle or NaN)."""
    starts, along = sides[:, :2], (sides[:, 2:] - sides[:, :2]) / lengths(sides)[:, None]
    shares = (np.arange(_RAYS) + 0.5) / _RAYS
    points = (starts[:, None] + (sides[:, 2:] - starts)[:, None] * shares[:, None]).reshape(-1, 2)
    inwards = left_of(along).repeat(_RAYS, axis=0)
    to_racks = cast(inner, points, inwards, widest)[0].reshape(-1, _RAYS).min(axis=1)
    to_wall = np.quantile(cast(outer, points, -inwards, widest)[0].reshape(-1, _RAYS), 0.25, axis=1, method="lower")
    between = (to_racks + to_wall <= widest) & (lengths(sides) > _SHORTEST_SIDE)
    shift = np.zeros(len(sides))
    shift[between] = ((to_racks[between] - to_wall[between]) / 2).round(6)
    normal, before = left_of(along), np.roll(left_of(along), 1, axis=0)
    turning = np.abs((left_of(before) * normal).sum(axis=1)) > 0.1
    steps = (normal * shift[:, None] + before * np.roll(shift, 1)[:, None]) / 2
    shifts = np.c_[np.roll(shift, 1), shift][turning, :, None]
    steps[turning] = np.linalg.solve(np.stack([before, normal], axis=1)[turning], shifts)[..., 0]
    corners = starts + steps
    if (((np.roll(corners, -1, axis=0) - corners) * along).sum(axis=1) <= 1e-3).any():  # a short side would turn round
        return starts, np.full(len(sides), np.nan)
    return corners, np.where(between, (to_racks + to_wall).round(4), np.nan)
