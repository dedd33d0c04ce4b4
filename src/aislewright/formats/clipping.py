"""Leave of a clipped block reference only what shows."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats
from aislewright.geometry.shapes import Shape, Shapes
from aislewright.model.errors import InputError
from aislewright.model.typed import FARTHEST
from aislewright.survey.sketch import Sketch, edges

_ON_THE_BOUNDARY = 1e-7  # as a share of its length


class Clip(NamedTuple):
    """The boundary of one copy of a block, in the drawing's coordinates."""

    area: Shape
    inverted: bool

    @classmethod
    def placed(cls, area: Shape, inverted: bool, matrix: Floats) -> Self:
        """Return the clip of a boundary in a block's coordinates, where a 4 × 4 matrix puts the block."""
        corners = shapely.get_coordinates(area) @ matrix[:2, :2] + matrix[3, :2]
        usable = (np.abs(corners) < FARTHEST).all()
        return cls(shapely.make_valid(shapely.Polygon(corners)) if usable else shapely.Polygon(), inverted)

    def shown(self, shapes: Shapes) -> Shapes:
        """Return what shows of each shape: all of it, some pieces of its outline, or None."""
        area, margin = self.area, _ON_THE_BOUNDARY * self.area.length
        if self.inverted:
            area = shapely.box(*shapely.total_bounds([area, *shapes])).buffer(area.length) - area
        wide, narrow = area.buffer(margin, join_style="mitre"), area.buffer(-margin, join_style="mitre")
        shapely.prepare([wide, narrow])
        whole = shapely.covers(wide, shapes)
        cut = ~whole & shapely.intersects(narrow, shapes)
        shown = np.where(whole, shapes, np.array(None))
        shown[cut] = shapely.line_merge(shapely.intersection(edges(shapes[cut]), wide))
        return shown


def clipped(sketch: Sketch, clips: Mapping[int, Clip]) -> Sketch:
    """Return the sketch without what the clips hide. Each applies to a group, and to the groups within it."""
    if not clips:
        return sketch
    around: list[tuple[int, ...]] = []
    for number, group in enumerate(sketch.groups):
        outer = around[group.parent] if group.parent >= 0 else ()
        around.append((*outer, number) if number in clips else outer)
    marks = defaultdict(list)
    for mark, owner in enumerate(sketch.group.tolist()):
        if owner >= 0:
            for number in around[owner]:
                marks[number].append(mark)
    shapes = sketch.shapes.copy()
    for number, own in marks.items():
        shapes[own] = clips[number].shown(shapes[own])
    pieces, source = shapely.get_parts(shapes, return_index=True)
    if not len(pieces):
        raise InputError("All of the drawing is clipped away; switch off XCLIP in CAD, and save it again.")
    return replace(sketch.take(source), shapes=pieces)
