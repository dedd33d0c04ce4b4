"""Read an order file into demand."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from aislewright.formats.orders.baskets import basket_lines, looks_like_baskets
from aislewright.formats.orders.columns import choose_columns, chosen_column
from aislewright.formats.orders.dates import read_dates
from aislewright.formats.orders.filters import Filter, NoRowsError, Where, parse_filters
from aislewright.formats.orders.header import Table, named_table, unnamed_table
from aislewright.formats.orders.history import demand_of
from aislewright.formats.orders.lines import joined, order_lines
from aislewright.formats.orders.names import ROLES, is_known
from aislewright.formats.orders.stock import stocked
from aislewright.formats.tables import Sheet, read_sheets
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about
from aislewright.model.units import counted


class _Asked(NamedTuple):
    """What the user has said about an order file."""

    columns: Mapping[str, str]
    """The name or number of the column for each role. That of the SKU is the first of `skus`."""
    skus: Sequence[str]
    filters: Sequence[Filter]
    baskets: bool | None


def read_orders(
    path: PathLike,
    *,
    order_column: str | int | None = None,
    sku_column: str | int | Sequence[str | int] | None = None,
    quantity_column: str | int | None = None,
    location_column: str | int | None = None,
    baskets: bool | None = None,
    tour_column: str | int | None = None,
    date_column: str | int | None = None,
    where: Where = (),
    stock: PathLike | None = None,
) -> Demand:
    """Return the orders in a text file, a workbook or Parquet, with a sentence in `assumptions` for each guess.

    Columns are given by name or by number from 1, and but for the tour's are found by name otherwise. Several SKU
    columns are joined. `baskets` says whether each row is a whole order; unset, the layout decides. `where` keeps
    the rows with certain values, as in `["Site=NORTH"]` or `{"Site": "NORTH"}`. `stock` is a list of what lies in
    each bin.
    """
    several = [sku_column] if isinstance(sku_column, str | int) else sku_column or ()
    skus = [str(name).strip() for name in several]
    names = order_column, next(iter(skus), None), quantity_column, location_column, tour_column, date_column
    given = zip((*ROLES, "tour", "date"), names, strict=True)
    chosen = {role: str(name).strip() for role, name in given if name is not None}
    asked = _Asked(chosen, skus, parse_filters(where or ()), baskets)
    sheets, notes = read_sheets(path, lambda name: is_known(name) or name in chosen.values())
    with about(path):
        if baskets and not _suits_baskets(asked):
            raise InputError(
                "baskets have no quantity or location column, nor tours, dates, filters or joined SKUs; leave out "
                "that option, or --baskets."
            )
        lines = _all_lines(sheets, asked, notes)
        if lines.empty:
            reasons = "".join(f" ({note[:-1]})" for note in notes if "Left out" in note)
            raise InputError(
                f"there are no order lines{reasons}; export rows that have an order, a SKU and a quantity above zero, "
                "or check --order-column, --sku-column and --quantity-column."
            )
    demand = demand_of(lines, notes)
    _note_twins(demand.skus, notes)
    demand = replace(demand, assumptions=tuple(notes), source=str(path))
    return stocked(demand, stock, skus, asked.filters) if stock else demand


def _suits_baskets(asked: _Asked) -> bool:
    return asked.columns.keys() <= {"order", "sku"} and len(asked.skus) < 2 and not asked.filters


def _all_lines(sheets: list[Sheet], asked: _Asked, notes: list[str]) -> pd.DataFrame:
    """Return the order lines of all sheets that have any, with their dates read."""
    parts, refusals = {}, []
    for sheet in _order_sheets(sheets, asked.columns, notes):
        found: list[str] = []
        with about(f"sheet {sheet.name!r}" if len(sheets) > 1 else ""):
            try:
                parts[sheet.name] = _lines(sheet, asked, found)
            except NoRowsError as error:
                refusals.append(error)
                found = ["No row passes --where."]
        notes += [f"Sheet {sheet.name!r}: {note}" if len(sheets) > 1 else note for note in found]
    if not parts:
        raise refusals[0]
    return _joined(parts)


def _order_sheets(sheets: list[Sheet], chosen: Mapping[str, str], notes: list[str]) -> list[Sheet]:
    """Return the only sheet, or else those with order and SKU columns, which must all have the same header."""
    if len(sheets) == 1:
        return sheets
    headers = {sheet.name: frozenset(table.header) - {""} for sheet in sheets if (table := named_table(sheet, chosen))}
    if len(set(headers.values())) != 1:
        raise InputError(
            f"cannot tell which of the sheets {', '.join(repr(name) for name in headers or [s.name for s in sheets])} "
            "holds the orders; give --order-column and --sku-column names that only it has, or save it by itself."
        )
    notes += [
        f"The sheet {s.name!r} has no order and SKU columns, and is left out." for s in sheets if s.name not in headers
    ]
    return [sheet for sheet in sheets if sheet.name in headers]


def _lines(sheet: Sheet, asked: _Asked, notes: list[str]) -> pd.DataFrame:
    """Return a sheet's order lines, whether each of its rows is one line or a whole order."""
    chosen, baskets = asked.columns, asked.baskets
    table = named_table(sheet, chosen)
    if baskets or (baskets is None and not (table or chosen or asked.filters) and looks_like_baskets(sheet)):
        lines = basket_lines(sheet, chosen, notes)
    else:
        table = table or unnamed_table(sheet, chosen)
        columns = choose_columns(table, {role: chosen[role] for role in ROLES if role in chosen}, notes)
        lines = order_lines(table, columns, asked.filters, baskets is None and "sku" not in chosen, notes)
        if len(lines):
            lines = _with_details(table, lines, asked, notes)
    for role in "order", "sku":
        rounded = lines[role][lines[role].str.fullmatch(r"\d[.,]\d{1,5}E\+\d\d")]
        if rounded.size:
            raise InputError(
                f"row {rounded.index[0]} has {rounded.iloc[0]!r}, a long number that a spreadsheet has rounded, so "
                "different ones look alike; export the file again with that column as text."
            )
    return lines


