"""The small areas that lines enclose, and the rectangles among them. Nothing here depends on the unit."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, Segments
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import (
    Shapes,
    bearing,
    boxes_of,
    left_of,
    lengths,
    line_segments,
    lines,
    merged,
    outline,
    polygons,
    rectangles,
    solid,
)


class Boxes(NamedTuple):
    """Rectangles."""

    centre: Points
    along: Points
    """The unit vector along `length`."""
    length: Floats
    depth: Floats

    @classmethod
    def around(cls, shapes: Shapes) -> "Boxes":
        """Return the smallest rectangle around each shape, its length no less than its depth."""
        return cls(*boxes_of(shapes)) if len(shapes) else NO_BOXES

    @property
    def size(self) -> int:
        """The number of rectangles."""
        return len(self.length)

    @property
    def area(self) -> Floats:
        """The area of each."""
        return self.length * self.depth

    def take(self, which: Ints | Mask) -> "Boxes":
        """Return the rectangles that indices or a mask select."""
        return Boxes(*(column[which] for column in self))

    def joined(self, *others: "Boxes") -> "Boxes":
        """Return these rectangles, followed by the others."""
        return Boxes(*(np.concatenate(column) for column in zip(self, *others, strict=True)))

    def shapes(self, margin: float = 0.0) -> Shapes:
        """Return the rectangles as polygons, grown by `margin` on every side."""
        return rectangles(self.centre, self.along, self.length + 2 * margin, self.depth + 2 * margin)

    def swapped(self, which: Mask) -> "Boxes":
        """Return the same rectangles, with length and depth exchanged for those in the mask."""
        along = np.where(which[:, None], left_of(self.along), self.along)
        return Boxes(
            self.centre, along, np.where(which, self.depth, self.length), np.where(which, self.length, self.depth)
        )


NO_BOXES = Boxes(np.empty((0, 2)), np.empty((0, 2)), np.empty(0), np.empty(0))


def extents(shapes: Shapes) -> Floats:
    """Return the length of the longer side of each shape's bounding box."""
    return np.asarray(np.ptp(shapely.bounds(shapes).reshape(-1, 2, 2), axis=1).max(axis=1))


def clusters(shapes: Shapes, gap: float) -> Ints:
    """Return each shape's cluster number, from 0. Shapes that are linked by gaps of at most `gap` share one."""
    one, other = shapely.STRtree(shapes).query(shapes, "dwithin", distance=gap)
    return groups_of(one, other, len(shapes))


