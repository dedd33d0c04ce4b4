"""Work out from which side each bay is picked, and measure the racks and aisles."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, Segments
from aislewright.geometry.modes import commonest
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import Shape, bearing, direction, left_of, lengths, merged, outline
from aislewright.model.bays import Bays
from aislewright.model.racking import is_shelving
from aislewright.survey.cells import Boxes, clusters

NARROWEST_AISLE = 0.75
_LOOK = 9.0
_INSET = 0.02
ROW_GAP = 0.3


class _Side(NamedTuple):
    """What lies off one side of each bay."""

    gap: Floats
    wall: Mask
    row: Mask
    """Whether it is the long side of a parallel row."""
    other: Ints
    """A bay of the row that is seen, if one is."""


class Standing(NamedTuple):
    """Bays with their fronts found, but as yet without a reach or levels."""

    bays: Bays
    front: _Side
    back: _Side
    against_wall: Mask

    @property
    def open_behind(self) -> Mask:
        """A mask of the bays whose row has an aisle behind it too."""
        return row_mean(self.back.gap >= NARROWEST_AISLE, self.bays.rows(ROW_GAP)[1]) > 0.5


def stand(boxes: Boxes, hall: Shape, hints: Floats, names: Sequence[str]) -> Standing:
    """Return the bays, each facing its aisle. `hints` has the known directions in degrees, and NaN for the rest."""
    known = np.isfinite(hints)
    hinted = direction(np.nan_to_num(hints))
    boxes = boxes.swapped(np.where(known, np.abs((hinted * boxes.along).sum(axis=1)) > 0.7, _end_on(boxes, ~known)))
    normal = left_of(boxes.along)
    normal *= np.where((bearing(normal) + 44.3) % 360 < 180, 1, -1)[:, None]
    bays = Bays.of(boxes.centre, normal, boxes.length, boxes.depth)
    row = bays.rows(ROW_GAP)[1]
    ahead, behind = (_look(bays, hall, way * normal, bays.depth) for way in (1, -1))
    forwards = np.where(known, (hinted * normal).sum(axis=1) > 0, _faces_ahead(ahead, behind, row, names, bays.depth))
    front = _Side(*(np.where(forwards, one, other) for one, other in zip(ahead, behind, strict=True)))
    back = _Side(*(np.where(forwards, other, one) for one, other in zip(ahead, behind, strict=True)))
    bays = bays._replace(facing=normal * np.where(forwards, 1, -1)[:, None])
    against_wall = row_mean(back.wall & (back.gap < NARROWEST_AISLE), row) >= 0.5
    return Standing(bays, front, back, against_wall)


def _end_on(boxes: Boxes, asked: Mask) -> Mask:
    """Return a mask of the nearly square bays, among those `asked`, whose row runs along their shorter side.

    One or two bays, or two back to back, make no row of their own, and stand as the nearest longer row does.
    """
    squarish = asked & (boxes.length < 1.6 * boxes.depth)
    if not squarish.any():
        return squarish
    group = clusters(boxes.shapes(), 0.15)
    offset = boxes.centre - pd.DataFrame(boxes.centre).groupby(group).transform("mean").to_numpy()
    along, across = (row_mean((offset * axis).sum(axis=1) ** 2, group) for axis in (boxes.along, left_of(boxes.along)))
    doubled = pd.DataFrame(np.c_[offset[:, 0] ** 2 - offset[:, 1] ** 2, 2 * offset[:, 0] * offset[:, 1]])
    axis = direction(bearing(doubled.groupby(group).transform("mean").to_numpy()) / 2)
    has_axis, in_a_row = along + across > 1e-6, np.bincount(group)[group] > 2
    if in_a_row.any() and not in_a_row.all():
        nearest = KDTree(boxes.centre[in_a_row]).query(boxes.centre[~in_a_row])[1]
        axis[~in_a_row], has_axis[~in_a_row] = axis[in_a_row][nearest], True
    return np.asarray(squarish & has_axis & (np.abs((axis * boxes.along).sum(axis=1)) < 0.7))


def _look(bays: Bays, hall: Shape, way: Points, size: Floats) -> _Side:
    """Return what is seen from the middle of each bay's side in the direction `way`, in which its extent is `size`."""
    starts = bays.centre + way * (size / 2 - _INSET)[:, None]
    shrunk = bays._replace(width=bays.width - 3 * _INSET, depth=bays.depth - 3 * _INSET)
    rows, row = shrunk.rows(ROW_GAP)
    racks = outline(rows.footprints())
    to_rack, met = cast(racks, starts, way, _LOOK)
    to_wall, _ = cast(outline(hall), starts, way, _LOOK)
    to_wall[~shapely.contains_xy(hall, *starts.T)] = 0.0
    to_rack -= 1.5 * _INSET
    parallel = np.abs((rows.facing[met // 4] * way).sum(axis=1)) > 0.9999
    other = np.unique(row, return_index=True)[1][met // 4]
    return _Side(np.minimum(to_rack, to_wall) - _INSET, to_wall < to_rack, (to_rack < to_wall) & parallel, other)


def row_mean(values: Floats | Mask, row: Ints) -> Floats:
    """Return, for each bay, the mean of `values` over its row."""
    return (np.bincount(row, values) / np.bincount(row))[row]


def _faces_ahead(ahead: _Side, behind: _Side, row: Ints, names: Sequence[str], depth: Floats) -> Mask:
    """Return a mask of the bays that are picked from the side `ahead`.

    A row faces away from what it backs onto; failing that, towards a row whose names begin as its own do; towards a row
    across the usual aisle, or across any; or towards more room. Shelving has a usual aisle of its own.
    """
    shelves = is_shelving(depth)
    of_all = _usual_aisle(ahead, behind, np.ones(len(row), bool))
    aisle = np.where(shelves, *(_usual_aisle(ahead, behind, own) or of_all for own in (shelves, ~shelves)))
    narrow = np.maximum(NARROWEST_AISLE, 0.4 * aisle)
    prefix = np.array([re.match(r"[^\W\d_]*\d*", name)[0] for name in names])  # type: ignore[index]

    def merit(side: _Side) -> Floats:
        across = side.row & (side.gap <= 2 * aisle)
        usual, namesake = across & (np.abs(side.gap - aisle) < 0.25 * aisle), across & (prefix == prefix[side.other])
        merits = -1e5 * (side.gap < narrow) + 1e3 * namesake + 1e2 * usual + 20 * across
        return row_mean(merits + np.minimum(side.gap, _LOOK).round(2), row)

    open_ahead, open_behind = ahead.gap >= NARROWEST_AISLE, behind.gap >= NARROWEST_AISLE
    return np.where(open_ahead == open_behind, merit(ahead) >= merit(behind), open_ahead)


def _usual_aisle(ahead: _Side, behind: _Side, own: Mask) -> float:
    """Return the commonest aisle between the rows of some bays, in metres; 0 if they have none between them."""
    gaps = np.concatenate([side.gap[own & side.row & own[side.other]] for side in (ahead, behind)])
    gaps = gaps[gaps >= NARROWEST_AISLE]
    return commonest(gaps) if len(gaps) else 0.0


def measure(standing: Standing, own: Mask) -> dict[str, float]:
    """Return the commonest sizes among some of the bays, in metres and by name. Those that may move count first."""
    bays, front, back, against_wall = standing
    free = own & ~against_wall if (own & ~against_wall).any() else own
    width = commonest(bays.width[free], bays.width[free])
    sizes = {"bay_width": width, "location_depth": commonest(bays.depth[free], bays.width[free])}
    along, row = (bays.centre * left_of(bays.facing)).sum(axis=1), bays.rows(ROW_GAP)[1]
    order = np.lexsort((along, row))
    steps = np.hypot(*np.diff(bays.centre[order], axis=0).T)[(np.diff(row[order]) == 0) & free[order][1:]]
    steps = steps[np.abs(steps - width - ROW_GAP / 2) <= ROW_GAP / 2 + 0.01]
    if len(steps):
        sizes["bay_width"] = commonest(steps)  # with the upright between two bays
    aisles = front.gap[own & front.row & (front.gap >= NARROWEST_AISLE)]
    if len(aisles):
        sizes["aisle_width"] = commonest(aisles)
    flues = back.gap[own & back.row & (back.gap < max(NARROWEST_AISLE, 0.4 * sizes.get("aisle_width", 0)))]
    if len(flues):
        sizes["flue"] = max(commonest(flues), 0.0)
    return {name: round(size, 4) for name, size in sizes.items()}


def margin(standing: Standing, hall: Shape) -> float:
    """Return the usual least gap in metres (the 10th percentile) from movable racks to walls and wall racks."""
    bays, sides = standing.bays, (standing.front, standing.back)
    free = standing.against_wall if standing.against_wall.all() else ~standing.against_wall
    room = shapely.difference(hall, merged(bays.take(~free).rows(ROW_GAP)[0].footprints()))
    rows = bays.take(free).rows(ROW_GAP)[0]
    ends = [_look(rows, room, way * left_of(rows.facing), rows.width) for way in (1, -1)]
    at_ends = np.concatenate([end.gap[end.wall] for end in ends])
    at_sides = np.concatenate([side.gap[side.wall & free] for side in sides])
    clear = [gaps[gaps >= NARROWEST_AISLE] for gaps in (at_ends, at_sides)]
    return round(min((float(np.quantile(gaps, 0.1, method="lower")) for gaps in clear if len(gaps)), default=_LOOK), 4)


def reaches(standing: Standing, aisle_width: Floats, drawn: Segments) -> Floats:
    """Return the metres from each bay's front to the picker: to a drawn centre line, mid-aisle, or half an aisle.

    A gap of up to two of the bay's aisles, or of those of the row across it, is one aisle.
    """
    bays, front = standing.bays, standing.front
    row = bays.rows(ROW_GAP)[1]
    widest = 2 * np.where(front.row, np.maximum(aisle_width, aisle_width[front.other]), aisle_width * front.wall)
    in_aisle = (front.gap >= NARROWEST_AISLE) & (front.gap <= widest + 0.01)
    shared = row_mean(in_aisle & front.row, row) > 0  # with a row across, however short, it has one centre line
    telling = in_aisle & np.where(shared, front.row, row_mean(in_aisle, row) >= 0.5)
    reach = pd.Series(np.where(telling, front.gap / 2, np.nan)).groupby(row).transform("median")
    faces = bays.centre + bays.facing * bays.depth[:, None] / 2
    to_line, line = cast(drawn, faces, bays.facing, 1.5 * aisle_width.max())
    if len(drawn):
        skew = np.abs(((drawn[:, 2:] - drawn[:, :2])[line] * bays.facing).sum(axis=1)) / lengths(drawn)[line]
        to_line[(skew > 1e-3) | (to_line > front.gap) | (to_line < NARROWEST_AISLE / 2)] = np.inf
    return np.where(np.isfinite(to_line), to_line, np.where(reach.isna(), aisle_width / 2, reach))
