"""Local search on a tour: farthest insertion, then 3-opt moves between near stops, then double-bridge kicks."""

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, inner_kernel, kernel

_TOUR, _PLACE, _PENDING, _LISTED, _KEPT = range(5)
"""The rows of the working table: the stops in order, each stop's place, those to look at again, and the kept tour."""
_TOLERATED = 0.3
"""By how many mean legs a tour may exceed the best and still be kept."""


@inner_kernel
def length_of(matrix: Floats, tour: Ints) -> float:
    """Return the length of a round trip, including the leg back to its first stop."""
    total = matrix[tour[len(matrix) - 1], tour[0]]
    for place in range(len(matrix) - 1):
        total += matrix[tour[place], tour[place + 1]]
    return float(total)


@kernel
def _farthest_insertion(matrix: Floats, tour: Ints) -> None:
    """Grow a tour by always adding the stop that is farthest from it, where that costs the least."""
    count = len(matrix)
    apart = matrix[0].copy()
    tour[0], apart[0] = 0, -1.0
    for size in range(1, count):
        stop = 0
        for other in range(count):
            stop = other if apart[other] > apart[stop] else stop
        at, least = size, matrix[stop, tour[size - 1]] + matrix[stop, 0] - matrix[tour[size - 1], 0]
        for place in range(1, size):
            extra = matrix[stop, tour[place - 1]] + matrix[stop, tour[place]] - matrix[tour[place - 1], tour[place]]
            at, least = (place, extra) if extra < least else (at, least)
        for place in range(size, at, -1):
            tour[place] = tour[place - 1]
        tour[at], apart[stop] = stop, -1.0
        for other in range(count):
            apart[other] = min(apart[other], matrix[stop, other])


@kernel
def _neighbours(matrix: Floats, count: int) -> Ints:
    """Return a row for each stop with its `count` nearest stops, the nearest first."""
    near, gaps = np.empty((len(matrix), count), np.int64), np.empty(count)
    for stop in range(len(matrix)):
        held = 0
        for other in range(len(matrix)):
            gap = matrix[stop, other]
            if other != stop and (held < count or gap < gaps[count - 1]):
                place = min(held, count - 1)
                while place and gaps[place - 1] > gap:
                    gaps[place], near[stop, place] = gaps[place - 1], near[stop, place - 1]
                    place -= 1
                gaps[place], near[stop, place], held = gap, other, held + 1
    return near


@inner_kernel
def _beside(work: Ints, stop: int, way: int) -> int:
    """Return the stop after this one in the tour, going forwards (`way` 1) or backwards (-1)."""
    place, count = work[_PLACE, stop] + way, work.shape[1]
    return int(work[_TOUR, 0 if place == count else count - 1 if place < 0 else place])


@inner_kernel
def _between(work: Ints, first: int, stop: int, last: int, way: int) -> bool:
    """Return whether a stop lies on the stretch from `first` to `last`, going in the direction `way`."""
    start, here, end = way * work[_PLACE, first], way * work[_PLACE, stop], way * work[_PLACE, last]
    return bool(start <= here <= end if start <= end else here >= start or here <= end)


