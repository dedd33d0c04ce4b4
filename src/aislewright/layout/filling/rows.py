"""Pack rows as the papers do: aisles at even steps, and every bay that fits, each row by itself."""

import math

import numpy as np

from aislewright.geometry.compiled import Floats, kernel
from aislewright.layout.filling.room import (
    PIN_SLACK,
    Rows,
    RowSizes,
    Scene,
    barred,
    chords,
    even_lines,
    flush_lines,
    rows_of,
)
from aislewright.layout.filling.spans import TOUCH, Spans, block_columns, closings, free, no_spans

_EVEN_OFFSETS = 6
_SHIFTS = 4
_COLUMN_OFFSETS = 6


@kernel
def lay_every_bay(scene: Scene, sizes: RowSizes, offset: float, frame: Floats) -> Rows:
    """Return the bays, and the aisles that have any. An aisle passes at v = `offset`; NaN asks for the best."""
    bays = [(0.0, 0.0, 0) for _ in range(0)]
    aisles = [(0.0, 0.0, 0.0) for _ in range(0)]
    for v in even_lines(scene, sizes, _best_offset(scene, sizes) if math.isnan(offset) else offset):
        closed = closings(scene.walls, scene.columns, v, sizes.aisle_width, scene.picker_width, scene.picker_width)
        left, right = _row(scene, sizes, v, 1.0), _row(scene, sizes, v, -1.0)
        for enters, leaves in chords(scene.sides, v):
            for start, end in free(enters, leaves, closed):
                before = len(bays)
                for row, side in ((left, 1.0), (right, -1.0)):
                    for u in row:
                        if start < u < end:
                            bays.append((u, side, len(aisles)))
                if len(bays) > before:
                    aisles.append((start, end, v))
    return rows_of(bays, aisles, sizes, frame)


@kernel
def _offsets(scene: Scene, sizes: RowSizes) -> list[float]:
    """Return offsets to try: an aisle at the depot, a spread, rows flush with parallel edges, and columns in a flue."""
    offsets = [scene.depot_v + sizes.pitch * step / _EVEN_OFFSETS for step in range(_EVEN_OFFSETS)]
    for v in flush_lines(scene, sizes):
        offsets.append(v)  # noqa: PERF402 - extend takes numba long to compile
    for column in range(0, len(scene.columns), len(scene.columns) // _COLUMN_OFFSETS + 1):
        offsets.append((scene.columns[column, 1] + scene.columns[column, 3] + sizes.pitch) / 2)
    return offsets


@kernel
def _best_offset(scene: Scene, sizes: RowSizes) -> float:
    """Return the offset that holds the most bays; among equals, the one with an aisle nearest to the depot's line."""
    best, best_merit, tried = 0.0, -np.inf, [0.0 for _ in range(0)]
    for offset in _offsets(scene, sizes):
        phase = ((offset - scene.depot_v) / sizes.pitch + 0.5) % 1 - 0.5
        if round(phase, 6) in tried:
            continue
        tried.append(round(phase, 6))
        merit = -abs(phase)
        for v in even_lines(scene, sizes, offset):
            for side in (1.0, -1.0):
                spans, columns = _room(scene, sizes, v, side)
                for start, end in spans:
                    merit += _lattice(scene, sizes.bay_width, start, end, columns)[2]
        if merit > best_merit + 1e-6:
            best, best_merit = offset, merit
    return best


@kernel
def _room(scene: Scene, sizes: RowSizes, v: float, side: float) -> tuple[Spans, Spans]:
    """Return (spans where a row may stand, spans of the columns in its way) for one side of the aisle at v."""
    columns = no_spans()
    block_columns(
        columns, scene.columns, v + side * (sizes.aisle_width / 2 + sizes.depth), v - side * scene.picker_width / 2
    )
    return free(-np.inf, np.inf, barred(scene, sizes, v, side)), columns


@kernel
def _row(scene: Scene, sizes: RowSizes, v: float, side: float) -> list[float]:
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
def _lattice(scene: Scene, width: float, start: float, end: float, columns: Spans) -> tuple[float, int, int]:
    """Return (u of the first bay, number of bays, number that miss the columns) for a span filled at even steps."""
    if scene.pinned:
        first = math.ceil((start - PIN_SLACK) / width + 0.5)
        count = math.floor((end + PIN_SLACK) / width - 0.5) - first + 1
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
