"""Find the dock doors: what is marked as a dock, and stands at an outer wall."""

from typing import Any

import numpy as np
import shapely

from aislewright.geometry.shapes import Shape, lengths, lines, outline
from aislewright.model.site import Dock
from aislewright.survey.building.columns import hulls
from aislewright.survey.cells import clusters
from aislewright.survey.sketch import Sketch

_APART, _NEAR_WALL = 0.3, 1.0
_NARROWEST, _USUAL, _WIDEST = 1.5, 3.0, 10.0  # less is a bumper or a bollard, and more is an apron


def find_docks(sketch: Sketch, roles: Any, floor: Shape) -> tuple[Dock, ...]:
    """Return a door for each cluster of dock marks, as wide as it reaches along the wall. A point is 3 m wide."""
    marks, walls = sketch.shapes[(roles == "dock") & (sketch.text == "")], outline(floor)
    walls = walls[lengths(walls) >= _NARROWEST]
    if not len(marks) or not len(walls):
        return ()
    tracks, docks = lines(walls), []
    for door in hulls(marks, clusters(marks, _APART)):
        near = np.flatnonzero(shapely.dwithin(tracks, door, _NEAR_WALL))
        if not len(near):
            continue
        wall = tracks[near[shapely.distance(tracks[near], door.centroid).argmin()]]
        along = shapely.line_locate_point(wall, shapely.points(shapely.get_coordinates(door)))
        width = float(np.ptp(along)) if len(along) > 1 else _USUAL
        if _NARROWEST <= width <= _WIDEST:
            middle = wall.interpolate((along.min() + along.max()) / 2)
            docks.append(Dock(*(round(value, 6) for value in (middle.x, middle.y, width))))
    return tuple(sorted(docks))
