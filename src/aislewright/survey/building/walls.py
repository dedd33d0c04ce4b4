"""Find the floor that walls enclose, and the rooms and walls that stand on it. All lengths are metres."""

from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask, Points
from aislewright.geometry.shapes import (
    Shape,
    Shapes,
    closed,
    grow,
    lengths,
    line_segments,
    lines,
    merged,
    opened,
    polygons,
    solid,
)
from aislewright.model.site import Obstacle
from aislewright.survey.building.bodies import FINE, SIMPLE, Walls

_OUTER_GAPS = (0.7, 2.2, 4.5, 7.0, 10.0, 14.0, 20.0, 30.0)
_INNER_GAPS = (2.2, 1.3, 0.7)
_WIDE_DOOR = 4.5
_THICKEST_WALL = 1.0
_HAIR = 0.02
_SMALLEST_FLOOR = 10.0
_LEAST_HALL = 0.2  # as a share of its building
_MOST_RACKS = 5000  # an even sample finds the hall as well as all of them


class Enclosure(NamedTuple):
    """The floor that walls enclose, and what had to be guessed about it."""

    floor: Shape
    hall: Shape
    """The part of the floor that is open to pickers."""
    gap: float
    """The widest kind of gap in the outer walls that had to be bridged."""
    others: list[Shape]
    """Other buildings of a similar size."""
    winged: bool = False
    """Whether it has wings that only close across a wider gap than the main hall does."""


class Contents(NamedTuple):
    """Points that tell which space is the hall."""

    racks: Points
    depots: Points
    docks: Points
    room_labels: Points
    floor: Points
    """Those that the user has given as being on the floor."""


