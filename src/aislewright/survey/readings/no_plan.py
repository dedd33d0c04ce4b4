"""Refuse a drawing that is no floor plan: one that shows nothing of a warehouse, and does show what else it is."""

from typing import Any

import numpy as np
import shapely

from aislewright.geometry.shapes import Shapes, line_segments
from aislewright.model.errors import InputError
from aislewright.survey.building.depots import labels_saying
from aislewright.survey.cells import Boxes, extents
from aislewright.survey.choices import Choices
from aislewright.survey.readings.reading import Reading
from aislewright.survey.readings.side_views import is_side_view
from aislewright.survey.roles.rules import UNKNOWN, readable
from aislewright.survey.sketch import Sketch, linework

_FITTINGS = ("rack", "dock", "depot", "storage")
_BUILDING = (*_FITTINGS, "wall", "floor", "column", "door")
_FEWEST_CONTOURS, _CORNERS_OF_A_CURVE, _MOSTLY = 8, 24, 0.75
_FEWEST_BAYS, _FEWEST_COLUMNS = 12, 4
_SENTENCE, _PAGE = 25, 600  # letters
_BORE = 0.15  # as a share of the floor's width
_LEAST_EXPLAINED = 0.3
_DOOR_LEAF = (0.6, 1.4)


def is_vouched_for(sketch: Sketch, choices: Choices) -> bool:
    """Return whether the user has said how to read a drawing, or its file leaves no doubt that it is a plan."""
    said = choices.layers, choices.floor_at, choices.no_floor_at, choices.window, choices.depots, choices.drawing_units
    return any(said) or bool(sketch.sizes) or sketch.crs is not None


def refuse_a_map(sketch: Sketch, roles: Any) -> None:
    """Raise InputError if a drawing is mostly long, winding lines. This needs no unit, and so no reading."""
    marks = sketch.shapes[(roles == UNKNOWN) & (sketch.dimension > 0)]
    if len(marks) < _FEWEST_CONTOURS or np.isin(roles, _BUILDING).any():
        return
    drawn = linework(marks)
    size, length, corners = extents(drawn), shapely.length(drawn), shapely.get_num_coordinates(drawn)
    winding = (corners > _CORNERS_OF_A_CURVE) & (size > 0.02 * size.max()) & ~_round(drawn)
    winding[winding] = [_winds(line) for line in drawn[winding]]
    rectangles = (corners == 5) & shapely.is_closed(drawn)
    mostly = winding.sum() >= _FEWEST_CONTOURS and length[winding].sum() > _MOSTLY * length.sum()
    if mostly and rectangles.sum() < _FEWEST_BAYS:
        raise _refusal("a contour map, as it is mostly winding lines")


def refuse_what_is_no_plan(reading: Reading, named: Any) -> None:
    """Raise InputError if the best reading does not show a floor. `named` has the roles that names give."""
    if reading.shell.source == "own" or np.isin(named, _FITTINGS).any() or _has_a_swinging_door(reading):
        return
    if reading.shell.source == "walls" and is_side_view(reading):
        raise _refusal("an elevation or a section")
    labelled = any(labels_saying(reading.sketch, named, what).any() for what in ("depot", "dock", "room"))
    if labelled or np.isin(named, _BUILDING).any() or reading.standing.size >= _FEWEST_BAYS:
        return
    if _is_a_page(reading):
        raise _refusal("a sheet of text in a frame")
    if not reading.unit.notes:  # the unit of its header makes it as large as a building
        return
    if _has_a_bore(reading):
        raise _refusal("a machine part, with a bore in its outline")
    columned = len(reading.shell.columns) >= _FEWEST_COLUMNS and reading.points > 0
    if not columned and _explained(reading) < (_LEAST_EXPLAINED if reading.points > 0 else _MOSTLY):
        raise _refusal("a part, a diagram or a sheet of details, as few of its lines make walls or racks")


