"""Tell the tables of a warehouse system apart: by their headings, and by values that other tables have too."""

from collections.abc import Sequence, Set
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from aislewright.formats.columns.bins import bin_tables, columns_of, is_located
from aislewright.formats.columns.header import (
    Table,
    any_table,
    has_heading,
    matching,
    named_table,
    role_of,
    table_naming,
)
from aislewright.formats.columns.names import rank
from aislewright.formats.orders.stock import side_by_side
from aislewright.formats.tables import Sheet, read_sheets
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike
from aislewright.model.headings import Heading, headings_of

BINS, ORDERS, STOCK, ITEMS, TASKS = KINDS = ("bins", "orders", "stock", "items", "tasks")
_SAMPLE, _MOSTLY = 3000, 0.5


class Recognised(NamedTuple):
    """What one sheet holds."""

    kinds: tuple[str, ...]
    """What it is, and then what it can also stand in for. There are none if it is not recognised."""
    table: Table
    """With the headings that were given or found for its first kind."""
    found: tuple[Heading, ...] = ()
    """The headings that its values have shown."""
    cure: str = ""
    """What would make it recognisable."""

    @property
    def kind(self) -> str:
        """What it is, or an empty text."""
        return self.kinds[0] if self.kinds else ""

    def values(self, role: str) -> set[str]:
        """Return the distinct cells of the column with a role, in capitals; none if there is no such column."""
        try:
            is_a_master = role == "location" and self.kind == BINS
            column = columns_of(self.table, []).get("name") if is_a_master else self.table.column_for(role)
        except InputError:  # reading the table says what is wrong with it
            return set()
        return set() if column is None else set(self.table.cells(column, self.table.body(column)).str.upper().unique())


class Known(NamedTuple):
    """The names that some of a site's tables have, in capitals."""

    bins: Set[str] = frozenset()
    skus: Set[str] = frozenset()


def recognised(sheet: Sheet, headings: tuple[Heading, ...] = ()) -> Recognised:
    """Return what a sheet holds, as its headings say. Those that the user names count where the sheet has them."""
    own = {
        kind: tuple(
            one for one in headings_of(kind, headings) if not one.text.isdecimal() and has_heading([sheet], one.text)
        )
        for kind in KINDS
    }
    orders = named_table(sheet, {role_of(one): one.text for one in own[ORDERS]})
    moves = table_naming(sheet, "from", "to", chosen=own[TASKS])
    held = table_naming(sheet, "location", chosen=own[STOCK])
    if moves and not (orders and _all_go_to_few(moves)):
        return Recognised((TASKS,), moves)
    if orders and not own[ORDERS] and _are_receipts(orders):
        return Recognised((TASKS,), orders)
    if orders and not (held and _is_stock_with_documents(held, own[ORDERS])):
        return Recognised((ORDERS, BINS) if is_located(orders) else (ORDERS,), replace(orders, chosen=own[ORDERS]))
    if held and (held.columns_for("sku") or side_by_side(held)):
        return _with_skus_in_bins(held)
    bins = next(iter(bin_tables([sheet], own[BINS])), None)
    if (skus := table_naming(sheet, "sku", chosen=own[ITEMS])) and not (bins and bins.columns_for("aisle")):
        return _with_skus(skus)
    if bins and _repeats_its_bins(bins):
        return Recognised((), bins, cure="if it lists picks, give --column orders.order=HEADING and orders.sku=HEADING")
    if bins and not any(rank(name, "on hand") is not None for name in bins.header):
        return Recognised((BINS,), bins)
    if bins:
        return Recognised((), bins, cure="if it is a stock list, give --column stock.sku=HEADING")
    return Recognised((), any_table(sheet))


def by_its_values(one: Recognised, known: Known, headings: tuple[Heading, ...]) -> Recognised:
    """Return what a sheet holds, with columns of unknown headings whose values are known bins or SKUs."""
    table, found = one.table, dict[str, list[str]]()
    if not table.header or one.kind == TASKS:
        return one
    for field, role, names in ("bin", "location", known.bins), ("sku", "sku", known.skus):
        if not (table.columns_for(role) or table.is_chosen(role) or (role == "sku" and side_by_side(table))):
            found[field] = [table.header[column] for column in range(table.width) if _has_mostly(table, column, names)]
    bins, skus = (found.get(field, []) for field in ("bin", "sku"))
    if len(bins) > 1 and (skus or table.columns_for("sku")) and one.kind != ORDERS:
        tried = [
            (
                Heading(TASKS, "from", bins[0]),
                Heading(TASKS, "to", bins[1]),
                *(Heading(TASKS, "sku", text) for text in skus[:1]),
            )
        ]
    else:
        told = [(field, texts[0]) for field, texts in found.items() if texts]
        tried = [tuple(Heading(kind, *pair) for pair in told) for kind in (ORDERS, STOCK) if told]
    for more in tried:
        if (other := recognised(table.sheet, (*headings, *more))).kind == more[0].table:
            return other._replace(found=more)
    return one


