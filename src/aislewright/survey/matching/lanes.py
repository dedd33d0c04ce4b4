"""The stretches of drawn racking that one aisle of a bin list may stand for."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from aislewright.geometry.compiled import Floats, Ints, Points
from aislewright.geometry.shapes import bearing, left_of
from aislewright.model.bays import Bays

_LONGEST_GAP, _WIDEST_AISLE, _NARROWEST_CROSSING = 9.0, 9.0, 1.5


class Row(NamedTuple):
    """Drawn bays in line, as plain numbers, so that rows that are alike compare as equal."""

    edges: tuple[tuple[float, float], ...]
    """Where each bay begins and ends, in metres from the start of its lane."""
    raised: tuple[bool, ...]
    """Whether each is a tunnel."""
    crossings: tuple[float, ...]
    """The middle of each cross aisle through the lane."""

    def reversed(self, length: float) -> "Row":
        """Return the row as it is seen from the other end of a lane of this length."""
        edges = tuple((round(length - high, 2), round(length - low, 2)) for low, high in self.edges[::-1])
        return Row(edges, self.raised[::-1], tuple(round(length - middle, 2) for middle in self.crossings[::-1]))


@dataclass(frozen=True, eq=False)
class Lane:
    """The row on each side of an aisle, or one row alone; whole, or between two cross aisles."""

    bays: Bays
    """All of the drawing's."""
    sides: tuple[Ints, Ints]
    """The bays to the left and to the right of `along`, in its order. One side may have none."""
    along: Points
    family: tuple[bool, bool]
    """Whether it is one row of two, and whether it is a part. A site names lanes of one family alike."""

    @cached_property
    def own(self) -> Ints:
        """All of its bays."""
        return np.concatenate(self.sides)

    @cached_property
    def span(self) -> tuple[float, float]:
        """Where it begins and ends, measured in the direction `along`."""
        low, high = self._edges(self.own)
        return float(low.min()), float(high.max())

    @property
    def length(self) -> float:
        """Its length in metres."""
        return self.span[1] - self.span[0]

    @cached_property
    def across(self) -> float:
        """How far the middle between its rows lies to the left of the origin."""
        return float(
            np.mean([(self.bays.centre[side] @ left_of(self.along)).mean() for side in self.sides if len(side)])
        )

    @cached_property
    def depth(self) -> float:
        """The usual depth of its bays."""
        return float(np.median(self.bays.depth[self.own]))

    @cached_property
    def crossings(self) -> Floats:
        """The middle of each gap that all of its rows have."""
        low, high = self._edges(self.own)
        order = np.argsort(low)
        low, reached = low[order][1:], np.maximum.accumulate(high[order])[:-1]
        return ((low + reached) / 2)[low - reached >= _NARROWEST_CROSSING]

    @cached_property
    def rows(self) -> tuple[Row, Row]:
        """The left row and the right one."""
        crossings = tuple((self.crossings - self.span[0]).round(2).tolist())

        def row(side: Ints) -> Row:
            edges = (np.c_[self._edges(side)] - self.span[0]).round(2).tolist()
            return Row(tuple(map(tuple, edges)), tuple((self.bays.first_level[side] > 1).tolist()), crossings)

        return row(self.sides[0]), row(self.sides[1])

    def end(self, is_far: bool) -> Points:
        """Return the middle of the end where it begins, or of the other."""
        return self.along * self.span[is_far] + left_of(self.along) * self.across

    def parts(self) -> Iterator["Lane"]:
        """Yield its stretches between cross aisles, if it has any."""
        for low, high in pairwise([-np.inf, *self.crossings, np.inf] if len(self.crossings) else ()):
            left, right = (
                side[(low < (at := self.bays.centre[side] @ self.along)) & (at < high)] for side in self.sides
            )
            yield Lane(self.bays, (left, right), self.along, (self.family[0], True))

    def single_rows(self) -> Iterator["Lane"]:
        """Yield each of its rows by itself."""
        left, right = self.sides
        for sides in (left, right[:0]), (left[:0], right):
            if any(map(len, sides)):
                yield Lane(self.bays, sides, self.along, (True, self.family[1]))

    def _edges(self, bays: Ints) -> tuple[Floats, Floats]:
        middle, half = self.bays.centre[bays] @ self.along, self.bays.width[bays] / 2
        return middle - half, middle + half


def lanes_of(bays: Bays) -> list[Lane]:
    """Return every lane: each whole aisle, its parts, and the single rows of all of those."""
    whole = list(_aisles(bays))
    aisles = [*whole, *(part for lane in whole for part in lane.parts())]
    return [*aisles, *(row for lane in aisles for row in lane.single_rows())]


def _aisles(bays: Bays) -> Iterator[Lane]:
    """Yield the rows that face each other as one lane, and each that faces none as one by itself."""
    rows, row = bays._replace(reach=np.zeros(bays.size)).rows(_LONGEST_GAP)
    offset = rows.centre[None] - rows.centre[:, None]
    ahead = (offset * rows.facing[:, None]).sum(axis=2) - (rows.depth[:, None] + rows.depth) / 2
    aside = np.abs((offset * left_of(rows.facing)[:, None]).sum(axis=2))
    overlap = (rows.width[:, None] + rows.width) / 2 - aside
    is_before = (ahead > 0) & (ahead < _WIDEST_AISLE) & (overlap > np.minimum(rows.width[:, None], rows.width) / 2)
    nearest = np.where(is_before, ahead, np.inf).min(axis=1, keepdims=True)
    faces = is_before & (ahead < nearest + 0.5) & (rows.facing @ rows.facing.T < -0.999)
    aisle = connected_components(faces & faces.T, directed=False)[1][row]
    for own in (np.flatnonzero(aisle == number) for number in range(aisle.max(initial=-1) + 1)):
        along = left_of(bays.facing[own[0]])
        along = along if (bearing(along) + 44) % 360 < 180 else -along
        own = own[np.argsort(bays.centre[own] @ along)]
        is_left = bays.facing[own] @ left_of(along) < 0
        yield Lane(bays, (own[is_left], own[~is_left]), along, (False, False))
