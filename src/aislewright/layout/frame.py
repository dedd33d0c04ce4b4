"""A site seen from its depot, so that one template serves any floor, however it is turned."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from aislewright.geometry.compiled import Floats, Points
from aislewright.geometry.shapes import axes_at, main_angle
from aislewright.layout.building import around
from aislewright.layout.fill import Ground
from aislewright.model.blueprint import Blueprint, Point, Region


@dataclass(frozen=True)
class Frame:
    """The rectangle around a site's perimeter aisle, square to its walls.

    Its own x runs along the front from left to right, and y from the front to the back.
    """

    ground: Ground
    origin: Floats
    angle: float
    """The direction of the front, in degrees."""
    width: float
    depth: float

    @classmethod
    def at_angle(cls, ground: Ground, angle: float) -> Self:
        """Return the frame whose front runs at this angle, in degrees."""
        axes, start = axes_at(angle), ground.perimeter[0, :2]
        corners = (ground.perimeter[:, :2] - start) @ axes.T
        low = corners.min(axis=0)
        width, depth = (corners.max(axis=0) - low).tolist()
        return cls(ground, start + low @ axes, angle % 360, width, depth)

    @classmethod
    def upright(cls, ground: Ground) -> Self:
        """Return the frame whose front is at the bottom of the drawing."""
        return cls.at_angle(ground, main_angle(ground.perimeter))

    @classmethod
    @lru_cache(maxsize=8)
    def facing_depot(cls, ground: Ground) -> "Frame":
        """Return the frame whose front is the side nearest to a depot; of two that are equally near, the longer."""
        angle = main_angle(ground.perimeter)
        frames = [cls.at_angle(ground, angle + quarter) for quarter in (0, 90, 180, 270)]
        depots = ground.site.depot_points if ground.site.depots else ground.depot[None]
        return min(frames, key=lambda frame: (round(frame.local(depots)[:, 1].min(), 3), round(-frame.width, 3)))

    @property
    def depot(self) -> float:
        """The x of the depots' mean position, in metres from the left, kept within the front."""
        return min(max(float(self.local(self.ground.depot)[0]), 0.0), self.width)

    def turned(self) -> Self:
        """Return the frame turned by a quarter, so that its front is the side, left or right, nearer to the depots."""
        return self.at_angle(self.ground, self.angle + (270 if self.depot <= self.width / 2 + 1e-6 else 90))

    def on_edge(self, position: float) -> Point:
        """Return the frame's (x, y) at a position from 0 to 1 around its edge. See `around`."""
        return around(position, self.width, self.depth)

    def local(self, points: Points) -> Points:
        """Return points of the site in the frame's coordinates."""
        return (points - self.origin) @ axes_at(self.angle).T

    def world(self, points: Points) -> Points:
        """Return points of the frame in the site's coordinates."""
        return self.origin + points @ axes_at(self.angle)

    def blueprint(
        self, cross_aisles: Sequence[tuple[Point, Point]], angle_at: Callable[[float, float], float], name: str
    ) -> Blueprint:
        """Return the site's blueprint for cross aisles that are given in the frame's coordinates.

        `angle_at(x, y)` gives the pick aisles' angle to the front, in degrees, for a point of the frame in a region.
        """
        ends = self.world(np.array(cross_aisles, dtype=float).reshape(-1, 2)).reshape(-1, 4)
        inside = self.ground.divide(ends).inside
        angles = [(self.angle + angle_at(x, y)) % 180 for x, y in self.local(inside).tolist()]
        regions = tuple(Region((x, y), angle) for (x, y), angle in zip(inside.tolist(), angles, strict=True))
        return Blueprint(tuple(((x0, y0), (x1, y1)) for x0, y0, x1, y1 in ends.tolist()), regions, name)
