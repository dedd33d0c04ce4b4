"""Find the labels with which a drawing names its aisles."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Points, Texts
from aislewright.geometry.shapes import left_of
from aislewright.model.bin_names import loosely, parts_of
from aislewright.survey.matching.lanes import Lane
from aislewright.survey.matching.numbering import ListedAisle

_WORD_FOR_AISLE = re.compile(
    r"(?i)^\s*(?:aisle|row|rack|gang|gasse|reihe|regal|zeile|all[eé]e|rang[eé]e|pasillo|corsia|rua)\b"
)
_BEYOND_THE_END, _BESIDE = 5.0, 0.2


class Label(NamedTuple):
    """What the labels of one listed aisle say of one lane."""

    is_whole: bool
    """Whether they have all of the aisle's name. A number alone may be that of an aisle in another zone."""
    distance: float
    """From the nearest to the lane, in metres."""
    at_far_end: bool | None
    """Which end they are at; None if at both, or in the middle."""


def labels_of(
    aisles: Sequence[ListedAisle], lanes: Sequence[Lane], texts: Texts, points: Points
) -> dict[tuple[int, int], Label]:
    """Return the label for each pair of an aisle's index and a lane's, where a text in or before that names it."""
    by_key = defaultdict(list)
    for number, text in enumerate(texts):
        by_key[loosely(_WORD_FOR_AISLE.sub("", text))].append(number)
    found = {}
    for number, aisle in enumerate(aisles):
        whole = [*by_key.get(loosely(aisle.name), ()), *by_key.get(loosely(aisle.zone + aisle.name), ())]
        own = whole or by_key.get(loosely("".join(parts_of(aisle.name)[-1:])), [])
        for other, lane in enumerate(lanes if own and aisle.name else ()):
            if label := _label(lane, points[own], bool(whole)):
                found[number, other] = label
    return found


def _label(lane: Lane, points: Points, is_whole: bool) -> Label | None:
    """Return what those of some labels say that stand in a lane's aisle, or off the end of it or of its one row."""
    bays, left = lane.bays, left_of(lane.along)
    along, aside = points @ lane.along - lane.span[0], points @ left - lane.across
    beyond = np.maximum(-along, along - lane.length).clip(0)
    if all(map(len, lane.sides)):
        is_near = np.abs(aside) < np.abs(bays.centre[lane.own] @ left - lane.across).min() - lane.depth / 2 + _BESIDE
    else:
        ahead = aside * float(bays.facing[lane.own[0]] @ left)
        is_near = (np.abs(ahead) < lane.depth / 2 + _BESIDE / 4) & (beyond > 0)
        if not lane.family[0]:  # an aisle with a row on one side only
            is_near |= (ahead > lane.depth / 2) & (ahead < lane.depth / 2 + 2 * bays.reach[lane.own].max())
    is_near &= beyond < _BEYOND_THE_END
    if not is_near.any():
        return None
    ends = set(np.select([along[is_near] < lane.length / 4, along[is_near] > 3 * lane.length / 4], [0, 1], -1).tolist())
    return Label(
        is_whole, float(beyond[is_near].min()), {0: False, 1: True}.get(ends.pop()) if len(ends) == 1 else None
    )
