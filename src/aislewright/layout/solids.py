"""What closes an aisle: walls, racks that stay, and columns."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Segments, kernel
from aislewright.geometry.shapes import NO_SEGMENTS, merged, outline
from aislewright.layout.filling.spans import closings, column_boxes, free, turned, world
from aislewright.model.bays import Bays
from aislewright.model.site import Aisles, Site

_MOST_CORNERS = 16


class Solids(NamedTuple):
    """What a picker cannot walk through."""

    walls: Segments
    """The closed outline of the open floor."""
    columns: Segments
    """The edges of each column's convex hull, column after column."""
    column_starts: Ints
    picker_width: float


def solids_of(site: Site, racks: Bays) -> Solids:
    """Return the walls, rooms and columns of a site as edges, with `racks` counted as walls."""
    racks = racks.grounded
    floor = shapely.difference(site.hall, merged(racks.rows()[0].footprints())) if racks.size else site.hall
    hulls = [_hull_edges(column) for column in site.shapes("column")]
    starts = np.cumsum([0, *map(len, hulls)], dtype=np.int64)
    return Solids(outline(floor), np.concatenate([NO_SEGMENTS, *hulls]), starts, 2 * site.clearance)


def _hull_edges(column: shapely.Geometry) -> Segments:
    """Return the edges of a column's convex hull. A round one becomes a polygon of few corners around it."""
    edges = outline(shapely.convex_hull(column))
    if len(edges) <= _MOST_CORNERS:
        return edges
    turn = np.linspace(0, 2 * np.pi, _MOST_CORNERS, endpoint=False)
    normals = np.c_[np.cos(turn), np.sin(turn)]
    support = ((edges[:, :2] - edges[0, :2]) @ normals.T).max(axis=0)
    pairs = np.stack([normals, np.roll(normals, -1, axis=0)], axis=1)
    corners = np.linalg.solve(pairs, np.c_[support, np.roll(support, -1)][..., None])[..., 0] + edges[0, :2]
    return outline(shapely.convex_hull(shapely.multipoints(corners)))


def passable(aisles: Aisles, solids: Solids, site: Site, full_width: bool = False) -> Aisles:
    """Return the pieces of the aisles that walls and columns leave open to a picker, or open in their `full_width`."""
    segments, source = _passable(aisles.segments, aisles.widths(site.sizes), solids, full_width)
    return aisles.take(source)._replace(segments=segments)


@kernel
def _passable(segments: Segments, widths: Floats, solids: Solids, full_width: bool) -> tuple[Segments, Ints]:
    """Return (the open pieces, the index of the segment that each is part of)."""
    found = [(0.0, 0.0, 0.0, 0.0, 0) for _ in range(0)]
    frame = np.empty(4)
    for aisle in range(len(segments)):
        dx, dy = segments[aisle, 2] - segments[aisle, 0], segments[aisle, 3] - segments[aisle, 1]
        length = math.hypot(dx, dy)
        frame[0], frame[1], frame[2], frame[3] = segments[aisle, 0], segments[aisle, 1], dx / length, dy / length
        boxes = column_boxes(turned(solids.columns, frame), solids.column_starts)
        needed = widths[aisle] if full_width else solids.picker_width
        blocked = closings(turned(solids.walls, frame), boxes, 0.0, widths[aisle], solids.picker_width, needed)
        for start, end in free(0.0, length, blocked):
            (x0, y0), (x1, y1) = world(frame, start, 0.0), world(frame, end, 0.0)
            found.append((x0, y0, x1, y1, aisle))
    pieces, source = np.empty((len(found), 4)), np.empty(len(found), np.int64)
    for piece in range(len(found)):
        pieces[piece, 0], pieces[piece, 1], pieces[piece, 2], pieces[piece, 3], source[piece] = found[piece]
    return pieces, source
