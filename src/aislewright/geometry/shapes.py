"""Between shapely geometries and arrays, and the square-cornered offsets that buildings need."""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Points, Segments

Shape: TypeAlias = Any
"""A shapely geometry."""
Shapes: TypeAlias = Any
"""An array of shapely geometries."""

NO_SEGMENTS: Segments = np.empty((0, 4))
_QUARTER_TURN = np.array([-1.0, 1.0])


def grow(shape: Shape, distance: float) -> Shape:
    """Return the shape offset outwards, or inwards if the distance is negative, with corners kept square."""
    with np.errstate(all="ignore"):  # GEOS divides by zero on edges that double back, and copes
        return shapely.buffer(shape, distance, cap_style="square", join_style="mitre", mitre_limit=1.5)


def closed(shape: Shape, gap: float) -> Shape:
    """Return the shape with its gaps narrower than `gap` filled."""
    return grow(grow(shape, gap / 2), -gap / 2)


def opened(shape: Shape, width: float) -> Shape:
    """Return the shape without its parts narrower than `width`."""
    return grow(grow(shape, -width / 2), width / 2)


def polygons(shape: Shape) -> Shapes:
    """Return a flat array of the non-empty polygons in any geometry or array of geometries."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return parts[(shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)]


def merged(shapes: Shapes) -> Shape:
    """Return the union of the shapes, which is an empty polygon if there are none."""
    return shapely.union_all(shapes) if len(shapes) else shapely.Polygon()


def solid(shape: Shape) -> Shapes:
    """Return the polygons of a shape, without their holes."""
    return shapely.polygons(shapely.get_exterior_ring(polygons(shape)))


def line_segments(lines: Shapes) -> Segments:
    """Return the straight pieces of line strings or rings, except those of no length."""
    corners, line = shapely.get_coordinates(lines, return_index=True)
    pieces: Segments = np.concatenate([corners[:-1], corners[1:]], axis=1)[line[:-1] == line[1:]]
    return np.ascontiguousarray(pieces[(pieces[:, :2] != pieces[:, 2:]).any(axis=1)])


def outline(shape: Shape) -> Segments:
    """Return the edges of a shape's polygons, each with the inside on its left."""
    if type(shape) is shapely.Polygon and not shapely.get_num_interior_rings(shape):  # the search's usual case
        corners = shapely.get_coordinates(shapely.orient_polygons(shape))
        edges = np.concatenate([corners[:-1], corners[1:]], axis=1)
        return edges[(corners[:-1] != corners[1:]).any(axis=1)]
    return line_segments(shapely.get_rings(shapely.orient_polygons(polygons(shape))))


def lines(segments: Segments) -> Shapes:
    """Return segments as line strings."""
    return shapely.linestrings(segments.reshape(-1, 2, 2))


def lengths(segments: Segments) -> Floats:
    """Return the length of each segment."""
    return np.hypot(segments[:, 2] - segments[:, 0], segments[:, 3] - segments[:, 1])


def path_length(corners: Any) -> float:
    """Return the length of the polyline through these points."""
    return float(np.hypot(*np.diff(corners, axis=0).T).sum())


def direction(degrees: Any) -> Points:
    """Return unit vectors at angles in degrees counter-clockwise from +x, exact at right angles."""
    radians = np.radians(degrees)
    vectors: Points = np.empty((*radians.shape, 2))
    vectors[..., 0], vectors[..., 1] = np.cos(radians), np.sin(radians)
    vectors[np.abs(vectors) < 1e-15] = 0.0
    return vectors


def bearing(vectors: Points) -> Floats:
    """Return the angles of vectors in degrees counter-clockwise from +x, from 0 up to 360."""
    angles: Floats = np.degrees(np.arctan2(vectors[..., 1], vectors[..., 0])).round(9) % 360
    return angles


def left_of(vectors: Points) -> Points:
    """Return vectors turned by 90 degrees counter-clockwise."""
    return vectors[..., ::-1] * _QUARTER_TURN


def axes_at(degrees: float) -> Floats:
    """Return a 2 × 2 matrix whose rows are the unit vector at an angle, and the one to its left."""
    x, y = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    x, y = x * (abs(x) > 1e-15), y * (abs(y) > 1e-15)
    return np.array([(x, y), (-y, x)])


def rectangles(centre: Points, along: Points, length: Any, depth: Any) -> Shapes:
    """Return rectangles as polygons, with sides of `length` in the unit direction `along` and `depth` across it."""
    forward = along * np.reshape(length, (-1, 1)) / 2
    sideways = left_of(along) * np.reshape(depth, (-1, 1)) / 2
    corners = [-forward - sideways, forward - sideways, forward + sideways, sideways - forward]
    return shapely.polygons(centre[:, None] + np.stack(corners, axis=1))


def boxes_of(shapes: Shapes) -> tuple[Points, Points, Floats, Floats]:
    """Return (centre, long direction, length, depth) of the smallest rectangle around each shape with an area."""
    origin = shapely.bounds(shapes)[:, :2]  # at survey coordinates, the fit loses digits unless it is made near zero
    corners, owner = shapely.get_coordinates(shapes, return_index=True)
    local = shapely.set_coordinates(np.array(shapes, dtype=object), corners - origin[owner])
    box = shapely.get_coordinates(shapely.oriented_envelope(local)).reshape(-1, 5, 2)
    first, second = box[:, 1] - box[:, 0], box[:, 2] - box[:, 1]
    one, other = np.hypot(*first.T), np.hypot(*second.T)
    length = np.maximum(one, other)
    along = np.where((one >= other)[:, None], first, second) / length[:, None]
    return origin + box[:, :4].mean(axis=1), along, length, np.minimum(one, other)


def main_angle(segments: Segments) -> float:
    """Return the direction, from -45 to 45 degrees, that most of the length runs along or square to."""
    if not ((segments[:, 0] != segments[:, 2]) & (segments[:, 1] != segments[:, 3])).any():  # the search's usual case
        return 0.0
    angles, weights = (bearing(segments[:, 2:] - segments[:, :2]) + 45) % 90 - 45, lengths(segments)
    bins = np.round(angles * 2).astype(np.int64) % 180
    common = np.flatnonzero(bins == np.bincount(bins, weights).argmax())
    return round(float(angles[common[weights[common].argmax()]]), 6)


def fingerprint(shapes: Shapes) -> tuple[float, ...]:
    """Return (count, total length, four sums of bounds), which change if a shape is added, removed, moved or turned."""
    shapes = np.asarray(shapes, dtype=object)
    return (len(shapes), float(shapely.length(shapes).sum()), *np.nansum(shapely.bounds(shapes), axis=0).tolist())


def same_fingerprint(one: Sequence[float], other: Sequence[float]) -> bool:
    """Return whether two fingerprints differ by rounding only."""
    return len(one) == len(other) and bool(np.allclose(one, other, rtol=1e-14, atol=2e-3))


def line_numbers(segments: Segments) -> Ints:
    """Return a number from 0 for each segment, the same for those that are pieces of one straight line."""
    if not len(segments):
        return np.empty(0, np.int64)
    normal = left_of(segments[:, 2:] - segments[:, :2]) / lengths(segments)[:, None]
    aside = np.abs(np.einsum("ijk,ik->ij", segments[None, :, :2] - segments[:, None, :2], normal))
    off = aside + 100 * np.abs(normal @ left_of(normal).T)
    return np.unique((off < 0.1).argmax(axis=1), return_inverse=True)[1]
