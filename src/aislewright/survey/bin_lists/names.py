"""What the names of bins say: which part is the bay's, and which the level's."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints
from aislewright.model.bin_names import ordinal

_PART = re.compile(r"([\W_]*(?:[^\W\d_]+|\d+))")
_MOST_SLOTS = 6


def fields_of(names: Sequence[str]) -> list[pd.DataFrame]:
    """Return a table for each shape of name, with a column for each field and the names' numbers as its index.

    A field is a run of letters or of digits with the separator before it. Packed names have one for each character.
    """
    shapes: dict[tuple[bool, int], dict[int, list[str]]] = {}
    for number, name in enumerate(names):
        parts = _PART.findall(name)
        packed = len(parts) < 3 and name.isalnum() and len(name) > 3
        fields = list(name) if packed or not parts else parts
        shapes.setdefault((packed, len(fields)), {})[number] = fields
    tables = {shape: pd.DataFrame(list(rows.values()), list(rows), dtype=object) for shape, rows in shapes.items()}
    return [table if packed else _with_labels(table) for (packed, _), table in tables.items()]


def _with_labels(fields: pd.DataFrame) -> pd.DataFrame:
    """Return the fields, with each label that all names have, as the L of `L2`, joined to its number."""
    for label, number in pairwise(list(fields)):
        if fields[label].nunique() == 1 and fields[number].str.isdecimal().all():
            fields[number] = fields.pop(label) + fields[number]
    return fields.set_axis(range(fields.shape[1]), axis=1)


def numbers_in(cells: pd.Series) -> Ints:
    """Return the number that each field stands for: 5 for `-05`, 2 for `B`."""
    codes, texts = pd.factorize(cells)
    plain = (re.sub(r"[\W_]", "", text).upper() for text in texts)
    return np.array([ordinal(re.sub(r"^\D+(?=\d)|(?<=\d)\D.*", "", text)) for text in plain], dtype=np.int64)[codes]


def counted_densely(numbers: Ints) -> Ints:
    """Return the numbers of bays that count in fives or tens as 1, 2, 3, and any others as they are."""
    return numbers if (numbers % 5).any() else numbers // max(int(np.gcd.reduce(numbers)), 1)


def bays_and_levels(names: Any, spot: Ints, whole_bays: bool = True) -> tuple[Any, Ints]:
    """Return (the part of each name that is its bay's, a number that rises with its level).

    Bins of one `spot` lie above each other, so the fields in which they differ are not the bay's. With `whole_bays`,
    neither is a last field of a few values, which counts the slots.
    """
    bays, levels = np.array(names, dtype=object), np.zeros(len(names), np.int64)
    for fields in fields_of(names):
        codes = fields.apply(lambda column: pd.factorize(column)[0]).groupby(spot[fields.index])
        stacked = codes.size() > 1
        differing = (codes.nunique()[stacked] > 1).mean().fillna(0)
        own = [column for column in fields if differing[column] < 0.2]
        if upright := [column for column in fields if column not in own]:
            levels[fields.index] = numbers_in(fields[upright[0]])
        while len(own) > 2 and fields[own[-1]].nunique() == 1:
            own.pop()
        told = [column for column in own if fields[column].nunique() > 1]
        if whole_bays and len(told) > 2 and fields[told[-1]].nunique() <= _MOST_SLOTS:
            own = own[:-1]
        if own:
            bays[fields.index] = ["".join(row) for row in fields[own].to_numpy().tolist()]
    return bays, levels


def bay_numbers(names: Any) -> Ints:
    """Return the number in each name's field that has the most values, other than the first."""
    numbers = np.zeros(len(names), np.int64)
    for fields in fields_of(names):
        if fields.shape[1] > 1:
            numbers[fields.index] = numbers_in(fields[fields.nunique()[1:].idxmax()])
    return numbers


def told_apart(names: Iterable[str]) -> Any:
    """Return the names, each that repeats with a counter after it."""
    given = pd.Series(list(names), dtype=object)
    count = given.groupby(given).cumcount() + 1
    return given.mask(count > 1, given + "~" + count.astype(str)).to_numpy(dtype=object)
