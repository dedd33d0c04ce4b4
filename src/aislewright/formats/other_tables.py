"""Read the item master and the tasks, as far as they name SKUs and bins."""

import pandas as pd

from aislewright.formats.cells import NO_VALUE
from aislewright.formats.columns.header import Table, table_naming
from aislewright.formats.columns.names import are_remarks
from aislewright.formats.kinds import ITEMS, TASKS, recognised
from aislewright.formats.several import TableFile, about_file, read_files, without_repeats
from aislewright.model.errors import InputError
from aislewright.model.files import Files
from aislewright.model.headings import Heading, headings_of


def read_items(paths: Files, headings: tuple[Heading, ...] = ()) -> pd.Series:
    """Return the distinct SKUs of an item master."""
    return _rows(paths, headings, ITEMS, {"sku": ("sku",)})["sku"].drop_duplicates()


def read_tasks(paths: Files, headings: tuple[Heading, ...] = ()) -> pd.DataFrame:
    """Return a row for each task, with its `sku`, and the bins that it is `from` and `to`. Any may be empty."""
    return _rows(paths, headings, TASKS, {"sku": ("sku",), "from": ("from", "location"), "to": ("to",)})


def _rows(paths: Files, headings: tuple[Heading, ...], kind: str, fields: dict[str, tuple[str, ...]]) -> pd.DataFrame:
    """Return the rows of some files, with each field from the first of its roles that a column has."""
    files, parts = read_files(paths, headings_of(kind, headings)), []
    for file in files:
        with about_file(file):
            parts.append(pd.concat([_cells(table, fields) for table in _tables(file, kind)]))
    return pd.concat(without_repeats(files, parts), ignore_index=True)[list(fields)]


def _tables(file: TableFile, kind: str) -> list[Table]:
    """Return the tables of a file that are of a kind, or else all that have SKUs."""
    sheets = [sheet for sheet in file.sheets if kind in recognised(sheet, file.chosen).kinds] or file.sheets
    found = (
        table_naming(sheet, "sku", chosen=file.chosen) or table_naming(sheet, "to", chosen=file.chosen)
        for sheet in sheets
    )
    if not (tables := [table for table in found if table]):
        raise InputError(f"no column is named for the SKU; give --column {kind}.sku=HEADING.")
    return tables


def _cells(table: Table, fields: dict[str, tuple[str, ...]]) -> pd.DataFrame:
    """Return the fields of a table's rows, and each whole `row` as one text, which tells a repeat."""
    named = {field: [column for role in roles for column in table.columns_for(role)] for field, roles in fields.items()}
    first = next(columns[0] for columns in named.values() if columns)
    rows = table.body(first)
    rows = rows[~are_remarks(table.cells(first, rows)).to_numpy(bool)]
    cells = pd.DataFrame({field: table.cells(columns[0], rows) if columns else "" for field, columns in named.items()})
    whole = [table.cells(column, rows) for column in range(table.width)]
    return cells.mask(cells.isin(NO_VALUE), "").assign(row=whole[0].str.cat(whole[1:], sep="\t"))
