"""Read an order file into demand."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from aislewright.formats.cells import NO_VALUE
from aislewright.formats.columns.header import Table, named_table, role_of, unnamed_table
from aislewright.formats.columns.names import ROLES, is_known
from aislewright.formats.orders.baskets import basket_lines, looks_like_baskets
from aislewright.formats.orders.columns import choose_columns, pick_list_beside_orders
from aislewright.formats.orders.dates import read_dates
from aislewright.formats.orders.filters import Filter, NoRowsError, Where, parse_filters
from aislewright.formats.orders.heads import line_cells
from aislewright.formats.orders.history import demand_of
from aislewright.formats.orders.lines import joined, order_lines
from aislewright.formats.orders.rounding import check_digits, refuse_rounded
from aislewright.formats.orders.stock import stocked
from aislewright.formats.several import TableFile, about_file, notes_of, read_files, without_repeats
from aislewright.formats.tables import Sheet
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.files import Files, about
from aislewright.model.headings import AnyHeadings, headings_of, parse_headings
from aislewright.model.units import counted


class _Asked(NamedTuple):
    """What the user has said about an order file."""

    columns: Mapping[str, str]
    """The name or number of the column for each role. That of the SKU is the first of `skus`."""
    skus: Sequence[str]
    filters: Sequence[Filter]
    baskets: bool | None


def read_orders(
    path: Files,
    *,
    order_column: str | int | None = None,
    sku_column: str | int | Sequence[str | int] | None = None,
    quantity_column: str | int | None = None,
    location_column: str | int | None = None,
    baskets: bool | None = None,
    tour_column: str | int | None = None,
    date_column: str | int | None = None,
    where: Where = (),
    stock: Files | None = None,
    columns: AnyHeadings = (),
) -> Demand:
    """Return the orders in a text file, a workbook or Parquet, with a sentence in `assumptions` for each guess.

    Columns are given by name or by number from 1, and but for the tour's are found by name otherwise. Several SKU
    columns are joined. `baskets` says whether each row is a whole order; unset, the layout decides. `where` keeps
    the rows with certain values, as in `["Site=NORTH"]` or `{"Site": "NORTH"}`. `stock` is a list of what lies in
    each bin. Several files of either are joined. `columns` names any field of both, as in `["stock.sku=Ware"]`.
    """
    several = [sku_column] if isinstance(sku_column, str | int) else sku_column or ()
    skus = [str(name).strip() for name in several]
    names = order_column, next(iter(skus), None), quantity_column, location_column, tour_column, date_column
    given = zip((*ROLES, "tour", "date"), names, strict=True)
    chosen = {role: str(name).strip() for role, name in given if name is not None}
    headings, filters = parse_headings(columns), parse_filters(where or ())
    expected = {*chosen.values(), *(one.text for one in headings)}
    files = read_files(path, headings_of("orders", headings), lambda name: is_known(name) or name in expected)
    parts = []
    for file in files:
        own = {role_of(one): one.text for one in file.chosen} | chosen
        with about_file(file):
            parts.append(_lines_of_file(file, _Asked(own, skus, filters, baskets)))
    named = zip(
        files, without_repeats(files, [part.drop(columns="head", errors="ignore") for part in parts]), strict=True
    )
    lines = _joined({str(file.path): part for file, part in named}, "file")
    notes = notes_of(files)
    demand = demand_of(lines, notes)
    _note_twins(demand.skus, notes)
    source, *others = (str(file.path) for file in files)
    demand = replace(demand, assumptions=tuple(notes), source=source, other_sources=tuple(others))
    return stocked(demand, stock, skus, filters, headings_of("stock", headings)) if stock else demand


def _lines_of_file(file: TableFile, asked: _Asked) -> pd.DataFrame:
    """Return the order lines of one file, which has to have some."""
    if asked.baskets and not _suits_baskets(asked):
        raise InputError(
            "baskets have no quantity or location column, nor tours, dates, filters or joined SKUs; leave out "
            "that option, or --baskets."
        )
    lines = _all_lines(file.sheets, asked, file.notes)
    if lines.empty:
        reasons = "".join(f" ({note[:-1]})" for note in file.notes if "Left out" in note)
        raise InputError(
            f"there are no order lines{reasons}; export rows that have an order, a SKU and a quantity above zero, "
            "or check --order-column, --sku-column and --quantity-column."
        )
    return lines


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
    return _joined(parts, "sheet")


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
        refuse_rounded(lines[role][lines[role].str.fullmatch(r"\d[.,]\d{1,5}E\+\d\d")], "that column")
    return lines


def _with_details(table: Table, lines: pd.DataFrame, asked: _Asked, notes: list[str]) -> pd.DataFrame:
    """Return the lines with their whole SKUs, their tours and their dates."""
    if len(asked.skus) > 1:
        columns = [table.chosen_column("--sku-column", name) for name in asked.skus]
        lines["sku"] = joined([table.cells(column, lines.index) for column in columns])
        notes.append(f"A SKU is {' and '.join(map(table.label, columns))} together, as in {lines['sku'].iloc[0]!r}.")
    if tour := asked.columns.get("tour"):
        lines["tour"] = _tours(table, table.chosen_column("--tour-column", tour), lines, notes)
    elif not asked.columns.keys() & {"order", "tour"} and (lists := pick_list_beside_orders(table)) >= 0:
        lines["tour"] = _tours(table, lists, lines, notes)
        notes.append(f"The lines of one pick list, in {table.label(lists)}, are one tour; see --order-column.")
    chosen = asked.columns.get("date")
    column = table.chosen_column("--date-column", chosen) if chosen else table.column_for("date")
    column = None if chosen == "" else column
    if column is not None:
        try:
            lines["date"], how = read_dates(line_cells(table, column, lines, notes), table.label(column))
        except InputError as error:
            if chosen:
                raise
            notes.append(f"No dates are used: {error}")
        else:
            first, last = lines["date"].min(), lines["date"].max()
            notes.append(f"The dates, {first:%Y-%m-%d} to {last:%Y-%m-%d}, are from {table.label(column)}{how}.")
    return lines


def _tours(table: Table, column: int, lines: pd.DataFrame, notes: list[str]) -> pd.Series:
    """Return each line's tour, or an empty text."""
    tours = line_cells(table, column, lines, notes)
    check_digits(tours, table.label(column), notes)
    return tours.mask(tours.isin(NO_VALUE), "")


def _joined(parts: Mapping[str, pd.DataFrame], part: str) -> pd.DataFrame:
    """Return the lines of all sheets or files. An order may run on into the next, but numbering may not start again.

    Where each has bins of its own, they are the areas of one site, and an order is picked in several.
    """
    lines, *others = parts.values()
    for name, more in zip(list(parts)[1:], others, strict=True):
        pairs = ["order", "sku"]
        new = more[~pd.MultiIndex.from_frame(more[pairs]).isin(pd.MultiIndex.from_frame(lines[pairs]))]
        shared = new["order"][new["order"].isin(lines["order"])].nunique()
        are_areas = "location" in lines and "location" in more and more["location"].isin(lines["location"]).mean() < 0.1
        if shared > max(1, more["order"].nunique() / 2) and not are_areas:
            raise InputError(
                f"{part} {name!r} uses an earlier {part}'s order numbers for other SKUs; put the lines in one {part}, "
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
