"""The faces into which segments divide a polygon."""

import math
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Points, Segments, kernel
from aislewright.geometry.planar import SNAP, cut, cycles, encloses


class Faces(NamedTuple):
    """The faces of a divided polygon. Each edge is listed twice, once in each direction, with the face on its left."""

    sides: Segments
    face: Ints
    """The face to the left of each side, or -1 outside the polygon."""
    source: Ints
    """The divider that each side is part of, or a negative number on the polygon's outline."""
    inside: Points
    """A point in each face: its centroid, where that is inside."""
    area: Floats


def divide(outline: Segments, dividers: Segments) -> Faces:
    """Return the faces of the polygon with this outline. Dividers may end inside it, or reach beyond it."""
    graph = cut(np.concatenate([outline, dividers]))
    starts = graph.edges.ravel()
    sides = np.concatenate([graph.points[starts], graph.points[graph.edges[:, ::-1].ravel()]], axis=1)
    face, inside, area = _label(outline, sides, cycles(sides, starts))
    return Faces(sides, face, graph.source.repeat(2) - len(outline), inside, area)


@kernel
def select(sides: Segments, labels: Ints, label: int) -> Segments:
    """Return the sides whose entry in `labels` is `label`."""
    chosen = np.empty((len(sides), 4))
    count = 0
    for side in range(len(sides)):
        if labels[side] == label:
            for column in range(4):
                chosen[count, column] = sides[side, column]
            count += 1
    return chosen[:count]


@kernel
def _measure(ring: Segments) -> tuple[float, float, float, float, float]:
    """Return a ring's (signed area, centroid x, centroid y, x and y of a point just left of its longest side)."""
    area = x = y = longest = left_x = left_y = 0.0
    for side in range(len(ring)):
        x0, y0 = ring[side, 0] - ring[0, 0], ring[side, 1] - ring[0, 1]
        x1, y1 = ring[side, 2] - ring[0, 0], ring[side, 3] - ring[0, 1]
        part = (x0 * y1 - x1 * y0) / 2
        area, x, y = area + part, x + part * (x0 + x1) / 3, y + part * (y0 + y1) / 3
        length = math.hypot(x1 - x0, y1 - y0)
        if length > longest:
            longest = length
            left_x = (x0 + x1) / 2 - 2 * SNAP * (y1 - y0) / length
            left_y = (y0 + y1) / 2 + 2 * SNAP * (x1 - x0) / length
    return area, ring[0, 0] + x / area, ring[0, 1] + y / area, ring[0, 0] + left_x, ring[0, 1] + left_y


@kernel
def _label(outline: Segments, sides: Segments, cycle: Ints) -> tuple[Ints, Points, Floats]:
    """Return (each side's face or -1, a point in each face, each face's area).

    Each counter-clockwise cycle inside the outline is a face. Any other cycle belongs to the smallest face around it.
    """
    count = 0
    for side in range(len(sides)):
        count = max(count, cycle[side] + 1)
    rings = [select(sides, cycle, number) for number in range(count)]
    face_of, inside, areas = np.full(count, -1, np.int64), np.empty((count, 2)), np.empty(count)
    faces = 0
    for number in range(count):
        area, x, y, left_x, left_y = _measure(rings[number])
        if area > SNAP and encloses(outline, left_x, left_y):
            central = encloses(rings[number], x, y) and encloses(outline, x, y)
            inside[faces, 0], inside[faces, 1] = (x, y) if central else (left_x, left_y)
            face_of[number], areas[faces] = faces, area
            faces += 1
    owner = face_of.copy()
    for number in range(count):
        _, _, _, left_x, left_y = _measure(rings[number])
        if face_of[number] < 0 and encloses(outline, left_x, left_y):
            for other in range(count):
                smaller = face_of[other] >= 0 and (owner[number] < 0 or areas[face_of[other]] < areas[owner[number]])
                if smaller and encloses(rings[other], left_x, left_y):
                    owner[number] = face_of[other]
    face = np.empty(len(sides), np.int64)
    for side in range(len(sides)):
        face[side] = owner[cycle[side]]
    return face, inside[:faces], areas[:faces]
