"""Between the page's points, which are metres from the plan's corner, and those of the design and of its file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

from aislewright.formats.gis.layers import stated_system
from aislewright.formats.project.opened import Plan
from aislewright.geometry.compiled import Points
from aislewright.model.blueprint import Point
from aislewright.model.typed import numbers
from aislewright.model.units import metres_in


def corner_of(plan: Plan) -> Points:
    """Return the page's origin. Browsers draw in single precision, which map coordinates would exhaust."""
    return plan.drawn.floor.total_bounds[:2]


def in_design(plan: Plan, point: Any) -> Point:
    """Return a point of the page in the design's coordinates."""
    x, y = (np.array(numbers(point, "X,Y", 2)) + corner_of(plan)).round(4).tolist()
    return x, y


def in_file(plan: Plan, point: Sequence[float]) -> Point:
    """Return a point of the design in the file's own coordinates, as `--depot` takes it."""
    x, y = (float(value) / metres_in(plan.drawn.origin.file_units) for value in point)
    if (crs := plan.drawn.floor.crs) is None or plan.survey.source or not isinstance(plan.source, Path):
        return round(x, 4), round(y, 4)
    own = stated_system(plan.source) or crs
    x, y = pyproj.Transformer.from_crs(crs, own, always_xy=True).transform(x, y)
    return round(x, 9), round(y, 9)
