"""Find tours that end away from their depot with a router of round trips. Matrices are flattened, list after list."""

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, kernel


@kernel
def tied_ends(distances: Floats, starts: Ints) -> Floats:
    """Return matrices in which the first and last stop are 0 apart, and all their other legs longer by that much."""
    tied, at = distances.copy(), 0
    for index in range(len(starts) - 1):
        size = starts[index + 1] - starts[index]
        last, apart = size - 1, distances[at + size - 1]
        for stop in range(1, last):
            for end in (0, last):
                tied[at + end * size + stop] += apart
                tied[at + stop * size + end] += apart
        tied[at + last] = tied[at + last * size] = 0.0
        at += size * size
    return tied


@kernel
def opened(distances: Floats, starts: Ints, rounds: Ints) -> tuple[Floats, Ints]:
    """Return (the lengths, the visiting orders) of round trips that are made walks from the first stop to the last.

    Each goes in the direction that is shorter.
    """
    lengths, orders, at = np.empty(len(starts) - 1), np.empty(len(rounds), np.int64), 0
    for index in range(len(lengths)):
        first, size = starts[index], starts[index + 1] - starts[index]
        last, count = size - 1, 1
        for place in range(first + 1, first + size):
            if rounds[place] != last:
                orders[first + count] = rounds[place]
                count += 1
        orders[first], orders[first + last] = 0, last
        forwards = 0.0
        for place in range(first, first + last):
            forwards += distances[at + orders[place] * size + orders[place + 1]]
        nearest, farthest = orders[first + 1], orders[first + last - 1]
        turning = distances[at + farthest] + distances[at + nearest * size + last]
        turning -= distances[at + nearest] + distances[at + farthest * size + last]
        lengths[index] = forwards
        if size > 3 and turning < 0:
            lengths[index] += turning
            for step in range(1, size // 2):
                one, other = first + step, first + last - step
                orders[one], orders[other] = orders[other], orders[one]
        at += size * size
    return lengths, orders
