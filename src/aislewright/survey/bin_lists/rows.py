"""Find the rows among the points at which bins lie. Nothing here depends on the unit.

Along a row the points are evenly spaced. Across the rows they are not, as an aisle lies on one side only.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.shapes import bearing, direction, left_of
from aislewright.survey.bin_lists.listing import per_group

_NEIGHBOURS, _VOTERS = 14, 25
_OFF_LINE = 0.15
"""How far a point may lie off its row, in distances from one point to the next."""
_SAME_WAY = 4.0
_BREAK, _SHORTEST_RUN = 1.6, 4


class Rows(NamedTuple):
    """Straight rows of points."""

    row: Ints
    """The row of each point."""
    along: Floats
    """How far each point lies in its row's direction."""
    angle: Floats
    """The direction of each row, in degrees."""
    across: Floats
    """How far each row lies to the left of the origin."""

    def points(self, row: Ints, along: Floats, shift: Floats) -> Points:
        """Return the points at these places along some rows, moved to their left by `shift`."""
        way = direction(self.angle[row])
        return way * along[:, None] + left_of(way) * (self.across[row] + shift)[:, None]


def find_rows(points: Points) -> Rows:
    """Return the rows of three or more distinct points."""
    apart, near = KDTree(points).query(points, min(_NEIGHBOURS, len(points) - 1) + 1)
    tolerance = _OFF_LINE * float(np.median(apart[:, 1]))
    angles = _directions(points, near[:, 1:], tolerance)
    rows = _rows_along(points, angles, tolerance)
    across = _in_lone_rows(rows, tolerance)
    return _rows_along(points, np.where(across, (angles + 90) % 180, angles), tolerance) if across.any() else rows


def _in_lone_rows(rows: Rows, tolerance: float) -> Mask:
    """Return a mask of the points that are in no row worth the name, but evenly spaced on a line across the rows."""
    angle, across = rows.angle[rows.row], rows.across[rows.row]
    is_stray, found = np.bincount(rows.row)[rows.row] < 3, np.zeros(len(angle), bool)
    for way in np.unique(angle[is_stray]):
        own = np.flatnonzero(angle == way)
        line = lines_of(rows.along[own], tolerance)
        for number in np.unique(line[is_stray[own]]):
            on_it = own[line == number]
            gaps = np.diff(np.sort(across[on_it]))
            if len(gaps) > 1 and is_stray[on_it].mean() >= 0.5 and is_stray.mean() < 0.5:
                found[on_it] = (np.abs(gaps / np.median(gaps) - 1) < 0.15).mean() >= 0.7
    return found


def _rows_along(points: Points, angles: Floats, tolerance: float) -> Rows:
    """Return the rows of points whose directions are about known."""
    row, along, found = np.zeros(len(points), np.int64), np.zeros(len(points)), list[tuple[float, float]]()
    for rough in np.unique(angles):
        own = np.flatnonzero(angles == rough)
        angle = _straightened(points[own], rough, tolerance)
        along[own], across = points[own] @ direction(angle), points[own] @ left_of(direction(angle))
        pieces = _broken(lines_of(across, tolerance), along[own])
        row[own] = pieces + len(found)
        found += [(angle, offset) for offset in per_group(across, pieces, "median")]
    return Rows(row, along, *np.array(found).T)


def lines_of(offsets: Floats, tolerance: float) -> Ints:
    """Return a number for each offset, rising with it, and the same for those within a tolerance of each other."""
    order, line = np.argsort(offsets), np.empty(len(offsets), np.int64)
    line[order] = np.r_[0, np.diff(offsets[order]) > tolerance].cumsum()
    return line


def _unevenness(one: Floats, other: Floats) -> Floats:
    """Return a cost for the gaps on the two sides of a point: the longer one counts, and how much longer it is."""
    return 2 * np.log(np.maximum(one, other)) - np.log(np.minimum(one, other))


