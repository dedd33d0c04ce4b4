"""Give the bays and bins of a changed layout their names, which are their identity from then on.

A bay that stands where one stands today is that bay. Any other is new, and continues the site's own numbering. No name
that the site has, or once had, goes to another place.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Ints, Texts
from aislewright.model.bays import Bays
from aislewright.model.bin_names import ordinal
from aislewright.model.design import Design, bays_of, layout_of
from aislewright.model.site import FormerBay, Layout
from aislewright.model.tables import design_of, in_reading_order, numbered_along_aisles

_IN_PLACE = 0.05
_PARTED = re.compile(r"(.*?)(?:((?<!\d)\d+)(\D+)|((?<![A-Za-z])[A-Z]{1,2})([^A-Za-z\d]*))(\d{1,6})(\D*)")
_PACKED = re.compile(r"(\D*)(\d{1,9}?)(\d{1,2})(\D*)")


def same_places(old: Bays, new: Bays) -> Ints:
    """Return a row (old, new) for each new bay that stands within 5 cm of an old one of its size."""
    if not (old.size and new.size):
        return np.empty((0, 2), np.int64)
    gap, nearest = KDTree(_poses(old)).query(_poses(new), distance_upper_bound=_IN_PLACE)
    pairs = np.c_[nearest, np.arange(new.size)][np.isfinite(gap)]
    return pairs[np.sort(np.unique(pairs[:, 0], return_index=True)[1])]


def _poses(bays: Bays) -> Floats:
    x, y = bays.facing.T
    return np.c_[bays.centre, x * x - y * y, 2 * x * y, bays.width, bays.depth]  # a bay serves either side


def identified(old: Bays, new: Bays) -> Bays:
    """Return the new bays, each named as the old one in its place. The others lose any name that an old one has."""
    was, now = same_places(old, new).T
    names = np.where(pd.Index(new.name).isin(old.name), "", new.name)
    names[now] = old.name[was]
    return new._replace(name=names)


def as_change_of(today: Design, changed: Layout | Design, reserved: Collection[str] = ()) -> Design:
    """Return a changed layout as a proposal, in today's names, which remembers the bins that it does away with.

    No new bin gets one of the `reserved` names, such as those of stock outside the plan.
    """
    layout = changed if isinstance(changed, Layout) else layout_of(changed)
    old, former = bays_of(today), today.origin.former_bays
    bays = identified(old, layout.bays)
    names = _with_new_names(layout._replace(bays=bays), old, {*old.name, *former})
    design = design_of(layout._replace(bays=bays._replace(name=names))) if isinstance(changed, Layout) else changed
    used = {*today.locations["name"], *(name for bay in former.values() for name in bay.names), *reserved}
    design = _renamed(design, names, _bin_names(today, design, names, used))
    return as_proposal(replace(design, origin=replace(design.origin, former_bays=_former_bays(today, design))))


def as_proposal(design: Design) -> Design:
    """Return a design that says that it is not built."""
    return replace(design, origin=replace(design.origin, is_proposal=True))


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


def _with_new_names(layout: Layout, old: Bays, taken: set[str]) -> Texts:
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


def _places(locations: pd.DataFrame, bays: Texts) -> pd.MultiIndex:
    """Return each bin's bay, level, and turn among those of that level."""
    levels = locations["level"].to_numpy()
    return pd.MultiIndex.from_arrays([bays, levels, locations.groupby([bays, levels]).cumcount().to_numpy()])


