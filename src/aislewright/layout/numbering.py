"""Name new bays: each continues the numbers of its aisle, and a new aisle those of the site."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import count, islice
from typing import NamedTuple, Self

import pandas as pd

from aislewright.geometry.compiled import Ints, Texts
from aislewright.model.bays import Bays
from aislewright.model.bin_names import ordinal
from aislewright.model.site import Layout
from aislewright.model.tables import in_reading_order, numbered_along_aisles

_PARTED = re.compile(r"(.*?)(?:((?<!\d)\d+)(\D+)|((?<![A-Za-z])[A-Z]{1,2})([^A-Za-z\d]*))(\d{1,6})(\D*)")
_PACKED = re.compile(r"(\D*)(\d{1,9}?)(\d{1,2})(\D*)")


class _Name(NamedTuple):
    """A bay's name in parts, as in `P`, `03`, `-`, `12` and nothing."""

    head: str
    aisle: str
    joint: str
    number: str
    tail: str

    @classmethod
    def of(cls, name: str) -> Self | None:
        """Return the parts of a name that has an aisle and a number."""
        if match := _PARTED.fullmatch(name):
            return cls(match[1], match[2] or match[4], match[3] or match[5], match[6], match[7])
        packed = _PACKED.fullmatch(name)
        return cls(packed[1], packed[2], "", packed[3], packed[4]) if packed else None

    def in_aisle(self, number: int) -> Self:
        """Return the name with the aisle of this number, in digits or in letters as its own is."""
        return self._replace(aisle=str(number).zfill(len(self.aisle)) if self.aisle.isdecimal() else _letters(number))

    def numbered(self, number: int) -> str:
        return "".join(self._replace(number=str(number).zfill(len(self.number))))


_USUAL = _Name("A", "00", "-", "01", "")


def _letters(number: int) -> str:
    return _letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""


class _Numbering:
    """The highest numbers that the site's names have reached."""

    def __init__(self, names: Collection[str]) -> None:
        self._taken = set(names)
        self._last_aisle: Counter[str] = Counter()
        self._last_bay: Counter[tuple[str, str]] = Counter()
        for name in filter(None, map(_Name.of, names)):
            self._last_aisle[name.head] = max(self._last_aisle[name.head], ordinal(name.aisle))
            self._last_bay[name[:2]] = max(self._last_bay[name[:2]], int(name.number))

    def new_aisle(self, like: _Name) -> _Name:
        """Return a name in the next aisle of the series that another is in."""
        self._last_aisle[like.head] += 1
        return like.in_aisle(self._last_aisle[like.head])

    def new_bays(self, like: _Name, parity: int | None) -> Iterator[str]:
        """Yield the unused names after the last of an aisle: the odd or the even ones, if a `parity` is given."""
        for number in count(self._last_bay[like[:2]] + 1):
            if parity in (None, number % 2) and (name := like.numbered(number)) not in self._taken:
                self._taken.add(name)
                yield name


def names_of_bays(layout: Layout, old: Bays, taken: set[str]) -> Texts:
    """Return the name of each bay. One without any continues its aisle, or else begins a new one."""
    bays, names = layout.bays, layout.bays.name.copy()
    names[pd.Index(names).isin(taken - set(old.name))] = ""
    if (names != "").all():
        return names
    aisles = in_reading_order(layout.aisles)
    numbering, (_, aisle_of, numbers) = _Numbering({*taken, *names} - {""}), numbered_along_aisles(aisles, bays)
    table = pd.DataFrame({"aisle": aisle_of, "type": bays.rack_type, "number": numbers, "side": numbers % 2})
    table["digits"] = table["aisle"].str.len()  # so that A100 comes after A99
    for (_, _, kind), own in table.sort_values("number").groupby(["digits", "aisle", "type"]):
        named, new = own[names[own.index] != ""], own[names[own.index] == ""]
        if new.empty:
            continue
        like = _commonest(names[named.index]) or numbering.new_aisle(_pattern_of(old, kind))
        for side, row in new.groupby("side"):
            parity = side if named.empty else _parity(names[named.index], named["side"].to_numpy(), side)
            names[row.index] = list(islice(numbering.new_bays(like, parity), len(row)))
    return names


def _commonest(names: Texts) -> _Name | None:
    """Return a name from the aisle that most of these are in."""
    parsed = list(filter(None, map(_Name.of, names)))
    aisles = Counter(name[:2] for name in parsed)
    return max(parsed, key=lambda name: aisles[name[:2]], default=None)


def _pattern_of(old: Bays, kind: int) -> _Name:
    """Return a name like those that most of today's bays of a rack type have."""
    movable = ~old.fixed
    return _commonest(old.name[movable & (old.rack_type == kind)]) or _commonest(old.name[movable]) or _USUAL


def _parity(names: Texts, sides: Ints, side: int) -> int | None:
    """Return whether one side of an aisle has the odd numbers (1) or the even (0); None if it has both."""
    parsed = zip(map(_Name.of, names), sides.tolist(), strict=True)
    found = {(int(name.number) + own + side) % 2 for name, own in parsed if name}
    return found.pop() if len(found) == 1 else None
