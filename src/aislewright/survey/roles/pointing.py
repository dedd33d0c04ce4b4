"""Rules that point at a shape instead of naming a layer: `@X,Y` is one shape, and `like@X,Y` all of its kind."""

import re
from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Ints, Mask
from aislewright.model.typed import numbers
from aislewright.survey.cells import clusters, extents
from aislewright.survey.sketch import Sketch, edges

_REACH = 0.004  # as a share of the sheet
_ALIKE = 0.02
_LARGEST_SYMBOL, _WHOLE_SHEET = 0.25, 0.9  # as shares of the sheet


class Pointer(NamedTuple):
    """A point on a shape or in it, in the drawing's coordinates."""

    x: float
    y: float
    alike: bool = False
    """Whether all shapes like that one are meant."""

    def __str__(self) -> str:
        return f"{'like' if self.alike else ''}@{self.x:.12g},{self.y:.12g}"


def pointer_in(pattern: str) -> Pointer | None:
    """Return the pointer that a rule's pattern spells, or None if it is a name."""
    match = re.fullmatch(r"(like)?@([-+.\d].*,.*)", pattern)
    if not match:
        return None
    x, y = numbers(match[2], "@X,Y or like@X,Y", 2)
    return Pointer(x, y, bool(match[1]))


def pointed_at(sketch: Sketch, among: Mask, pointer: Pointer, may_be_the_hall: bool) -> Ints:
    """Return the marks, `among` some, that draw the shapes meant. There are none if the point is on nothing.

    A shape is the line at the point, or else the smallest outline around it, with the lines that continue it, the rest
    of its block, and what is drawn inside it. Shapes are alike if they have the same layer, block and size. A point on
    open floor means the outline around most of the drawing only if it `may_be_the_hall`.
    """
    marks = np.flatnonzero(among & (sketch.text == ""))
    if not len(marks):
        return marks
    shapes, point = sketch.shapes[marks], shapely.Point(pointer[:2])
    sheet = float(np.ptp(np.quantile(shapely.bounds(shapes).reshape(-1, 2), (0.005, 0.995), axis=0), axis=0).max())
    distance, around = shapely.distance(edges(shapes), point), shapely.contains(shapes, point)
    near = distance <= _REACH * sheet
    if not may_be_the_hall:
        held = np.bincount(shapely.STRtree(shapes).query(shapes[around], "intersects")[0], minlength=around.sum())
        is_large = extents(shapes[around]) > _LARGEST_SYMBOL * sheet
        around[around] = ~(is_large & ((held > len(shapes) / 2) | (extents(shapes[around]) > _WHOLE_SHEET * sheet)))
    if not (near | around).any():
        return marks[:0]
    if near.any():  # on the line between two bays, the one that holds the point
        hit = np.lexsort((~around, (distance / (1e-6 * sheet or 1)).round()))[0]
    else:
        hit = np.where(around, shapely.area(shapes), np.inf).argmin()
    own = sketch.take(marks)
    own_layer = own.layer == own.layer[hit]
    chosen = np.arange(len(marks)) == hit
    if pointer.alike:
        sizes = np.c_[shapely.length(shapes), np.sqrt(shapely.area(shapes))]
        chosen = own_layer & (np.abs(sizes - sizes[hit]) <= _ALIKE * sizes[hit]).all(axis=1)
    return marks[_whole(own, chosen, own_layer, sheet)]


def _whole(sketch: Sketch, chosen: Mask, own_layer: Mask, sheet: float) -> Mask:
    """Return a mask of the chosen marks, and of those that belong to the same shapes."""
    shapes, chosen = sketch.shapes, chosen.copy()
    loose = np.flatnonzero(own_layer & (sketch.dimension == 1))
    if chosen[loose].any():
        chain = clusters(shapely.boundary(shapes[loose]), 1e-6 * sheet)
        chosen[loose] = np.isin(chain, chain[chosen[loose]])
    group = sketch.group[chosen][0]
    members = shapes[sketch.group == group]
    span = extents(np.array([shapely.geometrycollections(members)]))[0]
    if group >= 0 and span <= min(_LARGEST_SYMBOL * sheet, 3 * extents(members).max()):
        chosen |= np.isin(sketch.group, sketch.group[chosen]) & (sketch.group >= 0)
    small = chosen & (sketch.dimension == 2) & (extents(shapes) < _LARGEST_SYMBOL * sheet)
    details = np.flatnonzero(own_layer)
    chosen[details[shapely.STRtree(shapes[details]).query(shapes[small], "covers")[1]]] = True
    return chosen
