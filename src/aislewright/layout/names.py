"""Name a layout for what it is, whichever family it came from."""

import math
from collections.abc import Sequence

import numpy as np

from aislewright.geometry.partition import Point
from aislewright.layout.frame import Frame
from aislewright.layout.templates import FANS
from aislewright.model.blueprint import Blueprint
from aislewright.model.units import counted

_SQUARE, _LIKE_A_TEMPLATE = 0.01, 20.0  # degrees


def is_conventional(blueprint: Blueprint, frame: Frame) -> bool:
    """Return whether all pick aisles are parallel, and square to the walls and to all cross aisles."""
    first = frame.angle + 90 * round((blueprint.regions[0].angle - frame.angle) / 90)
    across = [_heading(*aisle) + 90 for aisle in blueprint.cross_aisles]
    return all(_apart(angle, first) < _SQUARE for angle in (*across, *(region.angle for region in blueprint.regions)))


def name_of(blueprint: Blueprint, frame: Frame) -> str:
    """Return `3 blocks`, the name of a template that it is still like, or else a count of its cross aisles."""
    if not blueprint.regions:
        return "no room for racks"
    count, first = len(blueprint.cross_aisles), blueprint.regions[0].angle - frame.angle
    turns = [region.angle - frame.angle for region in blueprint.regions]
    slanted = any(_apart(2 * turn, 0) > 2 * _SQUARE for turn in turns)
    if is_conventional(blueprint, frame):
        blocks = "one block" if count == 0 else f"{count + 1} blocks"
        return blocks + (" along the front" if _apart(first, 0) < _SQUARE else "")
    ends = frame.local(blueprint.segments.reshape(-1, 2)).reshape(-1, 2, 2).tolist()
    if template := _template([((x0, y0), (x1, y1)) for (x0, y0), (x1, y1) in ends], blueprint, frame):
        return template
    aisles = counted(count, "cross aisle") if count else "one block"
    return f"{aisles}, with {'angled' if slanted else 'square'} pick aisles"


def _template(aisles: Sequence[tuple[Point, Point]], blueprint: Blueprint, frame: Frame) -> str | None:
    """Return the template whose angles are all near, if the cross aisles spread from one place on the front."""
    rising = [sorted(aisle, key=lambda point: point[1]) for aisle in aisles]
    reach = frame.ground.sizes.pitch
    if not rising or any(low[1] > reach or abs(low[0] - rising[0][0][0]) > 2 * reach for low, _ in rising):
        return None
    rays, apex = sorted(_heading(low, high) for low, high in rising), (rising[0][0][0], 0.0)
    places = frame.local(np.array([region.at for region in blueprint.regions])).tolist()
    sectors = [sum(_heading(apex, (x, max(y, 0))) > ray for ray in rays) for x, y in places]
    for name, (own_rays, angles) in FANS.items():
        if len(own_rays) == len(rays) and len(set(sectors)) == len(angles):
            turns = zip((region.angle - frame.angle for region in blueprint.regions), sectors, strict=True)
            pairs = [*zip(rays, own_rays, strict=True), *((turn, angles[sector]) for turn, sector in turns)]
            if all(_apart(*pair) <= _LIKE_A_TEMPLATE for pair in pairs):
                return name
    return None


def _heading(start: Point, end: Point) -> float:
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def _apart(one: float, other: float) -> float:
    """Return the angle between two lines, in degrees."""
    return abs((one - other + 90) % 180 - 90)