def _directions(points: Points, near: Ints, tolerance: float) -> Floats:
    """Return the direction of the row through each point. The points of a block get the very same number."""
    vectors = points[near] - points[:, None]
    lengths = np.hypot(vectors[..., 0], vectors[..., 1])
    cost, pair = np.full(len(points), np.inf), np.zeros((len(points), 2), np.int64)
    for one in range(1, near.shape[1]):
        for other in range(one):
            opposite = (vectors[:, one] * vectors[:, other]).sum(axis=1) < -0.997 * lengths[:, one] * lengths[:, other]
            own = np.where(opposite, _unevenness(lengths[:, one], lengths[:, other]), np.inf)
            better = own < cost - 1e-6
            cost[better], pair[better] = own[better], near[better][:, [one, other]]
    voting = np.isfinite(cost)
    votes = bearing(np.where(voting[:, None], points[pair[:, 0]] - points[pair[:, 1]], vectors[:, 0])) % 180
    ways = _usual_ways(points[voting], votes[voting]) if voting.any() else votes[:1]
    label = _claimed(points, _turns(votes, ways), cost, pair)
    chosen = np.array([_even_way(points[label == number], way, tolerance) for number, way in enumerate(ways)])
    return chosen[(_turns(chosen, chosen) < _SAME_WAY).argmax(axis=1)][label]


def _turns(angles: Floats, ways: Floats) -> Floats:
    """Return the degrees between each of some lines and each of some others."""
    return np.abs((angles[:, None] - ways + 90) % 180 - 90)


def _usual_ways(points: Points, votes: Floats) -> Floats:
    """Return the commonest direction, and each other that nearly all points of some neighbourhood vote for."""
    around = KDTree(points).query(points, [*range(1, min(_VOTERS, len(points)) + 1)])[1]
    ways, left = list[float](), np.ones(len(votes), bool)
    while left.sum() >= (_VOTERS if ways else 1):
        peak = np.bincount(votes[left].round().astype(np.int64) % 180).argmax()
        own = left & (_turns(votes, np.array([peak]))[:, 0] < _SAME_WAY)
        if not ways or (own[around].mean(axis=1) > 0.8).sum() >= _SHORTEST_RUN:
            ways.append(peak + float(np.median((votes[own] - peak + 90) % 180 - 90)))
        left &= ~own
    return np.array(ways)


def _claimed(points: Points, turns: Floats, cost: Floats, pair: Ints) -> Ints:
    """Return each point's direction, as an index: that of the most even three in line that it is one of."""
    voters = np.flatnonzero(np.isfinite(cost) & (turns.min(axis=1) < _SAME_WAY))
    if turns.shape[1] == 1:
        return np.zeros(len(points), np.int64)
    voters = voters[np.argsort(cost[voters], kind="stable")]
    claimed, first = np.unique(np.c_[voters, pair[voters]], return_index=True)
    return turns.argmin(axis=1)[voters[first // 3]][KDTree(points[claimed]).query(points)[1]]


def _even_way(points: Points, angle: float, tolerance: float) -> float:
    """Return the angle, or the one across it if the whole block's lines are more evenly spaced that way.

    That holds even if most bins are missing from the list.
    """
    if not len(points):
        return angle
    costs = []
    for way in direction(np.array([angle, angle + 90])):
        places = points @ way
        gaps = np.diff(per_group(places, lines_of(places, tolerance), "median"))
        costs.append(np.median(_unevenness(gaps[1:], gaps[:-1])) if len(gaps) > 1 else np.inf)
    return (angle + 90) % 180 if costs[1] < costs[0] - 0.1 < np.inf else angle


def _straightened(points: Points, angle: float, tolerance: float) -> float:
    """Return the angle of the parallel lines that fit the points best, from -45 to 135 degrees."""
    for _ in range(2):
        along, across = points @ direction(angle), points @ left_of(direction(angle))
        line = lines_of(across, tolerance)
        along, across = (values - per_group(values, line, "mean")[line] for values in (along, across))
        angle += float(np.degrees(along @ across / max(along @ along, 1e-12)))
    square = 90.0 * round(angle / 90)
    drift = np.radians(abs(angle - square)) * np.ptp(along)
    return ((square if drift < tolerance / 10 else round(angle, 6)) + 44.5) % 180 - 44.5


def _broken(line: Ints, along: Floats) -> Ints:
    """Return a row for each point: its line, which is broken at a wide gap between two close runs of points."""
    order = np.lexsort((along, line))
    line, gaps = line[order], np.diff(along[order], prepend=np.nan)
    first = np.diff(line, prepend=-1) != 0
    gaps[first] = np.nan
    wide = gaps > _BREAK * per_group(gaps, line, "median")[line]
    run = (first | wide).cumsum() - 1
    long = np.bincount(run) >= _SHORTEST_RUN
    row = np.empty(len(line), np.int64)
    row[order] = (first | (wide & long[run] & long[run - 1])).cumsum() - 1
    return row
