"""The ways in which the names of bins can be cut into an aisle, a side, a bay, a level and a position."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints
from aislewright.survey.bin_lists.names import numbers_in

_RUN = r"[\W_]*(?:[^\W\d_]+|\d+)"
_ORDERS = {
    ("bay", "level"): 0.0,
    ("bay", "level", "position"): 0.0,
    ("bay",): 0.0,
    ("bay", "position"): 1.0,
    ("bay", "position", "level"): 1.6,
    ("level", "bay"): 0.9,
    ("level", "bay", "position"): 1.3,
}
"""The fields that may follow the aisle, and how unusual each order is."""
_SIDES = ({"L", "R"}, {"G", "D"}, {"I", "D"})
_WIDEST = {"bay": 4, "level": 2, "position": 4}
_MOST_PIECES = 14
_ZONES = 2  # so many jumps in the numbers of aisles may be those from zone to zone
_CUT_IN_A_RUN, _WIDE_LEVEL, _FIELD_LEFT_OUT = 0.2, 0.8, 8.0
_PARTED_AISLE, _LONG_AISLE, _SPARSE_AISLES = 0.7, 0.7, 10.0


class Cut(NamedTuple):
    """One way to cut names. Each field is a range of their pieces."""

    fields: dict[str, range]
    oddness: float


def schemes_of(names: pd.Series) -> list[pd.Series]:
    """Return the names in groups with the same runs of letters and digits, the largest group first."""
    shapes = names.astype(object).str.replace(r"[^\W\d_]+", "A", regex=True).str.replace(r"\d+", "0", regex=True)
    return sorted(
        (
            group
            for _, group in names.groupby(
                shapes.str.count("[A0]").astype(str) + shapes.str.replace("[^A0]", "", regex=True), sort=False
            )
        ),
        key=len,
        reverse=True,
    )


class Pieces:
    """Names of one scheme, each in the smallest pieces that a field can begin with."""

    def __init__(self, names: pd.Series) -> None:
        self.names = names
        runs = pd.DataFrame([re.findall(_RUN, name) for name in names], names.index, dtype=object)
        found = [(number, piece) for number in runs for piece in _pieces_of(runs[number])]
        self.run = [number for number, _ in found]
        """The run of letters or digits that each piece is part of."""
        self.texts = [piece for _, piece in found]
        self.varying = [number for number, piece in enumerate(self.texts) if piece.nunique() > 1]
        self.text, self.numbers = cache(self._text), cache(self._numbers)

    def _text(self, field: range) -> pd.Series:
        """Return some pieces of each name, joined."""
        return sum((self.texts[number] for number in field), pd.Series("", self.names.index, object))

    def _numbers(self, field: range) -> Ints:
        """Return the number that a field stands for in each name. Labels such as the L of `L2` do not count."""
        varying = [number for number in field if number in self.varying]
        if not varying:
            return np.ones(len(self.names), np.int64)
        if self.run[varying[0]] != self.run[varying[-1]]:
            return pd.factorize(self.text(field), sort=True)[0].astype(np.int64) + 1
        same_run = [number for number in field if self.run[number] == self.run[varying[0]]]
        return numbers_in(self.text(range(same_run[0], same_run[-1] + 1)))

    def cuts(self, given: tuple[str, ...] = ()) -> Iterator[Cut]:
        """Yield each way to cut the names in which every field but the aisle varies: in a `given` order, or in any.

        A field that is given may be the same in all names of a scheme, and is then left out.
        """
        side = next((number for number in self.varying[1:] if self._is_side(number)), None)
        pieces = [number for number in self.varying if number != side][-_MOST_PIECES:]
        for order, oddness in (_without_some(given) if given else _ORDERS).items():
            for firsts in combinations(range(len(pieces)), len(order)):
                groups = [pieces[low:high] for low, high in pairwise((*firsts, len(pieces)))]
                if all(self._is_field(name, group) for name, group in zip(order, groups, strict=True)):
                    starts = {name: self._start(group[0]) for name, group in zip(order, groups, strict=True)}
                    starts |= {} if side is None else {"side": side}
                    bounds = sorted([*starts.values(), len(self.texts)])
                    fields = {name: range(start, bounds[bounds.index(start) + 1]) for name, start in starts.items()}
                    within = sum(start > 0 and self.run[start] == self.run[start - 1] for start in starts.values())
                    fields["aisle"] = range(bounds[0])
                    yield Cut(fields, oddness + _CUT_IN_A_RUN * within + self._oddness_of(fields))

    def _oddness_of(self, fields: dict[str, range]) -> float:
        """Return the points for a level with more digits than the bay, and for aisles of many parts or with gaps."""
        digits = {
            name: len(re.sub(r"\D", "", self.text(fields[name]).iloc[-1]))
            for name in ("bay", "level")
            if name in fields
        }
        points = _WIDE_LEVEL * (digits.get("level", 0) > digits["bay"] > 0)
        varying = [number for number in fields["aisle"] if number in self.varying]
        between = self.text(range(varying[0] + 1, varying[-1] + 1)).iloc[0] if varying else ""
        points += _PARTED_AISLE * len(re.findall(r"[\W_]+", between)) + _LONG_AISLE * (
            len({self.run[n] for n in varying}) > 2
        )
        last = [number for number in fields["aisle"] if self.run[number] == self.run[fields["aisle"][-1]]]
        if (
            len(last) > 1
            and self.run[last[-1]] in self.run[last[-1] + 1 :]
            and self.texts[last[-1]].iloc[0].isdecimal()
        ):
            numbers = np.unique(self.numbers(range(last[0], last[-1] + 1)))
            points += _SPARSE_AISLES * max((np.diff(numbers) > 1).sum() - _ZONES, 0) / len(numbers)
        return points

    def _is_side(self, piece: int) -> bool:
        return {text[-1].upper() for text in self.texts[piece].unique()} in _SIDES

    def _is_field(self, name: str, pieces: list[int]) -> bool:
        in_one_run = self.run[pieces[0]] == self.run[pieces[-1]]
        return len(pieces) <= _WIDEST[name] and (in_one_run or name == "position")

    def _start(self, piece: int) -> int:
        """Return where the field of a varying piece begins: with the leading zeros and the label before it."""
        while piece > 0 and piece - 1 not in self.varying:
            before = self.texts[piece - 1].iloc[0]
            in_its_run = self.run[piece - 1] == self.run[piece]
            is_label = self.texts[piece].iloc[0].isdecimal() and before[-1].isalpha() and self.run[piece - 1] > 0
            if not ((in_its_run and before.endswith("0")) or (is_label and not in_its_run)):
                break
            piece -= 1
        return piece


def _without_some(order: tuple[str, ...]) -> dict[tuple[str, ...], float]:
    """Return an order of fields, and the shorter ones that still have the bay, each with its oddness."""
    shorter = (own for count in range(len(order), 0, -1) for own in combinations(order, count) if "bay" in own)
    return {own: _FIELD_LEFT_OUT * (len(order) - len(own)) for own in shorter}


def _pieces_of(run: pd.Series) -> list[pd.Series]:
    """Return a run in single characters, or if it differs in length, in its last few and the rest."""
    codes, texts = pd.factorize(run)
    lengths = {len(re.sub(r"^[\W_]+", "", text)) for text in texts}
    last = min(min(lengths) - 1, _MOST_PIECES if len(lengths) == 1 else 5)
    cuts = [(None, -last or None), *((-back, -back + 1 or None) for back in range(last, 0, -1))]
    return [
        pd.Series(np.array([text[low:high] for text in texts], dtype=object)[codes], run.index, object)
        for low, high in cuts
    ]
