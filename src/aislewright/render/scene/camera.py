"""Where the scene is first seen from, and how it is lit."""

import math
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Points
from aislewright.geometry.shapes import direction, main_angle, merged, outline
from aislewright.model.design import Design

FIELD_OF_VIEW = 24.0
"""Degrees from the bottom of a view to its top."""
AMBIENT, SUN, HEADLIGHT = 0.5, 0.42, 0.2
"""The strengths of the light from all sides, from the sun, and from the eye."""
FAINT = 0.7
"""The opacity of what shows through."""
_MARGIN = 1.06


class Camera(NamedTuple):
    """A direction to look from, in degrees, and the points that must be in sight."""

    azimuth: float
    elevation: float
    sights: Floats

    @property
    def axes(self) -> Floats:
        """Unit vectors to the right, upwards and towards the eye."""
        right, back = _towards(self.azimuth + 90, 0), _towards(self.azimuth, self.elevation)
        return np.array([right, np.cross(back, right), back])

    @property
    def slope(self) -> float:
        """How far up a view reaches for each metre from the eye, less a margin."""
        return math.tan(math.radians(FIELD_OF_VIEW / 2)) / _MARGIN

    def framed(self, aspect: float) -> tuple[Floats, float]:
        """Return (point to look at, distance from it) that just fit all sights into a view of this aspect ratio."""
        seen, slopes = self.sights @ self.axes.T, self.slope * np.array([aspect, 1])
        high, low = ((side * seen[:, :2] + seen[:, 2:] * slopes).max(axis=0) for side in (1, -1))
        return (high - low) / 2 @ self.axes[:2], float(((high + low) / 2 / slopes).max())


def front_of(design: Design, origin: Points) -> float:
    """Return the degrees in which a long wall faces outwards: the one nearer the depots, or else the southern one."""
    walls = outline(merged(design.floor.geometry.to_numpy()))
    sides = main_angle(walls) + np.array([-90, 90, 0, 180])
    extent = np.ptp((walls[:, :2] - origin) @ direction(sides).T, axis=0)
    sides = sides[extent < 1.2 * extent.min()]
    depots = (design.depots.get_coordinates().to_numpy() - origin).sum(axis=0)
    return float(sides[(direction(sides) @ depots).round().argmax()])


def sun_for(azimuth: float) -> Floats:
    """Return the unit vector towards a sun over the viewer's left shoulder."""
    return _towards(azimuth - 55, 52)


def _towards(azimuth: float, elevation: float) -> Floats:
    """Return the unit vector at this azimuth and elevation, in degrees."""
    level, up = direction(elevation)
    return np.r_[direction(azimuth) * level, up]
