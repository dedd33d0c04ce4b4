"""Pack rows as an installer would.

Back-to-back rows share their frame lines, and no run is a single bay. An aisle keeps its full width past a column: the
bays across from the column go, or the aisle ends there. Flues may be wider than usual, so that aisles miss the columns.
"""

import math

import numpy as np

from aislewright.geometry.compiled import Floats, inner_kernel, kernel
from aislewright.geometry.planar import ranks
from aislewright.layout.filling.room import (
    PIN_SLACK,
    LaidAisles,
    LaidBays,
    Rows,
    RowSizes,
    Scene,
    barred,
    chords,
    even_lines,
    extent,
    flush_lines,
    rows_of,
)
from aislewright.layout.filling.spans import TOUCH, Spans, closings, free, no_spans
from aislewright.model.racking import LONGEST_DEAD_END

_EVEN_STARTS = 6
_IRREGULAR = 1.5  # the bays that a wider flue has to gain

Stretches = list[tuple[float, float, float, int]]
"""Where rows may stand: (start, end, side of the aisle as ±1, the aisle's index)."""


@kernel
def lay_paired_rows(scene: Scene, sizes: RowSizes, offset: float, frame: Floats) -> Rows:
    """Return the bays, and the aisles that have any. An aisle passes at v = `offset`; NaN lets each find its place."""
    bays = [(0.0, 0.0, 0) for _ in range(0)]
    pieces = [(0.0, 0.0, 0.0) for _ in range(0)]
    backs = [(0.0, 0.0, 0.0, 0) for _ in range(0)]
    for v in _best_lines(scene, sizes) if math.isnan(offset) else even_lines(scene, sizes, offset):
        stretches = _stretches(scene, sizes, v, pieces)
        _fill(scene, sizes.bay_width, backs + [one for one in stretches if one[2] < 0], bays)
        backs = [one for one in stretches if one[2] > 0]
    _fill(scene, sizes.bay_width, backs, bays)
    number, aisles = np.full(len(pieces), -1, np.int64), [(0.0, 0.0, 0.0) for _ in range(0)]
    for bay in range(len(bays)):
        u, side, piece = bays[bay]
        if number[piece] < 0:
            number[piece] = len(aisles)
            aisles.append(pieces[piece])
        bays[bay] = u, side, number[piece]
    return rows_of(bays, aisles, sizes, frame)


@kernel
def _best_lines(scene: Scene, sizes: RowSizes) -> list[float]:
    """Return the v of each aisle, a pitch or more apart, such that the rows hold about the most.

    This is a dynamic programme from the lowest v up. An aisle either follows another at exactly a pitch, or begins a
    new series at one of the `_starts`. A series is dropped once it is clearly behind another.
    """
    starts, high = _starts(scene, sizes), extent(scene.sides)[1] + TOUCH
    laid = [(-np.inf, 0.0, 0)]  # v, the bays up to there, and the aisle before
    waiting = 1  # the next aisle to get a follower
    start = passed = leader = best = 0  # the leader is the best of those passed, which are a pitch behind
    while True:
        following = laid[waiting][0] + sizes.pitch if waiting < len(laid) else np.inf
        v = min(following, starts[start] if start < len(starts) else np.inf)
        if v > high:
            break
        while passed < len(laid) and laid[passed][0] <= v - sizes.pitch + TOUCH:
            leader = passed if laid[passed][1] > laid[leader][1] else leader
            passed += 1
        if v == following:
            before, held = waiting, laid[waiting][1]
            waiting += 1
        else:
            before = leader
            held = laid[leader][1] - (_IRREGULAR if leader else 0.0)
            held -= 0.1 * abs(((v - scene.depot_v) / sizes.pitch + 0.5) % 1 - 0.5)  # among equals, one at the depot
            start += 1
        for first, last, _, _ in _stretches(scene, sizes, v, [(0.0, 0.0, 0.0) for _ in range(0)]):
            held += _bays_in(first, last, first, sizes.bay_width, TOUCH)[1]
        if held > laid[best][1] - _IRREGULAR:
            laid.append((v, held, before))
            best = len(laid) - 1 if held > laid[best][1] + 1e-6 else best
    chosen = [0.0 for _ in range(0)]
    while best:
        chosen.append(laid[best][0])
        best = laid[best][2]
    return [chosen[len(chosen) - 1 - index] for index in range(len(chosen))]


