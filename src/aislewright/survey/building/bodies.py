"""The area that the lines of walls take up, and the spaces that it encloses. All lengths are metres.

The time that an offset takes grows with the square of the corners within its reach. So dense linework, such as
hatching or furniture, is offset in short steps, each of which sheds the corners that the next would swallow.
"""

from functools import cached_property

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask
from aislewright.geometry.shapes import (
    Shape,
    Shapes,
    axes_at,
    closed,
    grow,
    line_segments,
    lines,
    main_angle,
    merged,
    polygons,
    solid,
)
from aislewright.survey.cells import extents

FINE = 0.005
"""Half the thickness of a line."""
SIMPLE = 0.004
"""How far an outline may move when it is simplified."""
_CAVITY = 0.55
_REACH = FINE + _CAVITY / 2
_DENSE, _JAGGED = 1000, 1000
"""The segments of dense linework, and the corners of a body that is as costly to offset."""
_SMALL = 0.8
_CORNERS_OF_A_BOX = 5
_STEPS = (2 * _REACH, 0.7, 1.3, 2.2, 4.5, 7.0, 10.0, 14.0, 20.0)
_WIDEST_EXACT, _COARSE = 2.2, 0.01
"""The barrier of a wider gap only tells which space is which, and may be off by this share of the gap."""
_NO_LINES, _ALL = np.empty(0, dtype=object), slice(None)


class Body:
    """The area that walls take up: their lines, and the cavities between them."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape

    @property
    def shape(self) -> Shape:
        """That area."""
        return self._shape

    def barrier(self, gap: float) -> Shape:
        """Return the walls, thickened until gaps up to `gap` wide close. Their square ends make a straight bridge."""
        return grow(self.shape, gap / 2 - FINE)

    def spaces(self, gap: float) -> Shapes:
        """Return the spaces that are enclosed once gaps up to `gap` wide are bridged, each out to its walls' faces."""
        barrier = self.barrier(gap)
        cores = polygons(shapely.difference(merged(solid(barrier)), barrier))
        spaces = shapely.simplify(grow(cores[shapely.area(cores) > 0.05], gap / 2), SIMPLE)
        tangled = ~shapely.is_valid(spaces)  # GEOS can leave a winding outline so
        spaces[tangled] = shapely.make_valid(spaces[tangled], method="structure", keep_collapsed=False)
        return spaces


class _DenseBody(Body):
    """The body of dense linework, of which each barrier is made from the next narrower one."""

    def __init__(self, thickened: Shape) -> None:
        self._barriers = {2 * _REACH: shapely.simplify(thickened, SIMPLE / 4)}  # a blunt corner would grow

    @cached_property
    def shape(self) -> Shape:
        return _offset(self._barriers[2 * _REACH], -_CAVITY / 2)

    def barrier(self, gap: float) -> Shape:
        if gap not in self._barriers:
            narrower = max(step for step in _STEPS if step < gap)
            barrier = _offset(self.barrier(narrower), (gap - narrower) / 2)
            self._barriers[gap] = shapely.simplify(barrier, SIMPLE if gap <= _WIDEST_EXACT else _COARSE * gap)
        return self._barriers[gap]


class Walls:
    """The lines that are taken for walls. Dense ones are thickened once, for all of their bodies."""

    def __init__(self, drawn: Shapes) -> None:
        self.lines = drawn
        simple = shapely.simplify(drawn, SIMPLE)
        self._thickened = _thickened(simple) if len(line_segments(simple)) > _DENSE else None

    def body(self, more: Shapes = _NO_LINES, needed: Mask | slice = _ALL) -> Body:
        """Return the body of these lines and of some `more`. It may lack those that are not `needed`."""
        if self._thickened is None:
            shape = closed(_stroked(np.r_[self.lines[needed], more], FINE), _CAVITY)
            if shapely.get_num_coordinates(shape) <= _JAGGED:
                return Body(shape)
            self._thickened = _thickened(shapely.simplify(self.lines, SIMPLE))
        return _DenseBody(self._thickened.union(_stroked(more, _REACH)))


def _offset(shape: Shape, distance: float) -> Shape:
    """Return what `grow` returns, but work ring by ring: GEOS compares all rings of one shape with each other."""
    parts = polygons(shape)
    outers = grow(solid(parts), distance)
    for part in np.flatnonzero(shapely.get_num_interior_rings(parts)):
        holes = polygons(grow(shapely.polygons(shapely.get_rings(parts[part])[1:]), -distance))
        outers[part] = outers[part].difference(merged(holes))
    return merged(outers)


def _stroked(walls: Shapes, reach: float) -> Shape:
    """Return the area within `reach` of some lines, with a square end on each of their segments."""
    return merged(grow(lines(line_segments(shapely.simplify(walls, SIMPLE))), reach))


def _thickened(walls: Shapes) -> Shape:
    """Return many lines, thickened until the cavities between them close.

    Small marks within the body of the others, as hatching is, add nothing to it. The other small marks, if they are
    curved or tiny, count as boxes that are square to the building: each stroke at its own angle would leave a tooth.
    """
    is_small = extents(walls) <= _SMALL
    large, small = walls[~is_small], walls[is_small & (shapely.length(walls) > 0)]
    curved = shapely.length(large) < _SMALL / 2 * (shapely.get_num_coordinates(large) - _CORNERS_OF_A_BOX)
    thickened = merged([_stroked(large[~curved], _REACH), *grow(large[curved], _REACH)])
    body = _offset(thickened, -_CAVITY / 2)
    shapely.prepare(body)
    small = small[~shapely.covers(body, small)]
    detail = (extents(small) <= _SMALL / 2) | (shapely.get_num_coordinates(small) > _CORNERS_OF_A_BOX)
    boxes = _boxes(small[detail], main_angle(line_segments(large)), _REACH)
    return merged([thickened, _stroked(small[~detail], _REACH), boxes])


def _boxes(marks: Shapes, degrees: float, margin: float) -> Shape:
    """Return the union of the rectangles around some marks, all at one angle and grown by `margin`."""
    axes = axes_at(degrees)
    bounds = shapely.bounds(shapely.transform(marks, lambda points: points @ axes.T))
    boxes = shapely.box(*(bounds + margin * np.array([-1, -1, 1, 1])).round(3).T)
    return shapely.transform(shapely.simplify(merged(boxes), 0.0), lambda points: points @ axes)
