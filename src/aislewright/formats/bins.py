"""Read a bin list: a row for each bin, or an order file whose lines say where their bins are."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from aislewright.formats.numbers import read_numbers
from aislewright.formats.orders.header import Table, lack_of_bins, table_naming
from aislewright.formats.orders.lines import NO_VALUE
from aislewright.formats.orders.names import REMARK, rank
from aislewright.formats.tables import Sheet, read_sheets
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about
from aislewright.model.typed import FARTHEST
from aislewright.model.units import counted, unit_name
from aislewright.survey.bin_lists.listing import BinList
from aislewright.survey.bin_lists.names import numbers_in
from aislewright.survey.bin_lists.naming import named_from
from aislewright.survey.bin_lists.plan import survey_bins
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey

_UNIT = re.compile(r"(?i)(?:[\W_]|(?<=^[xy]))(mm|cm|dm|m|ft|in|inch(?:es)?|feet|met(?:re|er)s)\W*$")
_OTHERS = {"level": "level", "aisle": "aisle", "bay": "bay", "type": "bin type"}


def read_bin_list(path: Path, choices: Choices) -> Survey:
    """Return the survey of a plan that is a bin list."""
    return survey_bins(bins_in(*read_sheets(path)), choices)


def with_bin_list(design: Design, path: PathLike) -> Design:
    """Return a drawn design with its bays named from a bin list."""
    sheets, notes = read_sheets(path)
    with about(path):
        return named_from(design, bins_in(sheets, notes))


def bin_tables(sheets: list[Sheet]) -> tuple[str, list[Table]]:
    """Return (the role of the column of the bins' names, the tables that have it), those with coordinates first."""
    ways = ("location", "x"), ("location", "point"), ("bin name", "x"), ("location",)
    found = ((roles[0], [table for sheet in sheets if (table := table_naming(sheet, *roles))]) for roles in ways)
    return next((pair for pair in found if pair[1]), ("", []))


def bins_in(sheets: list[Sheet], notes: list[str]) -> BinList:
    """Return the bins on the sheets that name a column for them."""
    role, tables = bin_tables(sheets)
    if not tables:
        raise InputError(
            f"This table is no plan, as {lack_of_bins(sheets)}; give a drawing, or a bin list with the columns "
            "Bin, X, Y and Level."
        )
    first, same = tables[0], [table for table in tables if table.header == tables[0].header]
    if len(same) < len(sheets):
        notes.append(f"The bins are read from {', '.join(repr(table.sheet.name) for table in same)} only.")
    columns = _columns(first, role)
    partial = bool(first.columns_for("order") and first.columns_for("sku"))
    if partial and not {"x", "point"} & columns.keys():
        raise InputError("These are orders without coordinates, and no plan; give a plan, and these with --orders.")
    cells = pd.concat([_cells(table, columns) for table in same]).drop_duplicates()
    used = ", ".join(f"{name} from {first.label(column)}" for name, column in columns.items())
    table = _once_each(_located(_parsed(cells, first, columns, notes), notes), notes)
    notes.append(f"The list has {counted(len(table), 'bin')}, with the {used}.")
    units = [_UNIT.search(first.header[columns[axis]]) for axis in ("x", "point") if axis in columns]
    unit = unit_name(units[0][1]) if units and units[0] else None
    return BinList(table.reset_index(drop=True), unit, partial, notes)


def _columns(table: Table, role: str) -> dict[str, int]:
    """Return the column of the bins' names, and of whatever else the table says of them."""
    columns = {"name": table.columns_for(role)[0]}
    axes = {axis: column for axis in "xyz" if (column := table.column_for(axis)) is not None}
    if ("x" in axes) != ("y" in axes):
        raise InputError("There is a column for only one of X and Y; name both, or neither.")
    if "x" in axes:
        columns |= axes
    else:
        for column in table.columns_for("point"):
            sample = table.cells(column, table.body(column)[:50])
            if np.median([len(_numbers_of(cell)) for cell in sample]) in (2, 3):
                columns = {**columns, "point": column, **axes}
                break
            if rank(table.header[column], "point") == 0:
                raise InputError(f"{table.label(column)} has {sample.iloc[0]!r}; write a point as 12.5, 40.")
    located = bool({"x", "point"} & columns.keys())
    others = {name: table.column_for(own) for name, own in _OTHERS.items() if not located or name in ("level", "type")}
    return columns | {name: column for name, column in others.items() if column is not None}


def _cells(table: Table, columns: dict[str, int]) -> pd.DataFrame:
    """Return the cells of the rows that name a bin, indexed by row number."""
    rows = table.body(columns["name"])
    cells = pd.DataFrame({name: table.cells(column, rows) for name, column in columns.items()})
    return cells[~(cells["name"].str.fullmatch(f"(?i:{REMARK})") | cells["name"].isin(NO_VALUE))]


def _numbers_of(cell: str) -> list[str]:
    """Return the numbers in a cell such as `[19.5, 21]`, `19,5; 21` or `POINT (19.5 21)`."""
    inner = re.sub(r"^[^\d+\-.]+|\D+$", "", cell)
    return re.split(next((mark for mark in (r"\s*[;|/]\s*", r",\s+", r"\s+") if re.search(mark, inner)), ","), inner)


def _parsed(cells: pd.DataFrame, table: Table, columns: dict[str, int], notes: list[str]) -> pd.DataFrame:
    """Return the cells with coordinates and levels as numbers."""
    labels = {axis: table.label(columns.get(axis, columns.get("point", 0))) for axis in "xyz"}
    if "point" in cells:
        parts = pd.DataFrame(list(map(_numbers_of, cells.pop("point"))), cells.index).fillna("")
        cells = cells.assign(**{axis: parts[n] for n, axis in enumerate("xyz") if n in parts and axis not in cells})
    if "x" in cells:  # one decimal mark serves both
        both = read_numbers(pd.concat([cells["x"], cells["y"]]), f"{labels['x']} and {labels['y']}", notes)
        cells["x"], cells["y"] = np.where(np.abs(both) < FARTHEST, both, np.nan).reshape(2, -1)
    if "z" in cells:
        cells["z"] = np.nan_to_num(read_numbers(cells["z"], labels["z"], notes))
    if "level" in cells:
        blank = cells["level"].isin(NO_VALUE)
        if blank.any():
            notes.append(f"With no level given, {counted(int(blank.sum()), 'bin')} count as on the lowest.")
        levels = numbers_in(cells["level"])
        cells["level"] = np.where(blank, levels[~blank].min(initial=levels.max(initial=0)), levels)
    return cells


def _located(bins: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return the bins without those whose coordinates are missing, or are the 0,0 that systems write for that."""
    if "x" not in bins:
        return bins
    lost = bins["x"].isna() | bins["y"].isna()
    at_zero = (bins["x"] == 0) & (bins["y"] == 0)
    in_a_row = ((bins["x"] == 0) != (bins["y"] == 0)).any()
    lost |= at_zero & (not in_a_row)
    if lost.all() or at_zero.all():
        notes.append("The columns of coordinates hold none.")
        return bins.drop(columns=["x", "y", "z"], errors="ignore")
    if lost.any():
        told = f"{counted(int(lost.sum()), 'bin')} without coordinates, such as {bins['name'][lost].iloc[0]!r}"
        if lost.mean() > 0.5:
            raise InputError(f"The list has {told}; give X and Y for most bins, or for none.")
        notes.append(f"Left out {told}.")
    return bins[~lost]


def _once_each(bins: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return each bin once. Many that are in two places are an error, as the list then mixes sites."""
    if bins.empty:
        raise InputError("The list has no bins; export it again with a row for each.")
    places = bins.drop_duplicates([name for name in ("name", "x", "y") if name in bins])
    twice = places["name"][places["name"].duplicated()]
    if len(twice):
        told = f"{counted(twice.nunique(), 'bin is', 'bins are')} in two places, such as {twice.iloc[0]!r}"
        if len(twice) > max(0.05 * len(places), 1):
            raise InputError(f"{told}; export the bins of one site, each with a name of its own.")
        notes.append(f"{told}, and the first place counts.")
    return places.drop_duplicates("name")
