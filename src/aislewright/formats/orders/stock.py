"""Read a stock list: a row for each SKU in each bin, or a row for each bin with its SKUs side by side."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from aislewright.formats.cells import NO_VALUE
from aislewright.formats.columns.bins import column_like_bins
from aislewright.formats.columns.header import Table, lack_of_bins, matching, meant_by, table_naming
from aislewright.formats.columns.names import are_remarks, is_nth_sku, plain, rank
from aislewright.formats.orders.filters import Filter, filtered
from aislewright.formats.orders.lines import joined, quantities_in
from aislewright.formats.orders.rounding import check_digits
from aislewright.formats.several import TableFile, about_file, notes_of, read_files, without_repeats
from aislewright.formats.stock_lists import SKU_COUNT, values_in
from aislewright.formats.tables import Sheet
from aislewright.model.assumptions import Assumption, Weight, assumptions_on
from aislewright.model.demand import DEFAULT_LISTS, DEFAULT_SKEW, Demand, generate_orders
from aislewright.model.errors import InputError
from aislewright.model.files import Files, about, paths_of
from aislewright.model.headings import AnyHeadings, Heading, headings_of, parse_headings
from aislewright.model.inventory import Inventory
from aislewright.model.skus import ANY_LEVEL
from aislewright.model.units import counted

_YES = {
    "1", "10", "x", "y", "yes", "true", "t", "j", "ja", "wahr", "oui", "vrai", "si", "sim", "evet", "pinned", "fixed",
}  # fmt: skip
_NO = {"", "0", "00", "n", "no", "false", "f", "nein", "falsch", "non", "faux", "nao", "nee", "hayir"}
_CODE_AND_NUMBER = r"^(.+?)\s*[;|:]\s*(\d+(?:[.,]\d+)?)$"
_LETTER_O_FOR_ZERO = r"[\d.,]+[Oo]+"
_MOST_IN_A_BIN, _MOST_ON_HAND = 10_000, 1e15
_ROLES = {
    "location": "bin",
    "on hand": "quantity",
    "pinned": "pin",
    "rack type": "rack type",
    "highest": "highest level",
}


def read_stock(
    path: Files,
    *,
    lists: int = DEFAULT_LISTS,
    list_size: int | None = None,
    skew: str = DEFAULT_SKEW,
    seed: int = 0,
    sku_column: str | int | Sequence[str | int] = (),
    columns: AnyHeadings = (),
) -> Demand:
    """Return generated lists of the SKUs in a stock list, for a site whose orders are not to be had.

    Which SKUs are popular is drawn at random. The options are those of `generate_orders` and of `read_orders`.
    """
    named = [str(name) for name in ([sku_column] if isinstance(sku_column, str | int) else sku_column)]
    chosen = parse_headings([*(f"stock.sku={name}" for name in named[:1]), *parse_headings(columns)])
    stock, notes = _read(path, (), named, (), headings_of("stock", chosen))
    skus = np.random.default_rng([seed, 8]).permutation(pd.unique(stock.skus))
    drawn = generate_orders(len(skus), lists, list_size, skew, seed)
    sentence = "With no orders, its SKUs are popular at random, so today's slotting is not judged; see --orders."
    notes.append(Assumption(sentence, "orders", Weight.GUESS, ["orders"]))
    orders = replace(drawn, skus=list(skus), popularity=np.bincount(drawn.picks, minlength=len(skus)).astype(float))
    return _with_stock(replace(orders, generated=False, stock_only=True), stock, path, notes)


def stocked(
    demand: Demand, path: Files, sku_columns: Sequence[str], filters: Sequence[Filter], chosen: tuple[Heading, ...]
) -> Demand:
    """Return the demand with a stock list. The orders' `sku_columns` and `filters` apply if it has those columns."""
    stock, notes = _read(path, demand.skus, sku_columns, filters, chosen)
    if lacking := sorted(set(demand.skus) - set(stock.skus)):
        notes.append(f"It lacks {counted(len(lacking), 'ordered SKU')}, such as {lacking[0]!r}.")
    return _with_stock(demand, stock, path, notes)


def _with_stock(demand: Demand, stock: Inventory, path: Files, notes: list[str]) -> Demand:
    first = dict(zip(stock.skus[::-1], stock.bins[::-1], strict=True))
    if demand.bins is None and len(first) < len(stock.skus):
        notes.append("A SKU that lies in several bins is picked from the lowest, and of those the nearest.")
    present = {sku: first[sku] for sku in demand.skus if sku in first} | dict(demand.present)
    told = assumptions_on("stock", notes, "Stock list: ")
    return replace(
        demand,
        stock=stock,
        other_sources=(*demand.other_sources, *map(str, paths_of(path))),
        present=present,
        assumptions=(*demand.assumptions, *told),
    )


