"""Match the bin names of a warehouse system to a plan's locations."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.errors import InputError
from aislewright.model.units import counted

Key = tuple[str, ...]
_PART = re.compile(r"[^\W\d_]+|\d+")
_SAMPLE, _MOST_PARTS = 200, 6
_SURE, _UNLIKELY, _AS_GOOD = 0.9, 0.3, 0.98
_CURE = "write the bins as the plan names them, or name the plan's bays with --bins."


class BinMatch(NamedTuple):
    """Which location each written name stands for."""

    location: Ints
    """An index into the locations, or -1 for a name that the plan lacks."""
    note: str
    """A sentence on how the names were matched, if they were not equal."""


def parts_of(name: str) -> Key:
    """Return a name's runs of letters and of digits, in capitals.

    >>> parts_of("a05.2")
    ('A', '05', '2')
    """
    return tuple(_PART.findall((name if name.isascii() else unicodedata.normalize("NFKC", name)).upper()))


def ordinal(part: str) -> int:
    """Return the number that a part of a name stands for: 5 for `05`, 1 for `A`, 27 for `AA`."""
    return int(part[:18]) if part.isdecimal() else sum((ord(one) - 64) * 26**n for n, one in enumerate(part[:3][::-1]))


def loosely(name: str) -> Key:
    """Return what is left of a name without its case, its separators and its leading zeros."""
    return _unpadded(parts_of(name))


def natural_key(name: str) -> tuple[list[int], str]:
    """Return a key that sorts names by their parts, so that `A9` comes before `A10`."""
    return [ordinal(part) for part in parts_of(name)], name


def match_bins(written: Sequence[str], locations: Sequence[str], bays: Sequence[str]) -> BinMatch:
    """Return the location of each name. `bays` names each location's bay, which alone stands for its first location.

    Case, separators and leading zeros do not count. If that leaves most names unknown, they are tried as packed
    digits and with numbers for letters, all in one way. Raise InputError if the match is in doubt.

    >>> match_bins(["a5.2", "A-05", "DOCK"], ["A-05-1", "A-05-2"], ["A-05", "A-05"]).location
    array([ 1,  0, -1])
    """
    known = {name: number for number, name in reversed(list(enumerate(bays)))}
    known |= {name: number for number, name in enumerate(locations)}
    index = np.array([known.get(name, -1) for name in written], dtype=np.int64)
    rest = {n: parts for n in np.flatnonzero(index < 0).tolist() if (parts := parts_of(written[n]))}
    plan, clauses = _Plan(known if rest else {}, locations), []
    if whole := [n for n, name in enumerate(written) if index[n] >= 0 and name != locations[index[n]]]:
        example = f"{written[whole[0]]!r} to {locations[index[whole[0]]]!r}"
        clauses.append(f"{counted(len(whole), 'name')} of whole bays to their first locations, as {example}")

    def settle(found: dict[int, int], how: str) -> None:
        if found:
            index[list(found)] = list(found.values())
            first = next(iter(found))
            clauses.append(f"{counted(len(found), 'name')} {how}, as {written[first]!r} to {locations[found[first]]!r}")
        for number in found:
            del rest[number]

    settle(plan.look_up(rest, _unpadded, written), "whatever their case, separators and leading zeros")
    settle(plan.look_up(rest, _squeezed, written), "without their separators")
    if len(rest) > len(written) / 2:
        settle(*_best_reading(plan, rest, written))
    return BinMatch(index, f"Bins are matched to the plan: {'; '.join(clauses)}." if clauses else "")


def _unpadded(parts: Key) -> Key:
    return tuple(part.lstrip("0") for part in parts)


def _squeezed(parts: Key) -> Key:
    return ("".join(parts),)


def _numbered(parts: Key) -> Key:
    return tuple(part.lstrip("0") if part.isdecimal() or len(part) > 2 else str(ordinal(part)) for part in parts)


def _unpacked(parts: Key, widths: Sequence[int], key: Callable[[Key], Key]) -> Key:
    """Return the key of a name that is cut into fields of these widths from its end. The first field takes the rest."""
    text, fields = "".join(parts), []
    for width in reversed(widths):
        fields.append(text[-width:])
        text = text[:-width]
    return key((*parts_of(text), *reversed(fields))) if text else ()


class _Plan:
    """A plan's names in parts, each with the location that it stands for."""

    def __init__(self, known: dict[str, int], locations: Sequence[str]) -> None:
        self.locations = locations
        self.names = [(parts_of(name), number) for name, number in known.items()]
        self._tables: dict[Callable[[Key], Key], tuple[dict[Key, int], dict[Key, int]]] = {}

    def table(self, key: Callable[[Key], Key]) -> tuple[dict[Key, int], dict[Key, int]]:
        """Return (the location by key, a second location for the keys that several have)."""
        if key not in self._tables:
            first: dict[Key, int] = {}
            keys = ((key(parts), number) for parts, number in self.names)
            self._tables[key] = first, {one: number for one, number in keys if first.setdefault(one, number) != number}
        return self._tables[key]

    def look_up(
        self,
        names: dict[int, Key],
        key: Callable[[Key], Key],
        written: Sequence[str],
        own_key: Callable[[Key], Key] | None = None,
    ) -> dict[int, int]:
        """Return the location of each name that has one's key. The plan's names have `own_key`, if that is given."""
        if not names:
            return {}
        (first, second), found = self.table(own_key or key), {}
        for number, parts in names.items():
            if (one := key(parts)) and one in first:
                if one in second:
                    either = f"{self.locations[first[one]]!r} or {self.locations[second[one]]!r}"
                    raise InputError(f"The bin {written[number]!r} could be {either}; {_CURE}")
                found[number] = first[one]
        return found


