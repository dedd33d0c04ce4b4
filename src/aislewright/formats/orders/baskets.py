"""Sheets with one order a row."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from aislewright.formats.columns.header import HEAD, Table, named_table
from aislewright.formats.columns.names import are_remarks, is_known, is_nth_sku, rank
from aislewright.formats.tables import Sheet
from aislewright.model.errors import InputError
from aislewright.model.units import counted

_LIST = r"\s*[,;|]\s*"


def looks_like_baskets(sheet: Sheet) -> bool:
    """Return whether a sheet has columns such as `Item 1` and `Item 2`, or ragged rows whose values change columns."""
    head = sheet.rows(HEAD)
    rows = [row for row in head[_below_titles(head) :] if any(row)]
    if not rows or any(map(is_known, rows[0])):
        return bool(rows) and _is_wide_header(rows[0], rows[1:])
    baskets = [[cell for cell in row if cell] for row in rows]
    gaps = any(row[: len(basket)] != basket for row, basket in zip(rows, baskets, strict=True))
    sizes = Counter(map(len, baskets))
    ragged = max(sizes.values()) < 0.7 * len(rows) and max(sizes) > 2
    repeats = sum(len(set(basket)) < len(basket) for basket in baskets) > len(rows) / 5
    return _is_wide_header(rows[0], rows[1:]) or (ragged and not gaps and not repeats and _mixed(baskets))


def holds_lists(lines: pd.DataFrame) -> bool:
    """Return whether the SKU column has cells such as `A;B;C`, one for each order."""
    head = lines.head(HEAD)
    splits = ((cell, re.split(_LIST, cell)) for cell in head["sku"])
    lists = [parts if all(parts) else [cell] for cell, parts in splits]
    return head["order"].is_unique and sum(len(skus) > 1 for skus in lists) > len(lists) / 4 and _mixed(lists)


def basket_lines(sheet: Sheet, chosen: Mapping[str, str], notes: list[str]) -> pd.DataFrame:
    """Return the columns `order` and `sku`, with a line for each SKU in each row, indexed by row number."""
    rows, places = sheet.filled()
    cells = pd.Series(sheet.cells.take(sheet.starts[rows] + places).to_pandas().array, index=rows + 1)
    first = _below_titles(sheet.rows(int(rows[0]) + HEAD))
    table = named_table(sheet, chosen) or _table(sheet, first, int(places.max()) + 1, chosen)
    labels = cells[(places == 0) & ~cells.duplicated(keep=False)]
    remarks = cells.index.isin(labels.index[are_remarks(labels)]) & (rows >= table.start)
    if skipped := len(np.unique(rows[remarks | (rows < table.start - bool(table.header))])):
        notes.append(f"Left out: {counted(skipped, 'row')} of titles, totals or remarks.")
    kept = (rows >= table.start) & ~remarks
    cells, places = cells[kept], places[kept]
    order = _order_column(table, chosen, cells, places)
    listed = [n for n, name in enumerate(table.header) if n != order and rank(name, "sku") is not None]
    numbered = [n for n, name in enumerate(table.header) if is_nth_sku(name)]
    if "sku" in chosen:
        listed, numbered = [table.chosen_column("--sku-column", chosen["sku"])], []
    if numbered:
        skus = cells[np.isin(places, numbered) | (places >= table.width)]
    elif listed:
        skus = cells[(places == listed[0]) | ((places >= table.width) & (listed[0] == table.width - 1))]
        skus = skus.str.split(_LIST, regex=True).explode().loc[lambda parts: parts != ""]
    else:
        skus = cells[places != order]
    names = pd.Series(np.arange(1, len(sheet) + 1)).astype(str).radd(f"{sheet.name} " if sheet.name else "")
    if order is not None:
        names = sheet.column(order).where(lambda given: given != "", "row " + names)
    lines = pd.DataFrame({"order": names.take(skus.index - 1).array, "sku": skus.array}, index=skus.index)
    if len(lines) > 20 and lines.head(100_000).duplicated().mean() > 0.4:
        raise InputError(
            "the rows repeat their own values too often to be baskets of SKUs; list each order's SKUs by name, or "
            "give --order-column and --sku-column without --baskets."
        )
    naming = "named by its row number" if order is None else f"named in {table.label(order)}"
    notes.append(f"Each row{' below the header' if table.header else ''} is one order, {naming}.")
    return lines


def _below_titles(rows: list[list[str]]) -> int:
    """Return the index of the first row that is neither blank nor a title.

    Titles are a few lines, set apart, that share no value with the rest.
    """
    used = [number for number, row in enumerate(rows) if any(row)]
    gaps = [place for place in range(1, len(used)) if used[place] > used[place - 1] + 1]
    if gaps and gaps[0] <= min(5, len(used) / 2) and len(gaps) <= 2:
        above, below = ({cell for n in part for cell in rows[n]} for part in (used[: gaps[0]], used[gaps[0] :]))
        if above & below <= {""}:
            return used[gaps[0]]
    return used[0] if used else 0


def _mixed(baskets: Sequence[Sequence[str]]) -> bool:
    """Return whether values that come first in a row also come later in others, as in baskets but not in tables."""
    firsts, later = {basket[0] for basket in baskets}, {sku for basket in baskets for sku in basket[1:]}
    return len(firsts & later) >= len(firsts) / 4


def _is_wide_header(top: list[str], below: list[list[str]]) -> bool:
    """Return whether a row reads `Item 1, Item 2`, and these are not SKUs like those below."""
    return sum(map(is_nth_sku, top)) > 1 and not any(is_nth_sku(cell) for row in below[:20] for cell in row)


def _table(sheet: Sheet, first: int, width: int, chosen: Mapping[str, str]) -> Table:
    """Return the table that starts at row `first`, with that row as its header if it looks like one."""
    top, *below = sheet.rows(first + HEAD)[first:]
    named = any(name in top for name in chosen.values() if not name.isdecimal())
    if named or _is_wide_header(top, below) or (is_known(top[0]) and not any(top[0] in row for row in below)):
        return Table(sheet, first + 1, len(top), tuple(top))
    return Table(sheet, first, width)


def _order_column(table: Table, chosen: Mapping[str, str], cells: pd.Series, places: np.ndarray) -> int | None:
    """Return the index of the column that names the orders, or None."""
    if "order" in chosen:
        return table.chosen_column("--order-column", chosen["order"])
    if table.header:
        return next((n for n, name in enumerate(table.header) if rank(name, "order") is not None), None)
    firsts, later = cells[places == 0], cells[places > 0]
    if len(firsts) < 2 or not firsts.is_unique or cells.index.drop_duplicates(keep=False).size:
        return None
    numbers = pd.to_numeric(firsts.str.extract(r"(\d{1,15})$")[0]).to_numpy(dtype=float, na_value=np.nan)
    counting = (np.diff(numbers) == 1).all()
    apart = not firsts.isin(later).any() and not later.is_unique
    return 0 if (counting and len(firsts) > 5) or (apart and (counting or len(firsts) > 5)) else None
