"""Read an order file into demand."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from aislewright.formats.orders.baskets import basket_lines, looks_like_baskets
from aislewright.formats.orders.columns import choose_columns
from aislewright.formats.orders.header import named_table, unnamed_table
from aislewright.formats.orders.lines import order_lines
from aislewright.formats.orders.names import ROLES, is_known
from aislewright.formats.tables import Sheet, read_sheets
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about
from aislewright.model.units import counted


def read_orders(
    path: PathLike,
    *,
    order_column: str | int | None = None,
    sku_column: str | int | None = None,
    quantity_column: str | int | None = None,
    location_column: str | int | None = None,
    baskets: bool | None = None,
) -> Demand:
    """Return the orders in a CSV, TSV, .xlsx or Parquet file, with a sentence in `assumptions` for each guess.

    Columns are given by name or by number from 1, and found by name otherwise. `baskets` says whether each row is a
    whole order; unset, the layout decides.
    """
    given = zip(ROLES, (order_column, sku_column, quantity_column, location_column), strict=True)
    chosen = {role: str(name).strip() for role, name in given if name is not None}
    sheets, notes = read_sheets(path, lambda name: is_known(name) or name in chosen.values())
    with about(path):
        if baskets and chosen.keys() & {"quantity", "location"}:
            raise InputError("baskets have no quantity or location column; leave out that option, or --baskets.")
        parts = {}
        for sheet in _order_sheets(sheets, chosen, notes):
            found: list[str] = []
            with about(f"sheet {sheet.name!r}" if len(sheets) > 1 else ""):
                parts[sheet.name] = _lines(sheet, chosen, baskets, found)
            notes += [f"Sheet {sheet.name!r}: {note}" if len(sheets) > 1 else note for note in found]
        lines = _joined(parts)
        if lines.empty:
            reasons = "".join(f" ({note[:-1]})" for note in notes if "Left out" in note)
            raise InputError(
                f"there are no order lines{reasons}; export rows that have an order, a SKU and a quantity above zero, "
                "or check --order-column, --sku-column and --quantity-column."
            )
    demand = Demand.from_lines(lines["order"].to_numpy(), lines["sku"].to_numpy())
    if repeats := len(lines) - len(demand.picks):
        notes.append(f"A SKU is picked once for each order, which merges {counted(repeats, 'repeated line')}.")
    _note_twins(demand.skus, notes)
    present = _present(lines, notes) if "location" in lines else {}
    return replace(demand, present=present, assumptions=tuple(notes), source=str(path))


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


def _lines(sheet: Sheet, chosen: Mapping[str, str], baskets: bool | None, notes: list[str]) -> pd.DataFrame:
    """Return a sheet's order lines, whether each of its rows is one line or a whole order."""
    table = named_table(sheet, chosen)
    if baskets or (baskets is None and not table and not chosen and looks_like_baskets(sheet)):
        lines = basket_lines(sheet, chosen, notes)
    else:
        table = table or unnamed_table(sheet, chosen)
        columns = choose_columns(table, chosen, notes)
        lines = order_lines(table, columns, baskets is None and "sku" not in chosen, notes)
    for role in "order", "sku":
        rounded = lines[role][lines[role].str.fullmatch(r"\d[.,]\d{1,5}E\+\d\d")]
        if rounded.size:
            raise InputError(
                f"row {rounded.index[0]} has {rounded.iloc[0]!r}, a long number that a spreadsheet has rounded, so "
                "different ones look alike; export the file again with that column as text."
            )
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


def _present(lines: pd.DataFrame, notes: list[str]) -> dict[str, str]:
    """Return, by SKU, the location that it is picked from most often."""
    placed = lines[lines["location"].fillna("") != ""]
    picks = placed.groupby(["sku", "location"], sort=False).size().sort_values(ascending=False, kind="stable")
    places = picks.index.to_frame(index=False)
    if several := places["sku"][places["sku"].duplicated()].nunique():
        notes.append(f"For {counted(several, 'SKU')} with several locations, the one picked from most is taken.")
    if unplaced := lines["sku"].nunique() - places["sku"].nunique():
        notes.append(f"No location is given for {counted(unplaced, 'SKU')}.")
    places = places.drop_duplicates("sku")
    return dict(zip(places["sku"], places["location"], strict=True))
