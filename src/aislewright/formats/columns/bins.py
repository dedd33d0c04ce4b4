"""Decide which columns of a bin list hold the name, the address, the place, the sizes and the role."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from aislewright.formats.columns.header import Table, any_table, meant_by, table_naming
from aislewright.formats.columns.names import rank
from aislewright.formats.tables import Sheet
from aislewright.model.bays import PICK_FACE, RESERVE_BIN
from aislewright.model.errors import InputError
from aislewright.model.headings import Heading
from aislewright.survey.bin_lists.addresses import NO_RACKING, oddness_of
from aislewright.survey.bin_lists.listing import SIZES
from aislewright.survey.bin_lists.uses import roles_in

ADDRESS = ("zone", "aisle", "side", "bay", "level", "position")
_FACTS = {"type": "bin type", "status": "status", "sequence": "sequence", **{size: size for size in SIZES}}
_WAYS = (("location", "x"), ("location", "point"), ("bin name", "x"), ("location",), ("aisle", "bay"))
_SURELY_BINS, _BY_HEADING = 4.5, 1.5
"""The oddness below which values under any heading are bins, and what a heading for bins takes off it."""
_SAMPLE, _MOST_LIKE_BINS = 20_000, 3


def bin_tables(sheets: Sequence[Sheet], chosen: tuple[Heading, ...] = ()) -> list[Table]:
    """Return the tables that list bins, the likeliest first: by their headings, or else by the look of their values."""
    sheets = meant_by(chosen, sheets)
    by_sheet = [
        next(filter(None, (table_naming(sheet, *way, chosen=chosen) for way in _WAYS)), None) for sheet in sheets
    ]
    tables = [table for table in by_sheet if table]
    if not tables:
        tables = [any_table(sheet, chosen) for sheet in sheets]
        tables = [
            one
            for one in tables
            if column_like_bins(one, skip=[*one.columns_for("sku"), *one.columns_for("order")]) is not None
        ]

    def unlikeness(table: Table) -> tuple[bool, bool, int]:
        return not is_located(table), bool(table.columns_for("sku")), -len(table.sheet)

    return sorted(tables, key=unlikeness)


def is_located(table: Table) -> bool:
    """Return whether a table has a column for coordinates."""
    return bool(table.columns_for("x")) or _point_column(table, strict=False) is not None


def column_like_bins(table: Table, skip: Collection[int] = ()) -> int | None:
    """Return the column whose values read best as aisles, bays and levels; None if none looks like racking.

    In a sheet that is drawn as a map many do, and none of them is the list.
    """
    oddness = {column: _oddness(table, column) for column in range(table.width) if column not in skip}
    likely = [column for column in oddness if oddness[column] < _SURELY_BINS]
    is_a_map = sum(odd < NO_RACKING + 1 for odd in oddness.values()) > _MOST_LIKE_BINS
    return None if is_a_map else min(likely, key=oddness.__getitem__, default=None)


def _values(table: Table, column: int) -> pd.Series:
    return table.cells(column, table.body(column)[:_SAMPLE])


def _oddness(table: Table, column: int) -> float:
    names = _values(table, column).drop_duplicates()
    are_amounts = (
        names.str.fullmatch(
            r"[-+]?\d+[.,]\d+|\d{1,3}|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T]\d.*|(19|20)\d\d-\d\d-\d\d"
        ).mean()
        > 0.5
    )
    return np.inf if are_amounts or not len(names) or names.str.len().median() > 40 else oddness_of(names)


def columns_of(table: Table, notes: list[str]) -> dict[str, int]:
    """Return the column of each field that the table has. It lacks `name` if the address has to make one."""
    columns = _coordinates(table)
    for field, role in {**dict(zip(ADDRESS, ADDRESS, strict=True)), **_FACTS}.items():
        if free := [column for column in table.columns_for(role) if column not in columns.values()]:
            columns[field] = free[0]
    if (
        "aisle" in columns
        and rank(table.heading(columns["aisle"]), "aisle")
        and not table.is_chosen("aisle")
        and "bay" not in columns
    ):
        del columns["aisle"]  # by itself, a heading such as Row may mean anything
    if (name := _name_column(table, columns, notes)) is not None:
        columns = {"name": name, **{field: column for field, column in columns.items() if column != name}}
    elif not {"aisle", "bay"} <= columns.keys():
        raise InputError(f"no column names the bins ({table.listing()}); give --column bins.bin=HEADING.")
    elif "position" not in columns and (slots := table.column_for("location")) is not None:
        columns["position"] = slots
    usage = _usage_column(table, columns)
    return columns if usage is None else {**columns, "usage": usage}


def _name_column(table: Table, columns: dict[str, int], notes: list[str]) -> int | None:
    """Return the column of the names. It has to tell the bins apart; of several, the one most like racking wins."""
    if table.is_chosen("location"):
        return table.column_for("location")
    headed = list(dict.fromkeys([*table.columns_for("location"), *table.columns_for("bin name")]))
    if {"aisle", "bay"} <= columns.keys():
        rows = table.body(columns["bay"])[:_SAMPLE]
        bays = len(
            pd.DataFrame({name: table.cells(columns[name], rows) for name in ("aisle", "bay")}).drop_duplicates()
        )
        headed = [column for column in headed if table.cells(column, rows).nunique() >= bays]
    skip = [*columns.values(), *table.columns_for("sku"), *table.columns_for("order")]
    others = [column for column in range(table.width) if column not in (*skip, *headed)]
    if len(headed) == 1 and (not others or table.columns_for("order")):
        return headed[0]
    oddness = {column: _oddness(table, column) + place / 100 - _BY_HEADING for place, column in enumerate(headed)}
    if min(oddness.values(), default=np.inf) > NO_RACKING - _BY_HEADING:
        fewest = max((_values(table, column).nunique() for column in headed), default=0)
        distinct = [column for column in others if _values(table, column).nunique() >= fewest]
        oddness |= {column: odd for column in distinct if (odd := _oddness(table, column)) < _SURELY_BINS}
    if all(odd > NO_RACKING for odd in oddness.values()):
        return next(iter(headed), None)
    best = min(oddness, key=oddness.__getitem__)
    if best not in table.columns_for("location")[:1]:
        notes.append(f"The values in {table.label(best)} are taken for the bins' names; see --column bins.bin=HEADING.")
    return best


def _usage_column(table: Table, columns: dict[str, int]) -> int | None:
    """Return the column that is headed for the usage, or else one whose values name pick faces and reserve."""
    if table.is_chosen("usage"):
        return table.column_for("usage")
    headed = [column for column in table.columns_for("usage") if column != columns.get("name")]
    taken = {column for field, column in columns.items() if field not in ("type", "zone")}
    for column in (*headed, *(column for column in range(table.width) if column not in taken)):
        cells = _values(table, column)
        if column in headed or (cells.nunique() <= 30 and cells.str.len().median() > 2):
            roles = roles_in(cells, role_asked_by(table, column))
            if (roles != "").mean() > 0.5 and (column in headed or roles[roles != ""].nunique() == 2):
                return column
    return next(iter(headed), None)


def role_asked_by(table: Table, column: int) -> str:
    """Return the role that a column says yes or no to, as one headed `Pickable` does; or else an empty text."""
    if (asked := rank(table.heading(column), "usage")) in (1, 2):
        return PICK_FACE if asked == 1 else RESERVE_BIN
    is_a_flag = (
        table.is_chosen("usage")
        and not roles_in(_values(table, column)).any()
        and _values(table, column).nunique() <= 2
    )
    return PICK_FACE if is_a_flag else ""


def _coordinates(table: Table) -> dict[str, int]:
    """Return the columns of x, y and z, or of whole points."""
    axes = {axis: column for axis in "xyz" if (column := table.column_for(axis)) is not None}
    if ("x" in axes) != ("y" in axes):
        raise InputError("There is a column for only one of X and Y; name both, or neither.")
    if "x" in axes:
        return axes
    point = _point_column(table, strict=True)
    return {} if point is None else {"point": point, **axes}


def _point_column(table: Table, strict: bool) -> int | None:
    for column in table.columns_for("point"):
        sample = table.cells(column, table.body(column)[:50])
        if np.median([len(numbers_of(cell)) for cell in sample]) in (2, 3):
            return column
        if rank(table.heading(column), "point") == 0 and strict:
            raise InputError(f"{table.label(column)} has {sample.iloc[0]!r}; write a point as 12.5, 40.")
    return None


def numbers_of(cell: str) -> list[str]:
    """Return the numbers in a cell such as `[19.5, 21]`, `19,5; 21` or `POINT (19.5 21)`."""
    inner = re.sub(r"^[^\d+\-.]+|\D+$", "", cell)
    return re.split(next((mark for mark in (r"\s*[;|/]\s*", r",\s+", r"\s+") if re.search(mark, inner)), ","), inner)
