"""Tell the tables of a warehouse system apart by their columns."""

from aislewright.formats.bins import bin_tables
from aislewright.formats.orders.header import named_table, table_naming
from aislewright.formats.orders.stock import side_by_side
from aislewright.formats.tables import read_sheets
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike


def kinds_of(path: PathLike) -> list[str]:
    """Return what a table can be read as: `bins`, `orders`, `stock`, or `bins` and one of the others.

    One without a column for the bin is taken for orders.
    """
    sheets = read_sheets(path)[0]
    listed = bin_tables(sheets)[1]
    located = ["bins"] if listed and (listed[0].columns_for("x") or listed[0].columns_for("point")) else []
    if not listed or any(named_table(sheet, {}) for sheet in sheets):
        return [*located, "orders"]
    if side_by_side(listed[0]) or any(table_naming(sheet, "location", "sku") for sheet in sheets):
        return [*located, "stock"]
    return ["bins"]


def names_orders(path: PathLike) -> bool:
    """Return whether a table has headings for an order and a SKU. Any other is only guessed to hold orders."""
    try:
        return any(named_table(sheet, {}) for sheet in read_sheets(path)[0])
    except InputError:
        return False
