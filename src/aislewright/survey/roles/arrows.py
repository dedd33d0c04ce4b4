"""Recognise arrows by their shape. No unit is needed."""

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.shapes import Shapes, left_of, line_segments
from aislewright.survey.cells import extents

_TOUCH = 0.03  # as a share of a barb's length


def arrows(marks: Shapes) -> Mask:
    """Return a mask of the lines that draw arrows: a shaft with two barbs or a triangle, or the outline of both."""
    found = np.zeros(len(marks), bool)
    corners, closed = shapely.get_num_coordinates(marks), shapely.is_closed(marks)
    outlined = np.flatnonzero(closed & (corners == 8))
    found[outlined] = _arrow_shaped(shapely.get_coordinates(marks[outlined]).reshape(-1, 8, 2)[:, :7])
    heads, barbs = _heads(marks, np.flatnonzero(~closed & (corners <= 3)), np.flatnonzero(closed & (corners == 4)))
    if not len(heads):
        return found
    tips, bases = heads[:, 0], heads[:, 1:].mean(axis=1)
    size, tree = np.hypot(*(heads[:, 1] - tips).T), shapely.STRtree(marks)
    end, met = tree.query(shapely.points(heads[:, 1:].reshape(-1, 2)), "dwithin", distance=_TOUCH * size.repeat(2))
    braced = end[(met != barbs[end // 2, 0]) & (met != barbs[end // 2, 1])] // 2  # a barb ends in the air
    head, shaft = tree.query(shapely.points(bases), "dwithin", distance=_TOUCH * size)
    behind = shapely.points(bases + (bases - tips) / 2)[head]
    fits = shapely.dwithin(marks[shaft], behind, _TOUCH * size[head]) & (extents(marks[shaft]) > 2 * size[head])
    fits &= ~np.isin(head, braced)
    found[np.r_[shaft[fits], barbs[head[fits]].ravel()]] = True
    return found


def _heads(marks: Shapes, strokes: Ints, triangles: Ints) -> tuple[Floats, Ints]:
    """Return (tip and two ends, two marks) for each pair of equal lines that meet at no more than a right angle."""
    owners = np.r_[strokes, triangles]
    points, index = shapely.get_coordinates(marks[owners], return_index=True)
    drawn = (index[:-1] == index[1:]) & (points[:-1] != points[1:]).any(axis=1)
    segments, owner = line_segments(marks[owners]), np.tile(owners[index[:-1][drawn]], 2)
    if not len(segments):
        return np.empty((0, 3, 2)), np.empty((0, 2), np.int64)
    starts, ends = np.r_[segments[:, :2], segments[:, 2:]], np.r_[segments[:, 2:], segments[:, :2]]
    length = np.hypot(*(ends - starts).T)
    key = np.c_[(starts / (1e-3 * np.median(length))).round(), (np.log(length) * 50).round()]
    order = np.lexsort(key.T)
    same = (key[order[1:]] == key[order[:-1]]).all(axis=1)
    one, other = order[:-1][same], order[1:][same]
    cosine = ((ends - starts)[one] * (ends - starts)[other]).sum(axis=1) / (length[one] * length[other])
    pointed = (cosine > -0.02) & (cosine < 0.99)
    one, other = one[pointed], other[pointed]
    return np.stack([starts[one], ends[one], ends[other]], axis=1), np.c_[owner[one], owner[other]]


def _arrow_shaped(rings: Points) -> Mask:
    """Return a mask of the rings of seven corners in which two inner corners lie two corners from a tip."""
    sides = np.roll(rings, -1, axis=1) - rings
    turns = np.sign((left_of(np.roll(sides, 1, axis=1)) * sides).sum(axis=2))
    inner, length = turns * turns.sum(axis=1, keepdims=True) < 0, np.hypot(sides[..., 0], sides[..., 1])
    even = np.abs(length - np.roll(length, 1, axis=1)) < 0.05 * length
    return np.asarray((np.roll(inner, 2, axis=1) & np.roll(inner, -2, axis=1) & even).any(axis=1))
