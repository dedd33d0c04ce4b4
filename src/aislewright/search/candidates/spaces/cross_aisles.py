"""One or two straight cross aisles from wall to wall that do not cross (Öztürkoğlu, Gue and Meller 2014).

An end is a position around the building, counter-clockwise as seen from the depots' wall, the front: 0 is the back left
corner, 1 the front left, 2 the front right, 3 the back right, and 4 the back left again.
"""

import math
from dataclasses import dataclass

from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.model.blueprint import Blueprint, Point
from aislewright.search.candidates.spaces.space import Space, Values, Variable, angle

_WALLS = ("left", "front", "right", "back")
_SUBPROBLEMS = ((0, 1), (0, 2), (1, 3), (1, 2), (2, 3), (3, 4))
"""The walls that the first cross aisle joins. The paper solves the first three; the others mirror the first."""
_SHORTEST, _CORNER = 1e-3, 0.3


@dataclass(frozen=True)
class CrossAisles:
    """The first cross aisle joins two given walls. The second lies anywhere to the left of it."""

    count: int
    walls: tuple[int, int]

    @property
    def name(self) -> str:
        """What the family is called."""
        start, end = (_WALLS[wall % 4] for wall in self.walls)
        return f"{'one cross aisle,' if self.count == 1 else 'two cross aisles, the first'} from {start} to {end}"

    @property
    def variables(self) -> list[Variable]:
        """The ends of the cross aisles, and the angles: to the right of the first, to its left, beyond the second."""
        start, end = self.walls
        first = [Variable("start1", start, start + 1), Variable("end1", end, end + 1)]
        second = [Variable("start2", end, start + 4), Variable("end2", end + 1, start + 5)]
        ends = first if self.count == 1 else first + second
        return ends + [angle(f"angle{region + 1}") for region in range(self.count + 1)]

    def blueprint(self, values: Values, ground: Ground) -> Blueprint:
        """Return the blueprint with these ends and angles. A cross aisle that runs along a wall is left out."""
        frame, ends = Frame.facing_depot(ground), [(values["start1"], values["end1"])]
        if self.count == 2:
            ends = [_off_the_corner(*ends[0])]
            ends.append(_clear_of(ends[0], values["start2"], values["end2"]))
        aisles = {
            region: (frame.on_edge(-start / 4), frame.on_edge(-end / 4))
            for region, (start, end) in zip(("angle1", "angle3"), ends, strict=False)
            if not _along_a_wall(start, end)
        }

        def angle_at(x: float, y: float) -> float:
            return values[next((region for region, aisle in aisles.items() if _on_the_right(x, y, *aisle)), "angle2")]

        return frame.blueprint(
            list(aisles.values()), angle_at, ("one block", "one cross aisle", "two cross aisles")[len(aisles)]
        )


def _clear_of(first: tuple[float, float], start: float, end: float) -> tuple[float, float]:
    """Return the ends of the second cross aisle: in order, on two walls, and so that it does not cross the first."""
    low, high = first[1], first[0] + 4
    start, end = sorted(min(max(position, low), high) for position in (start, end))
    if _along_a_wall(start, end):
        start, end = (start, min(end + 1, high)) if math.floor(start) + 1 < high else (max(start - 1, low), end)
    start, end = _off_the_corner(start, end)
    return max(start, low), min(end, high)


def _off_the_corner(start: float, end: float) -> tuple[float, float]:
    """Return the ends of a cross aisle, moved away from a corner that it would only clip."""
    corner = math.floor(start) + 1
    if start < corner < end < corner + 1:
        return min(start, corner - _CORNER), max(end, corner + _CORNER)
    return start, end


def _along_a_wall(start: float, end: float) -> bool:
    """Return whether the shorter way round from one position to the other passes no corner."""
    way = (end - start + 2) % 4 - 2
    low, high = sorted((start, start + way))
    return math.floor(low + _SHORTEST) + 1 >= high - _SHORTEST


def _on_the_right(x: float, y: float, start: Point, end: Point) -> bool:
    return (end[0] - start[0]) * (y - start[1]) < (end[1] - start[1]) * (x - start[0])


def one_cross_aisle(subproblems: int = 6) -> list[Space]:
    """Return a space for each pair of walls; `subproblems=3` leaves out the mirror images, as the paper does."""
    return [CrossAisles(1, walls) for walls in _SUBPROBLEMS[: max(subproblems, 1)]]


def two_cross_aisles(subproblems: int = 6) -> list[Space]:
    """Return a space for each pair of walls that the first cross aisle joins; `subproblems=3` omits mirror images."""
    return [CrossAisles(2, walls) for walls in _SUBPROBLEMS[: max(subproblems, 1)]]
