"""The ways in which the bays of a listed aisle can be numbered along a lane, and how well each fits."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from aislewright.survey.bin_lists.listing import widths_of_bays
from aislewright.survey.bin_lists.names import counted_densely
from aislewright.survey.matching.choices import ODD_AND_EVEN, OUT_AND_BACK, SIDE_BY_SIDE
from aislewright.survey.matching.lanes import Lane, Row
from aislewright.survey.matching.rows import Fit, ListedRow, fit_of

AS_LISTED, ONE_ROW = "as-listed", "one-row"
_RARITY = {OUT_AND_BACK: 0.2, SIDE_BY_SIDE: 0.25}
_OTHER_DEPTH = 1.7


class ListedBay(NamedTuple):
    """One bay of a list, as plain numbers."""

    side: int
    number: int
    width: float
    raised: bool


class Numbering(NamedTuple):
    """How the numbers run along a lane."""

    pattern: str
    from_far_end: bool
    first_on_left: bool
    """Whether the first bay is on the left of one who looks into the aisle from its end."""


class Side(NamedTuple):
    """Some of an aisle's bays on one side of a lane."""

    bays: tuple[int, ...]
    """Indices into the aisle's own, in the order in which they stand from the first bay's end."""
    fit: Fit
    is_on_left: bool
    counts_down: bool


@dataclass(frozen=True, eq=False)
class ListedAisle:
    """The bins of one aisle of a list."""

    bins: pd.DataFrame
    """With their addresses, and with `bay` as an index into `bays`."""
    bays: tuple[ListedBay, ...]
    measured: bool

    @classmethod
    def of(cls, bins: pd.DataFrame, lowest: int) -> "ListedAisle":
        """Return the aisle of some bins with addresses. A bay without the level `lowest` may be a tunnel."""
        address, bay = np.unique(
            np.c_[bins["side"], counted_densely(bins["bay"].to_numpy())], axis=0, return_inverse=True
        )
        bins = bins.assign(bay=bay.ravel())
        widths = widths_of_bays(bins)
        measured = bool(widths.notna().all())
        widths = widths.round(2) if measured else bins.groupby(["bay", "level"]).size().groupby(level=0).max()
        raised = bins.groupby("bay")["level"].min() > lowest
        return cls(bins, tuple(map(ListedBay, *address.T.tolist(), widths.tolist(), raised.tolist())), measured)

    @cached_property
    def name(self) -> str:
        """What the list calls it."""
        return str(self.bins["aisle"].iloc[0])

    @cached_property
    def zone(self) -> str:
        """The name of its zone, which may be empty."""
        return str(self.bins["zone"].iloc[0])

    @cached_property
    def depth(self) -> float:
        """The usual depth of its bins, or NaN."""
        return float(self.bins["depth"].median()) if "depth" in self.bins else np.nan

    def ways_along(self, lane: Lane) -> dict[Numbering, tuple[float, tuple[Side, ...]]]:
        """Return (points, sides) for each numbering. There is none if the bins are too deep or too shallow."""
        if abs(np.log(self.depth / lane.depth)) > np.log(_OTHER_DEPTH):
            return {}
        return _ways(self.bays, self.measured, lane.rows, round(lane.length, 2))

    def likeness(self, lane: Lane) -> float:
        """Return 1 if every bay fits a lane in some numbering, and about 0 or less if it is another aisle."""
        return max((points for points, _ in self.ways_along(lane).values()), default=-np.inf) / len(self.bays)


@lru_cache(maxsize=20_000)
def _ways(
    bays: tuple[ListedBay, ...], measured: bool, rows: tuple[Row, Row], length: float
) -> dict[Numbering, tuple[float, tuple[Side, ...]]]:
    ways = {}
    for from_far_end, first_on_left in product((False, True), (True, False)):
        left, right = (row.reversed(length) for row in rows[::-1]) if from_far_end else rows
        drawn = (left, right) if first_on_left else (right, left)
        for pattern, groups, lead in _patterns(bays, *drawn):
            sides = []
            for turn, (row, places) in enumerate(zip(drawn, groups, strict=True)):
                own = [bays[index] for index in places]
                listed = ListedRow(
                    tuple(places.values()),
                    tuple(one.width for one in own),
                    tuple(one.raised for one in own),
                    measured,
                    lead,
                )
                counts_down = pattern == OUT_AND_BACK and turn == 1
                sides.append(Side(tuple(places), fit_of(listed, row), first_on_left == (turn == 0), counts_down))
            points = sum(side.fit.points for side in sides) - _RARITY.get(pattern, 0.0)
            ways[Numbering(pattern, from_far_end, first_on_left)] = points, tuple(sides)
    return ways


def _patterns(bays: tuple[ListedBay, ...], first: Row, second: Row) -> Iterator[tuple[str, list[dict[int, int]], int]]:
    """Yield (a pattern of numbers, the place of each bay by its index for both sides, the places before those).

    Numbers count from 1, or from 101 and the like.
    """
    numbers = [bay.number for bay in bays]

    def placed(indices: list[int], start: int, step: int) -> dict[int, int]:
        return {index: (numbers[index] - start) // step for index in indices}

    every, lowest = list(range(len(bays))), min(numbers)
    step, before = 2 if len({number % 2 for number in numbers}) == 1 else 1, lowest % 100 - 1
    if len({bay.side for bay in bays}) > 1:
        sides = [[index for index in every if bays[index].side == side] for side in (0, 1)]
        steps = [2 if len({numbers[index] % 2 for index in side}) == 1 else 1 for side in sides]
        yield AS_LISTED, [placed(side, lowest, own) for side, own in zip(sides, steps, strict=True)], before // steps[0]
    elif not second.edges:
        yield ONE_ROW, [placed(every, lowest, step), {}], before // step
    elif first.edges:
        start = lowest - (lowest + 1) % 2
        yield (
            ODD_AND_EVEN,
            [placed([n for n in every if numbers[n] % 2 == odd], start, 2) for odd in (1, 0)],
            before // 2,
        )
        count = round(len(bays) * len(first.edges) / (len(first.edges) + len(second.edges)))
        out, back = every[:count], every[count:]
        if back and step == 1:
            yield SIDE_BY_SIDE, [placed(out, lowest, 1), placed(back, numbers[back[0]], 1)], 0
            yield OUT_AND_BACK, [placed(out, lowest, 1), placed(back[::-1], numbers[-1], -1)], 0
