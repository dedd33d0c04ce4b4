"""Add rooms to the floor, and take them out, where the user points. All lengths are metres."""

import numpy as np
import shapely

from aislewright.geometry.compiled import Points
from aislewright.geometry.shapes import Shape, Shapes, closed, grow, merged, polygons
from aislewright.model.errors import InputError
from aislewright.survey.building.bodies import Walls

_DOORS = (2.2, 1.3, 0.7, 4.5, 7.0, 10.0, 14.0)
_THICKEST_WALL = 1.0
_OPENING = 1.5
_HAIR = 0.02
_NOOK = 2.0  # square metres


def corrected(
    floor: Shape, hall: Shape, walls: Shapes, added: Points, removed: Points, unit: float, notes: list[str]
) -> tuple[Shape, Shape]:
    """Return (floor, hall), with the rooms at the points `added` in the hall, and those at `removed` out of it.

    `walls` are lines, and `unit` is the metres in a unit of the drawing, for messages.
    """
    body = Walls(walls).body()
    spaces = [body.spaces(gap) for gap in _DOORS]

    def rooms_at(point: Shape, among: list[Shapes]) -> list[Shape]:
        return [room for some in among for room in some[shapely.intersects(some, point)]]

    def typed(point: Shape) -> str:
        return f"{point.x / unit:.12g},{point.y / unit:.12g}"

    rooms = []
    for point in shapely.points(added)[~shapely.intersects_xy(hall, *added.T)]:
        if not (found := rooms_at(point, spaces)):
            raise InputError(f"--floor-at {typed(point)} is in no room that walls enclose; give a point inside one.")
        parts = polygons(shapely.difference(found[0], hall))
        rooms.append((point, parts[shapely.distance(parts, point).argmin()]))
    while rooms:  # the nearest first, for it may lead to the others
        point, room = rooms.pop(int(np.argmin([hall.distance(room) for _, room in rooms])))
        joined = hall.distance(room) <= _THICKEST_WALL
        if not joined and not floor.intersects(point):
            raise InputError(f"--floor-at {typed(point)} is in another building; choose that one with --window.")
        way, cut = _doorways(hall, room, body.shape) if joined else (shapely.Polygon(), False)
        if cut:
            notes.append(f"No door is drawn to the room at {typed(point)}, so one {_OPENING:g} m wide is assumed.")
        if not joined:
            notes.append(f"The room at {typed(point)} cannot be reached; add the way to it with --floor-at X,Y.")
        hall = merged([hall, grow(room, _HAIR / 10), way])
        floor = floor if floor.covers(room) else closed(merged([floor, room]), _THICKEST_WALL + _HAIR)
    for point in shapely.points(removed):
        if not hall.intersects(point):
            continue
        shared = [some for some in spaces if (shapely.area(shapely.intersection(some, hall)) > _NOOK).sum() > 1]
        parts = rooms_at(point, shared)
        if not parts:
            raise InputError(
                f"--no-floor-at {typed(point)} would leave no floor; first give another room with --floor-at X,Y."
            )
        rest = polygons(hall.difference(grow(parts[0], _HAIR)))
        wanted = shapely.intersects(rest, shapely.multipoints(added)) | (shapely.area(rest) == shapely.area(rest).max())
        hall = merged(rest[wanted])
    return floor, hall.intersection(floor)


def _doorways(hall: Shape, room: Shape, body: Shape) -> tuple[Shape, bool]:
    """Return (the openings in the wall between a hall and a room, whether one had to be cut for want of any)."""
    between = closed(merged([hall, room]), _THICKEST_WALL + _HAIR).difference(merged([hall, room]))
    gaps = polygons(between.difference(grow(body, _HAIR / 10)))
    gaps = gaps[shapely.dwithin(gaps, hall, _HAIR) & shapely.dwithin(gaps, room, _HAIR)]
    if len(gaps):
        return merged(grow(gaps, _HAIR / 10)), False
    shared = hall.boundary.intersection(grow(room, hall.distance(room) + _HAIR))
    if hall.intersects(room) and not body.buffer(_HAIR).covers(shared):
        return shapely.Polygon(), False
    sides = shapely.get_parts(shapely.line_merge(shared))
    middle = sides[shapely.length(sides).argmax()].interpolate(0.5, normalized=True) if len(sides) else room.centroid
    return grow(between, _HAIR).intersection(middle.buffer(_OPENING / 2 + hall.distance(room))), True