def groups_of(one: Ints, other: Ints, count: int) -> Ints:
    """Return a group number, from 0, for each of `count` things. Each in `one` shares that of its mate in `other`."""
    links = coo_array((np.ones(len(one), bool), (one, other)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)


def near_values(values: Floats, gap: float) -> Ints:
    """Return a group number, from 0, for each value. Values that are linked by steps of at most `gap` share one."""
    order, group = np.argsort(values), np.zeros(len(values), np.int64)
    group[order[1:]] = (np.diff(values[order]) > gap).cumsum()
    return group


def cells(segments: Segments, reach: float) -> Shapes:
    """Return the polygons that segments enclose, once each segment is lengthened by `reach` at both ends.

    Segments no longer than 6 × `reach` are left out.
    """
    segments = segments[lengths(segments) > 6 * reach]
    if not len(segments):
        return np.empty(0, dtype=object)
    origin = segments[0, :2]  # at survey coordinates, too few digits are left for the crossings
    segments = _spliced(segments - np.tile(origin, 2), reach)
    stretch = (segments[:, 2:] - segments[:, :2]) * (reach / lengths(segments))[:, None]
    noded = shapely.union_all(
        shapely.multilinestrings(lines(segments + np.c_[-stretch, stretch])), grid_size=reach / 100
    )
    return shapely.transform(polygons(shapely.polygonize([noded])), lambda points: points + origin)


def areas(marks: Shapes) -> Shapes:
    """Return the polygons that marks outline. A ring inside another is a hole in it."""
    loose = line_segments(marks[shapely.get_dimensions(marks) == 1])
    rings = np.concatenate([marks[shapely.get_dimensions(marks) == 2], solid(merged(cells(loose, 0.02)))])
    outer, inner = shapely.STRtree(rings).query(rings, "contains_properly")
    depth = np.bincount(inner, minlength=len(rings))
    holes = [rings[inner[(outer == ring) & (depth[inner] == depth[ring] + 1)]] for ring in range(len(rings))]
    shapes = [
        shapely.difference(ring, merged(own)) if len(own) else ring for ring, own in zip(rings, holes, strict=True)
    ]
    return np.array(shapes, dtype=object)[depth % 2 == 0]


def _spliced(segments: Segments, gap: float) -> Segments:
    """Return the segments, with collinear ones up to `gap` apart joined. That leaves far fewer crossings to find."""
    backwards = (segments[:, 2:] - segments[:, :2]) @ (1, 0.31) < 0
    segments = np.where(backwards[:, None], segments[:, [2, 3, 0, 1]], segments)
    vectors = segments[:, 2:] - segments[:, :2]
    _, heading = np.unique(bearing(vectors).round(2) % 360, return_inverse=True)
    along = np.c_[np.bincount(heading, vectors[:, 0]), np.bincount(heading, vectors[:, 1])]
    along = (along / np.hypot(*along.T)[:, None])[heading]
    low, high = (segments[:, :2] * along).sum(axis=1), (segments[:, 2:] * along).sum(axis=1)
    offset = ((segments[:, :2] * left_of(along)).sum(axis=1) / gap * 20).round()
    order = np.lexsort((low, offset, heading))
    line = np.r_[0, (np.diff(heading[order]) != 0) | (np.diff(offset[order]) != 0)].cumsum()
    shift = line * (high.max() - low.min() + 2 * gap)  # so that one running maximum serves all lines
    low, high = low[order] + shift, high[order] + shift
    reached = np.maximum.accumulate(high)
    farthest = np.maximum.accumulate(np.where(high == reached, np.arange(len(high)), 0))
    starts = np.r_[True, low[1:] > reached[:-1] + gap]
    return np.c_[segments[order[starts], :2], segments[order[farthest[np.r_[starts[1:], True]]], 2:]]


def rectangular(shapes: Shapes, least: float = 0.9) -> tuple[Boxes, Ints]:
    """Return (rectangles, indices) of the shapes that fill at least a share `least` of the rectangle around them."""
    solid = np.flatnonzero(shapely.area(shapes) > 1e-6 * shapely.length(shapes) ** 2)
    boxes = Boxes.around(shapes[solid])
    filled = shapely.area(shapes[solid]) >= least * boxes.area
    return boxes.take(filled), solid[filled]


def outermost(boxes: Boxes) -> Mask:
    """Return a mask of the rectangles whose centre is not in a larger one, or in an earlier one of the same area."""
    shapes = boxes.shapes()
    inner, outer = shapely.STRtree(shapes).query(shapely.points(boxes.centre), "within")
    rank = np.argsort(np.argsort(-boxes.area, kind="stable"))
    kept = np.ones(boxes.size, bool)
    kept[inner[rank[outer] < rank[inner]]] = False
    return kept


def gaps_beside(boxes: Boxes, limit: float) -> Floats:
    """Return the distance from the middle of each long side to the next rectangle, leaving out those over `limit`."""
    sides, depth = np.concatenate([left_of(boxes.along), -left_of(boxes.along)]), np.tile(boxes.depth, 2)
    inset = 0.01 * boxes.depth.min()
    starts = np.tile(boxes.centre, (2, 1)) + sides * (depth[:, None] - inset) / 2
    gaps, _ = cast(outline(boxes._replace(depth=boxes.depth - 2 * inset).shapes()), starts, sides, limit)
    return np.maximum(gaps[np.isfinite(gaps)] - 1.5 * inset, 0)
