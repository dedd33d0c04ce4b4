"""Find columns: named ones in any shape, and small detached shapes among walls and unnamed marks."""

from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Ints, Mask
from aislewright.geometry.shapes import Shapes, grow
from aislewright.model.units import counted
from aislewright.survey.cells import Boxes, clusters, extents
from aislewright.survey.roles.rules import UNKNOWN
from aislewright.survey.sketch import Sketch, edges

_LARGEST_NAMED, _LARGEST, _SMALLEST = 3.0, 1.05, 0.1
_ASSUMED = 0.3
_LEAST_SPACING, _LEAST_SPAN = 2.0, 4.7
_FEWEST_SYMBOLS = 9
_LARGEST_HEAD = 0.075  # square metres, of the circle that stands for a sprinkler


def hulls(marks: Shapes, group: Ints) -> Shapes:
    """Return the convex hull of each group of marks. The groups are numbered from 0 without gaps."""
    order = np.argsort(group, kind="stable")
    return shapely.convex_hull(shapely.geometrycollections(marks[order], indices=group[order])) if len(marks) else marks


def named_columns(marks: Shapes) -> Shapes:
    """Return a footprint for each cluster of marks on a column layer. Long marks, such as grid lines, are skipped."""
    marks = marks[extents(marks) <= _LARGEST_NAMED]
    shapes = hulls(marks, clusters(marks, 0.03))
    bare = shapely.get_dimensions(shapes) == 0
    shapes[bare] = grow(shapes[bare], _ASSUMED / 2)
    shapes = shapes[shapely.area(shapes) > 0]
    return hulls(shapes, clusters(shapes, 0.0))


def find_columns(sketch: Sketch, roles: Any, racks: Boxes) -> tuple[Shapes, Shapes, list[str]]:
    """Return (named columns, shapes that look like columns, notes), and write what was recognised into `roles`.

    Where columns are named, no piece of a wall is taken for one.
    """
    named = named_columns(sketch.shapes[(sketch.text == "") & (roles == "column")])
    guessed, notes = [named[:0]], []
    for role in (UNKNOWN,) if len(named) else ("wall", UNKNOWN):
        marks = np.flatnonzero((roles == role) & (sketch.dimension > 0))
        shapes, shape_of = _detached(sketch.shapes[marks], repeated=role == UNKNOWN)
        symbol = _symbols(shapes, racks) & (role == UNKNOWN)
        marks, shape_of = marks[shape_of >= 0], shape_of[shape_of >= 0]
        roles[marks] = np.where(symbol[shape_of], "ignore", "column")
        if symbol.any():
            notes.append(
                f"Took {counted(int(symbol.sum()), 'small shape')} on {sketch.layer_names(marks[symbol[shape_of]])} "
                "for symbols on the ceiling, as columns would not stand like that; see --layer column=NAME."
            )
        symbol[shapely.STRtree(named).query(shapes, "intersects")[0]] = True
        guessed.append(shapes[~symbol])
    return named, np.concatenate(guessed), notes


def _symbols(shapes: Shapes, racks: Boxes) -> Mask:
    """Return a mask of the shapes of a size that lie closer than columns stand, or over aisles and racks alike."""
    found, middles = np.zeros(len(shapes), bool), shapely.centroid(shapes)
    gap = np.full(len(shapes), np.inf)
    if racks.size and len(shapes):
        (shape, _), distance = shapely.STRtree(racks.shapes()).query_nearest(middles, return_distance=True)
        gap[shape] = distance
    size = clusters(shapely.points(np.log(shapely.area(shapes)), 0.0), 0.03)
    for own in (size == one for one in np.unique(size)):
        if own.sum() >= _FEWEST_SYMBOLS:
            points = shapely.get_coordinates(middles[own])
            area, girth = np.median(shapely.area(shapes[own])), np.median(shapely.length(shapes[own]))
            disc = area < _LARGEST_HEAD and 4 * np.pi * area > 0.9 * girth**2  # those over racks may be missing
            dense = np.median(KDTree(points).query(points, 3 if disc else 4)[0][:, -1]) < _LEAST_SPAN
            over_racks, over_aisles = gap[own] == 0, (gap[own] > 0.4) & (gap[own] < 1.3)
            found[own] = dense or (over_racks.mean() > 0.08 and over_aisles.mean() > 0.08)
    return found


def _detached(marks: Shapes, repeated: bool) -> tuple[Shapes, Ints]:
    """Return (small, nearly square shapes that stand by themselves, the one that each mark draws or else -1).

    If they have to be `repeated`, there must be two of a size, further apart than furniture or pallets stand.
    """
    small = np.flatnonzero(extents(marks) <= _LARGEST * 1.42)
    group = clusters(marks[small], 0.03)
    shapes = hulls(marks[small], group)
    solid = np.flatnonzero(shapely.area(shapes) > _SMALLEST**2 / 2)
    boxes = Boxes.around(shapes[solid])
    fits = (boxes.length <= _LARGEST) & (boxes.length <= (2.6 if repeated else 1.6) * boxes.depth)
    if repeated:
        _, size, count = np.unique(
            np.c_[boxes.length, boxes.depth].round(2), axis=0, return_inverse=True, return_counts=True
        )
        near = clusters(
            shapely.points(np.c_[boxes.centre[:, 0] + 1e4 * size.ravel(), boxes.centre[:, 1]]), _LEAST_SPACING
        )
        middle = shapely.get_coordinates(shapely.centroid(shapes[solid]))
        fits &= np.hypot(*(middle - boxes.centre).T) < 0.04 * boxes.length  # unlike the swing of a door
        fits &= (count[size.ravel()] >= 2) & (np.bincount(near)[near] == 1)
    else:  # a short piece of a wall is no column
        touching = shapely.STRtree(edges(np.delete(marks, small))).query(shapes[solid], "dwithin", distance=0.03)[0]
        fits[touching] = False
    number, shape_of = np.full(len(shapes), -1), np.full(len(marks), -1)
    number[solid[fits]] = np.arange(fits.sum())
    shape_of[small] = number[group]
    return shapes[solid[fits]], shape_of