def enclose(walls: Shapes, doors: Shapes, contents: Contents, wings: bool) -> Enclosure | None:
    """Return the building that holds the racks, or else the depots, or else the largest; None if there is none.

    `walls` and `doors` are lines. With `wings`, walled spaces that adjoin it count even if they have wide gates.
    """
    if not len(walls):
        return None
    racks = contents.racks[:: len(contents.racks) // _MOST_RACKS + 1]
    closers = line_segments(doors)
    drawn = Walls(walls)
    site = drawn.body(lines(closers[lengths(closers) > _INNER_GAPS[0]]))
    tried = {gap: site.spaces(gap) for gap in _OUTER_GAPS}
    found = [(gap, spaces) for gap, spaces in tried.items() if len(spaces)]
    if not found:
        return None
    merits = [_merits(spaces, racks) for _, spaces in found]
    best = max(merit.max() for merit in merits)
    gap, spaces, merit = next(
        (*pair, merit) for pair, merit in zip(found, merits, strict=True) if merit.max() >= 0.8 * best
    )
    if best == 0:
        return None
    rivals = spaces[merit >= 0.25 * merit.max()]
    favour = np.where(_count(rivals, contents.depots) > 0, 10, 1) * np.where(_count(rivals, contents.floor) > 0, 5, 1)
    main = rivals[(_merits(rivals, racks) * favour).round(3).argmax()]
    buildings = polygons(opened(grow(merged(solid(site.barrier(gap))), _HAIR + FINE - gap / 2), 1.5))
    if not len(buildings):
        return None
    building = buildings[shapely.area(shapely.intersection(buildings, main)).argmax()]
    others = [
        other
        for other in buildings
        if other is not building and other.area >= 0.25 * building.area and _has_a_hall(other, spaces)
    ]
    inner, size = _near(walls, building, gap), building.area
    if wings:
        for wider, spaces in found:
            if wider > gap and len(added := _wings(spaces, building, contents.docks)):
                building, gap = closed(merged([building, *grow(added, _HAIR + FINE)]), 2 * _THICKEST_WALL), wider
                inner = _near(walls, building, _THICKEST_WALL)
    floor, hall = _hall(drawn, inner, building, racks, main, contents.room_labels)
    return Enclosure(floor, hall, gap, others, building.area > size) if hall.area >= _SMALLEST_FLOOR else None


def within_outline(walls: Shapes, outline: Shape, contents: Contents) -> Enclosure | None:
    """Return the building whose floor reaches no farther than an outline, or None if no hall is left in it."""
    racks = contents.racks[:: len(contents.racks) // _MOST_RACKS + 1]
    inner = _near(walls, outline, _HAIR)
    floor, hall = _hall(Walls(walls), inner, grow(outline, _HAIR + FINE), racks, outline, contents.room_labels)
    return Enclosure(floor, hall & outline, 0.0, []) if hall.area >= _SMALLEST_FLOOR else None


def _near(walls: Shapes, shape: Shape, distance: float) -> Mask:
    """Return a mask of the lines that come within a distance of a shape."""
    shapely.prepare(shape)
    return np.asarray(shapely.dwithin(shape, walls, distance))


def _has_a_hall(building: Shape, spaces: Shapes) -> bool:
    """Return whether one space takes a good part of a building. A row of parking bays has none that does."""
    return bool(shapely.area(shapely.intersection(spaces, building)).max() >= _LEAST_HALL * building.area)


def _wings(spaces: Shapes, building: Shape, docks: Points) -> Shapes:
    """Return the spaces that lie outside a building, wall to wall with it. One behind its docks is a yard."""
    own = shapely.multipoints(docks[shapely.dwithin(building, shapely.points(docks), _THICKEST_WALL / 2)])
    outside = shapely.area(shapely.intersection(spaces, building)) < 0.1 * shapely.area(spaces)
    return spaces[outside & shapely.dwithin(spaces, building, _THICKEST_WALL) & ~shapely.dwithin(spaces, own, 1.0)]


def _rim(building: Shape) -> Shapes:
    """Return rings just inside a building's outline, which close the gaps in its outer walls."""
    return shapely.get_parts(shapely.boundary(solid(grow(building, -_HAIR - FINE))))


def _count(spaces: Shapes, points: Points) -> np.ndarray:
    """Return the number of points in each space."""
    return np.bincount(shapely.STRtree(shapely.points(points)).query(spaces, "intersects")[0], minlength=len(spaces))


def _merits(spaces: Shapes, racks: Points) -> np.ndarray:
    """Return the number of racks in each space, or its area if the plan has no racks."""
    return _count(spaces, racks) if len(racks) else np.asarray(shapely.area(spaces))


def _hall(
    drawn: Walls, inner: Mask, building: Shape, racks: Points, main: Shape, room_labels: Points
) -> tuple[Shape, Shape]:
    """Return (the floor inside the outer walls, the part of it that is open to pickers).

    Only the `inner` lines matter. Doors made for people close a room. Wider ones do not, unless a label calls the
    room an office or the like.
    """
    rim, racks = _rim(building), racks[shapely.contains_xy(building, *racks.T)]
    options, body = [], drawn.body(rim, inner)
    for gap in _INNER_GAPS:
        spaces = body.spaces(gap)
        spaces = spaces[shapely.contains(building, shapely.point_on_surface(spaces))]
        if not len(spaces):
            continue
        merit = _count(spaces, racks) if len(racks) else shapely.area(shapely.intersection(spaces, main))
        options.append((merit.max(), gap, spaces[merit.argmax()], spaces))
        if not len(racks) or merit.max() == len(racks):
            break
    if not options:
        return shapely.Polygon(), shapely.Polygon()
    _, _, hall, spaces = max(options, key=lambda option: option[:2])
    hall, floor = _to_the_walls(hall, merged(spaces), shapely.difference(building, body.shape))
    labels = room_labels[shapely.contains_xy(hall, *room_labels.T)]
    if len(labels):
        rooms = body.spaces(_WIDE_DOOR)
        named = (_count(rooms, labels) > 0) & (_count(rooms, racks) == 0) & (shapely.area(rooms) < 0.2 * hall.area)
        hall = shapely.difference(hall, merged(grow(rooms[named], _HAIR)))
    walls, inside = np.r_[drawn.lines[inner], rim], grow(hall, -_HAIR)
    partitions = shapely.intersection(walls[_near(walls, inside, 0.0)], inside)  # one line has no thickness of its own
    hall = shapely.difference(hall, merged(grow(partitions[shapely.length(partitions) > 0], 2 * _HAIR)))
    parts = polygons(shapely.intersection(hall, floor))
    return floor, parts[shapely.area(parts).argmax()] if len(parts) else shapely.Polygon()


def _to_the_walls(hall: Shape, spaces: Shape, open_floor: Shape) -> tuple[Shape, Shape]:
    """Return (the hall with the nooks that bridging cut off, the floor: hall, rooms and the walls between them)."""
    pockets = polygons(opened(shapely.difference(open_floor, spaces), 0.05))
    opening = shapely.length(shapely.intersection(shapely.boundary(pockets), grow(hall, FINE / 2)))
    nooks = pockets[opening > 0.25 * shapely.length(pockets)]
    hall = merged([hall, *grow(nooks, FINE)])
    floors = solid(closed(merged([hall, spaces, *grow(opened(pockets, 0.7), FINE)]), _THICKEST_WALL))
    floor = floors[shapely.area(shapely.intersection(floors, hall)).argmax()]
    bulges = polygons(opened(shapely.difference(floor, opened(floor, _WIDE_DOOR + 0.1)), _HAIR))
    doorways = bulges[shapely.is_empty(grow(bulges, -0.3))]
    return hall, shapely.simplify(opened(shapely.difference(floor, merged(grow(doorways, FINE / 50))), 0.1), SIMPLE)


def walls_and_rooms(floor: Shape, hall: Shape) -> list[Obstacle]:
    """Return the floor outside the hall as obstacles: rooms where it is at least 1.5 m wide, and walls elsewhere."""
    rest = polygons(shapely.difference(floor, hall))
    if shapely.area(rest).sum() > floor.area - hall.area / 2:  # GEOS can miss an overlap whose edges all but coincide
        rest = polygons(shapely.difference(floor, hall, grid_size=1e-6))
    rest = rest[shapely.area(rest) > 0.1 * _HAIR * shapely.length(rest)]
    rooms = polygons(shapely.intersection(opened(rest, 1.5), rest))
    walls = polygons(opened(shapely.difference(rest, merged(rooms)), FINE / 5))  # without spikes of no width
    walls = walls[shapely.area(walls) > 0.1 * _HAIR * shapely.length(walls)]
    return [*(Obstacle(room, "room") for room in rooms), *(Obstacle(wall, "wall") for wall in walls)]
