"""Decide for each aisle how its numbers run: in which pattern, from which end, and with the first on which side."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Points
from aislewright.geometry.shapes import left_of
from aislewright.survey.matching.choices import END, SIDE, Rule, is_flipped
from aislewright.survey.matching.lanes import Lane
from aislewright.survey.matching.numbering import ListedAisle, Numbering

SHOWN, LABELS, OTHER_ZONES, USUAL, CHOSEN = "shown", "labels", "other zones", "usual", "chosen"
"""The grounds for an end or a side: short bays and gaps; the labels; the other zones; custom; and the user."""
_TELLING = 0.35


class Pair(NamedTuple):
    """A listed aisle in its lane."""

    aisle: ListedAisle
    lane: Lane
    label_at_far_end: bool | None


class Oriented(NamedTuple):
    """The numbering of one pair, and the grounds for it."""

    numbering: Numbering
    end_by: str
    side_by: str


def oriented(pairs: Sequence[Pair], depot: Points, flips: Sequence[Rule], patterns: Sequence[Rule]) -> list[Oriented]:
    """Return the numbering of each pair. An aisle that does not show its own follows its zone, and then the site."""
    points = _in_their_patterns(pairs, patterns)
    zones = np.array([pair.aisle.zone for pair in pairs], dtype=object)
    shown = [_shown(own, "from_far_end") for own in points]
    inwards = np.array(
        [pair.lane.along * (0 if far is None else 1 - 2 * far) for pair, far in zip(pairs, shown, strict=True)]
    )
    labelled = np.array(
        [pair.lane.along * (0 if pair.label_at_far_end is None else 1 - 2 * pair.label_at_far_end) for pair in pairs]
    )
    ends = []
    for number, pair in enumerate(pairs):
        in_zone, lane = zones == pair.aisle.zone, pair.lane
        from_depot = (lane.end(False) + lane.end(True)) / 2 - depot
        votes = [
            (SHOWN, inwards[number]),
            (SHOWN, _unanimous(inwards[in_zone], lane.along)),
            (LABELS, labelled[number]),
            (LABELS, labelled[in_zone].sum(axis=0)),
            (OTHER_ZONES, (inwards + labelled).sum(axis=0)),
            (USUAL, from_depot + 1e-3 * lane.along),
        ]
        grounds, way = next((vote for vote in votes if abs(vote[1] @ lane.along) > 1e-4), votes[-1])
        ends.append((bool(way @ lane.along < 0), grounds))

    at_that_end = [
        {way: own for way, own in ways.items() if way.from_far_end == far}
        for ways, (far, _) in zip(points, ends, strict=True)
    ]
    lefts = [_shown(own, "first_on_left") for own in at_that_end]
    hands = np.array(
        [0 if left is None or len(own) < 2 else 2 * left - 1 for left, own in zip(lefts, at_that_end, strict=True)]
    )
    found = []
    for number, (pair, (far, end_by)) in enumerate(zip(pairs, ends, strict=True)):
        sides = [
            (SHOWN, hands[number]),
            (SHOWN, hands[zones == pair.aisle.zone].sum()),
            (OTHER_ZONES, hands.sum()),
            (USUAL, _towards_lower_numbers(pair, far, pairs)),
        ]
        side_by, hand = next(vote for vote in sides if vote[1])
        left, names = bool(hand > 0), (pair.aisle.zone, pair.aisle.name)
        if is_flipped(flips, END, *names):  # the first bay keeps its row, which is then on the other hand
            far, left, end_by = not far, not left, CHOSEN
        if is_flipped(flips, SIDE, *names):
            left, side_by = not left, CHOSEN
        ways = [way for way in points[number] if way.from_far_end == far]
        found.append(Oriented(min(ways, key=lambda way: way.first_on_left != left), end_by, side_by))
    return found


def _in_their_patterns(pairs: Sequence[Pair], chosen: Sequence[Rule]) -> list[dict[Numbering, float]]:
    """Return the points of each pair's numberings, in the pattern that the user chose or that suits its zone best."""
    every = [{way: points for way, (points, _) in pair.aisle.ways_along(pair.lane).items()} for pair in pairs]
    totals: dict[tuple[str, str], float] = {}
    for pair, ways in zip(pairs, every, strict=True):
        for pattern in {way.pattern for way in ways}:
            best = max(points for way, points in ways.items() if way.pattern == pattern)
            totals[pair.aisle.zone, pattern] = totals.get((pair.aisle.zone, pattern), 0.0) + best - max(ways.values())
    found = []
    for pair, ways in zip(pairs, every, strict=True):
        offered = list(dict.fromkeys(way.pattern for way in ways))
        asked = [rule.word for rule in chosen if rule.word in offered and rule.is_for(pair.aisle.zone, pair.aisle.name)]
        pattern = asked[-1] if asked else max(offered, key=lambda one: totals[pair.aisle.zone, one])
        found.append({way: points for way, points in ways.items() if way.pattern == pattern})
    return found


def _shown(points: Mapping[Numbering, float], respect: str) -> bool | None:
    """Return the value in one respect that fits clearly better, or None if both fit alike."""
    no, yes = (
        max((own for way, own in points.items() if getattr(way, respect) == value), default=-np.inf)
        for value in (False, True)
    )
    return yes > no if abs(yes - no) > _TELLING else None


def _unanimous(ways: Points, along: Points) -> Points:
    """Return the direction in which most of some aisles are entered, unless nearly as many are from the other end."""
    votes = (ways @ along).round()
    return along * votes.sum() if abs(votes.sum()) > np.abs(votes).sum() / 2 else 0 * along


def _towards_lower_numbers(pair: Pair, from_far_end: bool, pairs: Sequence[Pair]) -> int:
    """Return 1 if the aisles with lower numbers lie to the left of one who looks into this one, and else -1."""
    own = [one.lane.end(False) for one in pairs if one.aisle.zone == pair.aisle.zone]
    to_the_left = (own[0] - own[-1]) @ left_of(pair.lane.along) * (-1 if from_far_end else 1)
    return -1 if to_the_left < -0.5 else 1
