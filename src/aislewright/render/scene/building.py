"""The building as batches: floor, walls, rooms, columns, docks and depots; and a tour on its floor."""

from collections.abc import Iterator

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Points
from aislewright.geometry.shapes import Shape, grow, merged, opened, polygons
from aislewright.layout.directions import arrows_of
from aislewright.model.bays import Bays
from aislewright.model.design import Design, door_of
from aislewright.render import style
from aislewright.render.scene.solids import Batch, copies, prism, sheet, single, spun, stacked

_FLOOR, _SHADE, _WALL, _ROOM, _COLUMN = "#e9e8e4", "#cbcccd", "#9aa5b1", "#cfc8b6", "#7b8794"
_WALL_THICKNESS, _SLAB, _DOCK_DEPTH = 0.3, 0.3, 2.5
_WALL_HEIGHT, _ROOM_HEIGHT = 1.0, 2.4  # cut down, so that they hide no racks
_PAD = spun([(1.0, 0.0), (1.0, 0.12), (0.0, 0.12)])
_PIN = spun(
    [(0.0, 0.0), *((0.22 * np.cos(angle), 0.78 + 0.22 * np.sin(angle)) for angle in np.linspace(-0.4, 1.57, 8))]
)


def shell(design: Design, origin: Points, height: float, shadow: Shape) -> Iterator[Batch]:
    """Yield the building, with columns of this height. Its parts are cut out of each other, so no faces coincide."""

    def local(shapes: Shape) -> Shape:
        return merged(polygons(shapely.make_valid(shapely.transform(shapes.to_numpy(), lambda xy: xy - origin))))

    floor = local(design.floor.geometry)
    column, wall, room, clear = (
        local(design.obstacles.geometry[design.obstacles["kind"] == kind])
        for kind in ("column", "wall", "room", "keep-clear")
    )
    outside = grow(floor, _WALL_THICKNESS) - floor
    yield single("columns", prism(column, 0, height), _COLUMN)
    yield single("rooms", prism(_without(room, column), 0, min(_ROOM_HEIGHT, height)), _ROOM)
    doors = shapely.transform([door_of(design, dock) for dock in design.docks], lambda xy: xy - origin)
    docks = merged(shapely.buffer(doors, _DOCK_DEPTH, cap_style="flat")) - floor
    yield single("walls", prism(_without(wall | outside, room, column, docks), -_SLAB, _WALL_HEIGHT), _WALL)
    yield single("docks", prism(_without(docks, column), -_SLAB, 0), style.DOCK)
    yield single("keep-clear", sheet(floor & clear, 0), style.OBSTACLES["keep-clear"])
    arrows = merged(shapely.transform(arrows_of(design), lambda xy: xy - origin)) - clear
    yield single("one-way arrows", sheet(arrows, 0), style.INK)
    floor -= clear | arrows
    yield single("floor", sheet(floor - shadow, 0), _FLOOR)
    yield single("floor under racks", sheet(floor & shadow, 0), _SHADE)


def shadow_of(bays: Bays, height: float, sun: Floats) -> Shape:
    """Return the floor under the racks, and a little way beyond them on the side away from the sun."""
    corners = shapely.get_coordinates(bays.rows()[0].footprints()).reshape(-1, 5, 2)
    swept = np.concatenate([corners, corners - sun[:2] * 0.3 * height], axis=1)
    return merged(grow(shapely.convex_hull(shapely.linestrings(swept)), 0.05))


def depots(points: Points, height: float) -> Iterator[Batch]:
    """Yield a pad at each depot, and a map pin of this height."""
    yield copies("depots", _PAD, style.DEPOT, stacked(*points.T, 0), scale=(height / 5, height / 5, 1))
    yield copies("depot pins", _PIN, style.DEPOT, stacked(*points.T, 0), scale=height)


def pickers(count: int, height: float) -> Batch:
    """Return so many pins of this height, with a colour for each state of a picker."""
    pins = copies("pickers", _PIN, "", np.zeros((count, 3)), scale=height)
    return pins._replace(palette=list(style.PICKERS.values()))


def ribbon(tour: Points, width: float) -> Iterator[Batch]:
    """Yield a tour as a raised stripe."""
    if len(tour) > 1:
        stripe = shapely.buffer(shapely.linestrings(tour), width / 2, quad_segs=3)
        yield single("tour", prism(stripe, 0, 0.08), style.TOUR)._replace(shows_through=True)


def _without(shape: Shape, *others: Shape) -> Shape:
    """Return a shape less the others, and less the slivers that rounding leaves between them."""
    return opened(shape - merged(others), 0.004)
