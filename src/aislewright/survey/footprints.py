"""Find the footprints of rack bays among marks, however the racks were drawn. All lengths are metres."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from aislewright.geometry.compiled import Floats, Ints, Mask, Segments
from aislewright.geometry.shapes import Shapes, left_of, line_segments, lines, polygons
from aislewright.model.sizes import Sizes
from aislewright.model.units import counted
from aislewright.survey.cells import NO_BOXES, Boxes, cells, commonest, outermost, rectangular
from aislewright.survey.sketch import linework

_SHALLOWEST, _DEEPEST, _DEEPEST_PAIR = 0.28, 1.7, 3.2
_PALLET, _WIDEST_BAY = 1.35, 4.5
_JOIN = 0.005
_UPRIGHT = 0.25
_USUAL_BAYS = (2.7, 2.8, 2.4384, 2.7432, 3.6, 3.3, 3.6576, 3.048, 3.0, 2.5, 2.25, 1.85, 1.8)
_USUAL_SHELVES = (1.0, 1.3, 0.9144, 1.2192, 1.2, 0.9)


class Footprints(NamedTuple):
    """The bays that were found."""

    bays: Boxes
    notes: list[str]


def find_footprints(marks: Shapes, named: bool, bay_width: float | None) -> Footprints:
    """The bays that marks draw. Unless the marks are `named` as racks, only rows of equal rectangles count."""
    closed = np.flatnonzero(shapely.get_dimensions(marks) == 2)
    boxes, which = rectangular(marks[closed])
    sized = (boxes.depth >= _SHALLOWEST) & (boxes.depth <= _DEEPEST) & (boxes.length <= _WIDEST_BAY)
    whole, small = sized & (boxes.length > _PALLET), sized & (boxes.length <= _PALLET)
    if whole.any():  # a flue or a beam drawn as a rectangle is no bay
        whole &= boxes.depth > 0.45 * commonest(boxes.depth[whole], boxes.area[whole])
    bays = boxes.take(whole)
    bays = bays.take(outermost(bays))
    rest = np.ones(len(marks), bool)
    rest[closed[which[whole | small]]] = False
    rest[rest] = ~within(marks[rest], bays)
    units = boxes.take(small & (boxes.length >= 0.7))
    units = units.take(outermost(units))
    runs, notes = _runs(line_segments(linework(marks[rest])), bays, units, named)
    bays = bays.joined(runs)
    units = units.take(~_overlapping(units, bays))
    bays = bays.joined(units.take(_in_rows(units, 3, 0.15)) if bays.size or not named else units)
    if not named:
        bays = bays.take(_racklike(bays))
    bays, divided = _divide(bays, bay_width)
    return Footprints(bays, notes + divided if bays.size else [])


def within(marks: Shapes, boxes: Boxes, margin: float = 0.15) -> Mask:
    """The marks that lie within one of the rectangles."""
    inside = np.zeros(len(marks), bool)
    inside[shapely.STRtree(marks).query(boxes.shapes(margin), "covers")[1]] = True
    return inside


def _overlapping(boxes: Boxes, others: Boxes) -> Mask:
    overlaps = np.zeros(boxes.size, bool)
    overlaps[shapely.STRtree(others.shapes()).query(boxes.shapes(-0.12), "intersects")[0]] = True
    return overlaps


def clusters(shapes: Shapes, gap: float) -> Ints:
    """A number for each shape, the same for shapes that are linked by gaps no wider than `gap`."""
    one, other = shapely.STRtree(shapes).query(shapes, "dwithin", distance=gap)
    links = coo_array((np.ones(len(one), bool), (one, other)), shape=(len(shapes), len(shapes)))
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)


def _in_rows(boxes: Boxes, least: int, gap: float) -> Mask:
    """The rectangles that stand next to each other in groups of `least` or more."""
    group = clusters(boxes.shapes(), gap)
    return np.bincount(group)[group] >= least


def _racklike(boxes: Boxes) -> Mask:
    """The rectangles of the depths at which there are enough, most of them in rows, to be racks."""
    kept, left = np.zeros(boxes.size, bool), boxes.depth >= 0.4
    in_row = _in_rows(boxes, 3, 0.3) | (boxes.length > _WIDEST_BAY)
    while left.any():
        alike = left & (np.abs(boxes.depth / commonest(boxes.depth[left], boxes.area[left]) - 1) <= 0.02)
        thick = boxes.depth[alike].min() >= 0.65 or boxes.length[alike].max() <= _WIDEST_BAY  # else it may be a wall
        rows = alike & in_row
        if thick and rows.sum() >= 4 and boxes.length[rows].sum() >= max(25, 0.6 * boxes.length[alike].sum()):
            kept |= alike
        left &= ~alike
    return kept


def _runs(segments: Segments, bays: Boxes, units: Boxes, named: bool) -> tuple[Boxes, list[str]]:
    """Bays and undivided rows from loose lines: join the cells that they enclose, then cut along the lines across."""
    enclosed = cells(segments, _JOIN)
    boxes, which = rectangular(enclosed, least=0.45)  # diagonal bracing leaves triangles
    cavity = (boxes.depth < 0.62) & (boxes.length > 2 * _WIDEST_BAY)  # of a wall, perhaps
    fits = (boxes.depth <= (_DEEPEST_PAIR if named else 2.75)) & (named | ~cavity)
    enclosed = enclosed[which[fits]]
    enclosed = enclosed[
        ~np.isin(np.arange(len(enclosed)), shapely.STRtree(enclosed).query(bays.shapes(-0.12), "intersects")[1])
    ]
    if not len(enclosed):
        return NO_BOXES, []
    joined = polygons(shapely.coverage_union_all(enclosed))
    blocks, regular = rectangular(joined, least=0.8)
    regular, blocks = regular[blocks.depth <= _DEEPEST_PAIR], blocks.take(blocks.depth <= _DEEPEST_PAIR)
    odd = enclosed[shapely.STRtree(shapely.point_on_surface(enclosed)).query(np.delete(joined, regular), "contains")[1]]
    odd_boxes = rectangular(odd)[0]
    blocks = blocks.joined(odd_boxes.take(odd_boxes.depth > 0.45 * np.quantile(np.r_[odd_boxes.depth, 0], 0.6)))
    blocks = blocks.take((blocks.depth >= _SHALLOWEST) & (blocks.length >= 0.7))
    segments = np.concatenate([segments, _tiling_edges(blocks, units)])
    block, near = shapely.STRtree(lines(segments)).query(blocks.shapes(2 * _JOIN))
    starts = np.searchsorted(block, np.arange(blocks.size + 1))
    found = [_cut(blocks, index, segments[near[starts[index] : starts[index + 1]]]) for index in range(blocks.size)]
    halved = sum(guessed for _, guessed in found)
    notes = [f"Took {counted(halved, 'deep rectangle')} for two rows back to back."] if halved and named else []
    return NO_BOXES.joined(*(boxes for boxes, _ in found)), notes


def _tiling_edges(blocks: Boxes, units: Boxes) -> Segments:
    """The edges of small rectangles that fill a row without gaps. Pallets leave gaps."""
    block, unit = shapely.STRtree(units.shapes()).query(blocks.shapes(2 * _JOIN), "covers")
    tiled = np.bincount(block, units.area[unit], blocks.size) > 0.97 * blocks.area
    return line_segments(shapely.get_exterior_ring(units.take(unit[tiled[block]]).shapes()))


def _full_lines(place: Floats, low: Floats, high: Floats, start: float, end: float, share: float) -> Floats:
    """The places at which parallel segments together cover a share of the range from `start` to `end`."""
    order = np.argsort(place)
    found = []
    for line in np.split(order, np.flatnonzero(np.diff(place[order]) > _JOIN) + 1) if len(order) else ():
        line = line[np.argsort(low[line])]
        lows, highs = np.clip(low[line], start, end), np.clip(high[line], start, end)
        covered = np.maximum(highs - np.maximum(lows, np.r_[start, np.maximum.accumulate(highs)[:-1]]), 0).sum()
        if covered >= share * (end - start):
            found.append(place[line].mean())
    return np.array(found)


def _cut(blocks: Boxes, index: int, segments: Segments) -> tuple[Boxes, bool]:
    """The bays of one block of cells, and whether it had to be halved without a line to go by."""
    centre, along, length, depth = (column[index] for column in blocks)
    along = _refined(along, segments)
    local = ((segments.reshape(-1, 2) - centre) @ np.array([along, left_of(along)]).T).reshape(-1, 2, 2)
    low, high, middle = local.min(axis=1), local.max(axis=1), local.mean(axis=1)
    lengthwise, crosswise = ((high - low < _JOIN) & (np.abs(middle) < np.array([length, depth]) / 2 + _JOIN)).T[::-1]
    rails = _full_lines(middle[lengthwise, 1], low[lengthwise, 0], high[lengthwise, 0], -length / 2, length / 2, 0.92)
    front = rails[0] if len(rails) and rails[0] < 0.12 - depth / 2 else -depth / 2  # pallets overhang the beams
    back = rails[-1] if len(rails) and rails[-1] > depth / 2 - 0.12 else depth / 2
    rows, guessed = [(front, back)], False
    if back - front > _DEEPEST:
        inner = np.abs(rails - (front + back) / 2)
        flue = inner.min() if len(inner) and inner.min() < 0.35 else 0.0
        rows = [(front, (front + back) / 2 - flue), ((front + back) / 2 + flue, back)]
        guessed = not len(inner) or inner.min() >= 0.35
    pieces = []
    for near, far in rows:
        reach = (high - low)[:, 1] - (far - near)
        across = crosswise & (
            (reach < 0.06) | (reach > 0.7 * (far - near)) | (np.abs(middle[:, 1] - (near + far) / 2) > 0.07)
        )
        cuts = _full_lines(middle[across, 0], low[across, 1], high[across, 1], near, far, 0.95)
        ends = _bay_ends(cuts, length)
        centres = centre + np.outer((ends[1:] + ends[:-1]) / 2, along) + left_of(along) * (near + far) / 2
        pieces.append(
            Boxes(centres, np.tile(along, (len(centres), 1)), np.diff(ends), np.full(len(centres), far - near))
        )
    return pieces[0].joined(*pieces[1:]), guessed


def _refined(along: Floats, segments: Segments) -> Floats:
    """A direction, made exact by the drawn segments that run nearly along it."""
    vectors = segments[:, 2:] - segments[:, :2]
    forward = vectors @ along
    parallel = np.abs(vectors @ left_of(along)) < 2e-3 * np.abs(forward)
    total = np.sign(forward[parallel]) @ vectors[parallel] if parallel.any() else along
    return np.asarray(total / np.hypot(*total))


def _bay_ends(cuts: Floats, length: float) -> Floats:
    """Where the bays of a row begin and end. The two sides of an upright are one cut."""
    start = cuts[0] if len(cuts) and cuts[0] < _JOIN - length / 2 else -length / 2
    end = cuts[-1] if len(cuts) and cuts[-1] > length / 2 - _JOIN else length / 2
    inner = cuts[np.abs(cuts) < length / 2 - _UPRIGHT]
    groups = np.split(inner, np.flatnonzero(np.diff(inner) > _UPRIGHT) + 1) if len(inner) else []
    return np.array([start, *((group[0] + group[-1]) / 2 for group in groups), end])


def _divide(boxes: Boxes, bay_width: float | None) -> tuple[Boxes, list[str]]:
    """Divide rows that were drawn without bays."""
    runs = boxes.length > _WIDEST_BAY
    if not runs.any():
        return boxes, []
    width = bay_width or _bay_width(boxes, runs)
    counts = np.where(runs, np.maximum((boxes.length / width + 0.25).astype(np.int64), 1), 1)
    run = np.arange(boxes.size).repeat(counts)
    place = (np.arange(len(run)) - (counts.cumsum() - counts)[run] + 0.5) / counts[run] - 0.5
    centre = boxes.centre[run] + boxes.along[run] * (place * boxes.length[run])[:, None]
    note = f"Divided {counted(int(runs.sum()), 'row')} drawn without bays into bays of about {width:.4g} m; see --location-width."
    return Boxes(centre, boxes.along[run], (boxes.length / counts)[run], boxes.depth[run]), [note]


def _bay_width(boxes: Boxes, runs: Mask) -> float:
    """The width of drawn bays, or else a usual width that divides the rows, or else any width that does."""
    lengths = boxes.length[runs]
    shelves = np.median(boxes.depth[runs]) < 0.7
    usual = _USUAL_SHELVES if shelves else _USUAL_BAYS
    drawn = [commonest(boxes.length[~runs])] if (~runs).any() else []
    others = lengths.min() / np.arange(1, lengths.min() / min(usual) + 1) if np.ptp(lengths) > 1 else np.empty(0)
    others = sorted(others[(others >= min(usual)) & (others <= max(usual))], key=lambda width: abs(width - usual[0]))
    for widths, upright in (((*drawn, *usual), 0.0), (others, 0.0), (usual, 0.13)):
        for width in widths:
            if np.mean((lengths + 0.01) % width < upright + 0.02) >= 0.9:
                return float(width)
    return usual[0] if shelves else Sizes.bay_width
