"""Find the rectangles that each have a layer to themselves, as some drafters give every bay. No unit is needed."""

from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Ints
from aislewright.survey.building.columns import hulls
from aislewright.survey.cells import NO_BOXES, Boxes, outermost, rectangular
from aislewright.survey.roles.rules import UNKNOWN
from aislewright.survey.sketch import Sketch

_FEWEST_ALIKE = 6
_LEAST_OUTLINE = 0.7  # as a share of a rectangle's girth: neighbours may share a side


def on_own_layers(sketch: Sketch, roles: Any) -> tuple[Boxes, Ints]:
    """Return (rectangles, indices of their marks) for the unnamed layers that draw one rectangle and what is in it.

    Only rectangles count whose depth several others share.
    """
    marks = np.flatnonzero((roles == UNKNOWN) & (sketch.dimension > 0))
    _, name = np.unique(["/".join((layer.name, *layer.around[1::2])) for layer in sketch.layers], return_inverse=True)
    names, layer = np.unique(name[sketch.layer[marks]], return_inverse=True)
    if len(names) < _FEWEST_ALIKE:
        return NO_BOXES, marks[:0]
    boxes, which = rectangular(hulls(sketch.shapes[marks], layer), least=0.97)
    drawn = np.bincount(layer, shapely.length(sketch.shapes[marks]))[which]
    depths = np.sort(boxes.depth)
    alike = np.searchsorted(depths, 1.02 * boxes.depth) - np.searchsorted(depths, 0.98 * boxes.depth)
    kept = (alike >= _FEWEST_ALIKE) & (drawn >= _LEAST_OUTLINE * 2 * (boxes.length + boxes.depth))
    boxes = boxes.take(kept)
    return boxes.take(outermost(boxes)), marks[np.isin(layer, which[kept])]
