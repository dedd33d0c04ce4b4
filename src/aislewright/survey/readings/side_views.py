"""Tell an elevation or a section from a floor plan. All lengths are metres, and a side view stands upright."""

import re

import numpy as np
import shapely

from aislewright.geometry.shapes import Shape, line_segments, outline
from aislewright.survey.building.depots import labels_saying
from aislewright.survey.readings.reading import Reading
from aislewright.survey.roles.rules import HIDDEN, readable
from aislewright.survey.sketch import Sketch, linework

_HIGHEST, _LOWEST_STOREY = 45.0, 2.5
_NEAR, _OVERSHOOT = 0.7, 1.0
_FEWEST_WINDOWS = 4
_LEVEL = re.compile(r"(?:[+±]|%%[pP])\s*(\d{1,2}[.,]\d{2,3})\b")


def is_side_view(reading: Reading) -> bool:
    """Return whether a reading's floor is a building from the side. That takes marks of levels, or two lesser signs."""
    sketch, roles, floor = reading.sketch, reading.roles, reading.shell.enclosure.floor
    _, bottom, _, top = floor.bounds
    if top - bottom > _HIGHEST:
        return False
    labels = readable(sketch, roles)
    titled = labels_saying(sketch, roles, "side view").any() and not labels_saying(sketch, roles, "plan").any()
    grounded = _stands_on_a_line(sketch.take(roles != HIDDEN), floor)
    windows = shapely.contains(floor.buffer(-_NEAR), sketch.shapes[(roles == "window") & (sketch.dimension > 0)])
    if reading.standing.size:  # rows of windows pass for racks, but so do racks
        return bool(grounded and titled)
    signs = titled, grounded, _has_a_gable(floor), windows.sum() >= _FEWEST_WINDOWS
    return (sum(signs) >= 2 and (grounded or signs[2])) or _marks_levels(sketch.take(labels), floor)


def _stands_on_a_line(sketch: Sketch, floor: Shape) -> bool:
    """Return whether a level line runs along the foot of an outline and beyond both ends, and none along its top."""
    left, bottom, right, top = floor.bounds
    x0, y0, x1, y1 = line_segments(linework(sketch.shapes)).T
    beyond = (np.minimum(x0, x1) < left - _OVERSHOOT) & (np.maximum(x0, x1) > right + _OVERSHOOT)
    heights = y0[beyond & (np.abs(y1 - y0) < 0.01)]
    return bool((np.abs(heights - bottom) < _NEAR).any() and not (np.abs(heights - top) < _NEAR).any())


def _has_a_gable(floor: Shape) -> bool:
    """Return whether an outline has a level foot, and a top that rises and falls like a pitched roof."""
    left, _, right, _ = floor.bounds
    edges = outline(floor)
    run, rise = (edges[:, 2:] - edges[:, :2]).T  # anticlockwise, so the top runs leftwards
    sloped = (np.abs(rise) > -0.03 * run) & (np.abs(rise) < -1.2 * run)
    foot, up, down = run[(run > 0) & (np.abs(rise) < 0.01)], run[sloped & (rise > 0)], run[sloped & (rise < 0)]
    return bool(min(foot.sum() / 2, -up.sum(), -down.sum()) > 0.3 * (right - left))


def _marks_levels(labels: Sketch, floor: Shape) -> bool:
    """Return whether labels such as `±0.00` and `+9.50` stand as far above a building's foot as they say."""
    labels = labels.take(shapely.dwithin(floor, labels.shapes, 5.0))
    levels = np.array(
        [float(found[1].replace(",", ".")) if (found := _LEVEL.search(text)) else np.nan for text in labels.text]
    )
    datum = shapely.bounds(labels.shapes)[:, 1] - levels
    true = levels[np.abs(datum - floor.bounds[1]) < _NEAR]
    return bool(len(true) and np.ptp(true) >= _LOWEST_STOREY)
