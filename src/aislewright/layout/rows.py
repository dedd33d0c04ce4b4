"""Fill one region with rows of bays. In the aisles' frame, everything in the way blocks a span of a row."""

import math
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Points, Segments, kernel
from aislewright.layout.solids import Solids
from aislewright.layout.spans import (
    TOUCH,
    Spans,
    block_columns,
    block_edges,
    block_outside,
    closings,
    column_boxes,
    free,
    inside,
    no_spans,
    turned,
    world,
)

_EVEN_OFFSETS = 6
_SHIFTS = 4
_COLUMN_OFFSETS = 6
_FLUSH_OFFSETS = 16
_PIN_SLACK = 1e-6  # a pinned bay is where it was put, so only rounding is forgiven


class RowSizes(NamedTuple):
    """The sizes that place a row."""

    bay_width: float
    depth: float
    aisle_width: float
    cross_aisle_width: float
    pitch: float


class Rows(NamedTuple):
    """The bays and pick aisles of a region."""

    centre: Points
    facing: Points
    aisle: Ints
    """The aisle that each bay is picked from."""
    aisles: Segments


class _Scene(NamedTuple):
    """A region's surroundings in the aisles' frame."""

    sides: Segments
    crossing: Segments
    storage: Segments
    walls: Segments
    columns: Floats
    picker_width: float
    depot_u: float
    pinned: bool


@kernel
def fill_region(
    sides: Segments,
    crossing: Segments,
    storage: Segments,
    solids: Solids,
    sizes: RowSizes,
    frame: Floats,
    depot: Floats,
    offset: float,
    pinned: bool,
) -> Rows:
    """Return the bays and aisles that fill the region with these `sides`; those `crossing` have racks beyond them.

    An aisle passes at `offset` from the origin of the `frame`; NaN asks for the offset that holds the most. If
    `pinned`, a bay is picked abreast of the origin, and otherwise each row is packed towards the depot.
    """
    x, y = depot[0] - frame[0], depot[1] - frame[1]
    boxes = column_boxes(turned(solids.columns, frame), solids.column_starts)
    scene = _Scene(
        turned(sides, frame),
        turned(crossing, frame),
        turned(storage, frame),
        turned(solids.walls, frame),
        boxes,
        solids.picker_width,
        x * frame[2] + y * frame[3],
        pinned,
    )
    if math.isnan(offset):
        offset = _best_offset(scene, sizes, y * frame[2] - x * frame[3])
    bays, aisles = _lay(scene, sizes, offset)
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
def _extent(sides: Segments) -> tuple[float, float]:
    """Return the lowest and the highest v of a region."""
    low, high = np.inf, -np.inf
    for side in range(len(sides)):
        low, high = min(low, sides[side, 1]), max(high, sides[side, 1])
    return low, high