def _has_mostly(table: Table, column: int, names: Set[str]) -> bool:
    """Return whether most of the distinct values of a column with a heading of its own are among some names."""
    if not names or len(matching(table.header, table.header[column])) != 1 or not table.header[column]:
        return False
    values = set(_sample(table, column).str.upper()) - {""}
    are_small_numbers = all(value.isdecimal() and len(value) < 4 for value in values)
    return len(values & names) > _MOSTLY * len(values) and not are_small_numbers


def _sample(table: Table, column: int) -> pd.Series:
    return table.cells(column, pd.RangeIndex(table.start + 1, min(table.start + _SAMPLE, len(table.sheet)) + 1))


def _all_go_to_few(moves: Table) -> bool:
    """Return whether moves end in few places, as picks do at their packing desks."""
    sources, targets = (_sample(moves, moves.columns_for(role)[0]).nunique() for role in ("from", "to"))
    return targets < sources / 5


def _repeats_its_bins(table: Table) -> bool:
    """Return whether a table names its bins again and again, as no location master does."""
    with suppress(InputError):  # reading the table says what is wrong with it
        if (column := columns_of(table, []).get("name")) is not None and not is_located(table):
            return bool(_sample(table, column).duplicated().mean() > 0.3)
    return False


def _are_receipts(table: Table) -> bool:
    """Return whether lines have a supplier, and no order but a delivery or some other document."""
    return bool(table.columns_for("supplier")) and not table.surely_names("order")


def _is_stock_with_documents(table: Table, chosen: Sequence[Heading]) -> bool:
    """Return whether a table has stock on hand, and no order but a receipt or some other document."""
    has_orders = chosen or table.surely_names("order")
    return not has_orders and table.surely_names("on hand")


def _with_skus_in_bins(table: Table) -> Recognised:
    """Return the kind of a table with bins and SKUs and no orders."""
    has_amounts = table.surely_names("on hand")
    if table.columns_for("movement") and not has_amounts:
        return Recognised((TASKS,), table)
    if skus := table.columns_for("sku"):
        pairs = pd.DataFrame(
            {
                role: _sample(table, column)
                for role, column in (("bin", table.columns_for("location")[0]), ("sku", skus[0]))
            }
        )
        is_a_log = pairs.duplicated().mean() > _MOSTLY or table.surely_names("date")
        is_a_log |= pairs.duplicated().mean() > 0.2 and bool(table.columns_for("date"))
        if is_a_log and not has_amounts:
            return Recognised((), table, cure="if it lists picks, give --column orders.order=HEADING")
        if len(table.columns_for("item fact")) > 2 and not table.columns_for("on hand") and pairs["sku"].is_unique:
            return Recognised((ITEMS, STOCK), table)
    is_a_master = is_located(table) or (table.columns_for("aisle") and table.columns_for("bay"))
    return Recognised((STOCK, BINS) if is_a_master else (STOCK,), table)


def _with_skus(table: Table) -> Recognised:
    """Return the kind of a table with SKUs, and with neither orders nor bins."""
    skus = _sample(table, table.columns_for("sku")[0])
    if skus.duplicated().mean() < 0.1 and (table.columns_for("item fact") or table.chosen):
        return Recognised((ITEMS,), table)
    if table.columns_for("date") and (table.columns_for("movement") or table.columns_for("bin type")):
        return Recognised((TASKS,), table)
    return Recognised((), table, cure="give --column orders.order=HEADING for picks, or stock.bin=HEADING for stock")


def kinds_of(path: PathLike) -> list[str]:
    """Return what a table can be read as, in the order of `KINDS`. One that is not recognised is taken for orders."""
    kinds = {kind for sheet in read_sheets(path)[0] for kind in recognised(sheet).kinds}
    return [kind for kind in KINDS if kind in kinds] or [ORDERS]
