"""How much a reading looks like a warehouse. A point is about one natural logarithm of odds."""

import math
from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask
from aislewright.geometry.shapes import Shape, Shapes, grow, merged, opened, polygons
from aislewright.survey.building.depots import labels_saying
from aislewright.survey.building.shell import Given, Shell
from aislewright.survey.cells import Boxes, areas
from aislewright.survey.racks.bays import RackSet
from aislewright.survey.racks.footprints import on_an_aisle
from aislewright.survey.sketch import Sketch, edges

_USUAL_HALL, _SPREAD = 1200.0, 1.3
"""Square metres, and the spread of the logarithm. A larger hall is no less usual."""
_CORRIDOR = 3.5
_LEAST_COMPACT = 0.3
"""The share of its convex hull that a hall takes at least. The cavity of a wall, read in too large a unit, does not."""
_AT_A_WALL = 0.7
_RACKS = {"ruled": 20.0, "named": 6.0, "unnamed": 3.5, "furniture": 2.0}
_SAMPLE = 300


def evidence_for(
    sketch: Sketch, named: Any, roles: Any, racks: list[RackSet], shell: Shell, given: Given
) -> dict[str, float]:
    """Return the points for and against a reading, by what they are given for.

    `named` has the roles that names and rules give, and `roles` those that the reading gives.
    """
    floor, hall = shell.enclosure.floor, shell.enclosure.hall
    shapely.prepare([floor, hall])
    drawn, walled = sketch.dimension > 0, shell.source == "walls"

    def marks(which: Mask) -> Shapes:
        return _sample(sketch.shapes[which])

    filled = shapely.Polygon(_largest(hall).exterior)
    outlines = merged(areas(sketch.shapes[drawn & (named == "floor")]))
    offices = shapely.intersects(hall, marks(labels_saying(sketch, roles, "room")))
    docks, doors = marks(drawn & (named == "dock")), marks(drawn & (named == "door"))
    places = np.concatenate([docks, marks(named == "depot"), shapely.points(given.depots)])
    return {
        "size": 0.3 * math.log(hall.area) - (min(math.log(hall.area / _USUAL_HALL), 0.0) / _SPREAD) ** 2,
        "width": -3.0 * (1 - opened(filled, _CORRIDOR).area / filled.area),
        "sprawl": -6.0 * max(1 - filled.area / filled.convex_hull.area / _LEAST_COMPACT, 0.0),
        "outer walls": 3.0 * _walled(sketch, named, roles, floor) if walled else -1.0,
        "named walls": 2.0 * _share(shapely.dwithin(floor, marks(drawn & (named == "wall")), _AT_A_WALL)) * walled,
        "loose walls": -min(_loose_walls(sketch, named, roles, hall) / 25, 2.5) * walled,
        "floor outline": floor.intersection(outlines).area / outlines.area if outlines.area else 0.0,
        "docks": 1.5 * _share(shapely.dwithin(floor.boundary, docks, _AT_A_WALL)) * walled,
        "doors": 1.5 * _share(shapely.dwithin(merged([hall.boundary, floor - hall]), doors, 0.3)) * walled,
        "depots": 1.5 * _share(shapely.dwithin(hall, places, 1.5)) * walled,
        "columns": _share(shapely.dwithin(floor, marks(named == "column"), _AT_A_WALL)) * walled,
        "offices": -2.0 * bool(offices.any()),
        "racks": _racks(racks, merged([hall, *shell.enclosure.others])),
        "points": 3.0 * (_count(hall, given.floor_at) - _count(hall, given.no_floor_at))
        + 3.0 * _count(floor, given.floor_at),
    }


def _racks(sets: list[RackSet], halls: Shape) -> float:
    """Return the points for racks that stand indoors and along aisles: most for the surest set, few for others."""
    points = []
    for one in sets:
        inside = one.bays.take(shapely.contains_xy(halls, *one.bays.centre.T))
        points.append(_RACKS[one.source] * inside.size / one.bays.size * _aisled(inside, one.source))
    return max(points, default=0.0) + 0.4 * (sum(points) - max(points, default=0.0))


def _aisled(bays: Boxes, source: str) -> float:
    """Return 1 if the bays stand along aisles, and less if only their name speaks for them."""
    if source != "named" or not bays.size:
        return 1.0
    near = np.argsort(np.hypot(*(bays.centre - bays.centre[0]).T))[: 5 * _SAMPLE]
    return min(0.3 + 1.4 * float(on_an_aisle(bays.take(near)).mean()), 1.0)


def _walled(sketch: Sketch, named: Any, roles: Any, floor: Shape) -> float:
    """Return the share of the floor's outline that has a wall. An unnamed thin line counts for half."""
    ring = _largest(floor).exterior
    points = shapely.line_interpolate_point(ring, np.linspace(0, 1, _SAMPLE, endpoint=False), normalized=True)
    marks = np.flatnonzero((sketch.dimension > 0) & np.isin(roles, ("wall", "window", "door", "dock", "floor")))
    shapes = sketch.shapes[marks]
    thick = (shapely.area(shapes) > 0) & (shapely.area(shapes) < 0.4 * shapely.length(shapes))
    worth = np.where(roles[marks] == "floor", 0.3, np.where(thick | (named[marks] == roles[marks]), 1.0, 0.5))
    point, mark = shapely.STRtree(edges(shapes)).query(points, "dwithin", distance=_AT_A_WALL)
    best = np.zeros(len(points))
    np.maximum.at(best, point, worth[mark])
    return float(best.mean())


def _loose_walls(sketch: Sketch, named: Any, roles: Any, hall: Shape) -> float:
    """Return the metres of unnamed lines that are taken for walls, yet have the hall on both sides."""
    guessed = sketch.shapes[(roles == "wall") & (named != "wall") & (sketch.dimension == 1)]
    if not len(guessed):
        return 0.0
    return float(shapely.length(shapely.intersection(guessed, grow(grow(hall, 0.06), -0.12))).sum())


def _largest(shape: Shape) -> Shape:
    parts = polygons(shape)
    return parts[shapely.area(parts).argmax()]


def _sample(marks: Shapes) -> Shapes:
    return marks[:: len(marks) // _SAMPLE + 1]


def _share(mask: Mask) -> float:
    return float(mask.mean()) if len(mask) else 0.0


def _count(shape: Shape, points: Any) -> int:
    return int(shapely.intersects_xy(shape, *points.T).sum())
