"""Tours on distances that differ by direction, by a local search that never reverses a stretch of the tour."""

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Mask, inner_kernel, kernel
from aislewright.work.routing.held_karp import held_karp
from aislewright.work.routing.three_opt import length_of

_GAIN = 1e-9
_FEWEST_NEIGHBOURS, _LONGEST_KICKED = 8, 10


@kernel
def is_directed(matrix: Floats) -> bool:
    """Return whether the way back between any two stops differs from the way there by more than rounding."""
    for row in range(len(matrix)):
        for column in range(row):
            if abs(matrix[row, column] - matrix[column, row]) > 1e-9 * (1 + matrix[row, column]):
                return True
    return False


@kernel
def route_directed(
    distances: Floats, starts: Ints, exact_stops: int, neighbours: int, kicks_per_stop: float, seed: int
) -> tuple[Floats, Ints]:
    """Return (each tour's length, the visiting orders one after another) for flattened distance matrices."""
    lengths, orders, at = np.empty(len(starts) - 1), np.empty(starts[-1], np.int64), 0
    for index in range(len(lengths)):
        tour = orders[starts[index] : starts[index + 1]]
        size = len(tour)
        matrix = distances[at : at + size * size].reshape((size, size))
        if size <= max(exact_stops, 5):
            held_karp(matrix, tour)
        else:
            near = _nearest(matrix, min(max(neighbours, _FEWEST_NEIGHBOURS), size - 1))
            _search(matrix, near, tour, int(2 * kicks_per_stop * size), seed)
        lengths[index] = length_of(matrix, tour)
        at += size * size
    return lengths, orders


@kernel
def _nearest(matrix: Floats, count: int) -> Ints:
    """Return a row for each stop with the `count` stops that it reaches soonest, the nearest first."""
    near = np.empty((len(matrix), count), np.int64)
    for stop in range(len(matrix)):
        held = 0
        for other in range(len(matrix)):
            gap = matrix[stop, other]
            if other != stop and (held < count or gap < matrix[stop, near[stop, count - 1]]):
                place = min(held, count - 1)
                while place and matrix[stop, near[stop, place - 1]] > gap:
                    near[stop, place] = near[stop, place - 1]
                    place -= 1
                near[stop, place], held = other, held + 1
    return near


@kernel
def _search(matrix: Floats, near: Ints, best: Ints, kicks: int, seed: int) -> None:
    """Write to `best` the shortest tour met: improved from a greedy one, and again after each random kick."""
    count = len(best)
    tour, place, scratch = np.arange(count), np.arange(count), np.empty(count, np.int64)
    pending, shortest, luck = np.ones(count, np.bool_), np.inf, seed % 2147483646 + 1
    for step in range(1, count):
        for later in range(step + 1, count):
            if matrix[tour[step - 1], tour[later]] < matrix[tour[step - 1], tour[step]]:
                tour[step], tour[later] = tour[later], tour[step]
    for kick in range(kicks + 1):
        for step in range(count):
            place[tour[step]] = step
        if kick:  # three stretches in a row change their order from B C D to D C B, which no single move undoes
            luck, most = luck * 48271 % 2147483647, min((count - 1) // 3, _LONGEST_KICKED)
            start, b, c, d = (
                luck % count,
                luck // 7919 % most + 1,
                luck // 104729 % most + 1,
                luck // 1299709 % most + 1,
            )
            _swap(tour, place, pending, scratch, start, b, b + c + d)
            _swap(tour, place, pending, scratch, start, c, c + d)
        _improve(matrix, near, tour, place, pending, scratch)
        length = length_of(matrix, tour)
        for step in range(count if length < shortest + _GAIN else 0):
            best[step], shortest = tour[(place[0] + step) % count], min(length, shortest)
        for step in range(count):
            tour[step] = best[step]


@inner_kernel
def _improve(matrix: Floats, near: Ints, tour: Ints, place: Ints, pending: Mask, scratch: Ints) -> None:
    """Let two stretches in a row change places while that shortens the tour, looking from each pending stop."""
    again = True
    while again:
        again = False
        for stop in range(len(tour)):
            if pending[stop]:
                pending[stop] = False
                first, both = _best_swap(matrix, near, tour, place, stop)
                if first:
                    _swap(tour, place, pending, scratch, place[stop], first, both)
                    again = True


@inner_kernel
def _best_swap(matrix: Floats, near: Ints, tour: Ints, place: Ints, a: int) -> tuple[int, int]:
    """Return the sizes of the first stretch after stop `a` and of both, for the swap that gains most; else 0."""
    count, at, most, found = len(tour), place[a], _GAIN, (0, 0)
    after_a = tour[(at + 1) % count]
    for one in range(near.shape[1]):
        after_b = near[a, one]
        opened, first = matrix[a, after_a] - matrix[a, after_b], (place[after_b] - at - 1) % count
        if opened <= 0:
            break
        b = tour[(at + first) % count]
        for other in range(near.shape[1]):
            after_c = near[b, other]
            gain, both = opened + matrix[b, after_b] - matrix[b, after_c], (place[after_c] - at - 1) % count
            if gain <= 0:
                break
            c = tour[(at + both) % count]
            if both > first and gain + matrix[c, after_c] - matrix[c, after_a] > most:
                most, found = gain + matrix[c, after_c] - matrix[c, after_a], (first, both)
    return found


@inner_kernel
def _swap(tour: Ints, place: Ints, pending: Mask, scratch: Ints, at: int, first: int, both: int) -> None:
    """Of the `both` stops after the place `at`, move the `first` behind the others. Those at the cuts are pending."""
    count = len(tour)
    for cut in (0, first, both):
        pending[tour[(at + cut) % count]] = pending[tour[(at + cut + 1) % count]] = True
    for step in range(both):
        scratch[step] = tour[(at + 1 + (first + step) % both) % count]
    for step in range(both):
        tour[(at + 1 + step) % count], place[scratch[step]] = scratch[step], (at + 1 + step) % count
