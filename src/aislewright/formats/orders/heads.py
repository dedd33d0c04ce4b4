"""Give each line what its order states only once, on its first row."""

import numpy as np
import pandas as pd

from aislewright.formats.cells import NO_VALUE
from aislewright.formats.columns.header import Table
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.units import counted

_FARTHEST_LINE = 100
"""After more rows than this without a line, a cell is a stray one, and belongs to no order above."""
_BY_CHANCE = 0.01


def with_heads(lines: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return the lines with `head`, the number of their order's first row, and with an order that only it names."""
    order, rows = lines["order"], lines.index.to_series()
    blank = order == ""
    orphans = blank & (lines["sku"] != "") & (~blank).cummax()
    if not _is_named_once(order, int(orphans.sum())):
        return lines.assign(head=rows.where(blank | (order != order.shift(fill_value="")), 0).cummax())
    first = ~blank | ~(rows.diff() <= _FARTHEST_LINE)
    filled = order.where(first).ffill().fillna("")
    count = int((orphans & (filled != "")).sum())
    notes.append(f"Orders are named only on their first row, so the order above goes to {counted(count, 'row')}.")
    return lines.assign(order=filled, head=rows.where(first, 0).cummax())


def _is_named_once(order: pd.Series, orphans: int) -> bool:
    """Return whether the `orphans`, the lines without an order, continue the order above rather than lack one."""
    if orphans <= len(order) / 20:
        return False
    named = ~order.isin(NO_VALUE)
    return not (named & (order == order.shift())).any() and order[named].duplicated().sum() <= orphans


def line_cells(table: Table, column: int, lines: pd.DataFrame, notes: list[str]) -> pd.Series:
    """Return each line's cell in a column: its own, or its order's if the column is filled on first rows only.

    A column with cells on other rows too belongs to the lines, and their blanks stay blank.
    """
    own = table.cells(column, lines.index)
    if "head" not in lines:
        return own
    later = lines["head"] != lines.index
    lacking = later & (own == "")
    if not lacking.any():
        return own
    above = table.cells(column, pd.Index(lines["head"])).set_axis(lines.index)
    taking = lacking & (above != "")
    if not taking.any():
        return own
    label, rows = table.label(column), counted(int(taking.sum()), "row")
    if _belongs_to_orders(lines["head"][later], (above != "")[later], (own != "")[later]):
        notes.append(f"As {label} is filled on the first row of an order, that value goes to {rows} below.")
        return own.mask(taking, above)
    if lacking.equals(later):
        sentence = (
            f"The few values in {label} are taken to hold for their own line, not for {rows} of the same orders; "
            "if they hold for whole orders, repeat them on each line."
        )
        notes.append(Assumption(sentence, "orders", Weight.GUESS))
    return own


def _belongs_to_orders(heads: pd.Series, on_head: pd.Series, on_line: pd.Series) -> bool:
    """Return whether a column describes orders, given where it is filled for each line below a first row."""
    orders = on_head.groupby(heads).agg(["first", "size"])
    share = orders["first"].mean()
    if on_line.any():
        return bool(share >= 0.9 and on_line.mean() <= 0.05)
    chance_of_first_rows = np.prod(1 / (orders["size"][orders["first"]] + 1))
    return bool(share >= 0.5 or chance_of_first_rows < _BY_CHANCE)
