"""Whether a straight walk is clear, with the obstacles' edges indexed in a grid."""

import math
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Ints, Segments, inner_kernel, kernel

_PAD = 1e-6


class Sight(NamedTuple):
    """Edges that no walk may touch, by the grid cells that they pass through."""

    edges: Segments
    left: float
    bottom: float
    cell: float
    columns: int
    rows: int
    starts: Ints
    members: Ints


def index_edges(edges: Segments) -> Sight:
    """Return the edges indexed in a grid that has about two cells for each edge."""
    if not len(edges):
        return NO_SIGHT
    corners = edges.reshape(-1, 2)
    low, size = corners.min(axis=0), np.ptp(corners, axis=0) + _PAD
    cell = math.sqrt(size[0] * size[1] / (2 * len(edges)))
    grid = NO_SIGHT._replace(edges=edges, left=float(low[0]), bottom=float(low[1]), cell=cell)
    grid = grid._replace(columns=int(size[0] / cell) + 1, rows=int(size[1] / cell) + 1)
    cells, members = _cells(grid).T
    order = np.argsort(cells, kind="stable")
    starts = np.searchsorted(cells[order], np.arange(grid.columns * grid.rows + 1))
    return grid._replace(starts=starts.astype(np.int64), members=members[order])


NO_SIGHT = Sight(np.empty((0, 4)), 0.0, 0.0, 1.0, 1, 1, np.zeros(2, np.int64), np.empty(0, np.int64))


@inner_kernel
def _place(value: float, origin: float, cell: float, count: int) -> int:
    """Return the grid column or row that a coordinate falls in, or the nearest one if it is outside the grid."""
    return min(max(int((value - origin) / cell), 0), count - 1)


@inner_kernel
def _rows_in(grid: Sight, column: int, x0: float, y0: float, x1: float, y1: float) -> tuple[int, int]:
    """Return the rows in which a segment enters and leaves a column of the grid."""
    enters, leaves = y0, y1
    if abs(x1 - x0) > _PAD:
        left = grid.left + column * grid.cell - _PAD
        slope, right = (y1 - y0) / (x1 - x0), left + grid.cell + 2 * _PAD
        enters, leaves = y0 + slope * (min(max(x0, left), right) - x0), y1 + slope * (min(max(x1, left), right) - x1)
    pad = _PAD if leaves >= enters else -_PAD
    return _place(enters - pad, grid.bottom, grid.cell, grid.rows), _place(
        leaves + pad, grid.bottom, grid.cell, grid.rows
    )


@kernel
def _cells(grid: Sight) -> Ints:
    """Return a (cell, edge) row for each cell that an edge passes through."""
    found = [(0, 0) for _ in range(0)]
    for edge in range(len(grid.edges)):
        x0, y0, x1, y1 = grid.edges[edge, 0], grid.edges[edge, 1], grid.edges[edge, 2], grid.edges[edge, 3]
        first = _place(min(x0, x1) - _PAD, grid.left, grid.cell, grid.columns)
        for column in range(first, _place(max(x0, x1) + _PAD, grid.left, grid.cell, grid.columns) + 1):
            enters, leaves = _rows_in(grid, column, x0, y0, x1, y1)
            for row in range(min(enters, leaves), max(enters, leaves) + 1):
                found.append((column * grid.rows + row, edge))
    pairs = np.empty((len(found), 2), np.int64)
    for index in range(len(found)):
        pairs[index, 0], pairs[index, 1] = found[index]
    return pairs


@inner_kernel
def touches(edges: Segments, edge: int, x0: float, y0: float, x1: float, y1: float) -> bool:
    """Return whether a segment meets an edge. Segments that lie in one line do not count."""
    ax, ay, bx, by = edges[edge, 0] - x0, edges[edge, 1] - y0, edges[edge, 2] - x0, edges[edge, 3] - y0
    dx, dy = x1 - x0, y1 - y0
    one, other = dx * ay - dy * ax, dx * by - dy * bx
    start = ax * by - ay * bx
    return (one * other <= 0) & (one != other) & (start * (start + one - other) <= 0)


@inner_kernel
def blocker(grid: Sight, x0: float, y0: float, x1: float, y1: float) -> int:
    """Return the index of an edge that stands between two points, near the first; or -1 if the walk is clear."""
    edges, starts, members = grid.edges, grid.starts, grid.members
    first, last = _place(x0, grid.left, grid.cell, grid.columns), _place(x1, grid.left, grid.cell, grid.columns)
    step = 1 if last >= first else -1
    for column in range(first, last + step, step):
        enters, leaves = _rows_in(grid, column, x0, y0, x1, y1)
        climb = 1 if leaves >= enters else -1
        for cell in range(column * grid.rows + enters, column * grid.rows + leaves + climb, climb):
            for member in range(starts[cell], starts[cell + 1]):
                if touches(edges, members[member], x0, y0, x1, y1):
                    return int(members[member])
    return -1
