"""Give each bin its zone, aisle, bay and level: by the reading of names and columns that looks most like racking."""

import math
import re
from collections.abc import Collection, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints
from aislewright.model.assumptions import Assumption, Weight, guess
from aislewright.model.bays import RESERVE_BIN
from aislewright.model.bin_names import natural_key
from aislewright.model.errors import InputError
from aislewright.model.units import counted
from aislewright.survey.bin_lists.likeness import Shape, mixed_roles, shape_of
from aislewright.survey.bin_lists.listing import BinList
from aislewright.survey.bin_lists.name_readings import Cut, Pieces, schemes_of
from aislewright.survey.bin_lists.names import numbers_in

_CURE = "give their order with --bin-names, or add the columns Aisle, Bay and Level, or name those with --column."
_FIELDS = ("aisle", "side", "bay", "level", "position")
_SAMPLE, _FEWEST_IN_A_SCHEME, _LEAST_READ = 12_000, 6, 0.8
_IGNORED_COLUMN, _AGAINST_A_COLUMN, _FINER_THAN_A_COLUMN, _WITHOUT_NAMES = 1.5, 3.0, 1.0, 0.9
"""The points against a reading for a column that it does not use or differs from, and for making nothing of names."""
NO_RACKING, _NEARLY_AS_GOOD = 6.0, 1.0


class _Reading(NamedTuple):
    """A cut of the names, if they are used, and the fields that come from columns instead."""

    cut: Cut | None
    columns: tuple[str, ...]


class _Judged(NamedTuple):
    """A reading, and what it makes of some names."""

    oddness: float
    reading: _Reading
    shape: Shape
    pieces: Pieces


def addressed(bins: BinList) -> pd.DataFrame:
    """Return the list's table for the bins that have an address, and add notes on the reading to the list's own.

    It has `zone`, `aisle` and `bay name` as texts; `side` as 0, 1, or -1 where none is given; and `bay`, `level` from 1
    and `position` as numbers. Bins that are named in a way of their own, such as a dock, are left out.
    """
    table, read = bins.table, []
    for number, names in enumerate(schemes_of(table["name"])):
        if len(names) >= _FEWEST_IN_A_SCHEME or not number or {"aisle", "bay"} <= set(table):
            read.append(_read(table.loc[names.index], bins, is_main=not number))
    parts = [part for part in read if part is not None]
    if sum(map(len, parts)) < _LEAST_READ * len(table):
        unread = table["name"].drop([index for part in parts for index in part.index]).iloc[0]
        raise InputError(f"Names such as {unread!r} do not read as aisle, bay and level; {_CURE}")
    found = pd.concat(parts).sort_index()
    if len(others := table["name"].drop(found.index)):
        bins.notes.append(f"Left out {counted(len(others), 'bin')} named in another way, such as {others.min()!r}.")
    found["zone"] = (
        found["zone"].where(found["zone"] != "", _zones_of(found["aisle"]))
        if "zone" in found
        else _zones_of(found["aisle"])
    )
    if (found.groupby("aisle")["zone"].nunique() > 1).any():  # zones such as pick and reserve, which share their racks
        found["zone"] = _zones_of(found["aisle"])
    found = _with_stacked_zones_joined(found, bins.notes)
    found["level"] = found.groupby("zone")["level"].rank(method="dense").astype(np.int64)
    return found


