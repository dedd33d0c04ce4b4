"""Decide which drawn lane each listed aisle is: by its label, or else by its turn among aisles that fit."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise, product
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from aislewright.geometry.compiled import Points
from aislewright.geometry.shapes import left_of
from aislewright.model.bin_names import ordinal, parts_of
from aislewright.survey.matching.choices import FLOOR, ORDER, Rule, is_flipped
from aislewright.survey.matching.labels import Label
from aislewright.survey.matching.lanes import Lane
from aislewright.survey.matching.numbering import ListedAisle

_WITH_A_LABEL, _BY_ITSELF, _AS_A_WHOLE_BLOCK = 0.3, 0.6, 0.35
"""How alike an aisle and a lane have to be."""
_UPSTAIRS = re.compile(r"(?i)mezz|meza|upper|b[uü]e?hne|empore|entreplanta|altillo|soppalco|\bog\b")
_FARTHEST_NEIGHBOUR, _NEARLY_ALL, _FAR_MORE = 20.0, 0.85, 0.3
Labels = Mapping[tuple[int, int], Label]


class Pairs(NamedTuple):
    """The lanes of the aisles. All numbers are indices."""

    lane: dict[int, int]
    """For each aisle that has one."""
    open_order: set[str]
    """The zones whose aisles would fit as well in the other direction, or further along."""
    rivals: dict[str, str]
    """For a zone that has its racks, one without any that fits them as well, such as that of a mezzanine."""
    labels: Labels
    """Those that were heeded."""


class _Run(NamedTuple):
    """Some aisles of one zone, laid onto neighbouring lanes in turn."""

    points: float
    zone: str
    pairs: tuple[tuple[int, int], ...]
    direction: Points
    is_by_number: bool
    """Whether each aisle is as far into the block as its number says."""


class _Pairing:
    """Listed aisles, in the order of their names, on their way to lanes."""

    def __init__(
        self,
        aisles: Sequence[ListedAisle],
        lanes: Sequence[Lane],
        labels: Labels,
        flips: Sequence[Rule],
        depot: Points,
    ) -> None:
        self.aisles, self.lanes, self.labels, self.flips, self.depot = aisles, lanes, labels, flips, depot
        self.lane: dict[int, int] = {}
        self._is_taken = np.zeros(lanes[0].bays.size, bool)
        self._likeness: dict[tuple[int, int], float] = {}
        self._zones: dict[str, list[int]] = {}
        for number, aisle in enumerate(aisles):
            self._zones.setdefault(aisle.zone, []).append(number)
        self._turn = {zone: turn for turn, zone in enumerate(self._ground_first())}

    def pairs(self) -> Pairs:
        """Return the lane of each aisle that has one, and what is left open."""
        labelled = [
            pair
            for pair, label in self.labels.items()
            if self._fits(pair, _WITH_A_LABEL if label.is_whole else _BY_ITSELF)
        ]
        for aisle, lane in sorted(labelled, key=self._strength):
            if aisle not in self.lane and self._is_free(lane):
                self._take(aisle, lane)
        by_label = dict(self.lane)
        open_order = self._take_runs(self._direction_of(self._zones))
        if open_order and (shown := self._direction_of(self._zones.keys() - open_order)).any():
            self.lane, self._is_taken[:] = {}, False  # so that the zones which are open follow those that are not
            for pair in by_label.items():
                self._take(*pair)
            open_order = self._take_runs(shown)
        rivals = self._rivals()
        for zone, own in self._zones.items():
            if is_flipped(self.flips, ORDER, zone):
                paired = [aisle for aisle in own if aisle in self.lane]
                self.lane |= dict(zip(paired, [self.lane[aisle] for aisle in reversed(paired)], strict=True))
        return Pairs(self.lane, open_order, rivals, self.labels)

    def _take_runs(self, shown: Points) -> set[str]:
        """Pair the aisles that are left, the best runs first. Return the zones that would fit as well another way."""
        open_order, blocks = set(), list(_blocks(self.lanes))
        while runs := [run for zone in self._zones for block in blocks for run in self._runs(zone, block)]:
            most = max(run.points for run in runs)
            best = [run for run in runs if run.points > most - 0.5]
            chosen = min(best, key=lambda run: self._unusualness(run, shown))
            if any(run.zone == chosen.zone and run.pairs != chosen.pairs for run in best) and len(chosen.pairs) > 1:
                open_order.add(chosen.zone)
            for pair in chosen.pairs:
                self._take(*pair)
        return open_order

    def _direction_of(self, zones: Collection[str]) -> Points:
        """Return the direction in which the aisles of some zones count up, as far as they have lanes; else zero."""
        for zone in (zone for zone in self._zones if zone in zones):
            ends = [self.lanes[self.lane[aisle]].end(False) for aisle in self._zones[zone] if aisle in self.lane]
            if len(ends) > 1:
                return ends[-1] - ends[0]
        return np.zeros(2)

    def share_fitted(self, zone: str) -> float:
        """Return how much of a zone fits the lanes that it has, from 0 to 1."""
        bays = {aisle: len(self.aisles[aisle].bays) for aisle in self._zones[zone]}
        fitted = sum(
            count * self._alike(aisle, self.lane[aisle]) for aisle, count in bays.items() if aisle in self.lane
        )
        return fitted / sum(bays.values())

    def _ground_first(self) -> list[str]:
        """Return the zones in the order in which they get racks that suit several.

        The ground floor has no word for a mezzanine, has the nearer labels, and comes earlier in the pick sequence.
        """

        def height(zone: str) -> tuple[bool, float, float, int]:
            bins = self.aisles[self._zones[zone][0]].bins
            said = f"{zone} {bins['type'].iloc[0] if 'type' in bins else ''}"
            away = [label.distance for (aisle, _), label in self.labels.items() if self.aisles[aisle].zone == zone]
            first = np.nan_to_num(bins["sequence"].min()) if "sequence" in bins else 0.0
            return bool(_UPSTAIRS.search(said)), round(min(away, default=0.0), 1), first, int(bins.index.min())

        zones = sorted(self._zones, key=height)
        flipped = [zone for zone in zones if is_flipped(self.flips, FLOOR, zone)]
        return [
            *(zone for zone in zones if zone not in flipped),
            *(flipped[::-1] if len(flipped) == len(zones) else flipped),
        ]

    def _alike(self, aisle: int, lane: int) -> float:
        if (aisle, lane) not in self._likeness:
            self._likeness[aisle, lane] = self.aisles[aisle].likeness(self.lanes[lane])
        return self._likeness[aisle, lane]

    def _fits(self, pair: tuple[int, int], least: float) -> bool:
        """Return whether an aisle is so alike a lane. To be that by itself, it also has to fill nearly all of it."""
        fills_it = len(self.aisles[pair[0]].bays) >= _NEARLY_ALL * len(self.lanes[pair[1]].own)
        return (fills_it or least < _BY_ITSELF) and self._alike(*pair) >= least

    def _strength(self, pair: tuple[int, int]) -> tuple[bool, float, int, int]:
        """Return a key that sorts the surest of the labelled pairs first."""
        turn = self._turn[self.aisles[pair[0]].zone]
        return not self.labels[pair].is_whole, -round(self._alike(*pair), 1), turn, -len(self.lanes[pair[1]].own)

    def _is_free(self, lane: int) -> bool:
        return not self._is_taken[self.lanes[lane].own].any()

    def _take(self, aisle: int, lane: int) -> None:
        self.lane[aisle] = lane
        self._is_taken[self.lanes[lane].own] = True

    def _runs(self, zone: str, block: list[int]) -> Iterator[_Run]:
        """Yield each way to lay a zone's aisles onto a block in turn that gives some of them a lane."""
        own, free = self._zones[zone], {lane for lane in block if self._is_free(lane)}
        if not free or all(aisle in self.lane for aisle in own):
            return
        least = _AS_A_WHOLE_BLOCK if len(own) == len(block) > 2 else _BY_ITSELF
        numbers = _numbers_of([self.aisles[aisle].name for aisle in own])
        spacings = dict.fromkeys((tuple(number - numbers[0] for number in numbers), tuple(range(len(own)))))
        for (way, lanes), turns in product(((1, block), (-1, block[::-1])), spacings):
            for shift in range(-min(turns[-1], len(lanes) + len(own)), len(lanes)):
                places = [turn + shift for turn in turns]
                laid = [
                    (aisle, lanes[place]) for aisle, place in zip(own, places, strict=True) if 0 <= place < len(lanes)
                ]
                is_open = [aisle not in self.lane and lane in free for aisle, lane in laid]
                pairs = [
                    pair
                    for pair, one in zip(laid, is_open, strict=True)
                    if one and self._fits(pair, least if not shift else _BY_ITSELF)
                ]
                kept = [pair for pair in laid if self.lane.get(pair[0]) == pair[1]]
                if pairs:
                    points = sum(self._alike(*pair) * len(self.aisles[pair[0]].bays) for pair in (*pairs, *kept))
                    yield _Run(
                        points,
                        zone,
                        tuple(pairs),
                        way * left_of(self.lanes[block[0]].along),
                        places == [number - 1 for number in numbers],
                    )

    def _unusualness(self, run: _Run, shown: Points) -> tuple[int, bool, bool, float]:
        """Return a key for runs that fit alike. Aisles count as is `shown` elsewhere, or else from the left."""
        first = self.lanes[run.pairs[0][1]]
        is_far = np.hypot(*(first.end(True) - self.depot)) < np.hypot(*(first.end(False) - self.depot))
        usual = -left_of(first.along) * (-1 if is_far else 1)
        if abs(shown @ usual) > 1:
            usual = usual * np.sign(shown @ usual)
        return (
            self._turn[run.zone],
            bool(run.direction @ usual < 0),
            not run.is_by_number,
            float(first.end(False) @ usual),
        )

    def _rivals(self) -> dict[str, str]:
        """Return, by zone, another without lanes whose aisles fit that zone's lanes as well, and are labelled alike."""
        rivals = {}
        for zone, own in self._zones.items():
            lanes = [self.lane[aisle] for aisle in own if aisle in self.lane]
            for other, theirs in self._zones.items():
                if lanes and len(theirs) == len(own) == len(lanes) and not self.lane.keys() & set(theirs):
                    pairs = zip(zip(own, lanes, strict=True), zip(theirs, lanes, strict=True), strict=True)
                    if all(
                        self._alike(*rival) > self._alike(*pair) - 0.05
                        and (rival in self.labels) == (pair in self.labels)
                        for pair, rival in pairs
                    ):
                        rivals[zone] = other
        return rivals


