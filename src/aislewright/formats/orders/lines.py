"""Take the order lines from a table, and account for every row that is not one."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd

from aislewright.formats.orders.baskets import holds_lists
from aislewright.formats.orders.header import Table
from aislewright.formats.orders.names import TOTAL
from aislewright.model.errors import InputError
from aislewright.model.units import counted

_NO_VALUE = r"#(?:N/A|NV|REF!|VALUE!|NAME\?|DIV/0!)|NULL|\\N"
_REMARK = (
    r".*:|(?:page|seite|printed|generated|exported|created|end of|report|source|rows|records|count)(?:[ :].*)?"
    rf"|(?:{TOTAL})(?:[ :].*)?|.* (?:{TOTAL})|\(?\d+ (?:rows?|records?|lines)\b.*|[-=_*]{{2,}}"
)
_QUANTITY = re.compile(r"([-−–(]?)\+?\s*([.,]?\d[\d.,'’ ]*)(?:[eE][-+]?\d+)?(-?)\)?\s*[^\d]{0,12}")


def order_lines(table: Table, columns: Mapping[str, int], check_lists: bool, notes: list[str]) -> pd.DataFrame:
    """The rows that are picks, with a column for each role, indexed by row number."""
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
    lines = _fill_down(lines, notes)
    for role, word in ("order", "order"), ("sku", "SKU"):
        lines = _without(lines, lines[role].str.fullmatch(f"(?:{_NO_VALUE})?"), f"with no {word}", notes)
    if table.sheet.delimited and len(long := lines.index.intersection(rows[places >= table.width] + 1)):
        raise InputError(
            f"row {long.min()} has more cells than the table's {table.width} columns; put quotes around cells that "
            "hold the separator, or give --baskets if each row is one order."
        )
    if check_lists and holds_lists(lines):
        raise InputError(
            f"{table.label(columns['sku'])} seems to list several SKUs in a cell; give --baskets to split them, or "
            "--sku-column to take each cell as one SKU."
        )
    return _picked(lines, table.label(columns["quantity"]), notes) if "quantity" in lines else lines


def _without(lines: pd.DataFrame, unwanted: pd.Series, reason: str, notes: list[str]) -> pd.DataFrame:
    if count := int(unwanted.sum()):
        where = f"{'first at ' if count > 1 else ''}row {unwanted.idxmax()}"
        notes.append(f"Left out: {counted(count, 'row')} {reason} ({where}).")
        return lines[~unwanted]
    return lines


def _remarks(lines: pd.DataFrame) -> pd.Series:
    """Which rows are totals, page footers or a row of units. A SKU may well be called Total."""
    order, sku = lines["order"], lines["sku"]
    remarks = order.str.fullmatch(f"(?i:{_REMARK})")
    if (remarks & (sku != "")).mean() > 0.5 and len(lines) > 2:  # orders are named like that
        remarks &= sku == ""
    totals = sku.str.fullmatch(f"(?i:{TOTAL}):?")
    remarks |= totals & (order == "")
    if "quantity" in lines:
        if totals.sum() >= max(2, order.nunique() - 1):
            remarks |= totals & (order != order.shift(-1))
        wordy = (order != "") & ~order.str.contains("[0-9]")
        if wordy.mean() < 0.5:
            remarks |= wordy & ~lines["quantity"].str.contains("[0-9]")
    return remarks


def _fill_down(lines: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Name the order on every line, where a report or merged cells name it only on the first."""
    order = lines["order"]
    blank = order == ""
    orphans = int((blank & (lines["sku"] != "")).sum())
    if orphans <= len(lines) / 20 or blank.iloc[0] or (~blank & (order == order.shift())).any():
        return lines
    notes.append(f"Orders are named only on their first row, so the order above goes to {counted(orphans, 'row')}.")
    return lines.assign(order=order.mask(blank).ffill())


def _picked(lines: pd.DataFrame, label: str, notes: list[str]) -> pd.DataFrame:
    """The lines that are not returns or cancellations."""
    codes, texts = pd.factorize(lines["quantity"])
    signs = pd.Series(np.array([_sign(text) for text in texts])[codes], index=lines.index)
    if (unread := signs.isna()).any():
        words = unread & (lines["quantity"] != "")
        if words.mean() > 0.5:
            raise InputError(
                f"{label} holds {lines['quantity'][words].iloc[0][:30]!r} in row {words.idxmax()}, which is not a "
                "quantity; name the right column with --quantity-column."
            )
        notes.append(f"Taken as picked: {counted(int(unread.sum()), 'row')} with no number for a quantity.")
    return _without(lines, signs <= 0, "with a quantity of zero or less, such as returns", notes)


def _sign(quantity: str) -> float:
    """The sign of `1.234,5`, `2-`, `(3)` or `4 pcs`. Only the sign matters, so the decimal mark does not."""
    match = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", quantity))
    if not match:
        return np.nan
    return bool(re.search("[1-9]", match[2])) * (-1 if match[1] or match[3] else 1)