def _read(
    path: Files,
    ordered: Sequence[str],
    sku_columns: Sequence[str],
    filters: Sequence[Filter],
    chosen: tuple[Heading, ...],
) -> tuple[Inventory, list[str]]:
    """Return (a stock list with its SKUs spelled as any `ordered` ones are, notes on how it was read)."""
    files = read_files(path, chosen, lambda name: any(rank(name, role) is not None for role in ("sku", *_ROLES)))
    parts = []
    for file in files:
        with about_file(file):
            tables = _tables(file, sku_columns)
            parts.append(pd.concat([_holdings(table, ordered, sku_columns, filters, file.notes) for table in tables]))
            if parts[-1].empty:
                raise InputError("it has no SKUs; export it again with a row for each SKU in each bin.")
    held, notes = pd.concat(without_repeats(files, parts)), notes_of(files)
    with about(files[0].path):
        stock = _in_stock(held.assign(sku=_as_ordered(held["sku"], ordered, notes)), notes)
    skus, bins = stock.skus, stock.bins
    idle = f"; {len(set(skus) - set(ordered)):,} of the SKUs were not ordered" if len(ordered) else ""
    notes.append(f"It has {counted(len(set(skus)), 'SKU')} in {counted(len(set(bins)), 'bin')}{idle}.")
    return stock, notes


def _tables(file: TableFile, sku_columns: Sequence[str]) -> list[Table]:
    """Return a file's table of stock, and any others with the same header. Sheets of orders or bins come last."""

    def unlikeness(table: Table) -> tuple[bool, bool]:
        has_skus = (
            table.columns_for("sku") or side_by_side(table) or any(matching(table.header, one) for one in sku_columns)
        )
        return not has_skus, bool(table.columns_for("order") or table.columns_for("to"))

    sheets = meant_by(file.chosen, file.sheets)
    tables = [table for sheet in sheets if (table := table_naming(sheet, "location", chosen=file.chosen))]
    tables = tables or [table for sheet in sheets if (table := _with_bins_by_their_look(sheet, file))]
    if not tables:
        raise InputError(
            f"{lack_of_bins(file.sheets)}; give a stock list with the columns SKU and Bin, or name one with "
            "--column stock.bin=HEADING."
        )
    likeliest = min(tables, key=unlikeness)
    same = [table for table in tables if table.header == likeliest.header]
    if len(same) < len(file.sheets):
        file.notes.append(f"It is read from {', '.join(repr(table.sheet.name) for table in same)} only.")
    return same


def _with_bins_by_their_look(sheet: Sheet, file: TableFile) -> Table | None:
    """Return a table of SKUs in which the values of another column look like the names of bins; or None."""
    table = table_naming(sheet, "sku", chosen=file.chosen)
    if table is None or (column := column_like_bins(table, skip=table.columns_for("sku"))) is None:
        return None
    file.notes.append(f"The values in {table.label(column)} are taken for bins; see --column stock.bin=HEADING.")
    return replace(table, chosen=(*table.chosen, Heading("stock", "bin", str(column + 1))))


def _holdings(
    table: Table, ordered: Sequence[str], sku_columns: Sequence[str], filters: Sequence[Filter], notes: list[str]
) -> pd.DataFrame:
    """Return a row for each SKU in each bin, with a column for each role."""
    columns = {role: column for role in _ROLES if (column := table.column_for(role)) is not None}
    names = _bin_names(table, columns["location"], notes)
    cells = {role: table.cells(columns[role], names.index) if role in columns else "" for role in _ROLES}
    bins = pd.DataFrame(cells).assign(location=names)
    bins = bins.mask(bins.isin(NO_VALUE), "")
    own = [one for one in filters if matching(table.header, one.column) and rank(one.column, "date") is None]
    bins = filtered(table, bins, own, notes)
    skus, source = _skus(table, bins.index, ordered, sku_columns, notes)
    check_digits(skus, source, notes)
    used = "".join(f", the {_ROLES[role]} from {table.label(column)}" for role, column in columns.items())
    notes.append(f"The SKU is from {source}{used}.")
    known = {*columns.values(), *side_by_side(table), *matching(table.header, SKU_COUNT)}
    others = [name for column, name in enumerate(table.header) if name and column not in known]
    if unused := [name for name in others if repr(name) not in source]:
        notes.append(f"Columns that are not used: {', '.join(map(repr, unused))}.")
    held = _one_row_each(table, bins.loc[skus.index].assign(sku=skus.array)[~skus.isin(NO_VALUE).to_numpy()])
    label = table.label(columns["on hand"]) if "on hand" in columns else ""
    quantities = _quantities(held["on hand"], label, notes)
    return held.assign(quantity=quantities, pinned=_pins(held["pinned"]), highest=_levels(held["highest"]))


