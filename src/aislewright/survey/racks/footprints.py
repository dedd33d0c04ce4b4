"""Find the footprints of rack bays among marks, however the racks were drawn. All lengths are metres."""

from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask
from aislewright.geometry.modes import commonest
from aislewright.geometry.shapes import Shapes, left_of, line_segments
from aislewright.model.racking import is_shelving
from aislewright.model.sizes import Sizes
from aislewright.model.units import counted
from aislewright.survey.cells import Boxes, clusters, gaps_beside, outermost, rectangular
from aislewright.survey.racks.runs import DEEPEST, PALLET, SHALLOWEST, WIDEST_BAY, find_runs
from aislewright.survey.sketch import edges, linework

_USUAL_BAYS = (2.7, 2.8, 2.4384, 2.7432, 3.6, 3.3, 3.6576, 3.048, 3.0, 2.5, 2.25, 1.85, 1.8)
_USUAL_SHELVES = (1.0, 1.3, 0.9144, 1.2192, 1.2, 0.9)
_WIDEST_SHELF_AISLE = 2.5
_NARROWEST_SHELF, _WIDEST_SHELF = 0.7, 3.2
_WIDEST_GAP = 0.6  # between two bays of a row


class Footprints(NamedTuple):
    """The bays that were found."""

    bays: Boxes
    notes: list[str]


def find_footprints(marks: Shapes, named: bool, bay_width: float | None) -> Footprints:
    """Return the bays that marks draw. Unless the marks are `named` as racks, only rows of equal rectangles count."""
    bays, units, rest = _outlined(marks)
    runs, notes = find_runs(line_segments(linework(rest)), bays, named)
    bays = bays.joined(runs)
    units = units.take(~_colliding(units, bays))
    if bays.size or not named:
        units = units.take(_in_rows(units, 3, 0.15) | _shelves_in_line(units, bays))
    bays = bays.joined(units)
    if not named:
        bays = bays.take(_racklike(bays))
        if not (is_served := _served(bays)).all():  # what was kept only for being as deep as the others goes too
            bays = bays.take(is_served)
            bays = bays.take(_racklike(bays))
    bays, divided = _divide(bays, bay_width)
    return Footprints(bays, notes + divided if bays.size else [])


def lone_bays(boxes: Boxes, known: Boxes) -> Boxes:
    """Return the rectangles of a bay's size that are clear of the `known` bays, if most of them are on an aisle.

    They need not form rows, so something else has to speak for them.
    """
    sized = (boxes.depth >= SHALLOWEST) & (boxes.depth <= DEEPEST) & (boxes.length <= WIDEST_BAY)
    boxes = boxes.take(sized & (boxes.length >= _NARROWEST_SHELF))
    aisled = on_an_aisle(boxes).sum() >= boxes.size / 2
    return boxes.take(~_colliding(boxes, known) & aisled)


def _outlined(marks: Shapes) -> tuple[Boxes, Boxes, Shapes]:
    """Return (bays drawn as closed rectangles, smaller rectangles that may be shelves or pallets, other marks)."""
    closed = np.flatnonzero(shapely.get_dimensions(marks) == 2)
    boxes, which = rectangular(marks[closed])
    sized = (boxes.depth >= SHALLOWEST) & (boxes.depth <= DEEPEST) & (boxes.length <= WIDEST_BAY)
    whole, small = sized & (boxes.length > PALLET), sized & (boxes.length <= PALLET)
    if whole.any():  # a flue or a beam drawn as a rectangle is no bay
        whole &= boxes.depth > 0.45 * commonest(boxes.depth[whole], boxes.area[whole])
    bays, units = boxes.take(whole), boxes.take(small & (boxes.length >= _NARROWEST_SHELF))
    bays, units = bays.take(outermost(bays)), units.take(outermost(units))
    units = units.take(~_colliding(units, bays))
    shelves = _in_rows(units, 3, 0.005)  # pallets leave gaps
    size = np.unique(np.c_[units.length, units.depth].round(2), axis=0, return_inverse=True)[1].ravel()
    shelves = np.isin(size, size[shelves])
    bays = bays.joined(units.take(shelves))
    rest = np.delete(marks, closed[which[whole | small]])
    return bays, units.take(~shelves), rest[~within(rest, bays)]


def within(marks: Shapes, boxes: Boxes, margin: float = 0.15) -> Mask:
    """Return a mask of the marks that lie within one of the rectangles, grown by `margin`."""
    inside = np.zeros(len(marks), bool)
    if len(marks):
        inside[shapely.STRtree(marks).query(boxes.shapes(margin), "covers")[1]] = True
    return inside


def overlapping(marks: Shapes, boxes: Boxes) -> Mask:
    """Return a mask of the marks that lie on the rectangles, or whose lines run into one."""
    found = within(marks, boxes)
    rest = np.flatnonzero(~found)
    if len(rest):
        found[rest[shapely.STRtree(edges(marks[rest])).query(boxes.shapes(-0.1), "intersects")[1]]] = True
    return found


def _colliding(boxes: Boxes, others: Boxes) -> Mask:
    """Return a mask of the rectangles that reach at least 0.12 m into one of the `others`."""
    overlaps = np.zeros(boxes.size, bool)
    if boxes.size:
        overlaps[shapely.STRtree(others.shapes()).query(boxes.shapes(-0.12), "intersects")[0]] = True
    return overlaps


