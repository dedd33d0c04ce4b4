"""Keep the rows that the user asks for, and notice a file that mixes sites or kinds of movement."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from aislewright.formats.cells import NO_VALUE
from aislewright.formats.columns.header import Table
from aislewright.formats.columns.names import plain, rank
from aislewright.formats.orders.dates import read_dates
from aislewright.formats.orders.heads import line_cells
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.errors import InputError
from aislewright.model.units import counted

Where = str | Iterable[str] | Mapping[str, object]
_MOST_KINDS = 30
_INBOUND = re.compile(r"put ?-?away|receipt|receiv\w+|inbound|replen\w*|einlagerung|wareneingang|nachschub|entr[ée]e")
_OUTBOUND = re.compile(r"pick\w*|outbound|ship\w*|issue|auslagerung|warenausgang|kommissionierung|sortie")


class Filter(NamedTuple):
    """The values that a column must have one of, or, unless `wanted`, none of."""

    column: str
    values: tuple[str, ...]
    wanted: bool = True

    def __str__(self) -> str:
        return f"{self.column} is {'' if self.wanted else 'not '}{' or '.join(map(repr, self.values))}"


def parse_filters(where: Where) -> list[Filter]:
    """Return filters from texts such as `Site=NORTH` and `Zone!=BULK`, or from a mapping of columns to values."""
    if isinstance(where, Mapping):
        several = {name: given if isinstance(given, list | tuple | set) else [given] for name, given in where.items()}
        return [Filter(str(name), tuple(str(one).strip() for one in given)) for name, given in several.items()]
    values: dict[tuple[str, bool], list[str]] = {}
    for text in [where] if isinstance(where, str) else where:
        if not (match := re.fullmatch(r"\s*([^=]+?)\s*(!?)==?\s*(.*?)\s*", text, re.DOTALL)):
            raise InputError(f"Cannot read --where {text}; write it as COLUMN=VALUE, such as Site=NORTH.")
        values.setdefault((match[1], not match[2]), []).append(match[3])
    return [Filter(column, tuple(given), wanted) for (column, wanted), given in values.items()]


def filtered(table: Table, lines: pd.DataFrame, filters: Iterable[Filter], notes: list[str]) -> pd.DataFrame:
    """Return the lines, which are indexed by row number, that pass all filters. Warn of a mixture that is left.

    A value that stands on an order's first row only holds for all its lines.
    """
    asked, unfiltered = set(), lines
    for one in filters:
        asked.add(column := table.chosen_column("--where", one.column))
        cells = line_cells(table, column, unfiltered, notes).loc[lines.index]
        kept = _has(cells, one.values, table.label(column)) == one.wanted
        if len(lines) and not kept.any():
            raise NoRowsError(f"there is no row where {one}; give --where a value such as {_some(cells)}.")
        notes.append(f"Kept {int(kept.sum()):,} of {counted(len(lines), 'row')}: those where {one}.")
        lines = lines[kept]
    rows = _with_first_rows(lines)
    for column, name in enumerate(table.header):
        if column not in asked and (mixed := _mixture(table, column, rows)):
            cells = table.cells(column, rows)
            sentence = (
                f"The order file seems to mix {mixed}, as {table.label(column)} has {_some(cells)}, and all are "
                f'read as one; keep one with --where "{name}={cells[cells != ""].mode().iloc[0]}".'
            )
            notes.append(Assumption(sentence, "where", Weight.WARNING, ["where"]))
    return lines


class NoRowsError(InputError):
    """A filter that no row of a sheet passes."""


def _with_first_rows(lines: pd.DataFrame) -> pd.Index:
    """Return the numbers of the lines' rows and of their orders' first rows, which may be no lines."""
    if "head" not in lines:
        return lines.index
    return pd.Index(np.flatnonzero(np.bincount(np.append(lines.index, lines["head"]))))


def _has(cells: pd.Series, values: tuple[str, ...], label: str) -> np.ndarray:
    """Return a mask of the cells with one of the values, in any case. A date stands for its whole day."""
    codes, distinct = pd.factorize(cells)
    texts, wanted = pd.Series(distinct, dtype=object).str.casefold(), [value.casefold() for value in values]
    found = texts.isin(wanted) | texts.str.replace(r"[t\s]\d{1,2}:\d\d.*", "", regex=True).isin(wanted)
    if days := [value for value in values if re.fullmatch(r"\d{4}-\d\d-\d\d", value)]:
        with suppress(InputError):
            found |= np.isin(read_dates(pd.Series(distinct), label)[0].astype("datetime64[D]").astype(str), days)
    return found.to_numpy(dtype=bool)[codes]


def _some(cells: pd.Series) -> str:
    """Return the commonest values of a column, for a message."""
    values = cells[cells != ""].value_counts().index
    return ", ".join(repr(value[:30]) for value in values[:4]) + (", …" if len(values) > 4 else "")


def _mixture(table: Table, column: int, rows: pd.Index) -> str:
    """Return `sites` or `kinds of movement` if a column shows several of them, and else an empty text."""
    name = table.header[column]
    named = [
        words for role, words in (("site", "sites"), ("movement", "kinds of movement")) if rank(name, role) is not None
    ]
    cells = table.cells(column, rows if named else rows[:: len(rows) // 5000 + 1])
    values = [value.casefold() for value in cells.unique()[: _MOST_KINDS + 2] if plain(value) and value not in NO_VALUE]
    if not 1 < len(set(values)) <= _MOST_KINDS:
        return ""
    both_ways = any(map(_INBOUND.fullmatch, values)) and any(map(_OUTBOUND.fullmatch, values))
    return "kinds of movement" if both_ways else "".join(named[:1])
