"""A rectangle, cut into convex cells by one straight line after another."""

import math
from collections.abc import Sequence
from typing import NamedTuple

Point = tuple[float, float]
Cell = list[Point]

_NUDGE = 1e-4


class Line(NamedTuple):
    """A point, and a direction in degrees."""

    x: float
    y: float
    heading: float

    @property
    def along(self) -> Point:
        """The unit vector of its direction."""
        return math.cos(math.radians(self.heading)), math.sin(math.radians(self.heading))


class Partition:
    """Each line cuts only the cell that it sets out into. What lies to its left becomes the next cell."""

    def __init__(self, width: float, depth: float, lines: Sequence[Line]) -> None:
        self.cells: list[Cell] = [[(0.0, 0.0), (width, 0.0), (width, depth), (0.0, depth)]]
        """The corners of each cell, counter-clockwise. A line that cuts nothing gives a cell with none."""
        self.cuts: list[tuple[Point, Point] | None] = []
        """Where each line enters and leaves its cell."""
        self._splits: list[tuple[int, float, float, float, float]] = []
        for line in lines:
            dx, dy = line.along
            cell = self.cell_at(line.x + _NUDGE * width * dx, line.y + _NUDGE * width * dy)
            left, right, ends = _split(self.cells[cell], line.x, line.y, dx, dy, _NUDGE * width)
            self._splits.append((cell if ends else -1, line.x, line.y, dx, dy))
            self.cells[cell] = right
            self.cells.append(left)
            self.cuts.append(ends)

    def cell_at(self, x: float, y: float) -> int:
        """Return the number of the cell that holds a point."""
        cell = 0
        for number, (split, x0, y0, dx, dy) in enumerate(self._splits, 1):
            if split == cell and dx * (y - y0) > dy * (x - x0):
                cell = number
        return cell

    def middle(self, cell: int) -> Point:
        """Return the mean of a cell's corners, which lies inside it."""
        corners = self.cells[cell] or [(0.0, 0.0)]
        return sum(x for x, _ in corners) / len(corners), sum(y for _, y in corners) / len(corners)


def _split(
    cell: Cell, x: float, y: float, dx: float, dy: float, slack: float
) -> tuple[Cell, Cell, tuple[Point, Point] | None]:
    """Return the parts of a cell to the left and right of a line, and the ends of the cut if there is one."""
    sides = [dx * (py - y) - dy * (px - x) for px, py in cell]
    if max(sides) < slack or min(sides) > -slack:
        return [], cell, None
    left, right, ends = Cell(), Cell(), Cell()
    for (x0, y0), (x1, y1), here, there in zip(cell, cell[1:] + cell[:1], sides, sides[1:] + sides[:1], strict=True):
        part = left if here > 0 else right
        part.append((x0, y0))
        if (here > 0) != (there > 0):
            share = here / (here - there)
            ends.append((x0 + share * (x1 - x0), y0 + share * (y1 - y0)))
            left.append(ends[-1])
            right.append(ends[-1])
    ends.sort(key=lambda point: point[0] * dx + point[1] * dy)
    return left, right, (ends[0], ends[-1])