def on_an_aisle(boxes: Boxes) -> Mask:
    """Return a mask of the rectangles with free floor along a long side, or along any side if they are nearly square.

    Parked cars, the treads of a stair and the rollers of a conveyor have none: they lie side by side.
    """
    tree, free = shapely.STRtree(boxes.shapes(0.05)), np.zeros(boxes.size, bool)
    sides = (left_of(boxes.along), boxes.depth, True), (boxes.along, boxes.length, boxes.length < 1.6 * boxes.depth)
    for (normal, size, counts), way in product(sides, (1, -1)):
        asked = np.flatnonzero(~free & counts)
        ahead = (boxes.centre + way * normal * (size / 2 + _WIDEST_GAP)[:, None])[asked]
        free[np.delete(asked, tree.query(shapely.points(ahead), "intersects")[0])] = True
    return free


def _served(boxes: Boxes) -> Mask:
    """Return a mask of the rectangles in blocks of one depth of which at least half are on an aisle."""
    touching = clusters(boxes.shapes(), _WIDEST_GAP)
    block = np.unique(np.c_[touching, boxes.depth.round(1)], axis=0, return_inverse=True)[1].ravel()
    return np.bincount(block, on_an_aisle(boxes))[block] >= 0.5 * np.bincount(block)[block]


def _in_rows(boxes: Boxes, least: int, gap: float) -> Mask:
    """Return a mask of the rectangles that stand at most `gap` apart in groups of `least` or more."""
    group = clusters(boxes.shapes(), gap)
    return np.bincount(group)[group] >= least


def _shelves_in_line(units: Boxes, bays: Boxes) -> Mask:
    """Return a mask of the shallow units that stand in the line of a bay as deep as they are, across a cross aisle."""
    reach = units._replace(length=units.length + 2 * WIDEST_BAY)
    unit, bay = shapely.STRtree(bays.shapes()).query(reach.shapes(-0.1), "intersects")
    aside = ((bays.centre[bay] - units.centre[unit]) * left_of(units.along[unit])).sum(axis=1)
    alike = np.maximum(np.abs(aside), np.abs(bays.depth[bay] - units.depth[unit])) < 0.01
    return np.asarray((np.bincount(unit[alike], minlength=units.size) > 0) & is_shelving(units.depth))


def _racklike(boxes: Boxes) -> Mask:
    """Return a mask of the rectangles that look like racks: many of one depth, and most of those in rows."""
    kept, left = np.zeros(boxes.size, bool), boxes.depth >= 0.4
    in_row = _in_rows(boxes, 3, 0.3) | (boxes.length > WIDEST_BAY)
    if not in_row.all():
        in_row |= _in_rows(boxes, 3, _WIDEST_GAP) & (boxes.length > PALLET)
        in_row |= _in_rows(boxes, 2, _WIDEST_GAP) & (boxes.length > 5 * boxes.depth)  # short rows, back to back
    while left.any():
        alike = left & (np.abs(boxes.depth / commonest(boxes.depth[left], boxes.area[left]) - 1) <= 0.02)
        rows = alike & in_row
        aisled = rows.sum() >= 4 and clusters(boxes.take(rows).shapes(), 0.7).max() > 0  # unlike a table or a stair
        enough = boxes.length[rows].sum() >= max(25, 0.6 * boxes.length[alike].sum())
        if aisled and enough and _unlike_walls(boxes.take(alike)):
            kept |= alike
        left &= ~alike
    return kept


def _unlike_walls(boxes: Boxes) -> bool:
    """Return whether rectangles are too deep or too short for walls, or face each other across aisles as shelves."""
    if boxes.depth.min() >= 0.65 or boxes.length.max() <= WIDEST_BAY:
        return True
    return bool((gaps_beside(boxes, _WIDEST_SHELF_AISLE) > 0.7).sum() >= 0.75 * boxes.size)


def _divide(boxes: Boxes, bay_width: float | None) -> tuple[Boxes, list[str]]:
    """Return (bays, notes), with each row that was drawn without bays divided into equal ones."""
    runs = boxes.length > np.where(is_shelving(boxes.depth), _WIDEST_SHELF, WIDEST_BAY)
    if not runs.any():
        return boxes, []
    width = bay_width or _bay_width(boxes, runs)
    whole = np.abs(boxes.length / width - (boxes.length / width).round()) < 0.01
    as_deep = np.isin(boxes.depth.round(2), boxes.depth[runs].round(2))
    runs |= whole & as_deep & (boxes.length > 1.5 * width) & ~_in_rows(boxes, 3, 0.02)  # short rows among the long
    counts = np.where(runs, np.maximum((boxes.length / width + 0.25).astype(np.int64), 1), 1)
    run = np.arange(boxes.size).repeat(counts)
    place = (np.arange(len(run)) - (counts.cumsum() - counts)[run] + 0.5) / counts[run] - 0.5
    centre = boxes.centre[run] + boxes.along[run] * (place * boxes.length[run])[:, None]
    rows = counted(int(runs.sum()), "row")
    note = f"Divided {rows} drawn without bays into bays of about {width:.4g} m; see --location-width."
    return Boxes(centre, boxes.along[run], (boxes.length / counts)[run], boxes.depth[run]), [note]


def _bay_width(boxes: Boxes, runs: Mask) -> float:
    """Return a bay width that divides the rows `runs`: that of drawn bays, or a usual one, or any; else a default."""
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
