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
        """The frame whose front runs at this angle."""
        axes, start = axes_at(angle), ground.perimeter[0, :2]
        corners = (ground.perimeter[:, :2] - start) @ axes.T
        low = corners.min(axis=0)
        width, depth = (corners.max(axis=0) - low).tolist()
        return cls(ground, start + low @ axes, angle % 360, width, depth)

    @classmethod
    def upright(cls, ground: Ground) -> Self:
        """The frame whose front is at the bottom of the drawing."""
        return cls.at_angle(ground, main_angle(ground.perimeter))

    @classmethod
    @lru_cache(maxsize=8)
    def facing_depot(cls, ground: Ground) -> "Frame":
        """The frame whose front is the side nearest to the depots; of two that are equally near, the longer."""
        angle = main_angle(ground.perimeter)
        frames = [cls.at_angle(ground, angle + quarter) for quarter in (0, 90, 180, 270)]
        depots = ground.site.depot_points if ground.site.depots else ground.depot[None]
        return min(frames, key=lambda frame: (round(frame.local(depots)[:, 1].min(), 3), round(-frame.width, 3)))

    @property
    def depot(self) -> float:
        """Where along the front the depots are, on average."""
        return min(max(float(self.local(self.ground.depot)[0]), 0.0), self.width)

    def turned(self) -> Self:
        """The frame a quarter turn on: towards the side that is nearer to the depots."""
        return self.at_angle(self.ground, self.angle + (270 if self.depot <= self.width / 2 + 1e-6 else 90))

    def on_edge(self, position: float) -> Point:
        """The point at a share of the way round, in the frame. See `around`."""
        return around(position, self.width, self.depth)

    def local(self, points: Points) -> Points:
        """Points of the site in the frame's coordinates."""
        return (points - self.origin) @ axes_at(self.angle).T

    def world(self, points: Points) -> Points:
        """Points of the frame in the site's coordinates."""
        return self.origin + points @ axes_at(self.angle)

    def blueprint(
        self, cross_aisles: Sequence[tuple[Point, Point]], angle_at: Callable[[float, float], float], name: str
    ) -> Blueprint:
        """The blueprint with these cross aisles, each region at the angle for a point in it; all in the frame."""
        ends = self.world(np.array(cross_aisles, dtype=float).reshape(-1, 2)).reshape(-1, 4)
        inside = self.ground.divide(ends).inside
        angles = [(self.angle + angle_at(x, y)) % 180 for x, y in self.local(inside).tolist()]
        regions = tuple(Region((x, y), angle) for (x, y), angle in zip(inside.tolist(), angles, strict=True))
        return Blueprint(tuple(((x0, y0), (x1, y1)) for x0, y0, x1, y1 in ends.tolist()), regions, name)