@inner_kernel
def _flip(work: Ints, a: int, b: int, c: int, d: int) -> None:
    """Replace the legs a-b and d-c by a-d and b-c, reversing the shorter side of the tour."""
    count = work.shape[1]
    low, high = (work[_PLACE, b], work[_PLACE, d]) if _beside(work, a, 1) == b else (work[_PLACE, d], work[_PLACE, b])
    size = high - low + 1 + (count if high < low else 0)
    if 2 * size > count:
        low, high, size = high + 1, low - 1, count - size
    for _ in range(size // 2):
        low, high = (0 if low == count else low), (count - 1 if high < 0 else high)
        one, other = work[_TOUR, low], work[_TOUR, high]
        work[_TOUR, low], work[_TOUR, high], work[_PLACE, other], work[_PLACE, one] = other, one, low, high
        low, high = low + 1, high - 1


@inner_kernel
def _find_move(
    matrix: Floats, near: Ints, work: Ints, t1: int, way: int, noise: float
) -> tuple[int, int, int, int, int]:
    """Return (kind, t3, t4, t5, t6) of the first shortening move that drops the leg after t1; kind 0 if none does.

    The legs t1-t2, t3-t4 and t5-t6 give way to t2-t3, t4-t5 and t6-t1 (Lin and Kernighan's names).
    """
    t2 = _beside(work, t1, way)
    for rank in range(near.shape[1]):
        t3 = near[t2, rank]
        first_gain = matrix[t2, t1] - matrix[t2, t3]
        if first_gain <= noise:
            break
        for turn in (-way, way):
            t4 = _beside(work, t3, turn)
            if t4 in (t1, t2):
                continue
            gain = first_gain + matrix[t3, t4]
            if turn != way and gain - matrix[t4, t1] > noise:
                return 1, t3, t4, t4, t4
            for deeper in range(near.shape[1]):
                t5 = near[t4, deeper]
                second_gain = gain - matrix[t4, t5]
                if second_gain <= noise:
                    break
                if t5 == t3:
                    continue
                inner = _between(work, t2, t5, t3, way)
                t6 = _beside(work, t5, way if inner else -way)
                if (inner or turn != way) and second_gain + matrix[t5, t6] - matrix[t1, t6] > noise:
                    return (2 if turn != way else 3), t3, t4, t5, t6
                if inner and turn == way and t5 != t2:
                    t6 = _beside(work, t5, -way)
                    if second_gain + matrix[t5, t6] - matrix[t1, t6] > noise:
                        return 4, t3, t4, t5, t6
    return 0, 0, 0, 0, 0


@inner_kernel
def _recheck(work: Ints, pending: int, stop: int) -> int:
    """Add a stop to those to look at again, and return how many are then pending."""
    if work[_LISTED, stop]:
        return pending
    work[_PENDING, pending], work[_LISTED, stop] = stop, 1
    return pending + 1


@inner_kernel
def _descend(matrix: Floats, near: Ints, work: Ints, pending: int, noise: float, excess: float) -> None:
    """Make moves until none helps at any pending stop, or they have saved just `excess`, and so undone a kick."""
    while pending:
        pending -= 1
        t1 = work[_PENDING, pending]
        work[_LISTED, t1] = 0
        for way in (1, -1):
            kind, t3, t4, t5, t6 = _find_move(matrix, near, work, t1, way, noise)
            if not kind:
                continue
            t2 = _beside(work, t1, way)
            if kind <= 2:
                _flip(work, t1, t2, t3, t4)
                if kind == 2:
                    _flip(work, t1, t4, t5, t6)
            elif kind == 3:
                _flip(work, t1, t2, t4, t3)
                _flip(work, t1, t3, t5, t6)
                _flip(work, t3, t5, t4, t2)
            else:
                _flip(work, t1, t2, t5, t6)
                _flip(work, t2, t5, t4, t3)
            excess -= (
                matrix[t1, t2] - matrix[t2, t3] + matrix[t3, t4] - matrix[t4, t5] + matrix[t5, t6] - matrix[t6, t1]
            )
            if abs(excess) < noise:
                for place in range(pending):
                    work[_LISTED, work[_PENDING, place]] = 0
                return
            for stop in (t1, t2, t3, t4, t5, t6):
                pending = _recheck(work, pending, stop)
            break


@inner_kernel
def _kick(work: Ints, state: int) -> tuple[int, int]:
    """Set the working tour to the kept one, with three neighbouring stretches in the opposite order.

    Return (the next random state, the number of pending stops).
    """
    count = work.shape[1]
    longest = min((count - 1) // 3, 30)
    state = (state * 6364136223846793005 + 1442695040888963407) & 0x7FFFFFFFFFFFFFFF
    start, one = (state >> 16) % count, 1 + (state >> 32) % longest
    two, three = 1 + (state >> 42) % longest, 1 + (state >> 52) % longest
    pending = place = 0
    for first, size in ((one + two, three), (one, two), (0, one), (one + two + three, count - one - two - three)):
        for step in range(size):
            at = start + first + step
            stop = work[_KEPT, at - count if at >= count else at]
            work[_TOUR, place], work[_PLACE, stop] = stop, place
            place += 1
        pending = _recheck(work, _recheck(work, pending, work[_TOUR, place - 1]), work[_TOUR, place - size])
    return state, pending


@kernel
def _levelled(matrix: Floats) -> Floats:
    """Return the distances less, at each end, the mean leg to that stop's two nearest.

    All tours get shorter by the same, but a remote stop no longer makes every move from it look promising.
    """
    near, toll, levelled = _neighbours(matrix, 2), np.empty(len(matrix)), np.empty(matrix.shape)
    for stop in range(len(matrix)):
        toll[stop] = (matrix[stop, near[stop, 0]] + matrix[stop, near[stop, 1]]) / 2
    for stop in range(len(matrix)):
        for other in range(len(matrix)):
            levelled[stop, other] = matrix[stop, other] - (toll[stop] + toll[other])
    return levelled


@kernel
def three_opt(matrix: Floats, tour: Ints, neighbours: int, kicks: int, seed: int) -> None:
    """Write to `tour` a short tour of five or more stops, beginning at stop 0.

    Kicks go on from a tour that is nearly as short as the best, and now and then from any, to leave a dead end.
    """
    count = len(matrix)
    costs = _levelled(matrix) if kicks > count // 10 else matrix  # a few kicks do not repay the work
    near, work = _neighbours(costs, min(neighbours, count - 1)), np.zeros((5, count), np.int64)
    _farthest_insertion(matrix, work[_TOUR])
    for place in range(count):
        work[_PLACE, work[_TOUR, place]] = work[_PENDING, place] = place
        work[_LISTED, place] = 1
    length, pending, idle = length_of(matrix, work[_TOUR]), count, 0
    noise, shortest, kept = 1e-12 * length, length, -length
    for kick in range(kicks + 1):
        if kick:
            seed, pending = _kick(work, seed)
        _descend(costs, near, work, pending, noise, length_of(matrix, work[_TOUR]) - kept)
        length, idle = length_of(matrix, work[_TOUR]), idle + 1
        if length < shortest - noise or not kick:
            shortest, first, idle = length, work[_PLACE, 0], 0
            for place in range(count):
                tour[place] = work[_TOUR, first + place - (count if first + place >= count else 0)]
        if length <= max(kept, shortest * (1 + _TOLERATED / count)) + noise or idle % (count // 2) == 0:
            kept = length
            for place in range(count):
                work[_KEPT, place] = work[_TOUR, place]