def _with_stacked_zones_joined(found: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return the bins, with each zone that has only the upper levels of another's bays in that zone's aisles."""
    spans = found.groupby("zone")["level"].agg(["min", "max"]).sort_values("min")
    stacked = [
        (below, above) for below, above in combinations(spans.index, 2) if spans["max"][below] < spans["min"][above]
    ]
    if not stacked:
        return found
    place = pd.MultiIndex.from_arrays(
        [found["aisle"].str.extract(r"(\d+|\D)$")[0].fillna(""), found["side"], found["bay"]]
    )
    found, zones = found.copy(), found["zone"].to_numpy()
    for below, above in stacked:
        lower, upper = found[zones == below].set_axis(place[zones == below]), place[zones == above]
        lower = lower[~lower.index.duplicated()]
        if (is_over := upper.isin(lower.index)).mean() > _LEAST_READ and lower.index.isin(upper).mean() > _LEAST_READ:
            rows, names = found.index[zones == above][is_over], ["zone", "aisle", "bay name"]
            found.loc[rows, names] = lower.loc[upper[is_over], names].to_numpy()
            notes.append(
                f"Zone {above} has the upper levels of the bays of zone {below}, and is taken to be in its racks."
            )
    return found


def oddness_of(names: pd.Series) -> float:
    """Return how unlike racking some distinct names are, in their best reading. From `NO_RACKING` on they are none."""
    schemes = schemes_of(names.iloc[:_SAMPLE].reset_index(drop=True))
    if not schemes or len(schemes[0]) < _FEWEST_IN_A_SCHEME or _are_serial(schemes[0]):
        return math.inf
    best = _judged(schemes[0].to_frame("name"), (), ())
    return best[0].oddness + 4 * (1 - len(schemes[0]) / min(len(names), _SAMPLE)) if best else math.inf


def in_order(aisles: Collection[str]) -> list[str]:
    """Return the distinct names of aisles in the order of their numbers and letters."""
    return sorted(set(aisles), key=natural_key)


def _read(table: pd.DataFrame, bins: BinList, is_main: bool) -> pd.DataFrame | None:
    """Return bins of one scheme with their addresses, or None if they have none."""
    if {"aisle", "bay"} <= set(table):
        table = table[table["bay"] != ""]
    judged = _judged(table.sort_values("name").iloc[:_SAMPLE], bins.chosen, bins.name_order) if len(table) else []
    if not judged or (judged[0].oddness > NO_RACKING and not is_main and "bay" not in judged[0].reading.columns):
        return None
    pieces = judged[0].pieces if len(table) <= _SAMPLE else Pieces(table["name"])
    if (pieces.run, pieces.varying) != (judged[0].pieces.run, judged[0].pieces.varying):
        judged = _judged(table, bins.chosen, bins.name_order)  # the sample has not shown all that names do
        pieces = judged[0].pieces
    reading, table = judged[0].reading, table.loc[pieces.names.index]
    found = table.assign(**{name: _field(name, reading, pieces, table) for name in _FIELDS[1:]})
    found["aisle"], found["bay name"] = _names(reading, pieces, table)
    if "side" not in {*reading.columns, *(reading.cut.fields if reading.cut else ())}:
        found["side"] = -1
    bins.notes.append(_note_on(found, judged, [name for name in _FIELDS if name in table]))
    return found


def _note_on(found: pd.DataFrame, judged: list[_Judged], columns: list[str]) -> str:
    """Return a sentence on how one name was read, with any doubt about that, or a reading that is nearly as good."""
    best, last = judged[0], found.loc[found["name"].idxmax()]
    level = found["level"][found["aisle"] == last["aisle"]].rank(method="dense")[last.name]
    told = f"{last['name']} is read as aisle {last['aisle'] or 1}, bay {last['bay']}, level {level:.0f}"
    if best.shape.doubt:
        return Assumption(f"{told}, which makes {best.shape.doubt} and may be wrong; {_CURE}", "bins", Weight.WARNING)
    if unused := [name for name in columns if name not in best.reading.columns]:
        return guess(
            f"{told}. The column of the {unused[0]} does not fit racking; to use it, name it with --column.", "column"
        )
    near = (one for one in judged if one.oddness < best.oddness + _NEARLY_AS_GOOD and one.shape[:4] != best.shape[:4])
    if (rival := next(near, None)) and rival.reading.cut:
        fields = rival.reading.cut.fields
        order = "-".join(sorted(fields, key=lambda name: (fields[name].start, name != "aisle")))
        bays, levels = counted(round(rival.shape.bays), "bay"), counted(round(rival.shape.levels), "level")
        racking = f"{counted(rival.shape.aisles, 'aisle')} of {bays} on {levels}"
        return guess(f"{told}. As {order} the names would make {racking}; see --bin-names.", "bin_names")
    return f"{told}."


def _judged(table: pd.DataFrame, chosen: Collection[str], order: tuple[str, ...]) -> list[_Judged]:
    """Return the readings of bins of one scheme, the one most like racking first."""
    pieces, judged = Pieces(table["name"]), []
    columns = {name: _column(name, table) for name in _FIELDS if name in table}
    is_reserve = (table["role"] == RESERVE_BIN).to_numpy() if "role" in table else np.zeros(len(table), bool)
    for reading in _readings(pieces, tuple(columns), chosen, order):
        from_columns = {name: columns[name] for name in reading.columns if name != "aisle" or not reading.cut}
        aisle, side, bay, level = (
            from_columns[name] if name in from_columns else _field(name, reading, pieces, table) for name in _FIELDS[:4]
        )
        shape = shape_of(aisle, side, bay, level)
        points = (
            shape.oddness
            + mixed_roles(aisle, level, is_reserve)
            + _IGNORED_COLUMN * (len(columns) - len(reading.columns))
        )
        if reading.cut is None:
            points += _WITHOUT_NAMES
        else:
            points += reading.cut.oddness
            for name in (name for name in reading.columns if name in reading.cut.fields):
                own = _of_name(name, reading.cut, pieces)
                points += _AGAINST_A_COLUMN * _contradicts(own, columns[name])
                points += _FINER_THAN_A_COLUMN * (name != "aisle" and _contradicts(columns[name], own))
        judged.append(_Judged(points, reading, shape, pieces))
    return sorted(judged, key=lambda one: one.oddness)


def _readings(
    pieces: Pieces, columns: tuple[str, ...], chosen: Collection[str], order: tuple[str, ...]
) -> Iterator[_Reading]:
    """Yield the columns alone, and each cut of the names with the columns and with only those that the user chose."""
    if "aisle" in columns and "bay" in columns:
        yield _Reading(None, columns)
        if "aisle" in chosen:
            return
    if pieces.names.str.contains(r"\d").all() and not _are_serial(pieces.names):
        for cut in pieces.cuts(order):
            for used in dict.fromkeys((columns, tuple(name for name in columns if name in chosen))):
                yield _Reading(cut, used)


def _are_serial(names: pd.Series) -> bool:
    """Return whether names only count the rows, as the keys of a database do."""
    if not names.str.fullmatch(r"\d{1,15}").all():
        return False
    return bool(len(names) > 0.9 * (np.ptp(names.astype(np.int64).to_numpy()) + 1))


def _contradicts(one: Ints, other: Ints) -> bool:
    """Return whether some bins that are alike in one reading of a field differ in another."""
    codes = pd.factorize(one)[0]
    return bool(len(pd.unique(codes * len(other) + pd.factorize(other)[0])) > codes.max() + 1)


def _column(name: str, table: pd.DataFrame) -> Ints:
    """Return a field as its column has it."""
    if name == "aisle":
        return pd.factorize(_aisle_names(table))[0].astype(np.int64)
    if name == "side":
        return (pd.factorize(table["side"].str.upper(), sort=True)[0] % 2).astype(np.int64)
    return table[name].to_numpy(np.int64) if name == "level" else numbers_in(table[name])


def _of_name(name: str, cut: Cut, pieces: Pieces) -> Ints:
    """Return a field as a cut of the names has it."""
    if name in ("aisle", "side"):
        return pd.factorize(pieces.text(cut.fields[name]), sort=True)[0].astype(np.int64)
    return pieces.numbers(cut.fields[name])


def _field(name: str, reading: _Reading, pieces: Pieces, table: pd.DataFrame) -> Ints:
    """Return a field of each bin as a number. With a cut, the aisle is the name's, which may tell zones apart."""
    if name in reading.columns and not (name == "aisle" and reading.cut):
        return _column(name, table)
    if reading.cut and name in reading.cut.fields:
        return _of_name(name, reading.cut, pieces)
    return np.zeros(len(table), np.int64)


def _aisle_names(table: pd.DataFrame) -> pd.Series:
    """Return each bin's aisle as its column has it, after its zone if the zones number their aisles alike."""
    aisles = table["aisle"].astype(object)
    if "zone" not in table or not table.duplicated(["aisle", "bay"] if "bay" in table else ["aisle"]).any():
        return aisles
    address = [name for name in _FIELDS if name in table]
    has_twins = len(table.drop_duplicates([*address, "zone"])) > len(table.drop_duplicates(address))
    return table["zone"].astype(object) + "-" + aisles if has_twins else aisles


def _names(reading: _Reading, pieces: Pieces, table: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Return the names of each bin's aisle and bay, as far as they can be parts of its own."""
    side = "-" + table["side"].astype(object) if "side" in reading.columns else ""
    if reading.cut is None:
        aisles = _aisle_names(table)
        return aisles, aisles + side + "-" + table["bay"].astype(object)
    fields = reading.cut.fields
    aisles = pieces.text(fields["aisle"])
    own = sorted((fields[name] for name in ("side", "bay") if name in fields), key=lambda field: field.start)
    if "bay" in reading.columns and _contradicts(_of_name("bay", reading.cut, pieces), _column("bay", table)):
        return aisles, aisles + side + "-" + table["bay"].astype(object)
    return aisles, sum(map(pieces.text, own), aisles) + ("" if "side" in fields else side)


def _zones_of(aisles: pd.Series) -> pd.Series:
    """Return each aisle's name without what counts it: `P` for `P01`, `R` for `RA`, and `2` for `201`."""
    names = aisles.unique()
    digits = r"\d+" if any(name.endswith("00") for name in names) else r"\d{1,2}"
    return aisles.map({name: re.sub(rf"[\W_]*(?:{digits}|\D)$", "", name) for name in names})
