"""The policies that choose, for each aisle or subaisle in turn, from which side to walk it."""

import numpy as np

from aislewright.geometry.compiled import Ints, kernel
from aislewright.travel.paths import Paths, table
from aislewright.work.routing.subaisles import BACK, CLOSED, FRONT, Subaisles
from aislewright.work.routing.sweeps import add_picks, runs_of, visiting_order

_IN_LINE = 0.1


@kernel
def combined(paths: Paths, plan: Subaisles, start: int, end: int, picks: Ints, walk: list[int]) -> None:
    """Add the shortest walk that takes the subaisles in the order of S-shape (Roodbergen and de Koster 2001)."""
    runs = runs_of(plan.subaisle[picks])
    _best_sides(paths, start, end, picks, runs[visiting_order(plan, picks[runs[:, 0]])[0]], walk)


@kernel
def aisle_by_aisle(paths: Paths, plan: Subaisles, start: int, end: int, picks: Ints, walk: list[int]) -> None:
    """Add the shortest walk that finishes each aisle before the next (Vaughan and Petersen 1999, Küçük 2003).

    Their programme chooses a cross aisle between each two aisles. The best one is that of the shortest way from
    the last pick of one aisle to the first of the next, so only the direction in each aisle is left to choose.
    """
    _best_sides(paths, start, end, picks, runs_of(plan.aisle[picks]), walk)


@kernel
def _best_sides(paths: Paths, start: int, end: int, picks: Ints, runs: Ints, walk: list[int]) -> None:
    """Add runs of picks in their order, each from the side that makes the whole walk the shortest."""
    walked, exits = np.zeros(2), np.full(2, start)  # by the side from which the latest run was entered
    before = np.empty((len(runs) + 1, 2), np.int64)
    for run in range(len(runs) + 1):
        entries = np.full(2, end)
        if run < len(runs):
            entries[FRONT], entries[BACK] = picks[runs[run, 0]], picks[runs[run, 1] - 1]
        legs = table(paths, exits, entries)
        from_front, from_back = walked[FRONT], walked[BACK]
        for side in range(2):
            before[run, side] = BACK if from_back + legs[BACK, side] < from_front + legs[FRONT, side] else FRONT
            walked[side] = min(from_front + legs[FRONT, side], from_back + legs[BACK, side])
        exits[FRONT], exits[BACK] = entries[BACK], entries[FRONT]
    sides = np.zeros(len(runs) + 1, np.int64)
    for run in range(len(runs), 0, -1):
        sides[run - 1] = before[run, sides[run]]
    for run in range(len(runs)):
        add_picks(picks[runs[run, 0] : runs[run, 1]], sides[run], walk)


@kernel
def greedy(paths: Paths, plan: Subaisles, start: int, end: int, picks: Ints, walk: list[int]) -> None:
    """Add the walk that leaves each aisle by the cross aisle that is cheapest for that aisle (Küçük, appendix B).

    Only in an aisle that leads to the end of the tour does the picker look ahead.
    """
    runs, here = runs_of(plan.aisle[picks]), np.full(1, start)
    for run in range(len(runs)):
        own = picks[runs[run, 0] : runs[run, 1]]
        final = run == len(runs) - 1 and abs(plan.across[own[0]] - plan.across[end]) < _IN_LINE
        least, enter, leave = np.inf, FRONT, own[-1]
        for side in range(2):
            first, last = (own[:1], own[-1:]) if side == FRONT else (own[-1:], own[:1])
            exits = np.full(1, end) if final else plan.mouths[last[0]][plan.mouths[last[0]] != CLOSED]
            lead, onward = table(paths, here, first)[0, 0], table(paths, last, exits)[0]
            for way in range(len(exits)):
                if lead + onward[way] < least - 1e-9:
                    least, enter, leave = lead + onward[way], side, exits[way]
        add_picks(own, enter, walk)
        if least < np.inf and not final:
            walk.append(leave)
        here[0] = walk[-1]
