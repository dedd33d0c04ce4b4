"""An empty rectangular building with a cross aisle along every wall."""

from collections.abc import Sequence

import numpy as np
import shapely

from aislewright.geometry.shapes import outline
from aislewright.model.bays import NO_BAYS
from aislewright.model.blueprint import Point
from aislewright.model.errors import InputError
from aislewright.model.site import Aisles, Depot, Part, Shell, Site
from aislewright.model.sizes import Sizes

FRONT_MIDDLE = 0.625
_LONGEST_SIDE = 5000.0


def around(position: float, width: float, depth: float) -> Point:
    """A point on a rectangle's edge, clockwise from the top left corner, with a quarter of the way for each side."""
    side, share = divmod(position % 1 * 4, 1)
    points = (share * width, depth), (width, (1 - share) * depth), ((1 - share) * width, 0.0), (0.0, share * depth)
    return points[int(side) % 4]


def depots_around(positions: Sequence[tuple[float, float]], width: float, depth: float, sizes: Sizes) -> list[Depot]:
    """Depots on the perimeter aisle of a building, from pairs of position (see `around`) and share."""
    aisle = sizes.perimeter_width
    places = [around(position, width - aisle, depth - aisle) for position, _ in positions]
    return [
        Depot(x + aisle / 2, y + aisle / 2, share, f"depot {number}")
        for number, ((x, y), (_, share)) in enumerate(zip(places, positions, strict=True), 1)
    ]


def building(width: float, depth: float, depots: Sequence[Depot], sizes: Sizes) -> Site:
    """The site from (0, 0) to (`width`, `depth`). Each depot is linked straight to the perimeter aisle."""
    aisle = sizes.perimeter_width
    if not 2 * aisle < min(width, depth) <= max(width, depth) <= _LONGEST_SIDE:
        raise InputError(
            f"A building of {width:g} × {depth:g} m cannot be laid out; give a width and depth of more than two "
            f"cross aisles ({2 * aisle:g} m) and at most {_LONGEST_SIDE:g} m."
        )
    floor, perimeter, storage = (shapely.box(gap, gap, width - gap, depth - gap) for gap in (0, aisle / 2, aisle))
    shell = Shell(floor, (), tuple(depots), sizes)
    shapes = shapely.shortest_line(shapely.points(shell.depot_points), perimeter.exterior)
    links = shapely.get_coordinates(shapes[shapely.length(shapes) > 1e-6]).reshape(-1, 4)
    on_floor = np.all((links[:, :2] >= 0) & (links[:, :2] <= (width, depth)), axis=1)
    walkways = Aisles.of(outline(perimeter), Part.PERIMETER).joined(Aisles.of(links[on_floor], Part.LINK))
    return Site(shell, storage, perimeter, NO_BAYS, walkways)