def _bin_names(today: Design, design: Design, bay_names: Texts, used: set[str]) -> Texts:
    """Return each bin's name: today's if it is there today, and else one that ends as those on its level do."""
    old, new = today.locations, design.locations
    old_names, old_bays = (old[column].to_numpy(object) for column in ("name", "bay"))
    own_names, own_bays = (new[column].to_numpy(object) for column in ("name", "bay"))
    bays = bay_names[pd.Index(design.racks["name"]).get_indexer(own_bays)]
    old_places, places = _places(old, old_bays), _places(new, bays)
    found = old_places.get_indexer(places)
    names = np.append(old_names, "")[found]
    if (found >= 0).all():
        return names
    spellings = _spellings(today, old_places)
    types = dict(zip(bay_names, design.racks["type"], strict=True))
    abreast = new.groupby([bays, new["level"].to_numpy()])["name"].transform("size").to_numpy()
    fresh = np.flatnonzero(found < 0)
    for index, (bay, level, turn) in zip(fresh.tolist(), places[fresh], strict=True):
        usual = f"-{level}" + (f"-{turn + 1}" if abreast[index] > 1 else "")
        spelling = spellings.get((types[bay], level, turn), _Spelling("", usual))
        is_own_choice = own_bays[index] == bay and own_names[index] != bay + usual
        name = own_names[index] if is_own_choice else spelling.for_bay(bay)
        while name in used:
            name += "N"
        used.add(name)
        names[index] = name
    return names


class _Spelling(NamedTuple):
    """How the site makes a bin's name from its bay's."""

    without: str
    """The separators of the bay's name that the bin's lacks."""
    ending: str

    def for_bay(self, bay: str) -> str:
        return "".join(letter for letter in bay if letter not in self.without) + self.ending


def _spellings(today: Design, places: pd.MultiIndex) -> dict[tuple[str, int, int], _Spelling]:
    """Return the commonest spelling of today's bins, by their rack type, level and turn."""
    types = dict(zip(today.racks["name"], today.racks["type"], strict=True))
    seen: defaultdict[tuple[str, int, int], Counter[_Spelling]] = defaultdict(Counter)
    for name, (bay, level, turn) in zip(today.locations["name"].tolist(), places, strict=True):
        without = "" if name.startswith(bay) else "".join(sorted(set(re.findall(r"[\W_]", bay))))
        if name.startswith(start := _Spelling(without, "").for_bay(bay)):
            seen[types[bay], level, turn][_Spelling(without, name[len(start) :])] += 1
    return {key: counts.most_common(1)[0][0] for key, counts in seen.items()}


def _renamed(design: Design, bay_names: Texts, bin_names: Texts) -> Design:
    """Return a design with other names, which its origin keeps for whenever its tables are worked out again."""
    locations, origin = design.locations, design.origin
    if (bay_names == design.racks["name"].to_numpy()).all() and (bin_names == locations["name"].to_numpy()).all():
        return design
    new_bay = dict(zip(design.racks["name"], bay_names, strict=True))
    new_bin = dict(zip(locations["name"], bin_names, strict=True))
    listed = {
        new_bay[bay]: tuple(one._replace(name=new_bin.get(one.name, one.name)) for one in bins)
        for bay, bins in origin.bins.items()
        if bay in new_bay
    }
    racks = design.racks.assign(name=pd.Series(bay_names, design.racks.index, object))
    plain = replace(design, racks=racks, origin=replace(origin, bins=listed, bin_names={}))
    usual = design_of(layout_of(plain)).locations["name"]
    own = {before: name for before, name in zip(usual, bin_names, strict=True) if before != name}
    bays = np.array([new_bay[bay] for bay in locations["bay"]], dtype=object)
    columns = {name: pd.Series(texts, locations.index, object) for name, texts in (("name", bin_names), ("bay", bays))}
    return replace(plain, locations=locations.assign(**columns), origin=replace(plain.origin, bin_names=own))


def _former_bays(today: Design, design: Design) -> dict[str, FormerBay]:
    """Return the bins that today's design has or once had, and that the changed one lacks."""
    types, left = dict(zip(today.racks["name"], today.racks["type"], strict=True)), set(design.locations["name"])
    bins: defaultdict[str, list[tuple[str, int]]] = defaultdict(list)
    for bay, former in today.origin.former_bays.items():
        types.setdefault(bay, former.rack_type)
        bins[bay] += zip(former.names, former.levels, strict=True)
    for name, bay, level in zip(
        *(today.locations[column].tolist() for column in ("name", "bay", "level")), strict=True
    ):
        if name not in left:
            bins[bay].append((name, level))
    return {bay: FormerBay(types[bay], *map(tuple, zip(*own, strict=True))) for bay, own in bins.items() if own}
