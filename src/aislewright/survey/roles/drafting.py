"""Recognise grids, dimensions, arrows and title frames by their shape, where no name tells. No unit is needed."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Ints, Mask
from aislewright.geometry.shapes import Shape, Shapes, line_segments, lines
from aislewright.survey.cells import extents
from aislewright.survey.roles.arrows import arrows
from aislewright.survey.roles.rules import UNKNOWN
from aislewright.survey.sketch import Sketch, edges, linework

_SHORTEST_AXIS = 0.1  # as a share of the longest mark
_TOUCH = 0.008  # as a share of a line's length
_MEASURE = re.compile(r"^\d[\d.,'\" /-]*(mm|cm|m|ft)?$")
_SCALE = re.compile(r"\b1\s*:\s*\d{2,4}\b|\"\s*=\s*1'")


def ignore_drafting(sketch: Sketch, roles: Any) -> None:
    """Give the role `ignore` to the unnamed marks that draw a title frame, a dimension, an arrow or a grid."""
    if not ((roles == UNKNOWN) & (sketch.dimension > 0)).any():
        return
    labels, texts = sketch.shapes[sketch.text != ""], sketch.text[sketch.text != ""]
    scales, measures = (labels[[bool(pattern.search(text)) for text in texts]] for pattern in (_SCALE, _MEASURE))
    finders: tuple[Callable[[Shapes], Mask], ...] = (
        partial(_frames, scales=scales),
        partial(_dimensions, measures=measures),
        arrows,
        partial(_grid, labels=labels),
    )
    for find in finders:
        marks = np.flatnonzero(np.isin(roles, (UNKNOWN, "wall", "rack")) & (sketch.dimension > 0))
        found = marks[find(edges(sketch.shapes[marks]))]
        roles[found[roles[found] == UNKNOWN]] = "ignore"


def bounding_frame(marks: Shapes) -> Shape | None:
    """Return a thin band along the rectangle that bounds all marks, or None if they do not draw that rectangle."""
    pieces = lines(line_segments(linework(marks)))
    if not len(pieces):
        return None
    border = shapely.oriented_envelope(shapely.multilinestrings(pieces)).boundary
    band = border.buffer(1e-4 * border.length)
    shapely.prepare(band)
    drawn = shapely.union_all(pieces[shapely.covers(band, pieces)]).length
    return band if 0 < 0.99 * border.length <= drawn else None


def _frames(marks: Shapes, scales: Shapes) -> Mask:
    """Return a mask of title frames: outer rectangles with the sheet's scale near their edge, and what joins them."""
    found = np.zeros(len(marks), bool)
    while len(scales) and (band := bounding_frame(marks[~found])) is not None:
        inside = shapely.contains(band.convex_hull, scales)
        if not (inside & shapely.dwithin(band, scales, 0.02 * band.length)).any():
            break
        found |= shapely.intersects(band, marks)
    return found


def _long_lines(marks: Shapes) -> Ints:
    """Return the indices of the single straight lines that are long enough to be grid axes or dimensions."""
    size = extents(marks)
    return np.flatnonzero((shapely.get_num_coordinates(marks) == 2) & (size > _SHORTEST_AXIS * size.max(initial=0)))


def _dimensions(marks: Shapes, measures: Shapes) -> Mask:
    """Return a mask of dimension lines, and of the lines and arrows that meet their ends.

    A dimension line has a number at its middle, and a tick or an arrow at each end.
    """
    long = _long_lines(marks)
    middles, reach = shapely.centroid(marks[long]), 0.05 * shapely.length(marks[long])
    numbered = np.unique(shapely.STRtree(measures).query(middles, "dwithin", distance=reach)[0])
    long, reach = long[numbered], reach[numbered].repeat(2) / 2
    ends = shapely.points(shapely.get_coordinates(marks[long]))
    end, met = shapely.STRtree(marks).query(ends, "dwithin", distance=reach)
    line, corners = marks[long[end // 2]], shapely.get_num_coordinates(marks[met])
    crossing = (corners == 2) & shapely.crosses(line, marks[met])
    arrow = (corners == 4) & shapely.is_closed(marks[met]) & shapely.intersects(line, marks[met])
    pointer = (crossing | arrow) & (extents(marks[met]) < 2 * reach[end])
    measuring = np.bincount(np.unique(end[pointer]) // 2, minlength=len(long)) == 2
    return _any(np.r_[long[measuring], met[measuring[end // 2] & (crossing | arrow)]], len(marks))


def _grid(marks: Shapes, labels: Shapes) -> Mask:
    """Return a mask of the axes of a structural grid, and of their bubbles.

    An axis is a long line that ends in a numbered bubble; or one that joins nothing at either end, yet runs through
    lines that do. A wall ends at another wall, or else runs through nothing.
    """
    size, corners = extents(marks), shapely.get_num_coordinates(marks)
    straight = _long_lines(marks)
    reach = _TOUCH * shapely.length(marks[straight])
    tree = shapely.STRtree(marks)
    ends = shapely.points(shapely.get_coordinates(marks[straight]))
    end, met = tree.query(ends, "dwithin", distance=reach.repeat(2))
    line, met = end[met != straight[end // 2]] // 2, met[met != straight[end // 2]]
    twin = shapely.equals(marks[straight[line]], marks[met])
    bubble = (corners[met] > 12) & shapely.is_closed(marks[met]) & (size[met] < 0.1 * size[straight[line]])
    numbered = bubble.copy()
    numbered[bubble] = _any(shapely.STRtree(labels).query(shapely.envelope(marks[met[bubble]]))[0], bubble.sum())

    free = np.flatnonzero(~_any(line[~bubble & ~twin], len(straight)))
    crossing, crossed = tree.query(marks[straight[free]], "crosses")
    axis = _any(line[numbered], len(straight))
    axis[free[crossing[~np.isin(crossed, straight[free]) & ~np.isin(crossed, straight[axis])]]] = True
    axis[np.intersect1d(free[crossing], line[bubble])] = True
    return _any(np.r_[straight[axis], met[bubble & axis[line]]], len(marks))


def _any(indices: Ints, count: int) -> Mask:
    """Return a mask of length `count` that is true at `indices`."""
    return np.bincount(indices, minlength=count) > 0