def _with_details(table: Table, lines: pd.DataFrame, asked: _Asked, notes: list[str]) -> pd.DataFrame:
    """Return the lines with their whole SKUs, their tours and their dates."""
    if len(asked.skus) > 1:
        columns = [chosen_column(table, "--sku-column", name) for name in asked.skus]
        lines["sku"] = joined([table.cells(column, lines.index) for column in columns])
        notes.append(f"A SKU is {' and '.join(map(table.label, columns))} together, as in {lines['sku'].iloc[0]!r}.")
    if "tour" in asked.columns:
        lines["tour"] = table.cells(chosen_column(table, "--tour-column", asked.columns["tour"]), lines.index)
    chosen = asked.columns.get("date")
    column = chosen_column(table, "--date-column", chosen) if chosen else table.column_for("date")
    if column is not None:
        try:
            lines["date"], how = read_dates(table.cells(column, lines.index), table.label(column))
        except InputError as error:
            if chosen:
                raise
            notes.append(f"No dates are used: {error}")
        else:
            first, last = lines["date"].min(), lines["date"].max()
            notes.append(f"The dates, {first:%Y-%m-%d} to {last:%Y-%m-%d}, are from {table.label(column)}{how}.")
    return lines


def _joined(parts: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return the lines of all sheets. An order may run on into the next sheet, but numbering may not start again."""
    lines, *others = parts.values()
    for name, more in zip(list(parts)[1:], others, strict=True):
        pairs = ["order", "sku"]
        new = more[~pd.MultiIndex.from_frame(more[pairs]).isin(pd.MultiIndex.from_frame(lines[pairs]))]
        if new["order"][new["order"].isin(lines["order"])].nunique() > max(1, more["order"].nunique() / 2):
            raise InputError(
                f"sheet {name!r} uses an earlier sheet's order numbers for other SKUs; put the lines on one sheet, "
                "with a different number for each order."
            )
        lines = pd.concat([lines, more])
    return lines


def _note_twins(skus: Sequence[str], notes: list[str]) -> None:
    """Add a note if some SKUs may be one SKU written in two ways."""
    spellings: dict[str, list[str]] = {}
    for sku in skus:
        spellings.setdefault(re.sub(r"\.0?$", "", unicodedata.normalize("NFKC", sku).casefold()), []).append(sku)
    if twins := [same for same in spellings.values() if len(same) > 1]:
        notes.append(
            f"SKUs are told apart exactly as written, which keeps {counted(len(twins), 'set')} of near twins "
            f"separate, such as {twins[0][0]!r} and {twins[0][1]!r}."
        )
