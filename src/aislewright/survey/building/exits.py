"""Find the exits: what is marked or labelled as one, at the edge of the open floor."""

from typing import Any

import shapely

from aislewright.geometry.shapes import Shape
from aislewright.survey.building.columns import hulls
from aislewright.survey.building.depots import labels_saying
from aislewright.survey.cells import clusters
from aislewright.survey.sketch import Sketch

_APART, _NEAR_WALL = 0.5, 3.0


def find_exits(sketch: Sketch, roles: Any, hall: Shape) -> tuple[tuple[float, float], ...]:
    """Return the point on the hall's outline that is nearest to each cluster of exit marks, or else to each label."""
    marked = (roles == "exit") & (sketch.text == "")
    marks = sketch.shapes[marked if marked.any() else (roles == "exit") | labels_saying(sketch, roles, "exit")]
    if not len(marks) or hall.is_empty:
        return ()
    middles = shapely.centroid(hulls(marks, clusters(marks, _APART)))
    steps = shapely.shortest_line(hall.boundary, middles)
    at_a_wall = shapely.length(steps) <= _NEAR_WALL
    inside = ~at_a_wall & shapely.contains(hall, middles) & marked.any()  # such as the head of a stair
    points = [*shapely.get_point(steps[at_a_wall], 0), *middles[inside]]
    return tuple(sorted((round(point.x, 6), round(point.y, 6)) for point in points))
