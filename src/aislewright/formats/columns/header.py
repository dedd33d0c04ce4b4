"""Find the row that names a sheet's columns, and the row where its data start."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from aislewright.formats.columns.names import is_known, plain, rank
from aislewright.formats.tables import Sheet
from aislewright.model.errors import InputError
from aislewright.model.headings import Heading

HEAD = 200
"""How many rows are looked at to tell a sheet's layout."""
_ROLES = {
    "bin": "location", "bins.type": "bin type", "tasks.type": "movement", "stock.quantity": "on hand",
    "rack_type": "rack type", "highest_level": "highest",
}  # fmt: skip


@dataclass(frozen=True)
class Table:
    """The part of a sheet below its titles and header."""

    sheet: Sheet
    start: int
    """The first row of data."""
    width: int
    header: tuple[str, ...] = ()
    chosen: tuple[Heading, ...] = ()
    """The columns that the user has named."""

    def label(self, column: int) -> str:
        """Return how messages name a column: by its header, or else by its number from 1."""
        return f"column {self.heading(column)!r}" if self.heading(column) else f"column {column + 1}"

    def heading(self, column: int) -> str:
        """Return a column's heading, or an empty text."""
        return self.header[column] if self.header else ""

    def cells(self, column: int, rows: pd.Index) -> pd.Series:
        """Return a column's cells in the rows with these numbers, which count from 1."""
        return self.sheet.column(column, rows.to_numpy() - 1).set_axis(rows)

    def body(self, column: int) -> pd.Index:
        """Return the numbers of the rows of data that have a cell in this column, other than its name."""
        cells = self.cells(column, pd.RangeIndex(self.start + 1, len(self.sheet) + 1))
        return cells.index[~cells.isin(["", self.heading(column)]).to_numpy()]

    def columns_for(self, role: str) -> list[int]:
        """Return the column that the user gave a role; or else those that are named for it and are not blank.

        The surest comes first.
        """
        given = {
            role_of(one): [self.chosen_column(f"--column {one.table}.{one.field}", one.text)] if one.text else []
            for one in self.chosen
        }
        if role in given:
            return given[role]
        taken = {column for columns in given.values() for column in columns}
        ranks = {n: place for n, name in enumerate(self.header) if (place := rank(name, role)) is not None}
        return [
            column for column in sorted(ranks, key=ranks.__getitem__) if column not in taken and self._is_filled(column)
        ]

    def column_for(self, role: str) -> int | None:
        """Return the surest of the columns for a role, or None."""
        return next(iter(self.columns_for(role)), None)

    def surely_names(self, role: str) -> bool:
        """Return whether a heading is one of the surest for a role, as `Order` is and `Document` is not."""
        return any(rank(name, role) == 0 for name in self.header)

    def is_chosen(self, role: str) -> bool:
        """Return whether the user has said which column has a role, or that none has."""
        return any(role_of(one) == role for one in self.chosen)

    def chosen_column(self, option: str, name: str) -> int:
        """Return the index, from 0, of the column that the user gave to an option, by name or by number from 1."""
        if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= self.width:
            return int(name) - 1
        found = matching(self.header, name)
        if len(found) != 1:
            raise InputError(
                f"there is {'more than one' if found else 'no'} column {name!r} ({self.listing()}); give "
                f"{option} {'' if found else 'a name or '}a number from 1 to {self.width}."
            )
        return found[0]

    def listing(self) -> str:
        """Return a phrase for an error message that lists the header, or else the first row."""
        cells = self.header or self.sheet.rows(self.start + 1)[-1]
        shown = ", ".join(repr(cell[:30]) for cell in cells[:15]) + (", …" if len(cells) > 15 else "")
        return f"the columns are {shown}" if self.header else f"there is no header, and the first row is {shown}"

    def _is_filled(self, column: int) -> bool:
        first = self.cells(column, pd.RangeIndex(self.start + 1, min(self.start + HEAD, len(self.sheet)) + 1))
        return not first.isin(["", self.heading(column)]).all() or len(self.body(column)) > 0


def table_naming(sheet: Sheet, *roles: str, chosen: tuple[Heading, ...] = ()) -> Table | None:
    """Return the table under the fullest row that names a filled column for each of the roles, or None."""
    given = {role_of(one): one.text for one in chosen}
    by_name = [role for role in roles if not given.get(role, "").isdecimal()]
    rows = sheet.rows(HEAD)
    found = [n for n, row in enumerate(rows) if all(_names(row, role, given) for role in by_name)]
    if not found:
        return None
    best = max(found, key=lambda number: sum(map(bool, rows[number])))
    table = Table(sheet, best + 1, len(rows[best]), tuple(rows[best]), chosen) if by_name else any_table(sheet, chosen)
    return table if all(map(table.columns_for, roles)) else None


def has_heading(sheets: Sequence[Sheet], heading: str) -> bool:
    """Return whether a cell near the top of any sheet has this text."""
    return any(matching(row, heading) for sheet in sheets for row in sheet.rows(HEAD))


def meant_by(chosen: tuple[Heading, ...], sheets: Sequence[Sheet]) -> list[Sheet]:
    """Return the sheets that have all of the chosen headings, or all sheets if none has."""
    texts = [one.text for one in chosen if one.text and not one.text.isdecimal()]
    return [sheet for sheet in sheets if all(has_heading([sheet], text) for text in texts)] or list(sheets)


def any_table(sheet: Sheet, chosen: tuple[Heading, ...] = ()) -> Table:
    """Return the table of a sheet, whatever its columns are called."""
    return replace(unnamed_table(sheet, {role_of(one): one.text for one in chosen if one.text}), chosen=chosen)


def role_of(heading: Heading) -> str:
    """Return the role, as `rank` knows it, of the field that a user names."""
    return _ROLES.get(f"{heading.table}.{heading.field}", _ROLES.get(heading.field, heading.field))


def _names(row: list[str], role: str, given: Mapping[str, str]) -> bool:
    """Return whether a row has the heading that is given for a role, or else a usual one."""
    if role in given and not given[role].isdecimal():
        return bool(matching(row, given[role]))
    return any(rank(cell, role) is not None for cell in row)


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

    def merit(number: int) -> tuple[int, bool, int]:
        cells = set(rows[number]) - {""}
        return sum(map(is_known, cells)), not any(map(str.isdecimal, cells)), len(cells)

    rows = sheet.rows(HEAD)
    found = [
        n
        for n, row in enumerate(rows)
        if sum(map(bool, row)) > 1 and _names(row, "order", chosen) and _names(row, "sku", chosen)
    ]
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
