"""One region in the frame of its aisles, and the room that it leaves for a row. Both ways of packing rows use this."""

import math
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Points, Segments, kernel
from aislewright.layout.filling.spans import (
    TOUCH,
    Spans,
    block_edges,
    block_outside,
    column_boxes,
    inside,
    near_edge,
    no_spans,
    turned,
    world,
)
from aislewright.layout.solids import Solids

PIN_SLACK = 1e-6  # a pinned bay is where it was put, so only rounding is forgiven
_FLUSH_LINES = 16

LaidBays = list[tuple[float, float, int]]
"""Each bay as (u of its middle, its side of the aisle as ±1, the aisle's index)."""
LaidAisles = list[tuple[float, float, float]]
"""Each aisle as (start, end, v)."""


class RowSizes(NamedTuple):
    """The sizes that place a row."""

    bay_width: float
    depth: float
    aisle_width: float
    cross_aisle_width: float
    pitch: float
    wall_gap: float = 0.0
    """How far racks stay from walls, where the storage area does not see to it."""
    overhang: float = 0.0
    """How far a bay may reach past the end of its aisle, and still be picked from it."""


class Rows(NamedTuple):
    """The bays and pick aisles of a region."""

    centre: Points
    facing: Points
    aisle: Ints
    """The aisle that each bay is picked from."""
    aisles: Segments


class Scene(NamedTuple):
    """A region's surroundings in the aisles' frame."""

    sides: Segments
    crossing: Segments
    """The lines that racks keep away from: cross aisles, with other racks beyond them."""
    margins: Floats
    """How far they keep from each."""
    storage: Segments
    walls: Segments
    columns: Floats
    picker_width: float
    depot_u: float
    depot_v: float
    pinned: bool
    """Whether a bay is picked abreast of the frame's origin. Otherwise each row is packed towards the depot."""


@kernel
def scene_of(
    sides: Segments,
    crossing: Segments,
    margins: Floats,
    storage: Segments,
    solids: Solids,
    frame: Floats,
    depot: Floats,
    pinned: bool,
) -> Scene:
    """Return the region with these `sides`, seen in a `frame`."""
    x, y = depot[0] - frame[0], depot[1] - frame[1]
    return Scene(
        turned(sides, frame),
        turned(crossing, frame),
        margins,
        turned(storage, frame),
        turned(solids.walls, frame),
        column_boxes(turned(solids.columns, frame), solids.column_starts),
        solids.picker_width,
        x * frame[2] + y * frame[3],
        y * frame[2] - x * frame[3],
        pinned,
    )


@kernel
def rows_of(bays: LaidBays, aisles: LaidAisles, sizes: RowSizes, frame: Floats) -> Rows:
    """Return bays and aisles that were laid in a frame, in the site's coordinates."""
    rows = Rows(
        np.empty((len(bays), 2)), np.empty((len(bays), 2)), np.empty(len(bays), np.int64), np.empty((len(aisles), 4))
    )
    for bay in range(len(bays)):
        u, side, rows.aisle[bay] = bays[bay]
        v = aisles[rows.aisle[bay]][2] + side * (sizes.aisle_width + sizes.depth) / 2
        rows.centre[bay, 0], rows.centre[bay, 1] = world(frame, u, v)
        rows.facing[bay, 0], rows.facing[bay, 1] = side * frame[3], -side * frame[2]
    for aisle in range(len(aisles)):
        start, end, v = aisles[aisle]
        rows.aisles[aisle, 0], rows.aisles[aisle, 1] = world(frame, start, v)
        rows.aisles[aisle, 2], rows.aisles[aisle, 3] = world(frame, end, v)
    return rows


@kernel
def extent(sides: Segments) -> tuple[float, float]:
    """Return the lowest and the highest v of a region."""
    low, high = np.inf, -np.inf
    for side in range(len(sides)):
        low, high = min(low, sides[side, 1]), max(high, sides[side, 1])
    return low, high


@kernel
def flush_lines(scene: Scene, sizes: RowSizes) -> list[float]:
    """Return the v of aisles that run along an edge of the region, or whose row stands flush with it."""
    found = [0.0 for _ in range(0)]
    low, high = extent(scene.sides)
    for edges, margins in ((scene.crossing, scene.margins), (scene.storage, np.zeros(len(scene.storage)))):
        for edge in range(len(edges)):
            v, length = edges[edge, 1], edges[edge, 2] - edges[edge, 0]
            parallel = abs(edges[edge, 3] - v) < TOUCH and abs(length) > sizes.bay_width
            if parallel and low - TOUCH <= v <= high + TOUCH and len(found) < _FLUSH_LINES:
                inwards = 1.0 if length > 0 else -1.0
                found.append(v + inwards * (margins[edge] - sizes.aisle_width / 2))
                found.append(v + inwards * (margins[edge] + sizes.depth + sizes.aisle_width / 2))
    return found


@kernel
def even_lines(scene: Scene, sizes: RowSizes, offset: float) -> list[float]:
    """Return each v = offset + n × pitch that is in the region."""
    low, high = extent(scene.sides)
    first, last = math.ceil((low - TOUCH - offset) / sizes.pitch), math.floor((high + TOUCH - offset) / sizes.pitch)
    return [offset + number * sizes.pitch for number in range(first, last + 1)]


@kernel
def chords(sides: Segments, v: float) -> Spans:
    """Return the spans in which the line at v is in the region. A line along the region's edge counts as inside."""
    above, below = inside(sides, v + TOUCH), inside(sides, v - TOUCH)
    excess = 0.0
    for start, end in above:
        excess += end - start
    for start, end in below:
        excess -= end - start
    if abs(excess) < 0.1:
        return inside(sides, v)
    return above if excess > 0 else below


@kernel
def barred(scene: Scene, sizes: RowSizes, v: float, side: float) -> Spans:
    """Return the spans in which no row may stand on one side of the aisle at v, whatever the columns do."""
    face = v + side * sizes.aisle_width / 2
    back = face + side * sizes.depth
    blocked = no_spans()
    block_outside(blocked, scene.storage, (face + back) / 2)
    block_outside(blocked, scene.sides, (face + back) / 2)
    block_edges(blocked, scene.storage, face, back, 0.0)
    block_edges(blocked, scene.walls, face, face - side * sizes.aisle_width, 0.0)
    if sizes.wall_gap:
        block_edges(blocked, scene.walls, face, back, sizes.wall_gap)
    for edge in range(len(scene.crossing)):
        margin = scene.margins[edge]
        start, end = near_edge(scene.crossing, edge, face, back, margin)
        if start <= end:
            blocked.append((start, end))
        if sizes.aisle_width > 2 * margin:  # the racks beyond a cross aisle could stand in this aisle
            start, end = near_edge(scene.crossing, edge, face, face - side * (sizes.aisle_width - margin), 0.0)
            if start <= end:
                blocked.append((start, end))
    return blocked
