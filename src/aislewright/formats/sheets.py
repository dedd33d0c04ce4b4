"""Experiment sheets: one evaluation or optimization in each row."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from aislewright.formats import gabak
from aislewright.formats.tables import read_rows
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike

Row = dict[str, str]


def read_sheet(path: PathLike, columns: Collection[str]) -> list[Row | InputError]:
    """Return, for each row, its filled cells by column name, or the error that says why it cannot be read.

    A sheet as wide as one of GABAK's, whose names are not ours, is read by position.
    """
    (header, *rows), _ = read_rows(path)
    if any("\0" in cell for row in rows for cell in row):
        raise InputError(f"{path}: a cell holds a null character, so the file is damaged; save it again.")
    names = [re.sub(r"[\s-]+", "_", name.strip().lower().lstrip("-")) for name in header]
    if not rows:
        raise InputError(f"{path}: the sheet has no rows below its header; add one for each experiment.")
    unknown = [
        name for index, name in enumerate(names) if name not in columns and (name or any(row[index] for row in rows))
    ]
    if unknown and len(names) in (gabak.EVALUATION_COLUMNS, gabak.OPTIMIZATION_COLUMNS):
        return [_from_gabak(row) for row in rows]
    if unknown:
        close = get_close_matches(unknown[0], list(columns), 1)
        cure = f"did you mean {close[0]}?" if close else f"use {', '.join(columns)}."
        raise InputError(f"{path}: there is no column called {unknown[0]!r}; {cure}")
    if repeated := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"{path}: two columns are called {repeated[0]!r}; remove one.")
    return [{name: cell.strip() for name, cell in zip(names, row, strict=True) if cell.strip()} for row in rows]


def _from_gabak(cells: list[str]) -> Row | InputError:
    """Return the filled cells of a row of GABAK's by our column names, or the error if it cannot be read."""
    try:
        return {name: cell for name, cell in gabak.sheet_row(cells).items() if cell}
    except InputError as error:
        return error
