"""Find rows of racks that are drawn as loose lines, and cut them into bays. All lengths are metres."""

from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Mask, Segments
from aislewright.geometry.shapes import Shapes, left_of, lines, polygons, solid
from aislewright.model.units import area_text, counted
from aislewright.survey.cells import NO_BOXES, Boxes, cells, rectangular

SHALLOWEST, DEEPEST = 0.28, 1.7
PALLET, WIDEST_BAY = 1.35, 4.5
_DEEPEST_PAIR, _DEEPEST_UNNAMED_PAIR = 3.2, 2.75
_JOIN = 0.005
_UPRIGHT = 0.25
_OVERHANG = 0.12
_WIDEST_FLUE = 0.7
_LEAST_LOST = 2.5  # square metres, about one bay


class _Lines(NamedTuple):
    """Parallel segments in the frame of a row: where each lies, and from where to where it runs."""

    place: Floats
    low: Floats
    high: Floats

    def take(self, which: Mask) -> "_Lines":
        return _Lines(*(column[which] for column in self))

    def covering(self, start: float, end: float, share: float) -> Floats:
        """Return the places at which segments together cover at least `share` of the range from `start` to `end`."""
        if not len(self.place):
            return self.place
        order = np.argsort(self.place)
        line = np.empty(len(order), np.int64)
        line[order] = np.r_[0, np.diff(self.place[order]) > _JOIN].cumsum()
        shift = line * (end - start + 1)  # so that one running maximum serves all lines
        order = np.lexsort((self.low, line))
        lows, highs = ((np.clip(ends, start, end) + shift)[order] for ends in (self.low, self.high))
        fresh = np.maximum(highs - np.maximum(lows, np.r_[start, np.maximum.accumulate(highs)[:-1]]), 0)
        places = np.bincount(line, self.place) / np.bincount(line)
        return places[np.bincount(line[order], fresh) >= share * (end - start)]


def find_runs(segments: Segments, bays: Boxes, named: bool) -> tuple[Boxes, list[str]]:
    """Return (the bays and undivided rows that segments draw apart from the known `bays`, notes on guesses).

    The cells between the lines are joined into blocks, which are then cut along the lines that cross them.
    """
    if not len(segments):
        return NO_BOXES, []
    enclosed = _rack_cells(segments, bays, named)
    blocks = _blocks(enclosed)
    block, near = shapely.STRtree(lines(segments)).query(blocks.shapes(2 * _JOIN), "intersects")
    starts = np.searchsorted(block, np.arange(blocks.size + 1))
    found = [_cut(blocks, index, segments[near[starts[index] : starts[index + 1]]]) for index in range(blocks.size)]
    halved = sum(guessed for _, guessed in found)
    notes = [f"Took {counted(halved, 'deep rectangle')} for two rows back to back."] if halved and named else []
    tree = shapely.STRtree(enclosed)
    if named and blocks.size and (area := _area_outside(tree, blocks)) > _LEAST_LOST:
        notes.append(
            f"{area_text(area)} of what is drawn as racks makes no rows, and is left out; draw those bays as "
            "rectangles, or see --layer obstacle=NAME."
        )
    runs = NO_BOXES.joined(*(boxes for boxes, _ in found))
    drawn = tree.query(shapely.points(runs.centre), "dwithin", distance=_OVERHANG)[0]
    return runs.take(np.unique(drawn)), notes  # one row of a pair may be the shorter


def _area_outside(enclosed: shapely.STRtree, blocks: Boxes) -> float:
    """Return the square metres of the cells that are part of no block."""
    used = enclosed.query(blocks.shapes(_OVERHANG), "intersects")[1]
    return float(shapely.area(np.delete(enclosed.geometries, used)).sum())


def _rack_cells(segments: Segments, bays: Boxes, named: bool) -> Shapes:
    """Return the polygons between lines that may be part of a rack, and do not overlap the known `bays`."""
    enclosed = cells(segments, _JOIN)
    outlines = solid(enclosed)  # with the pallets that stand in them
    fits = shapely.area(outlines) < 1.0  # scraps between beams, braces and pallets come in any shape
    large = np.flatnonzero(~fits | (shapely.length(outlines) > 2 * WIDEST_BAY))
    boxes, which = rectangular(outlines[large], least=0.3)  # diagonal bracing leaves triangles
    cavity = (boxes.depth > 0.1) & (boxes.depth < 0.62) & (boxes.length > 2 * WIDEST_BAY)  # of a wall, perhaps
    fits[large] = False
    fits[large[which]] = boxes.depth <= _DEEPEST_PAIR if named else (boxes.depth <= _DEEPEST_UNNAMED_PAIR) & ~cavity
    fits[shapely.STRtree(enclosed).query(bays.shapes(-_OVERHANG), "intersects")[1]] = False
    return enclosed[fits]