def _refusal(kind: str) -> InputError:
    return InputError(
        f"This looks like {kind}, and not like a floor plan; export the plan view, or say where the floor is "
        "with --floor-at X,Y, --layer wall=NAME or --window X0,Y0,X1,Y1."
    )


def _winds(line: Any) -> bool:
    """Return whether most of a line's length is in pieces that are short beside the whole."""
    pieces = np.hypot(*np.diff(shapely.get_coordinates(line), axis=0).T)
    return bool(pieces[pieces < 0.1 * pieces.sum()].sum() > _MOSTLY * pieces.sum())


def _round(lines: Shapes) -> Any:
    """Return a mask of the lines that are circles."""
    disc = 4 * np.pi * shapely.area(shapely.convex_hull(lines)) > 0.98 * shapely.length(lines) ** 2
    return disc & shapely.is_closed(lines)


def _has_a_swinging_door(reading: Reading) -> bool:
    """Return whether a quarter circle of a door's size has a leaf: a straight line to one of its ends, as long."""
    lines = reading.sketch.shapes[reading.sketch.dimension == 1]
    arcs = lines[shapely.get_num_coordinates(lines) > 5]
    starts, ends = shapely.get_point(arcs, 0), shapely.get_point(arcs, -1)
    chords = shapely.distance(starts, ends)
    radii = chords / np.sqrt(2)
    swings = (np.abs(chords - 0.9 * shapely.length(arcs)) < 0.01 * chords) & (radii > _DOOR_LEAF[0])
    swings &= (radii < _DOOR_LEAF[1]) & shapely.dwithin(reading.shell.enclosure.floor, arcs, _DOOR_LEAF[1])
    if not swings.any():
        return False
    first, last = shapely.get_coordinates(starts[swings]), shapely.get_coordinates(ends[swings])
    middles = shapely.get_coordinates(shapely.line_interpolate_point(arcs[swings], 0.5, normalized=True))
    between = (first + last) / 2
    hinges = between + (between - middles) / (np.sqrt(2) - 1)
    leaves = shapely.points(np.r_[hinges + first, hinges + last] / 2)
    drawn = linework(reading.sketch.shapes)
    return bool(shapely.STRtree(drawn).query(leaves, "dwithin", distance=0.06).size)


def _is_a_page(reading: Reading) -> bool:
    """Return whether the hall is filled with sentences."""
    sketch = reading.sketch
    texts = sketch.text[
        readable(sketch, reading.roles) & shapely.intersects(reading.shell.enclosure.floor, sketch.shapes)
    ]
    return sum(len(text) for text in texts if len(text) >= _SENTENCE) >= _PAGE


def _has_a_bore(reading: Reading) -> bool:
    """Return whether a circle within the floor's outline is too large for anything that stands in a hall."""
    outline = reading.shell.enclosure.floor.convex_hull
    rings = linework(reading.sketch.shapes[np.isin(reading.roles, (UNKNOWN, "wall"))])
    circles = rings[_round(rings) & shapely.contains(outline.buffer(-0.1), rings)]
    return bool((extents(circles) > _BORE * Boxes.around(np.array([outline])).depth[0]).any())


def _explained(reading: Reading) -> float:
    """Return the share of the lines' length that lies on racks, or along the walls of a building that has a hall."""
    enclosure = reading.shell.enclosure
    marks = reading.sketch.shapes[np.isin(reading.roles, (UNKNOWN, "wall", "rack"))]
    segments = line_segments(linework(marks))
    middles, length = (segments[:, :2] + segments[:, 2:]) / 2, np.hypot(*(segments[:, 2:] - segments[:, :2]).T)
    walls = [enclosure.floor.boundary, enclosure.floor - enclosure.hall, *enclosure.others]
    known = shapely.STRtree([*reading.bays.shapes(), *(walls if reading.shell.source == "walls" else ())])
    near = np.unique(known.query(shapely.points(middles), "dwithin", distance=0.7)[0])
    return float(length[near].sum() / length.sum()) if len(length) else 1.0
