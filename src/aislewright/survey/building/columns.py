"""Find columns: named ones in any shape, and small detached shapes among walls and unnamed marks."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Ints, Mask
from aislewright.geometry.shapes import Shapes, grow
from aislewright.model.units import counted
from aislewright.survey.building.symbols import on_the_ceiling, places_of
from aislewright.survey.cells import Boxes, clusters, extents, near_values
from aislewright.survey.roles.rules import UNKNOWN
from aislewright.survey.sketch import Sketch, edges

_LARGEST_NAMED, _LARGEST, _SMALLEST = 3.0, 1.05, 0.1
_ASSUMED = 0.3
_LONGEST_SYMBOL = 2.5
_DIAGONAL = 1.42
_TOUCHING = 0.03
_LEAST_SPACING = 2.0
_ALIKE = 0.03  # as a share of a size


class Columns(NamedTuple):
    """The columns of a sketch."""

    named: Shapes
    guessed: Shapes
    """The shapes that only look like columns."""
    notes: tuple[str, ...]


NO_COLUMNS = Columns(np.empty(0, dtype=object), np.empty(0, dtype=object), ())


class _Small(NamedTuple):
    """Small shapes, and the marks that draw them."""

    shapes: Shapes
    boxes: Boxes
    marks: Ints
    shape_of: Ints
    """The shape that each of those marks belongs to."""


def hulls(marks: Shapes, group: Ints) -> Shapes:
    """Return the convex hull of each group of marks. The groups are numbered from 0 without gaps."""
    order = np.argsort(group, kind="stable")
    return shapely.convex_hull(shapely.geometrycollections(marks[order], indices=group[order])) if len(marks) else marks


def named_columns(marks: Shapes) -> Shapes:
    """Return a footprint for each cluster of marks on a column layer. Long marks, such as grid lines, are skipped."""
    marks = marks[extents(marks) <= _LARGEST_NAMED]
    shapes = hulls(marks, clusters(marks, _TOUCHING))
    bare = shapely.get_dimensions(shapes) == 0
    shapes[bare] = grow(shapes[bare], _ASSUMED / 2)
    shapes = shapes[shapely.area(shapes) > 0]
    return hulls(shapes, clusters(shapes, 0.0))


def find_columns(sketch: Sketch, roles: Any, racks: Boxes) -> Columns:
    """Return the columns, and write what was recognised into `roles`.

    Where columns are named, no piece of a wall is taken for one. Symbols on the ceiling get the role `ignore`.
    """
    named = named_columns(sketch.shapes[(sketch.text == "") & (roles == "column")])
    in_walls = named[:0] if len(named) else _among_walls(sketch, roles)
    unnamed, notes = _among_unnamed(sketch, roles, racks)
    unnamed = np.delete(unnamed, shapely.STRtree(named).query(unnamed, "intersects")[0])
    if in_aisles := int((places_of(unnamed, racks).aisle >= 0).sum()):
        notes.append(
            f"Of the shapes that are taken for columns, {counted(in_aisles, 'stands', 'stand')} in an aisle; "
            "for what hangs from the ceiling, give --layer ignore=NAME."
        )
    return Columns(named, np.concatenate([in_walls, unnamed]), tuple(notes))


def _among_walls(sketch: Sketch, roles: Any) -> Shapes:
    """Return the small, nearly square shapes on the walls' layers that touch no wall, and give them their role."""
    marks = np.flatnonzero((roles == "wall") & (sketch.dimension > 0))
    small = _small(sketch, marks, _LARGEST)
    fits = (small.boxes.length <= _LARGEST) & (small.boxes.length <= 1.6 * small.boxes.depth)
    walls = edges(sketch.shapes[marks[extents(sketch.shapes[marks]) > _DIAGONAL * _LARGEST]])
    fits[shapely.STRtree(walls).query(small.shapes, "dwithin", distance=_TOUCHING)[0]] = False
    roles[small.marks[fits[small.shape_of]]] = "column"
    return small.shapes[fits]


