"""An inventory as the tables that are written. Each reads back as the same stock."""

import csv
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats
from aislewright.model.inventory import Inventory
from aislewright.model.skus import ANY_LEVEL

SKU_COUNT = "sku_count"
"""The column that says how many SKUs the cells of a row list, where a table has one row for each bin."""


def stock_table(stock: Inventory) -> pd.DataFrame:
    """Return a row for each SKU in each bin: `bin`, `sku` and `quantity`, and a column for each rule in use."""
    table = pd.DataFrame({"bin": stock.bins, "sku": stock.skus, "quantity": quantity_cells(stock.quantities)})
    if stock.pinned.any():
        table["pinned"] = np.where(stock.pinned, "yes", "")
    if stock.rack_types.any():
        table["rack_type"] = stock.rack_types
    if (limited := stock.highest_levels < ANY_LEVEL).any():
        table["highest_level"] = np.where(limited, stock.highest_levels.astype(object), "")
    return table


def quantity_cells(quantities: Floats) -> Any:
    """Return quantities to write: whole ones without decimals, and none in a form that looks like thousands."""
    if (quantities == quantities.round()).all():
        return quantities.astype(np.int64)
    texts = [np.format_float_positional(value, 9, trim="-") for value in quantities]
    return np.array([f"{text}0" if text[-4:-3] == "." else text for text in texts], dtype=object)


def stock_by_bin(stock: Inventory) -> pd.DataFrame:
    """Return the columns of `stock_table` with one row for each bin, whose name is the index.

    The cells of a shared bin list a value for each of its SKUs, parted by spaces, and `SKU_COUNT` says how many.
    """
    table = stock_table(stock).set_index("bin").astype(object)
    is_shared = table.index.duplicated(keep=False)
    if not is_shared.any():
        return table
    groups = table[is_shared].groupby(level=0, sort=False)
    shared = groups.agg(_listed).assign(**{SKU_COUNT: groups.size()})
    return pd.concat([table[~is_shared].assign(**{SKU_COUNT: 1}), shared]).astype(object)


def _listed(values: Iterable[Any]) -> str:
    """Return values as one cell. An empty one, or one with a space in it, is in quotes."""
    texts = [str(value) for value in values]
    if not any(texts):
        return ""
    return " ".join(
        text if re.fullmatch(r'[^\s"]+', text) else '"{}"'.format(text.replace('"', '""')) for text in texts
    )


def values_in(cell: str, count: int) -> list[str] | None:
    """Return the values that a cell of a shared bin lists; None if it does not list so many."""
    values = (
        next(csv.reader([" ".join(cell.splitlines())], delimiter=" ", skipinitialspace=True)) if cell else [""] * count
    )
    return values if len(values) == count else None