@kernel
def _starts(scene: Scene, sizes: RowSizes) -> Floats:
    """Return, in order, where a series of aisles may begin: near the lowest v, flush with an edge, or past a column."""
    low, high = extent(scene.sides)
    found = flush_lines(scene, sizes)
    for step in range(_EVEN_STARTS):
        found.append(low + (scene.depot_v + sizes.pitch * step / _EVEN_STARTS - low) % sizes.pitch)
    for v in flush_lines(scene, sizes):
        found.append(low + (v - low + TOUCH) % sizes.pitch - TOUCH)
    for column in range(len(scene.columns)):
        middle = (scene.columns[column, 1] + scene.columns[column, 3]) / 2
        found.append(scene.columns[column, 3] + sizes.aisle_width / 2)
        found.append(max(middle + sizes.pitch / 2, scene.columns[column, 3] + sizes.aisle_width / 2 + sizes.depth))
        found.append(low + (middle + sizes.pitch / 2 - low) % sizes.pitch)
    values = np.empty(len(found))
    for index in range(len(found)):
        values[index] = found[index]
    distinct, count = np.empty(len(found)), 0
    for index in ranks(values):
        if low - TOUCH <= values[index] <= high + TOUCH and (not count or values[index] > distinct[count - 1] + TOUCH):
            distinct[count] = values[index]
            count += 1
    return distinct[:count]


@kernel
def _stretches(scene: Scene, sizes: RowSizes, v: float, pieces: LaidAisles) -> Stretches:
    """Return where rows may stand along the aisle at v, and add the pieces of that aisle to `pieces`."""
    width = sizes.aisle_width
    needed = width - min(sizes.depth, (width - scene.picker_width) / 2)  # the bays across make up for the rest
    closed = closings(scene.walls, scene.columns, v, width, scene.picker_width, needed)
    left, right = _barred(scene, sizes, v, 1.0, needed), _barred(scene, sizes, v, -1.0, needed)
    found = [(0.0, 0.0, 0.0, 0) for _ in range(0)]
    for enters, leaves in chords(scene.sides, v):
        for start, end in free(enters, leaves, closed):
            opens, closes = start < enters + TOUCH, end < leaves - TOUCH
            if closes and not opens:
                continue
            first = start - sizes.overhang if opens else max(start, end - LONGEST_DEAD_END)
            last = min(end, start + LONGEST_DEAD_END) if closes else end + sizes.overhang
            for blocked, side in ((left, 1.0), (right, -1.0)):
                for low, high in free(first, last, blocked):
                    if high - low > 2 * sizes.bay_width - 2 * TOUCH:
                        found.append((low, high, side, len(pieces)))
            pieces.append((start, end, v))
    return found


@kernel
def _barred(scene: Scene, sizes: RowSizes, v: float, side: float, needed: float) -> Spans:
    """Return the spans in which no bay may stand on one side of an aisle, with those that its columns take."""
    blocked, width = barred(scene, sizes, v, side), sizes.aisle_width
    for column in range(len(scene.columns)):
        one, other = side * (scene.columns[column, 1] - v), side * (scene.columns[column, 3] - v)
        near, far = min(one, other), max(one, other)
        if far > TOUCH - width / 2 and near < width / 2 + sizes.depth - TOUCH:
            clear = width / 2 - far
            swerve = math.sqrt(width * width - clear * clear) if clear >= needed - TOUCH else 0.0
            blocked.append((scene.columns[column, 0] - swerve, scene.columns[column, 2] + swerve))
    return blocked


@kernel
def _fill(scene: Scene, width: float, stretches: Stretches, bays: LaidBays) -> None:
    """Add the bays of two rows that stand back to back. Stretches that overlap get the same frame lines."""
    covered = no_spans()
    for start, end, _, _ in stretches:
        covered.append((start + TOUCH, end - TOUCH))
    gaps = free(-np.inf, np.inf, covered)
    for gap in range(len(gaps) - 1):
        low, high = gaps[gap][1], gaps[gap + 1][0]
        own = [one for one in stretches if one[0] < high and one[1] > low]
        frame, slack = (width / 2, PIN_SLACK) if scene.pinned else (_best_frame(own, width, scene.depot_u), TOUCH)
        for start, end, side, aisle in own:
            first, count = _bays_in(start, end, frame, width, slack)
            for bay in range(count):
                bays.append((first + (bay + 0.5) * width, side, aisle))


@kernel
def _best_frame(stretches: Stretches, width: float, depot_u: float) -> float:
    """Return the u of a frame line with which the stretches hold the most bays; among equals, nearest the depot."""
    best, most = 0.0, -np.inf
    for flush in stretches:
        for frame in (flush[0], flush[1]):
            merit = 0.0
            for start, end, _, _ in stretches:
                first, count = _bays_in(start, end, frame, width, TOUCH)
                merit += count - 1e-6 * count * abs(first + count * width / 2 - depot_u)
            if merit > most + 1e-9:
                best, most = frame, merit
    return best


@inner_kernel
def _bays_in(start: float, end: float, frame: float, width: float, slack: float) -> tuple[float, int]:
    """Return (the first frame, the number of bays) in a span, given a frame line. A single bay counts as none."""
    first = math.ceil((start - slack - frame) / width)
    count = math.floor((end + slack - frame) / width) - first
    return frame + first * width, count if count > 1 else 0
