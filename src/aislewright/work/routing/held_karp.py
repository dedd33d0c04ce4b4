"""Shortest tours of a few stops, by dynamic programming over subsets (Held and Karp 1962)."""

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, kernel


@kernel
def held_karp(matrix: Floats, tour: Ints) -> None:
    """Write the shortest tour to `tour`. Time and memory double with each stop."""
    picks = len(matrix) - 1
    if picks < 3:
        for stop in range(picks + 1):
            tour[stop] = stop
        if (
            picks == 2
            and matrix[0, 2] + matrix[2, 1] + matrix[1, 0] < matrix[0, 1] + matrix[1, 2] + matrix[2, 0] - 1e-9
        ):
            tour[1], tour[2] = 2, 1
        return
    walked = np.full((1 << picks, picks), np.inf)  # by the set of picks still to visit, and the first of them
    for visited in range(1, 1 << picks):
        for last in range(picks):
            before = visited ^ (1 << last)
            if before < visited:
                best = np.inf if before else matrix[last + 1, 0]
                for previous in range(picks):
                    best = min(best, walked[before, previous] + matrix[last + 1, previous + 1])
                walked[visited, last] = best
    visited, tour[0] = (1 << picks) - 1, 0
    for place in range(1, picks + 1):
        best = np.inf
        for last in range(picks):
            if walked[visited, last] + matrix[tour[place - 1], last + 1] < best:
                best, tour[place] = walked[visited, last] + matrix[tour[place - 1], last + 1], last + 1
        visited ^= 1 << (tour[place] - 1)
