"""Find columns: named ones in any shape, and small detached shapes among walls and unnamed marks."""

import numpy as np
import shapely

from aislewright.geometry.compiled import Ints, Mask
from aislewright.geometry.shapes import Shapes, grow
from aislewright.survey.cells import Boxes, extents
from aislewright.survey.racks.footprints import clusters
from aislewright.survey.sketch import edges

_LARGEST_NAMED, _LARGEST, _SMALLEST = 3.0, 1.05, 0.1
_ASSUMED = 0.3
_LEAST_SPACING = 2.0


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


def detached_columns(marks: Shapes, repeated: bool) -> tuple[Shapes, Mask]:
    """Return (small, nearly square shapes that stand by themselves, mask of the marks that draw them).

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
    used = np.zeros(len(marks), bool)
    used[small[np.isin(group, solid[fits])]] = True
    return shapes[solid[fits]], used