def _numbers_of(names: Sequence[str]) -> list[int]:
    """Return the number at the end of each of some sorted names; their turns, if those do not rise.

    Letters count without I and O, which most sites skip.
    """
    lasts = ["".join(parts_of(name)[-1:]) for name in names]
    letters = [
        letter for letter in ascii_uppercase if letter not in "IO" or any(last.endswith(letter) for last in lasts)
    ]
    numbers = [
        ordinal(last) if last.isdecimal() else letters.index(last[-1]) + 1 if last[-1:] in letters else 0
        for last in lasts
    ]
    return numbers if all(one < other for one, other in pairwise(numbers)) else list(range(1, len(names) + 1))


def paired(
    aisles: Sequence[ListedAisle], lanes: Sequence[Lane], labels: Labels, flips: Sequence[Rule], depot: Points
) -> Pairs:
    """Return the lane of each aisle. A zone's labels are passed over if far more of its bays fit without them."""
    with_labels = _Pairing(aisles, lanes, labels, flips, depot)
    found = with_labels.pairs()
    zones = {aisles[aisle].zone for aisle, _ in labels}
    if doubtful := {zone for zone in zones if with_labels.share_fitted(zone) < _BY_ITSELF}:
        others = {pair: label for pair, label in labels.items() if aisles[pair[0]].zone not in doubtful}
        without = _Pairing(aisles, lanes, others, flips, depot)
        other = without.pairs()
        gains = [without.share_fitted(zone) - with_labels.share_fitted(zone) for zone in zones]
        if max(gains) > _FAR_MORE and min(gains) > -_FAR_MORE:
            return other
    return found


def _blocks(lanes: Sequence[Lane]) -> Iterator[list[int]]:
    """Yield the lanes of one family that lie side by side, in their order from right to left."""
    along, across = np.array([lane.along for lane in lanes]), np.array([lane.across for lane in lanes])
    low, high = np.array([lane.span for lane in lanes]).T
    family = np.array([2 * lane.family[0] + lane.family[1] for lane in lanes])
    overlap = np.minimum(high[:, None], high) - np.maximum(low[:, None], low)
    is_beside = (
        (along @ along.T > 0.9999)
        & (family[:, None] == family)
        & (np.abs(across[:, None] - across) < _FARTHEST_NEIGHBOUR)
    )
    count, block = connected_components(
        is_beside & (overlap > np.minimum((high - low)[:, None], high - low) / 2), directed=False
    )
    for own in (np.flatnonzero(block == number) for number in range(count)):
        yield own[np.argsort(across[own], kind="stable")].tolist()
