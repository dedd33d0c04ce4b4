"""An empty rectangular building with a cross aisle along every wall."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from aislewright.geometry.compiled import Segments
from aislewright.geometry.shapes import outline
from aislewright.model.bays import NO_BAYS
from aislewright.model.blueprint import Point
from aislewright.model.errors import InputError
from aislewright.model.racking import Rules
from aislewright.model.site import Aisles, Depot, Origin, Part, Site
from aislewright.model.sizes import Sizes
from aislewright.model.units import LONGEST_SIDE

FRONT_MIDDLE = 0.625
_MOST_BAYS = 1_000_000
_NO_ORIGIN = Origin()
_AS_PUBLISHED = Rules(buildable=False)


def around(position: float, width: float, depth: float) -> Point:
    """Return (x, y) on a rectangle's edge. `position` runs clockwise from the top left corner, 0.25 for each side."""
    side, share = divmod(position % 1 * 4, 1)
    points = (share * width, depth), (width, (1 - share) * depth), ((1 - share) * width, 0.0), (0.0, share * depth)
    return points[int(side) % 4]


def depots_around(positions: Sequence[tuple[float, float]], width: float, depth: float, sizes: Sizes) -> list[Depot]:
    """Return depots on the perimeter aisle of a building, from pairs of position (see `around`) and share."""
    aisle = sizes.perimeter_width
    places = [around(position, width - aisle, depth - aisle) for position, _ in positions]
    return [
        Depot(x + aisle / 2, y + aisle / 2, share, f"depot {number}")
        for number, ((x, y), (_, share)) in enumerate(zip(places, positions, strict=True), 1)
    ]


def building(width: float, depth: float, depots: Sequence[Depot], sizes: Sizes, origin: Origin = _NO_ORIGIN) -> Site:
    """Return the site from (0, 0) to (`width`, `depth`), with each depot linked straight to the perimeter aisle."""
    aisle = sizes.perimeter_width
    if max(width, depth) > LONGEST_SIDE:
        raise InputError(
            f"A building of {width:g} × {depth:g} m cannot be laid out, as none is longer than {LONGEST_SIDE:g} m; "
            f"if millimetres are meant, write {max(width, depth):g} mm."
        )
    if not min(width, depth) > 2 * aisle:
        raise InputError(
            f"A building of {width:g} × {depth:g} m cannot be laid out; give a width and depth of more than two "
            f"cross aisles ({2 * aisle:g} m)."
        )
    gaps = np.array([0, aisle / 2, aisle])
    floor, perimeter, storage = shapely.box(gaps, gaps, width - gaps, depth - gaps)
    ring = outline(perimeter)
    links = [_link(ring, depot) for depot in depots if 0 <= depot.x <= width and 0 <= depot.y <= depth]
    walkways = Aisles.of(ring, Part.PERIMETER)
    if links := [link for link in links if math.dist(link[:2], link[2:]) > 1e-6]:
        walkways = walkways.joined(Aisles.of(np.array(links), Part.LINK))
    return Site(floor, (), tuple(depots), sizes, storage, NO_BAYS, perimeter, walkways, origin, rules=_AS_PUBLISHED)


def bays_on(area: float, sizes: Sizes) -> float:
    """Return about how many bays plain rows hold on so many square metres."""
    return 2 * area / (sizes.bay_width * sizes.pitch)


def check_bay_count(width: float, depth: float, sizes: Sizes) -> None:
    """Refuse a building that would hold more bays than there is memory for. One that is too long is refused later."""
    if max(width, depth) <= LONGEST_SIDE and bays_on(width * depth, sizes) > _MOST_BAYS:
        raise InputError(
            f"A building of {width:g} × {depth:g} m would hold more than {_MOST_BAYS:,} bays; check its size and its "
            "units."
        )


def _link(ring: Segments, depot: Depot) -> tuple[float, float, float, float]:
    """Return the segment from a depot to the nearest point on a rectangle's sides."""
    feet = [
        (min(max(depot.x, min(x0, x1)), max(x0, x1)), min(max(depot.y, min(y0, y1)), max(y0, y1)))
        for x0, y0, x1, y1 in ring.tolist()
    ]
    return depot.x, depot.y, *min(feet, key=lambda foot: math.dist(foot, depot[:2]))
