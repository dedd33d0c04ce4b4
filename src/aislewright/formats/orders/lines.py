"""Take the order lines from a table, and account for every row that is not one."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from aislewright.formats.cells import NO_VALUE
from aislewright.formats.columns.header import Table
from aislewright.formats.columns.names import TOTAL, are_remarks
from aislewright.formats.numbers import read_numbers
from aislewright.formats.orders.baskets import holds_lists
from aislewright.formats.orders.columns import WORDS
from aislewright.formats.orders.filters import Filter, filtered
from aislewright.formats.orders.heads import with_heads
from aislewright.formats.orders.rounding import check_digits
from aislewright.geometry.compiled import Floats
from aislewright.model.errors import InputError
from aislewright.model.units import counted

_QUANTITY = re.compile(r"([-−–(]?)\+?\s*([.,]?\d[\d.,'’ ]*)([eE][-+]?\d+)?(-?)\)?\s*[^\d]{0,12}")


def order_lines(
    table: Table, columns: Mapping[str, int], filters: Sequence[Filter], check_lists: bool, notes: list[str]
) -> pd.DataFrame:
    """Return the rows that are picks, with a column for each role, indexed by row number. Note those left out.

    The column `head` is the number of the order's first row, for `line_cells`.
    """
    lines = pd.DataFrame({role: table.sheet.column(column) for role, column in columns.items()})
    rows, places = table.sheet.filled()
    used = np.bincount(rows, minlength=len(lines)) > 0
    if titles := int(used[: table.start - bool(table.header)].sum()):
        notes.append(f"Left out: {counted(titles, 'title row')} above the table.")
    used[: table.start] = False
    lines = lines[used].set_axis(np.flatnonzero(used) + 1)
    if lines.empty:
        return lines
    if table.header:
        again = (lines["order"] == table.header[columns["order"]]) & (lines["sku"] == table.header[columns["sku"]])
        lines = _without(lines, again, "repeating the header", notes)
    lines = _without(lines, _remarks(lines), "of totals or remarks", notes)
    if len(lines) > 10 and table.sheet.delimited:
        short = np.diff(table.sheet.starts)[lines.index - 1] < table.width
        if short[-1] and short.sum() == 1:
            lines = _without(lines, pd.Series(short, lines.index), "cut short at the end of the file", notes)
    lines = with_heads(lines, notes)
    for role in "order", "sku":
        lines = _without(lines, lines[role].isin(NO_VALUE), f"with no {WORDS[role]}", notes)
    if table.sheet.delimited:
        long = lines.index.intersection(rows[places >= table.width] + 1)
        if len(long):
            raise InputError(
                f"row {long.min()} has more cells than the table's {table.width} columns; put quotes around cells that "
                "hold the separator, or give --baskets if each row is one order."
            )
    if check_lists and holds_lists(lines):
        raise InputError(
            f"{table.label(columns['sku'])} seems to list several SKUs in a cell; give --baskets to split them, or "
            "--sku-column to take each cell as one SKU."
        )
    lines = filtered(table, lines, filters, notes)
    for role in "order", "sku", "location":
        if role in lines:
            check_digits(lines[role], table.label(columns[role]), notes)
    if "location" in lines:
        lines["location"] = lines["location"].mask(lines["location"].isin(NO_VALUE), "")
    return _picked(lines, table.label(columns["quantity"]), notes) if "quantity" in lines else lines


def joined(parts: Sequence[pd.Series]) -> pd.Series:
    """Return the SKUs that several columns make together, such as `P70004/XL`. A size of `9.0` is `9`."""
    whole, *others = parts
    for part in others:
        whole = whole + ("/" + part.str.replace(r"^(\d+)[.,]0$", r"\1", regex=True)).where(part != "", "").array
    return whole


def quantities_in(cells: pd.Series, label: str, notes: list[str]) -> Floats:
    """Return each quantity, such as `1.234,5`, `2-` or `4 pcs`, as a number; NaN where a cell is none."""
    codes, texts = pd.factorize(cells)
    matches = [_QUANTITY.fullmatch(unicodedata.normalize("NFKC", text)) for text in texts]
    digits = pd.Series([match[2].strip() + (match[3] or "") if match else "" for match in matches], dtype=object)
    return (read_numbers(digits, label, notes) * np.array([_sign(text) for text in texts], dtype=float))[codes]


def _signs(cells: pd.Series) -> pd.Series:
    """Return the sign (-1, 0 or 1) of each quantity, or NaN where a cell is no number."""
    codes, texts = pd.factorize(cells)
    return pd.Series(np.array([_sign(text) for text in texts], dtype=float)[codes], index=cells.index)


def _without(lines: pd.DataFrame, unwanted: pd.Series, reason: str, notes: list[str]) -> pd.DataFrame:
    """Return the lines without the unwanted ones, and add a note that counts those and gives the reason."""
    if count := int(unwanted.sum()):
        where = f"{'first at ' if count > 1 else ''}row {unwanted.idxmax()}"
        notes.append(f"Left out: {counted(count, 'row')} {reason} ({where}).")
        return lines[~unwanted]
    return lines


def _remarks(lines: pd.DataFrame) -> pd.Series:
    """Return a mask of the rows that are totals, page footers or units. A SKU that is called Total is kept."""
    order, sku = lines["order"], lines["sku"]
    remarks = are_remarks(order)
    if (remarks & (sku != "")).mean() > 0.5 and len(lines) > 2:  # orders are named like that
        remarks &= sku == ""
    totals = sku.str.fullmatch(f"(?i:{TOTAL}):?")
    remarks |= totals & (order == "")
    if "quantity" in lines and totals.any() and totals.sum() >= max(2, order.nunique() - 1):
        remarks |= totals & (order != order.shift(-1))
    wordy = ~order.isin(NO_VALUE) & ~order.str.contains("[0-9]")
    if 0 < wordy.mean() < 0.5:
        if "quantity" in lines:
            remarks |= wordy & ~lines["quantity"].str.contains("[0-9]")
        gaps = lines.index[1:][np.diff(lines.index) > 1]
        if len(gaps) and (wordy | remarks).loc[gaps[-1] :].all():  # words set apart below the table
            remarks.loc[gaps[-1] :] = True
    return remarks


def _picked(lines: pd.DataFrame, label: str, notes: list[str]) -> pd.DataFrame:
    """Return the lines without returns and cancellations, whose quantity is zero or less."""
    signs = _signs(lines["quantity"])
    unread = signs.isna()
    if unread.any():
        words = unread & (lines["quantity"] != "")
        if words.mean() > 0.5:
            raise InputError(
                f"{label} holds {lines['quantity'][words].iloc[0][:30]!r} in row {words.idxmax()}, which is not a "
                "quantity; name the right column with --quantity-column."
            )
        notes.append(f"Taken as picked: {counted(int(unread.sum()), 'row')} with no number for a quantity.")
    lines = _without(lines, signs <= 0, "with a quantity of zero or less, such as returns", notes)
    try:
        return lines.assign(quantity=quantities_in(lines["quantity"], label, notes))
    except InputError as error:  # which lines are picks does not depend on it
        notes.append(f"The quantities are not used: {error}")
        return lines.drop(columns="quantity")


def _sign(quantity: str) -> float:
    """Return the sign (-1, 0 or 1) of a quantity such as `1.234,5`, `2-`, `(3)` or `4 pcs`; NaN if it is no number."""
    match = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", quantity))
    if not match:
        return np.nan
    if not re.search("[1-9]", match[2]):
        return 0
    return -1 if match[1] or match[4] else 1
