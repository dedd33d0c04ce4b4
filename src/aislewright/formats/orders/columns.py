"""Decide which columns hold the order, the SKU, the quantity and the location."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from aislewright.formats.columns.header import Table
from aislewright.formats.columns.names import ROLES, rank
from aislewright.model.errors import InputError

WORDS = {"order": "order", "sku": "SKU", "quantity": "quantity", "location": "location"}
_SAMPLE = 20_000


def choose_columns(table: Table, chosen: Mapping[str, str], notes: list[str]) -> dict[str, int]:
    """Return the column index of each role in the table: the user's choice, or else a guess that leaves no doubt."""
    columns = {role: table.chosen_column(f"--{role}-column", name) for role, name in chosen.items() if name}
    if len(set(columns.values())) < len(columns):
        flags = " and ".join(f"--{role}-column" for role in columns)
        raise InputError(f"one column is given two roles; give {flags} a column each.")
    if table.header:
        for role in ROLES:
            if role not in chosen and (column := _by_name(table, role, columns, notes)) is not None:
                columns[role] = column
    elif table.sheet.filled()[1].max() == 1:
        if not columns:
            _check_pairs(table)
        free = iter(sorted({0, 1} - set(columns.values())))
        columns |= dict(zip((role for role in ("order", "sku") if role not in columns), free, strict=False))
    if missing := [WORDS[role] for role in ("order", "sku") if role not in columns]:
        raise InputError(
            f"cannot tell which column holds the {' and which the '.join(missing)} ({table.listing()}); give "
            "--order-column and --sku-column a name or number, or --baskets if each row is one order."
        )
    used = ", ".join(f"the {WORDS[role]} from {table.label(columns[role])}" for role in ROLES if role in columns)
    notes.append(f"Each row is an order line, with {used}{'' if table.header else '; there is no header'}.")
    return columns


def _values(table: Table, column: int) -> pd.Series:
    """Return a column's cells below the header."""
    return table.sheet.column(column).iloc[table.start :]


def _by_name(table: Table, role: str, taken: Mapping[str, int], notes: list[str]) -> int | None:
    """Return the index of the column with the surest name for a role, among those whose cells suit it; or None."""
    ranks = {n: r for n, name in enumerate(table.header) if (r := rank(name, role)) is not None}
    values = {n: _values(table, n) for n in sorted(ranks, key=ranks.__getitem__) if n not in taken.values()}
    if role == "quantity":
        values = {n: cells for n, cells in values.items() if cells.str.contains("[0-9]").any()}
    elif role == "location" or len(values) > 1:
        values = {n: cells for n, cells in values.items() if (cells != "").any()}
    if role == "sku" and "order" in taken:
        orders, enough = _values(table, taken["order"]), 1 if len(values) > 1 else 5
        values = {n: cells for n, cells in values.items() if not _counts_lines(table.header[n], cells, orders, enough)}
    if not values:
        return None
    if role == "order" and (tour := pick_list_beside_orders(table)) in values and len(values) > 1:
        del values[tour]
    best, *others = values
    for other in others:
        if role in {"order", "sku"} and ranks[other] == ranks[best] and not _alike(values[best], values[other]):
            raise InputError(
                f"{table.label(best)} and {table.label(other)} could each hold the {WORDS[role]}; choose with "
                "--order-column and --sku-column."
            )
        notes.append(
            f"The {WORDS[role]} could also be in {table.label(other)}; choose it with --{role}-column {other + 1}."
        )
    return best


def pick_list_beside_orders(table: Table) -> int:
    """Return the column of the pick lists, if another has orders that those join or divide; and otherwise -1."""
    orders = [column for column in table.columns_for("order") if rank(table.header[column], "order") == 0]
    lists = [column for column in orders if rank(table.header[column], "tour") is not None]
    if len(orders) != 2 or len(lists) != 1:
        return -1
    return -1 if _alike(*(_values(table, column) for column in orders)) else lists[0]


def _alike(one: pd.Series, other: pd.Series) -> bool:
    """Return whether two columns group the rows in the same way."""
    return np.array_equal(pd.factorize(one)[0], pd.factorize(other)[0])


def _counts_lines(name: str, cells: pd.Series, orders: pd.Series, enough: int) -> bool:
    """Return whether a column such as `Item` numbers the lines of each order: 1, 2, 3 or 10, 20, 30."""
    cells, orders = cells.iloc[:_SAMPLE], orders.iloc[:_SAMPLE]
    if rank(name, "sku") == 0 or not cells.str.fullmatch(r"\d{0,6}").mean() > 0.9:
        return False
    count = orders[cells != ""].nunique()
    return count >= enough and orders[cells.str.fullmatch("0*10?")].nunique() > 0.9 * count


def _check_pairs(table: Table) -> None:
    """Raise InputError unless two columns without a header look like order and SKU, in that order."""
    first, second = (cells[cells != ""].to_numpy() for cells in (_values(table, 0), _values(table, 1)))
    runs = [float(np.mean(cells[1:] == cells[:-1])) if len(cells) > 20 else np.nan for cells in (first, second)]
    if runs[1] > runs[0] + 0.2 or (runs[0] == 0 and len(set(first)) == len(first)):
        raise InputError(
            "there is no header, and the first column does not look like orders; give --order-column and "
            "--sku-column a number, or --baskets if each row is one order."
        )