@kernel
def _offsets(scene: _Scene, sizes: RowSizes, depot_v: float) -> list[float]:
    """Return offsets to try: an aisle at the depot, rows flush with parallel edges, columns in a flue, and a spread."""
    offsets = [depot_v + sizes.pitch * step / _EVEN_OFFSETS for step in range(_EVEN_OFFSETS)]
    low, high = _extent(scene.sides)
    for edges, margin in ((scene.crossing, sizes.cross_aisle_width / 2), (scene.storage, 0.0)):
        for edge in range(len(edges)):
            v, length = edges[edge, 1], edges[edge, 2] - edges[edge, 0]
            parallel = abs(edges[edge, 3] - v) < TOUCH and abs(length) > sizes.bay_width
            if parallel and low - TOUCH <= v <= high + TOUCH and len(offsets) < _EVEN_OFFSETS + _FLUSH_OFFSETS:
                inwards = 1.0 if length > 0 else -1.0
                offsets.append(v + inwards * (margin - sizes.aisle_width / 2))
                offsets.append(v + inwards * (margin + sizes.depth + sizes.aisle_width / 2))
    for column in range(0, len(scene.columns), len(scene.columns) // _COLUMN_OFFSETS + 1):
        offsets.append((scene.columns[column, 1] + scene.columns[column, 3] + sizes.pitch) / 2)
    return offsets


@kernel
def _best_offset(scene: _Scene, sizes: RowSizes, depot_v: float) -> float:
    """Return the offset that holds the most bays; among equals, the one with an aisle nearest to the depot's line."""
    best, best_merit, tried = 0.0, -np.inf, [0.0 for _ in range(0)]
    for offset in _offsets(scene, sizes, depot_v):
        phase = ((offset - depot_v) / sizes.pitch + 0.5) % 1 - 0.5
        if round(phase, 6) in tried:
            continue
        tried.append(round(phase, 6))
        merit = -abs(phase)
        first, last = _aisle_numbers(scene, sizes, offset)
        for number in range(first, last + 1):
            for side in (1.0, -1.0):
                spans, columns = _room(scene, sizes, offset + number * sizes.pitch, side)
                for start, end in spans:
                    merit += _lattice(scene, sizes.bay_width, start, end, columns)[2]
        if merit > best_merit + 1e-6:
            best, best_merit = offset, merit
    return best


@kernel
def _aisle_numbers(scene: _Scene, sizes: RowSizes, offset: float) -> tuple[int, int]:
    """Return the first and the last n for which the aisle at v = offset + n × pitch is in the region."""
    low, high = _extent(scene.sides)
    return math.ceil((low - TOUCH - offset) / sizes.pitch), math.floor((high + TOUCH - offset) / sizes.pitch)


@kernel
def _lay(
    scene: _Scene, sizes: RowSizes, offset: float
) -> tuple[list[tuple[float, float, int]], list[tuple[float, float, float]]]:
    """Return (bays, aisles): each bay as (u, side ±1, aisle index), and each aisle with bays as (start, end, v)."""
    bays = [(0.0, 0.0, 0) for _ in range(0)]
    aisles = [(0.0, 0.0, 0.0) for _ in range(0)]
    first, last = _aisle_numbers(scene, sizes, offset)
    for number in range(first, last + 1):
        v = offset + number * sizes.pitch
        closed = closings(scene.walls, scene.columns, v, sizes.aisle_width, scene.picker_width)
        left, right = _row(scene, sizes, v, 1.0), _row(scene, sizes, v, -1.0)
        for enters, leaves in _chords(scene.sides, v):
            for start, end in free(enters, leaves, closed):
                before = len(bays)
                for row, side in ((left, 1.0), (right, -1.0)):
                    for u in row:
                        if start < u < end:
                            bays.append((u, side, len(aisles)))
                if len(bays) > before:
                    aisles.append((start, end, v))
    return bays, aisles


@kernel
def _chords(sides: Segments, v: float) -> Spans:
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
def _room(scene: _Scene, sizes: RowSizes, v: float, side: float) -> tuple[Spans, Spans]:
    """Return (spans where a row may stand, spans of the columns in its way) for one side of the aisle at v."""
    face = v + side * sizes.aisle_width / 2
    back = face + side * sizes.depth
    blocked, columns = no_spans(), no_spans()
    block_outside(blocked, scene.storage, (face + back) / 2)
    block_outside(blocked, scene.sides, (face + back) / 2)
    block_edges(blocked, scene.storage, face, back, 0.0)
    block_edges(blocked, scene.crossing, face, back, sizes.cross_aisle_width / 2)
    block_edges(blocked, scene.walls, face, face - side * sizes.aisle_width, 0.0)
    if sizes.aisle_width > sizes.cross_aisle_width:  # the racks beyond a cross aisle could stand in this aisle
        block_edges(blocked, scene.crossing, face, face - side * (sizes.aisle_width - sizes.cross_aisle_width / 2), 0.0)
    block_columns(columns, scene.columns, back, v - side * scene.picker_width / 2)
    return free(-np.inf, np.inf, blocked), columns


@kernel
def _row(scene: _Scene, sizes: RowSizes, v: float, side: float) -> list[float]:
    """Return the u of the centre of each bay on one side of the aisle at v."""
    row = [0.0 for _ in range(0)]
    spans, columns = _room(scene, sizes, v, side)
    for start, end in spans:
        first, count, _ = _lattice(scene, sizes.bay_width, start, end, columns)
        for bay in range(count):
            if _clear(first + bay * sizes.bay_width, sizes.bay_width, columns):
                row.append(first + bay * sizes.bay_width)
    return row


@kernel
def _clear(u: float, width: float, columns: Spans) -> bool:
    """Return whether the bay that is centred at u misses every column."""
    for start, end in columns:  # noqa: SIM110 - numba cannot compile all() over a generator
        if start < u + width / 2 - TOUCH and end > u - width / 2 + TOUCH:
            return False
    return True


@kernel
def _lattice(scene: _Scene, width: float, start: float, end: float, columns: Spans) -> tuple[float, int, int]:
    """Return (u of the first bay, number of bays, number that miss the columns) for a span filled at even steps."""
    if scene.pinned:
        first = math.ceil((start - _PIN_SLACK) / width + 0.5)
        count = math.floor((end + _PIN_SLACK) / width - 0.5) - first + 1
        return first * width, count, count
    count = int((end - start + 2 * TOUCH) / width)
    slack = max(end - start - count * width, 0.0)
    towards_start = scene.depot_u < (start + end) / 2 + TOUCH
    best, most = 0.0, -1
    for shift in range(_SHIFTS + 1):
        u = start + width / 2 + slack * (shift if towards_start else _SHIFTS - shift) / _SHIFTS
        held = count
        for bay in range(count if len(columns) else 0):
            held -= not _clear(u + bay * width, width, columns)
        if held > most:
            best, most = u, held
        if held == count:
            break
    return best, count, most
