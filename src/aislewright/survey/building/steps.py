"""Tell flights of steps from the docks whose layer they share. All lengths are metres."""

from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Mask, Segments
from aislewright.geometry.shapes import Shapes, left_of, lengths, line_segments, lines
from aislewright.model.units import counted
from aislewright.survey.cells import NO_BOXES, Boxes, clusters, extents, groups_of
from aislewright.survey.sketch import Sketch, linework

_NARROWEST, _WIDEST = 0.6, 4.0
_NARROWEST_LEVELLER = 1.75
_GOING = (0.2, 0.42)
"""The least and the greatest distance from one tread to the next."""
_FEWEST_TREADS = 4
_ALIGNED = 0.02
_STRINGER, _LANDING = 0.15, 2.6


def set_steps_apart(sketch: Sketch, roles: Any, ruled: Mask) -> list[str]:
    """Give the role `obstacle` to the steps among the marks that are named for docks, and return a note on them.

    A flight as wide as a dock may be the ribs of a leveller, so it counts only if it does not lead to a door, and
    other marks show the docks.
    """
    marks = np.flatnonzero((roles == "dock") & ~ruled & (sketch.dimension > 0))
    shapes = sketch.shapes[marks]
    flights = _flights(line_segments(linework(shapes)))
    if not flights.size:
        return []
    doors = line_segments(linework(sketch.shapes[np.isin(roles, ("dock", "door"))]))
    flights = flights.take((flights.depth < _NARROWEST_LEVELLER) | ~_at_a_door(flights, doors))
    steps = _drawing(shapes, flights)
    if not (extents(shapes[~steps]) >= _NARROWEST_LEVELLER).any():
        flights = flights.take(flights.depth < _NARROWEST_LEVELLER)
        steps = _drawing(shapes, flights)
    if not steps.any():
        return []
    roles[marks[steps]] = "obstacle"
    return [
        f"Took {counted(flights.size, 'set')} of evenly spaced lines on {sketch.layer_names(marks[steps])} for steps, "
        "and not for docks; see --layer dock=NAME."
    ]


def _flights(segments: Segments) -> Boxes:
    """Return a rectangle for each run of equal lines that follow each other as treads do. Its depth is their length."""
    treads = segments[(lengths(segments) >= _NARROWEST) & (lengths(segments) <= _WIDEST)]
    if len(treads) < _FEWEST_TREADS:
        return NO_BOXES
    middle, vector = (treads[:, :2] + treads[:, 2:]) / 2, treads[:, 2:] - treads[:, :2]
    way = vector / lengths(treads)[:, None]
    one, other = KDTree(middle).query_pairs(_GOING[1], output_type="ndarray").T
    unlike = np.minimum(np.hypot(*(vector[one] - vector[other]).T), np.hypot(*(vector[one] + vector[other]).T))
    abreast = np.abs(((middle[other] - middle[one]) * way[one]).sum(axis=1)) < _ALIGNED
    linked = abreast & (unlike < _ALIGNED)
    run = groups_of(one[linked], other[linked], len(treads))
    flights = []
    for number in np.flatnonzero(np.bincount(run) >= _FEWEST_TREADS):
        own = np.flatnonzero(run == number)
        first, up = own[0], left_of(way[own[0]])
        places = np.sort((middle[own] - middle[first]) @ up)
        goings = np.diff(places[np.r_[True, np.diff(places) > 3 * _ALIGNED]])  # a nosing is no tread of its own
        if len(goings) >= _FEWEST_TREADS - 1 and np.median(goings) >= _GOING[0]:
            centre = middle[first] + up * (places[0] + places[-1]) / 2
            flights.append(Boxes(centre[None], up[None], np.ptp(places)[None], lengths(treads[[first]])))
    return NO_BOXES.joined(*flights)


def _at_a_door(flights: Boxes, doors: Segments) -> Mask:
    """Return a mask of the flights across whose end runs a line that is longer than their treads."""
    half = flights.along * (flights.length / 2 + _GOING[1])[:, None]
    axes = lines(np.c_[flights.centre - half, flights.centre + half])
    flight, door = shapely.STRtree(lines(doors)).query(axes, "crosses")
    across = np.abs(((doors[door, 2:] - doors[door, :2]) * left_of(flights.along[flight])).sum(axis=1))
    return np.bincount(flight[across > flights.depth[flight] + 2 * _STRINGER], minlength=flights.size) > 0


def _drawing(marks: Shapes, flights: Boxes) -> Mask:
    """Return a mask of the marks that draw the flights, with their landings, rails and arrows."""
    found = np.zeros(len(marks), bool)
    tree = shapely.STRtree(marks)
    reaches = flights._replace(length=flights.length + 2 * _LANDING).shapes(_STRINGER)
    for flight, reach in zip(flights.shapes(), reaches, strict=True):
        near = tree.query(reach, "covers")
        part = clusters(np.r_[[flight], marks[near]], _STRINGER)
        found[near[part[1:] == part[0]]] = True
    return found
