"""What the page can say of a warehouse system's files: the columns of the orders, the stock list, and the bin list."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from aislewright.model.errors import InputError
from aislewright.model.settings import COLUMNS
from aislewright.studio.inputs import Orders
from aislewright.studio.workbench import Workbench

_COLUMNS = tuple(setting.name for setting in COLUMNS if setting.name != "baskets")
_SEVERAL = {"sku_column": " + ", "where": "; "}
"""What parts the values of an option that repeats, in its one field."""


def column_options(fields: Mapping[str, str]) -> dict[str, Any]:
    """Return the options of `read_orders` that a form's fields give."""
    options: dict[str, Any] = {name: fields[name].strip() for name in _COLUMNS if fields.get(name, "").strip()}
    for name, mark in _SEVERAL.items():
        if mark.strip() in options.get(name, ""):
            options[name] = tuple(filter(None, map(str.strip, options[name].split(mark.strip()))))
    return options | ({"baskets": True} if fields.get("baskets") else {})


def column_fields(orders: Orders) -> dict[str, Any]:
    """Return the form's fields for the options that some orders were read with."""
    options = orders.named_options
    return {name: _SEVERAL[name].join(own) if isinstance(own, tuple) else own for name, own in options.items()}


def set_columns(bench: Workbench, **fields: str) -> None:
    """Read the orders again, from other columns."""
    file, options = bench.orders.file, bench.orders.options
    if file is None:
        raise InputError("The orders are generated, and have no columns; open an order file first.")
    bench.take(Orders.read(file, column_options(fields) | ({"stock": options["stock"]} if "stock" in options else {})))


def use_stock(bench: Workbench, stock: Path | None) -> None:
    """Read or generate the orders again, with a stock list or without."""
    orders = bench.orders
    options = {name: value for name, value in orders.options.items() if name not in ("stock", "skus")}
    options |= {"stock": str(stock)} if stock else {}
    bench.take(Orders.read(orders.file, options) if orders.file else Orders(options))


def drop_stock(bench: Workbench) -> None:
    """Go on without the stock list."""
    use_stock(bench, None)


def use_bins(bench: Workbench, bins: Path) -> None:
    """Name the drawing's bays from a bin list."""
    bench.change(lambda draft: draft.on(draft.plan.reread(bins=str(bins)), keep_layout=False))
