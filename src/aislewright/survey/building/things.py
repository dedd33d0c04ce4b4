"""Find what stands on the floor besides walls, columns and racks, and what has to stay clear."""

from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask, Points
from aislewright.geometry.shapes import Shape, Shapes, grow, line_segments, merged, opened, polygons, solid
from aislewright.model.site import Obstacle
from aislewright.model.units import area_text, counted
from aislewright.survey.cells import Boxes, areas, cells
from aislewright.survey.racks.footprints import overlapping
from aislewright.survey.roles.rules import UNKNOWN
from aislewright.survey.sketch import Sketch, edges, linework

_SMALLEST, _SMALLEST_ROOM = 0.05, 30.0  # square metres
_THINNEST = 0.06
_COLUMN_GIRTH = 5.0


def named_things(sketch: Sketch, roles: Any, ruled: Mask, hall: Shape, racks: Boxes) -> list[Obstacle]:
    """Return what is marked as an obstacle or to be kept clear. Outlines of the floor itself get the role `floor`."""
    found = []
    for role, kind in (("obstacle", "room"), ("keep-clear", "keep-clear")):
        marks = np.flatnonzero((roles == role) & (sketch.dimension > 0))
        outlines = _outline_the_floor(sketch.shapes[marks], hall, racks) & ~ruled[marks]
        roles[marks[outlines]] = "floor"
        marks = marks[~outlines]
        given, named = (_covered(sketch.shapes[marks[ruled[marks] == way]], kind == "room") for way in (True, False))
        shapes = np.concatenate([given, named[~_outline_the_floor(named, hall, racks)]])
        small = (shapely.length(shapes) < _COLUMN_GIRTH) & (kind == "room")  # as drawn, not the scrap in a doorway
        for own, own_kind in (small, "column"), (~small, kind):
            parts = polygons(shapely.intersection(shapes[own], hall))
            found += [Obstacle(shape, own_kind) for shape in parts if shape.area > 0.005]
    return found


def unnamed_things(
    sketch: Sketch, roles: Any, hall: Shape, racks: Boxes, depots: Points, notes: list[str]
) -> list[Obstacle]:
    """Return as obstacles the closed shapes on the floor that have no role, give them that one, and add a note.

    An outline around racks or a depot is painted on the floor, and only noted.
    """
    shapely.prepare(hall)
    marks = np.flatnonzero((roles == UNKNOWN) & (sketch.dimension > 0))
    marks = marks[shapely.intersects(hall, sketch.shapes[marks])]
    marks = marks[~overlapping(sketch.shapes[marks], racks)]
    drawn = sketch.shapes[marks]
    closed = shapely.get_dimensions(drawn) == 2
    shapes = np.concatenate([drawn[closed], solid(merged(cells(line_segments(linework(drawn[~closed])), 0.02)))])
    shapes = shapes[shapely.area(shapes) > np.maximum(_SMALLEST, _THINNEST * shapely.length(shapes) / 2)]
    painted = _outline_the_floor(shapes, hall, racks) | shapely.intersects(shapes, shapely.multipoints(depots))
    things = polygons(shapely.intersection(polygons(merged(shapes[~painted])), hall))
    things = things[shapely.area(things) > _SMALLEST]
    if painted.any():
        notes.append(
            f"Took {counted(int(painted.sum()), 'unnamed outline')} around racks, a depot or a whole room for open "
            "floor; see --layer obstacle=NAME."
        )
    if not len(things):
        return []
    used = marks[np.unique(shapely.STRtree(edges(drawn)).query(things, "intersects")[1])]
    roles[used] = "obstacle"
    notes.append(
        f"Took {counted(len(things), 'unnamed shape')} on {sketch.layer_names(used)} for obstacles, "
        f"{area_text(shapely.area(things).sum())} in all; if the floor there is free, give --layer ignore=NAME."
    )
    return [Obstacle(thing, "wall" if opened(thing, 0.4).is_empty else "room") for thing in things]


def _outline_the_floor(shapes: Shapes, hall: Shape, racks: Boxes) -> Mask:
    """Return a mask of the polygons that go around racks or most of the hall, or along the walls of a part of it."""
    found = np.zeros(len(shapes), bool)
    large = np.flatnonzero(shapely.area(shapes) > min(_SMALLEST_ROOM, hall.area / 2))
    if not len(large):
        return found
    rings = shapely.boundary(shapes[large])
    along = shapely.length(shapely.intersection(rings, hall.boundary.buffer(0.2))) / shapely.length(rings)
    held = np.bincount(
        shapely.STRtree(shapely.points(racks.centre)).query(shapes[large], "contains")[0], minlength=len(large)
    )
    share = shapely.area(shapely.intersection(shapes[large], hall))
    walled = (along > 0.8) & (share > 0.9 * shapely.area(shapes[large]))
    found[large] = (share > 0.5 * hall.area) | walled | (held > min(3, racks.size / 2))
    return found


def _covered(marks: Shapes, lines_count: bool) -> Shapes:
    """Return the polygons that marks cover. If `lines_count`, a line that encloses nothing is a thin barrier."""
    enclosed = areas(marks)
    loose = marks[shapely.get_dimensions(marks) == 1] if lines_count else marks[:0]
    loose = loose[~shapely.covers(grow(merged(enclosed), 0.03), loose)]
    small = shapely.length(enclosed) < _COLUMN_GIRTH
    large = polygons(merged([*enclosed[~small], *grow(loose, 0.03)]))
    whole = solid(large)  # what is drawn within a machine is no hole in it
    return np.concatenate([enclosed[small], np.where(shapely.area(whole) < _SMALLEST_ROOM, whole, large)])


def other_slabs(hall: Shape, slabs: Shapes, depots: Points, notes: list[str]) -> list[Obstacle]:
    """Return as rooms the lesser parts of an empty hall beyond a floor slab's edge, which is often a step."""
    parts = polygons(shapely.difference(hall, merged(grow(linework(slabs), 0.01))))
    if len(parts) < 2 or (main := parts[shapely.area(parts).argmax()]).area < 0.6 * hall.area:
        return []
    others = polygons(opened(shapely.difference(hall, main), 1.5))
    others = others[
        (shapely.area(others) > 0.05 * hall.area) & ~shapely.intersects(others, shapely.multipoints(depots))
    ]
    if len(others):
        notes.append(
            f"{area_text(shapely.area(others).sum())} lie beyond the edge of the main floor slab and count as another "
            "room; to use them, give a point there with --floor-at X,Y."
        )
    return [Obstacle(other, "room") for other in others]
