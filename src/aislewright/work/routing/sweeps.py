"""The walk of one pick list under each routing policy, as a sequence of picks and of the mouths it must pass.

Between two of those, the picker takes the shortest way. With several blocks, the policies follow Roodbergen and
de Koster (2001): up the leftmost aisle with picks to the farthest block, then block by block back to the front.
"""

import numpy as np

from aislewright.geometry.compiled import Ints, kernel
from aislewright.work.routing.subaisles import BACK, CLOSED, FRONT, Subaisles

S_SHAPE, RETURN, MIDPOINT, LARGEST_GAP = range(4)


@kernel
def runs_of(groups: Ints) -> Ints:
    """Return a (start, end) row of indices for each run of equal values. The end is exclusive."""
    runs, count = np.empty((len(groups), 2), np.int64), 0
    for place in range(len(groups)):
        if place == 0 or groups[place] != groups[place - 1]:
            runs[count, 0] = place
            count += 1
        runs[count - 1, 1] = place + 1
    return runs[:count]


@kernel
def visiting_order(plan: Subaisles, heads: Ints) -> tuple[Ints, int]:
    """Return (the order in which subaisles are visited, how many lie on the way up to the farthest block).

    `heads` has a stop of each subaisle, aisle by aisle from the left and each aisle from the front.
    """
    block = plan.block[heads]
    order, climbed, farthest = np.arange(len(heads)), 0, block.max()
    while plan.aisle[heads[climbed]] == plan.aisle[heads[0]] and block[climbed] < farthest:
        climbed += 1
    count, here = climbed, plan.across[heads[0]]
    for current in range(farthest, block.min() - 1, -1):
        own = np.flatnonzero(block[climbed:] == current) + climbed
        if len(own):
            from_left = here - plan.across[heads[own[0]]] <= plan.across[heads[own[-1]]] - here + 1e-6
            for place in range(len(own)):
                order[count + place] = own[place if from_left else len(own) - 1 - place]
            count += len(own)
            here = plan.across[heads[order[count - 1]]]
    return order, climbed


@kernel
def sweep(plan: Subaisles, rule: int, start: int, picks: Ints, walk: list[int]) -> None:
    """Add the walk of S_SHAPE, RETURN, MIDPOINT or LARGEST_GAP. `picks` are sorted by aisle and from the front."""
    runs = runs_of(plan.subaisle[picks])
    order, climbed = visiting_order(plan, picks[runs[:, 0]])
    runs = runs[order]
    for run in range(climbed):
        _serve(plan, picks[runs[run, 0] : runs[run, 1]], FRONT, BACK, walk)
    runs, side, here = runs[climbed:], FRONT, 0.0
    blocks = runs_of(plan.block[picks[runs[:, 0]]])
    for block in range(len(blocks)):
        own = runs[blocks[block, 0] : blocks[block, 1]]
        if rule in (MIDPOINT, LARGEST_GAP):
            setting_out = plan.across[start] if len(blocks) == 1 and not climbed else -np.inf
            if block and abs(plan.across[picks[own[-1, 0]]] - here) < abs(plan.across[picks[own[0, 0]]] - here):
                own = own[::-1].copy()  # the dips along the front of the last block ended nearer to this side
            here = _around_block(plan, rule, picks, own, side, setting_out, walk)
        else:
            for run in range(len(own)):
                side = FRONT if rule == RETURN else side
                leave = FRONT if rule == RETURN or run == len(own) - 1 else BACK - side
                side = _serve(plan, picks[own[run, 0] : own[run, 1]], side, leave, walk)
        side = BACK  # the front of one block is the back of the next


@kernel
def _around_block(
    plan: Subaisles, rule: int, picks: Ints, runs: Ints, side: int, setting_out: float, walk: list[int]
) -> float:
    """Walk along the back of a block, down its last subaisle, and along its front, dipping into the others.

    A picker who comes from the front goes up the first subaisle, and on the way there from the position
    `setting_out` serves the front parts that are passed. Return the `across` position of the last pick.
    """
    first, last = (1 if side == FRONT else 0), len(runs) - 1
    splits = np.empty(len(runs), np.int64)
    for run in range(len(runs)):
        splits[run] = runs[run, 0] + _front_part(plan, rule, picks[runs[run, 0] : runs[run, 1]])
    passed = first
    while passed < last and plan.across[picks[runs[passed, 0]]] < setting_out:
        passed += 1
    for run in range(passed - 1, first - 1, -1):
        _serve(plan, picks[runs[run, 0] : splits[run]], FRONT, FRONT, walk)
    if side == FRONT and last:
        side = _serve(plan, picks[runs[0, 0] : runs[0, 1]], FRONT, BACK, walk)
    for run in range(first, last):
        _serve(plan, picks[splits[run] : runs[run, 1]], BACK, BACK, walk)
    _serve(plan, picks[runs[last, 0] : runs[last, 1]], side, FRONT, walk)
    for run in range(last - 1, passed - 1, -1):
        _serve(plan, picks[runs[run, 0] : splits[run]], FRONT, FRONT, walk)
    return plan.across[walk[-2]]


@kernel
def _front_part(plan: Subaisles, rule: int, picks: Ints) -> int:
    """Return how many of a subaisle's picks are fetched from its front."""
    mouths, ends = plan.mouths[picks[0]], plan.ends[picks[0]]
    if mouths[FRONT] == CLOSED or mouths[BACK] == CLOSED:
        return 0 if mouths[FRONT] == CLOSED else len(picks)
    split, widest, previous = 0, -1.0, ends[FRONT]
    for place in range(len(picks) + 1):
        here = plan.along[picks[place]] if place < len(picks) else ends[BACK]
        if rule == MIDPOINT and here > (ends[FRONT] + ends[BACK]) / 2 + 1e-6:
            return place
        if here - previous > widest:
            split, widest = place, here - previous
        previous = here
    return split


@kernel
def _serve(plan: Subaisles, picks: Ints, enter: int, leave: int, walk: list[int]) -> int:
    """Add the picks of one subaisle, between two of its mouths, and return the side at which the picker leaves."""
    if not len(picks):
        return leave
    mouths = plan.mouths[picks[0]]
    enter = BACK - enter if mouths[enter] == CLOSED else enter
    leave = BACK - leave if mouths[leave] == CLOSED else leave
    walk.append(mouths[enter])
    add_picks(picks, enter, walk)
    walk.append(mouths[leave])
    return leave


@kernel
def add_picks(picks: Ints, enter: int, walk: list[int]) -> None:
    """Add picks that are sorted from the front, in the order in which a picker from this side meets them."""
    for place in range(len(picks)):
        walk.append(picks[place if enter == FRONT else len(picks) - 1 - place])
