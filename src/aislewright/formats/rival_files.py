"""Tell the files of one kind that are parts of a whole from those that say the same again, or something else."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from aislewright.formats.kinds import BINS, ORDERS, Recognised

_OLD = re.compile(r"(?i)(?<![a-z])(?:old|alt|ancien|backup|bak|copy|kopie|previous|prev)(?![a-z])")
_LATEST_LINES = 2000


def newness(file: Path) -> tuple[bool, list[int], int]:
    """Return a key that is highest for the latest file: by a word such as `old`, a date in its name, and its time."""
    date = re.search(r"(20\d\d)[-_. ]?(\d\d)?[-_. ]?(\d\d)?", file.stem)
    named = [int(part or 0) for part in date.groups()] if date else [9999]
    return not _OLD.search(file.stem), named, int(file.stat().st_mtime)


def other_versions(tables: Mapping[Path, Recognised], kind: str, every: Sequence[Recognised]) -> dict[Path, str]:
    """Return the lists of bins or stock that have mostly the same bins as a better one, each with the reason.

    The better one agrees more with the latest picks among `every` table, or else is the later or the fuller one.
    """
    roles = ("location",) if kind == BINS else ("location", "sku")
    picked = {row for one in every if one.kind == ORDERS for row in _rows(one, roles, _LATEST_LINES)}
    bins = {file: one.values("location") for file, one in tables.items()}

    def agreement(file: Path) -> float:
        rows = {(name,) for name in bins[file]} if kind == BINS else _rows(tables[file], roles)
        return round(len(picked & rows) / max(len(picked), 1), 1)

    def fullness(file: Path) -> int:
        return len(bins[file]) * tables[file].table.width if kind == BINS else 0

    def merit(file: Path) -> tuple[float, bool, list[int], int, int, str]:
        is_current, date, saved = newness(file)
        return agreement(file), is_current, date, fullness(file), saved, file.name

    merits = {file: merit(file) for file in tables}
    kept, rivals = list[Path](), {}
    for file in sorted(tables, key=merits.__getitem__, reverse=True):
        if better := next((other for other in kept if len(bins[file] & bins[other]) > len(bins[file]) / 2), None):
            why = (
                "agrees better with the picks"
                if merits[better][0] > merits[file][0]
                else "seems the later or fuller one"
            )
            rivals[file] = f"it has the same bins as {better.name}, which {why}; to use it instead, give --{kind}."
        else:
            kept.append(file)
    return rivals


def no_picks(tables: Mapping[Path, Recognised]) -> dict[Path, str]:
    """Return the files of orders that lack the bins, or the orders, that another has; each with the reason."""

    def merit(one: Recognised) -> tuple[bool, bool]:
        has_orders = one.table.is_chosen("order") or one.table.surely_names("order")
        return bool(one.table.columns_for("location")), has_orders

    best = max(tables, key=lambda file: merit(tables[file]))
    reason = f"{best.name} is taken for the picks, and this for other lines; to join them, give --orders for each."
    return {file: reason for file, one in tables.items() if merit(one) < merit(tables[best])}


def _rows(one: Recognised, roles: Sequence[str], last: int | None = None) -> set[tuple[str, ...]]:
    """Return the distinct rows of some columns in capitals, perhaps only of the last ones; none if one is lacking."""
    table, columns = one.table, [one.table.column_for(role) for role in roles]
    rows = pd.RangeIndex(table.start + 1, len(table.sheet) + 1)[-last if last else None :]
    cells = [table.cells(column, rows).str.upper() for column in columns if column is not None]
    return set(zip(*cells, strict=True)) if len(cells) == len(roles) else set()