def _blocks(enclosed: Shapes) -> Boxes:
    """Return the rectangles that neighbouring cells make up; where they make up another shape, the larger cells."""
    if not len(enclosed):
        return NO_BOXES
    joined = polygons(shapely.coverage_union_all(enclosed))
    blocks, regular = rectangular(joined, least=0.8)
    regular, blocks = regular[blocks.depth <= _DEEPEST_PAIR], blocks.take(blocks.depth <= _DEEPEST_PAIR)
    irregular = np.delete(joined, regular)
    if len(irregular):
        odd, _ = rectangular(enclosed[shapely.STRtree(enclosed).query(irregular, "covers")[1]])
        odd = odd.take(odd.depth > 0.45 * np.quantile(np.r_[odd.depth, 0], 0.6))
        braced = np.delete(irregular, shapely.STRtree(irregular).query(shapely.points(odd.centre), "within")[1])
        pairs, _ = rectangular(braced, least=0.5)  # all triangles, and one row much the shorter
        blocks = blocks.joined(odd, pairs.take((pairs.depth > PALLET) & (pairs.depth <= _DEEPEST_PAIR)))
    return blocks.take((blocks.depth >= SHALLOWEST) & (blocks.length >= 0.7))


def _cut(blocks: Boxes, index: int, segments: Segments) -> tuple[Boxes, bool]:
    """Return (the bays of one block, whether it was halved into two rows without a line to go by)."""
    centre, along, length, depth = (column[index] for column in blocks)
    along = _refined(along, segments)
    local = ((segments.reshape(-1, 2) - centre) @ np.array([along, left_of(along)]).T).reshape(-1, 2, 2)
    low, high, middle = local.min(axis=1), local.max(axis=1), local.mean(axis=1)
    straight = (high - low < _JOIN) & (np.abs(middle) < np.array([length, depth]) / 2 + _JOIN)
    crosswise = _Lines(middle[:, 0], low[:, 1], high[:, 1]).take(straight[:, 0])
    rails = _Lines(middle[:, 1], low[:, 0], high[:, 0]).take(straight[:, 1]).covering(-length / 2, length / 2, 0.92)

    front = rails[0] if len(rails) and rails[0] < _OVERHANG - depth / 2 else -depth / 2  # pallets overhang the beams
    back = rails[-1] if len(rails) and rails[-1] > depth / 2 - _OVERHANG else depth / 2
    spine = (front + back) / 2
    half_flue = np.abs(rails - spine).min(initial=np.inf)
    rows, guessed = [(front, back)], back - front > DEEPEST and half_flue >= _WIDEST_FLUE / 2
    shelves = np.median(np.diff(_bay_ends(crosswise, front, spine, length))) <= PALLET if half_flue < 0.06 else False
    if back - front > (PALLET if half_flue < 0.06 else DEEPEST) or (shelves and spine - front >= SHALLOWEST):
        rows = [(front, spine), (spine, back)] if guessed else [(front, spine - half_flue), (spine + half_flue, back)]

    pieces = []
    for near, far in rows:
        ends = _bay_ends(crosswise, near, far, length)
        centres = centre + np.outer((ends[1:] + ends[:-1]) / 2, along) + left_of(along) * (near + far) / 2
        count = len(centres)
        pieces.append(Boxes(centres, np.tile(along, (count, 1)), np.diff(ends), np.full(count, far - near)))
    return NO_BOXES.joined(*pieces), guessed


def _refined(along: Floats, segments: Segments) -> Floats:
    """Return the unit direction of the segments that run nearly along `along`, or `along` if there are none."""
    vectors = segments[:, 2:] - segments[:, :2]
    forward = vectors @ along
    parallel = np.abs(vectors @ left_of(along)) < 2e-3 * np.abs(forward)
    total = np.sign(forward[parallel]) @ vectors[parallel] if parallel.any() else along
    return np.asarray(total / np.hypot(*total))


def _bay_ends(crosswise: _Lines, near: float, far: float, length: float) -> Floats:
    """Return the positions of the bays' ends along the row that lies across from `near` to `far`.

    They are measured from the block's middle. The two sides of an upright count as one end.
    """
    beyond = crosswise.high - crosswise.low - (far - near)
    centred = np.abs(crosswise.high + crosswise.low - near - far) <= 0.14
    pallet = centred & (beyond >= 0.06) & (beyond <= 0.7 * (far - near))  # it stands proud on both sides
    cuts = crosswise.take(~pallet).covering(near, far, 0.95)
    start = cuts[0] if len(cuts) and cuts[0] < _JOIN - length / 2 else -length / 2
    end = cuts[-1] if len(cuts) and cuts[-1] > length / 2 - _JOIN else length / 2
    inner = cuts[np.abs(cuts) < length / 2 - _UPRIGHT]
    groups = np.split(inner, np.flatnonzero(np.diff(inner) > _UPRIGHT) + 1) if len(inner) else []
    return np.array([start, *((group[0] + group[-1]) / 2 for group in groups), end])
