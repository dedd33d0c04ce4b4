"""Find the row that names a sheet's columns, and the row where its data start."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from aislewright.formats.orders.names import is_known, plain, rank
from aislewright.formats.tables import Sheet

HEAD = 200
"""How many rows are looked at to tell a sheet's layout."""


@dataclass(frozen=True)
class Table:
    """The part of a sheet below its titles and header."""

    sheet: Sheet
    start: int
    """The first row of data."""
    width: int
    header: tuple[str, ...] = ()

    def label(self, column: int) -> str:
        """Return how messages name a column: by its header, or else by its number from 1."""
        return f"column {self.header[column]!r}" if self.header and self.header[column] else f"column {column + 1}"

    def cells(self, column: int, rows: pd.Index) -> pd.Series:
        """Return a column's cells in the rows with these numbers, which count from 1."""
        return self.sheet.column(column, rows.to_numpy() - 1).set_axis(rows)

    def body(self, column: int) -> pd.Index:
        """Return the numbers of the rows of data that have a cell in this column, other than its name."""
        cells = self.cells(column, pd.RangeIndex(self.start + 1, len(self.sheet) + 1))
        return cells.index[~cells.isin(["", self.header[column]]).to_numpy()]

    def columns_for(self, role: str) -> list[int]:
        """Return the columns that are named for a role and are not blank, the surest first."""
        ranks = {n: place for n, name in enumerate(self.header) if (place := rank(name, role)) is not None}
        return [column for column in sorted(ranks, key=ranks.__getitem__) if len(self.body(column))]

    def column_for(self, role: str) -> int | None:
        """Return the surest of the columns for a role, or None."""
        return next(iter(self.columns_for(role)), None)


def table_naming(sheet: Sheet, *roles: str) -> Table | None:
    """Return the table under the fullest row that names a filled column for each of the roles, or None."""
    rows = sheet.rows(HEAD)
    found = [
        n for n, row in enumerate(rows) if all(any(rank(cell, role) is not None for cell in row) for role in roles)
    ]
    if not found:
        return None
    best = max(found, key=lambda number: sum(map(bool, rows[number])))
    table = Table(sheet, best + 1, len(rows[best]), tuple(rows[best]))
    return table if all(map(table.columns_for, roles)) else None


def lack_of_bins(sheets: Sequence[Sheet]) -> str:
    """Return why no sheet has a table of bins, as part of a sentence."""
    named = (cell for sheet in sheets for row in sheet.rows(HEAD) for cell in row if rank(cell, "location") is not None)
    return f"the column {name!r} lists no bins" if (name := next(named, None)) else "no column is named for the bin"


def matching(row: tuple[str, ...] | list[str], name: str) -> list[int]:
    """Return the indices of the cells with this name: exactly if any have it, or else ignoring case and punctuation."""
    exact = [column for column, cell in enumerate(row) if cell == name]
    return exact or [column for column, cell in enumerate(row) if plain(cell) == plain(name) != ""]


def named_table(sheet: Sheet, chosen: Mapping[str, str]) -> Table | None:
    """Return the table under the row that names an order and a SKU column, by usual or chosen names; or None."""

    def names(row: list[str], role: str) -> bool:
        if role in chosen and not chosen[role].isdecimal():
            return bool(matching(row, chosen[role]))
        return any(rank(cell, role) is not None for cell in row)

    def merit(number: int) -> tuple[int, bool, int]:
        cells = set(rows[number]) - {""}
        return sum(map(is_known, cells)), not any(map(str.isdecimal, cells)), len(cells)

    rows = sheet.rows(HEAD)
    found = [n for n, row in enumerate(rows) if sum(map(bool, row)) > 1 and names(row, "order") and names(row, "sku")]
    if not found:
        return None
    best = max(found, key=merit)
    return Table(sheet, best + 1, len(rows[best]), tuple(rows[best]))


def unnamed_table(sheet: Sheet, chosen: Mapping[str, str]) -> Table:
    """Return the table from the first row about as full as most. That row is its header if it looks like one."""
    first = int(sheet.filled()[0][0])
    rows = sheet.rows(first + HEAD)
    sizes = [sum(map(bool, row)) for row in rows]
    usual = max(Counter(filter(None, sizes)).most_common(), key=lambda pair: (pair[1], pair[0]))[0]
    start = next(n for n, size in enumerate(sizes) if size >= min(usual, max(2, usual * 0.6)))
    top, below = rows[start], [row for row in rows[start + 1 :] if any(row)]
    named = any(matching(top, name) for name in chosen.values() if not name.isdecimal())
    if named or _is_header(top, below):
        return Table(sheet, start + 1, len(top), tuple(top))
    return Table(sheet, start, max(Counter(map(len, [top, *below])).most_common(1)[0][0], len(top)))


def _is_header(top: list[str], below: list[list[str]]) -> bool:
    """Return whether a row has a known column name, or is unlike those below: no number, no repeat, another pattern."""
    columns = [(cell, {row[n] for row in below if len(row) > n} - {""}) for n, cell in enumerate(top) if cell]
    if any(map(is_known, top)):
        return True
    if any(cell.isdecimal() or cell in rest for cell, rest in columns):
        return False
    if any(rest and all(map(str.isdecimal, rest)) for _, rest in columns):
        return True
    return all(_pattern(cell) not in map(_pattern, rest) for cell, rest in columns)


def _pattern(cell: str) -> str:
    """Return a cell with each run of digits as 0, so that `A12` and `A7` look alike."""
    return re.sub(r"\d+", "0", cell)