def _among_unnamed(sketch: Sketch, roles: Any, racks: Boxes) -> tuple[Shapes, list[str]]:
    """Return (the unnamed shapes that look like columns, a note on symbols), and give both their roles."""
    marks = _unnamed(sketch, roles, racks)
    small = _small(sketch, marks, _LARGEST)
    columnar = _columnar(small)
    symbol = _symbols(sketch, small, columnar, racks)
    column = columnar & ~symbol
    roles[small.marks[column[small.shape_of]]] = "column"
    symbols, count = small.marks[symbol[small.shape_of]], int(symbol.sum())
    roles[symbols] = "ignore"
    if racks.size:  # strip lights are longer than any column
        long = _small(sketch, marks[~np.isin(roles[marks], ("column", "ignore"))], _LONGEST_SYMBOL)
        symbol = _symbols(sketch, long, np.zeros(len(long.shapes), bool), racks)
        symbols, count = np.r_[symbols, long.marks[symbol[long.shape_of]]], count + int(symbol.sum())
        roles[symbols] = "ignore"
    if not count:
        return small.shapes[column], []
    note = (
        f"Took {counted(count, 'small shape')} on {sketch.layer_names(symbols)} "
        "for symbols on the ceiling, as columns would not stand like that; see --layer column=NAME."
    )
    return small.shapes[column], [note]


def _unnamed(sketch: Sketch, roles: Any, racks: Boxes) -> Ints:
    """Return the unnamed marks, with the small ones of their layers that count as racks only for lying on them."""
    drawn = sketch.dimension > 0
    unnamed = drawn & (roles == UNKNOWN)
    if racks.size:
        of_all, of_unnamed = (
            np.bincount(sketch.layer[some], minlength=len(sketch.layers)) for some in (drawn, unnamed)
        )
        on_racks = np.flatnonzero(drawn & (roles == "rack") & (of_unnamed > of_all / 4)[sketch.layer])
        unnamed[on_racks] = extents(sketch.shapes[on_racks]) < 0.7 * racks.length.min()
    return np.flatnonzero(unnamed)


def _small(sketch: Sketch, marks: Ints, side: float) -> _Small:
    """Return the shapes with an area that touching marks draw, of the marks that fit a square with this `side`."""
    marks = marks[extents(sketch.shapes[marks]) <= _DIAGONAL * side]
    group = clusters(sketch.shapes[marks], _TOUCHING)
    shapes = hulls(sketch.shapes[marks], group)
    solid = shapely.area(shapes) > _SMALLEST**2 / 2
    shape_of = (solid.cumsum() - 1)[group[solid[group]]]
    return _Small(shapes[solid], Boxes.around(shapes[solid]), marks[solid[group]], shape_of)


def _columnar(small: _Small) -> Mask:
    """Return a mask of the stout, symmetric shapes of which there are two of a size, further apart than furniture."""
    boxes = small.boxes
    _, size, count = np.unique(
        np.c_[boxes.length, boxes.depth].round(2), axis=0, return_inverse=True, return_counts=True
    )
    size = size.ravel()
    near = clusters(shapely.points(np.c_[boxes.centre[:, 0] + 1e4 * size, boxes.centre[:, 1]]), _LEAST_SPACING)
    middle = shapely.get_coordinates(shapely.centroid(small.shapes))
    stout = (boxes.length <= _LARGEST) & (boxes.length <= 2.6 * boxes.depth)
    symmetric = np.hypot(*(middle - boxes.centre).T) < 0.04 * boxes.length  # unlike the swing of a door
    return np.asarray(stout & symmetric & (count[size] >= 2) & (np.bincount(near)[near] == 1))


def _symbols(sketch: Sketch, small: _Small, columnar: Mask, racks: Boxes) -> Mask:
    """Return a mask of the shapes that are symbols on the ceiling.

    Those that are drawn alike on one layer are judged first, so that columns of the same size do not go with them.
    """
    places = places_of(small.shapes, racks)
    layer = np.zeros(len(small.shapes), np.int64)
    layer[small.shape_of] = sketch.layer[small.marks]
    size = near_values(np.log(shapely.area(small.shapes)), _ALIKE)
    ink = near_values(np.log(np.bincount(small.shape_of, shapely.length(sketch.shapes[small.marks]))), _ALIKE)
    drawn_alike = np.unique(np.c_[size, ink, layer], axis=0, return_inverse=True)[1].ravel()
    found = on_the_ceiling(small.shapes, drawn_alike, columnar, places)
    return found | on_the_ceiling(small.shapes, 2 * size + found, columnar, places)