class _Reading(NamedTuple):
    """A way to compare names: the key of a written one, and that of one in the plan."""

    how: str
    key: Callable[[Key], Key]
    own_key: Callable[[Key], Key]


def _readings(plan: _Plan, names: Sequence[Key]) -> Iterator[_Reading]:
    """Yield the ways in which the written names may stand for the plan's."""
    letters = sorted({parts[0] for parts, _ in plan.names if parts and parts[0].isalpha()}, key=ordinal)
    keys = {"": _unpadded, " with numbers for letters": _numbered}
    if any(ordinal(letter) != place for place, letter in enumerate(letters, 1)):  # as where I and O are skipped
        places = {letter: str(place) for place, letter in enumerate(letters, 1)}
        keys[" with the aisles counted"] = lambda parts: _numbered((*(places.get(p, p) for p in parts[:1]), *parts[1:]))
    counts = [count for count, _ in Counter(len(parts) for parts, _ in plan.names).most_common(2)]
    written = Counter(map(len, names)).most_common(1)[0][0]
    for how, key in keys.items():
        yield _Reading(how.strip(), key, key)
        for count in (count for count in counts if written <= count <= _MOST_PARTS):
            for widths in product((1, 2, 3), repeat=count - 1):
                yield _Reading(f"as packed digits{how}", partial(_unpacked, widths=widths, key=key), key)
    if written > (most := max(counts)):
        last = "part" if written == most + 1 else "parts"
        yield _Reading(f"without their last {last}", lambda parts: _numbered(parts[:most]), _numbered)
        yield _Reading("without the path before them", lambda parts: _unpadded(parts[-most:]), _unpadded)
    elif written < most:
        yield _Reading("to the ends of its names", _unpadded, lambda parts: _unpadded(parts[-written:]))
    if max(counts) < written <= _MOST_PARTS:
        for widths in product((1, 2, 3), repeat=written):
            yield _Reading("to its packed names", partial(_packed, widths=widths), _squeezed)


def _packed(parts: Key, widths: Sequence[int]) -> Key:
    """Return a name without separators, with its numbers padded to these widths."""
    fields = zip(parts, widths, strict=False)
    text = "".join(part.lstrip("0").zfill(width) if part.isdecimal() else part for part, width in fields)
    return (text,) if len(parts) == len(widths) else ()


def _best_reading(plan: _Plan, rest: dict[int, Key], written: Sequence[str]) -> tuple[dict[int, int], str]:
    """Return (locations, how they were found) by the one reading that suits nearly all names; or no locations."""
    numbers = [number for number, parts in rest.items() if any(map(str.isdecimal, parts))]
    sample = {number: rest[number] for number in numbers[:: len(numbers) // _SAMPLE + 1]}
    if not sample or not plan.names:
        return {}, ""
    tried = []
    for reading in _readings(plan, list(sample.values())):
        table = plan.table(reading.own_key)[0]
        keys = ((number, reading.key(parts)) for number, parts in sample.items())
        tried.append(({number: table[key] for number, key in keys if key and key in table}, reading))
    found, best = max(tried, key=lambda pair: len(pair[0]))
    if len(found) < _UNLIKELY * len(sample):
        return {}, ""
    if len(found) < _SURE * len(sample):
        hit, miss = next(iter(found)), next(number for number in sample if number not in found)
        raise InputError(
            f"The bins match the plan only in part: {written[hit]!r} could be {plan.locations[found[hit]]!r}, but "
            f"then there is no {written[miss]!r}; {_CURE}"
        )
    for other in (other for other, _ in tried if len(other) >= _AS_GOOD * len(found)):
        for number in (number for number in found if other.get(number, found[number]) != found[number]):
            either = f"{plan.locations[found[number]]!r} or {plan.locations[other[number]]!r}"
            raise InputError(f"The bin {written[number]!r} could be {either}; {_CURE}")
    return plan.look_up(rest, best.key, written, best.own_key), best.how