def _bin_names(table: Table, column: int, notes: list[str]) -> pd.Series:
    """Return the bin of each row of stock, by row number. A report may name a bin only on the first of its rows."""
    names = table.cells(column, table.body(column))
    names = names[~(are_remarks(names) | names.isin(NO_VALUE)).to_numpy(bool)]
    check_digits(names, table.label(column), notes)
    if (sku := table.column_for("sku")) is None or names.empty:
        return names
    stocked_rows = table.body(sku)
    without = stocked_rows[(table.cells(column, stocked_rows) == "").to_numpy()]
    without = without[~are_remarks(table.cells(sku, without)).to_numpy(bool)]
    if not len(without):
        return names
    is_grouped = names.is_unique and without[0] > names.index[0] and (without < names.index[-1]).mean() > 0.5
    if len(without) < len(stocked_rows) / 5 or not is_grouped:
        notes.append(f"Left out: {counted(len(without), 'row')} with no bin (first at row {without[0]}).")
        return names
    sentence = f"Bins are named only on their first row, so the bin above goes to {counted(len(without), 'row')}."
    notes.append(Assumption(sentence, "stock", Weight.GUESS))
    return names.reindex(names.index.union(without)).ffill()


def _one_row_each(table: Table, held: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with each shared bin of a list of locations parted into a row for each of its SKUs."""
    if not (column := matching(table.header, SKU_COUNT)) or not held.index.is_unique:
        return held
    counts = pd.to_numeric(table.cells(column[0], held.index), errors="coerce").fillna(1).clip(1, _MOST_IN_A_BIN)
    shared, listing = held[counts > 1].astype(object), [name for name in held if name != "location"]
    for name in listing:
        values = [values_in(cell, int(count)) for cell, count in zip(shared[name], counts[counts > 1], strict=True)]
        if None in values:
            raise InputError(
                f"row {shared.index[values.index(None)]} does not list a value for as many SKUs as its {SKU_COUNT} "
                "says; part them by spaces, or give each SKU a row."
            )
        shared[name] = pd.Series(values, shared.index, object)
    return pd.concat([held[counts <= 1], shared.explode(listing)]).sort_index(kind="stable").astype(str)


def _quantities(cells: pd.Series, label: str, notes: list[str]) -> Any:
    """Return how much is on hand in each row, which is never less than none. A row that does not say counts 1."""
    quantities = quantities_in(cells, label, notes)
    quantities[cells.str.fullmatch(_LETTER_O_FOR_ZERO).to_numpy(bool)] = np.nan
    if label and len(unread := cells[np.isnan(quantities)]):
        sentence = (
            f"Counted as 1: {counted(len(unread), 'row')} with no number for a quantity, such as {unread.iloc[0]!r} "
            f"in row {unread.index[0]}."
        )
        notes.append(Assumption(sentence, "stock", Weight.WARNING))
    return np.nan_to_num(quantities, nan=1.0).clip(0, _MOST_ON_HAND)


def _skus(
    table: Table, rows: pd.Index, ordered: Sequence[str], chosen: Sequence[str], notes: list[str]
) -> tuple[pd.Series, str]:
    """Return (the SKUs, indexed by row number; the columns that they are from, in words)."""
    named = [found[0] for name in chosen if (found := matching(table.header, name))]
    if named and len(named) == len(chosen) and (len(named) > 1 or not table.is_chosen("sku")):
        return joined([table.cells(column, rows) for column in named]), " and ".join(map(table.label, named))
    if table.is_chosen("sku") or not (wide := side_by_side(table)):
        if not (columns := table.columns_for("sku")):
            raise InputError(
                "no column is named for the SKU; give a stock list with the columns SKU and Bin, or name one with "
                "--column stock.sku=HEADING."
            )
        column = max(columns, key=lambda column: table.cells(column, rows).isin(ordered).any())
        return table.cells(column, rows), table.label(column)
    cells = pd.concat([table.cells(column, rows) for column in wide]).sort_index(kind="stable")
    cells = cells[cells != ""]
    parts = cells.str.extract(_CODE_AND_NUMBER)
    source = f"{table.label(wide[0])} to {table.label(wide[-1])}"
    if parts[0].notna().mean() < 0.5 or cells.isin(ordered).any():
        return cells, source
    codes, known = parts[0].fillna(cells), set(map(_loosely, ordered))
    whole = joined([codes, parts[1].fillna("")])
    by_code, by_both = (len(known.intersection(map(_loosely, skus.unique()))) for skus in (codes, whole))
    sized = codes.reset_index().duplicated().mean() > 0.01  # a code that is twice in one bin comes in sizes
    skus = whole if by_both > by_code or (sized and not known) else codes
    notes.append(f"A cell such as {cells.iloc[0]!r} is taken for the SKU {skus.iloc[0]!r}.")
    return skus, source


def side_by_side(table: Table) -> list[int]:
    """Return the numbered columns, if a bin's SKUs stand side by side in several."""
    named = [re.fullmatch(r"(col(umn)?)?\d+", plain(name)) or is_nth_sku(name) for name in table.header]
    columns = [column for column, numbered in enumerate(named) if numbered]
    return columns if len(columns) > 1 else []


def _loosely(sku: str) -> str:
    """Return a SKU without case, separators, leading zeros or a last `.0`."""
    return plain(re.sub(r"[.,]0+$", "", sku)).lstrip("0")


def _as_ordered(skus: pd.Series, ordered: Sequence[str], notes: list[str]) -> Any:
    """Return the SKUs, spelled as the orders spell them wherever that leaves no doubt."""
    codes, distinct = pd.factorize(skus.to_numpy(dtype=object))
    listed, known = set(distinct), set(ordered)
    unlisted, unknown = (pd.Series(sorted(names), dtype=object) for names in (known - listed, listed - known))
    one, other = (names.set_axis(names.map(_loosely)) for names in (unlisted, unknown))
    one, other = (names[~names.index.duplicated(keep=False)] for names in (one, other))
    respelled = {other[key]: one[key] for key in one.index.intersection(other.index)}
    if respelled:
        written, meant = next(iter(respelled.items()))
        notes.append(f"{counted(len(respelled), 'SKU')} written like {written!r} are taken for the orders' {meant!r}.")
    elif known and not listed & known:
        raise InputError(
            f"it has SKUs like {distinct[0]!r}, and none that was ordered, such as {ordered[0]!r}; "
            "make the two files agree."
        )
    return np.array([respelled.get(sku, sku) for sku in distinct], dtype=object)[codes]


def _in_stock(held: pd.DataFrame, notes: list[str]) -> Inventory:
    """Return each SKU once for each of its bins. Where none is on hand, a bin counts only if it is the SKU's home."""
    held = held.reset_index(drop=True)
    gone = (held["quantity"] == 0) & ~held["pinned"]
    elsewhere = held["sku"].isin(held["sku"][~gone])
    if count := int((gone & elsewhere).sum()):
        notes.append(f"Left out: {counted(count, 'row')} with none on hand.")
    if count := held["sku"][gone & ~elsewhere].nunique():
        notes.append(f"With none on hand anywhere, {counted(count, 'SKU')} still count as lying in their bins.")
    fields = {"location": "bins", "sku": "skus", "quantity": "quantities", "rack type": "rack_types"}
    table = held[~(gone & elsewhere)].rename(columns=fields | {"highest": "highest_levels"})
    return Inventory.from_table(table).merged()


def _pins(cells: pd.Series) -> pd.Series:
    words = cells.map({text: plain(text) for text in cells.unique()})
    if (odd := ~words.isin(_YES | _NO)).any():
        raise InputError(f"row {odd.idxmax()} has {cells[odd].iloc[0]!r} for whether a SKU is pinned; write yes or no.")
    return words.isin(_YES)


def _levels(cells: pd.Series) -> pd.Series:
    cells = cells.mask(cells.isin(NO_VALUE), "")
    if (odd := ~cells.str.fullmatch(r"(0*[1-9]\d?([.,]0{1,2})?)?")).any():
        raise InputError(
            f"row {odd.idxmax()} has {cells[odd].iloc[0]!r} for the highest level; write a number from 1, the floor, "
            "or leave the cell blank."
        )
    return pd.to_numeric(cells.str.replace(",", ".").mask(cells == "", str(ANY_LEVEL))).astype(np.int64)
