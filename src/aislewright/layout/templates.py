"""The named layouts of the literature, drawn into any frame."""

import math
from bisect import bisect
from collections.abc import Callable, Sequence

from aislewright.layout.frame import Frame
from aislewright.model.blueprint import Blueprint
from aislewright.model.errors import InputError


def blocks(frame: Frame, lengths: Sequence[float], angles: Sequence[float]) -> Blueprint:
    """Return a blueprint of blocks from front to back, each a whole number of bays, in the proportions of `lengths`."""
    sizes = frame.ground.site.sizes
    room = frame.depth - sizes.perimeter_width - (len(lengths) - 1) * sizes.cross_aisle_width
    bays = max(int(room / sizes.bay_width + 1e-4), 0)
    cuts = [
        sizes.perimeter_width / 2
        + round(bays * sum(lengths[:block]) / sum(lengths)) * sizes.bay_width
        + (block - 0.5) * sizes.cross_aisle_width
        for block in range(1, len(lengths))
    ]
    name = "one block" if len(lengths) == 1 else f"{len(lengths)} blocks"
    return frame.blueprint([((0.0, y), (frame.width, y)) for y in cuts], lambda x, y: angles[bisect(cuts, y)], name)


def fan(frame: Frame, apex: float, rays: Sequence[float], angles: Sequence[float], name: str) -> Blueprint:
    """Return a blueprint whose cross aisles spread from x = `apex` on the front, at `rays` degrees in rising order.

    The regions between them, from right to left, have pick aisles at `angles`.
    """
    cross_aisles = []
    for ray in rays:
        dx, dy = math.cos(math.radians(ray)), math.sin(math.radians(ray))
        side = frame.width if dx > 0 else 0
        to_side = (side - apex) / dx if abs(dx) > 1e-9 else math.inf
        reach = min(to_side, frame.depth / dy if dy > 1e-9 else math.inf)
        if reach > 0.01:
            cross_aisles.append(((apex, 0.0), (apex + reach * dx, reach * dy)))
    return frame.blueprint(cross_aisles, lambda x, y: angles[bisect(rays, math.degrees(math.atan2(y, x - apex)))], name)


FANS: dict[str, tuple[tuple[float, ...], tuple[float, ...]]] = {
    "chevron": ((90,), (45, 135)),
    "fishbone": ((45, 135), (0, 90, 0)),
    "leaf": ((57.67, 122.33), (32.33, 90, 147.67)),
    "butterfly": ((45, 90, 135), (24.47, 65.53, 114.47, 155.53)),
    "flying-v": ((32, 148), (90, 90, 90)),
}
"""The angles of the cross aisles and of the pick aisles (Gue and Meller 2009; Öztürkoğlu, Gue and Meller 2012)."""

TEMPLATES = ("one-block", "multi-block", *FANS)


def template(name: str, block_count: int = 2) -> Callable[[Frame], Blueprint]:
    """Return the function that draws a named template into a frame."""
    name = name.lower()
    if name not in TEMPLATES:
        raise InputError(f"There is no template called {name!r}; use one of {', '.join(TEMPLATES)}.")
    if name in FANS:
        return lambda frame: fan(frame, frame.depot, *FANS[name], name)
    count = 1 if name == "one-block" else block_count
    return lambda frame: blocks(frame, [1] * count, [90] * count)
