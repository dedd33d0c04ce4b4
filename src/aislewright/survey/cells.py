"""The small areas that lines enclose, and the rectangles among them. Nothing here depends on the unit."""

from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, Segments
from aislewright.geometry.shapes import (
    Shapes,
    bearing,
    boxes_of,
    left_of,
    lengths,
    lines,
    outline,
    polygons,
    rectangles,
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
        """The smallest rectangle around each shape, its length no less than its depth."""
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
        """Some of the rectangles."""
        return Boxes(*(column[which] for column in self))

    def joined(self, *others: "Boxes") -> "Boxes":
        """These rectangles, then the others."""
        return Boxes(*(np.concatenate(column) for column in zip(self, *others, strict=True)))

    def shapes(self, margin: float = 0.0) -> Shapes:
        """The rectangles as polygons, grown by a margin."""
        return rectangles(self.centre, self.along, self.length + 2 * margin, self.depth + 2 * margin)

    def swapped(self, which: Mask) -> "Boxes":
        """The same rectangles, with length and depth exchanged for some."""
        along = np.where(which[:, None], left_of(self.along), self.along)
        return Boxes(
            self.centre, along, np.where(which, self.depth, self.length), np.where(which, self.length, self.depth)
        )


NO_BOXES = Boxes(np.empty((0, 2)), np.empty((0, 2)), np.empty(0), np.empty(0))


def extents(shapes: Shapes) -> Floats:
    """The longer side of each shape's bounding box."""
    return np.asarray(np.ptp(shapely.bounds(shapes).reshape(-1, 2, 2), axis=1).max(axis=1))


def cells(segments: Segments, reach: float) -> Shapes:
    """The areas that segments enclose, if each is lengthened by `reach` at both ends. Tiny ones are left out."""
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


def _spliced(segments: Segments, gap: float) -> Segments:
    """Segments that continue or repeat each other, as one. That leaves far fewer crossings to work out."""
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
    """The shapes that fill most of the rectangle around them, as rectangles, and their indices."""
    solid = np.flatnonzero(shapely.area(shapes) > 1e-6 * shapely.length(shapes) ** 2)
    boxes = Boxes.around(shapes[solid])
    filled = shapely.area(shapes[solid]) >= least * boxes.area
    return boxes.take(filled), solid[filled]


def outermost(boxes: Boxes) -> Mask:
    """The rectangles that do not lie mostly within a larger one, or on an earlier one of their size."""
    shapes = boxes.shapes()
    inner, outer = shapely.STRtree(shapes).query(shapely.points(boxes.centre), "within")
    rank = np.argsort(np.argsort(-boxes.area, kind="stable"))
    kept = np.ones(boxes.size, bool)
    kept[inner[rank[outer] < rank[inner]]] = False
    return kept


def commonest(values: Floats, weights: Floats | None = None, tolerance: float = 0.01) -> float:
    """The value that has the most others within a share `tolerance` of it."""
    order = np.argsort(values)
    ordered = values[order]
    total = np.r_[0, (np.ones(len(values)) if weights is None else weights[order]).cumsum()]
    ends = np.searchsorted(ordered, ordered + tolerance * np.abs(ordered) + 1e-4, side="right")
    first = int((total[ends] - total[:-1]).argmax())
    return float(ordered[(first + ends[first] - 1) // 2])


def gaps_beside(boxes: Boxes, limit: float) -> Floats:
    """The distance from the middle of each long side to the next rectangle, where there is one within the limit."""
    sides, depth = np.concatenate([left_of(boxes.along), -left_of(boxes.along)]), np.tile(boxes.depth, 2)
    inset = 0.01 * boxes.depth.min()
    starts = np.tile(boxes.centre, (2, 1)) + sides * (depth[:, None] - inset) / 2
    gaps, _ = cast(outline(boxes._replace(depth=boxes.depth - 2 * inset).shapes()), starts, sides, limit)
    return np.maximum(gaps[np.isfinite(gaps)] - 1.5 * inset, 0)


def cast(obstacles: Segments, starts: Points, directions: Points, limit: float) -> tuple[Floats, Ints]:
    """How far each ray runs before it meets a segment, and which one: infinity and -1 if none within the limit."""
    distance, met = np.full(len(starts), np.inf), np.full(len(starts), -1)
    if not len(starts) or not len(obstacles):
        return distance, met
    ray, edge = shapely.STRtree(lines(obstacles)).query(lines(np.c_[starts, starts + limit * directions]))
    offset, side, ahead = obstacles[edge, :2] - starts[ray], obstacles[edge, 2:] - obstacles[edge, :2], directions[ray]
    with np.errstate(all="ignore"):
        cross = (left_of(ahead) * side).sum(axis=1)
        run, share = (left_of(offset) * side).sum(axis=1) / cross, (left_of(offset) * ahead).sum(axis=1) / cross
    hits = np.flatnonzero((run >= 0) & (run <= limit) & (np.abs(share - 0.5) <= 0.5 + 1e-9))
    hits = hits[np.argsort(-run[hits])]
    distance[ray[hits]], met[ray[hits]] = run[hits], edge[hits]
    return distance, met
