"""The headings that a user names for the fields of tables, as in `stock.sku=Ware`."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from aislewright.model.errors import InputError

FIELDS = {
    "bins": (
        "bin", "zone", "aisle", "side", "bay", "level", "position", "type", "usage", "status", "sequence", "x", "y",
        "z", "point", "width", "depth", "height",
    ),
    "orders": ("order", "sku", "quantity", "bin", "tour", "date"),
    "stock": ("bin", "sku", "quantity", "pinned", "rack_type", "highest_level"),
    "items": ("sku",),
    "tasks": ("sku", "from", "to", "type"),
}  # fmt: skip
"""The fields of each kind of table."""
_OTHER_TABLE_NAMES = {"locations": "bins", "master": "bins", "picks": "orders", "lines": "orders", "skus": "items"}
_OTHER_FIELD_NAMES = {
    "location": "bin", "name": "bin", "item": "sku", "qty": "quantity", "row": "aisle", "slot": "position",
    "place": "position", "role": "usage", "use": "usage",
}  # fmt: skip


class Heading(NamedTuple):
    """The column that holds one field of one kind of table."""

    table: str
    field: str
    text: str
    """Its heading, or its number from 1. It is empty to say that no column holds the field."""

    def __str__(self) -> str:
        return f"{self.table}.{self.field}={self.text}"


AnyHeadings = Mapping[str, str | int] | Iterable[str | Heading]


def parse_headings(given: AnyHeadings) -> tuple[Heading, ...]:
    """Return headings from texts such as `stock.sku=Ware`, or from a mapping. A later one for a field wins.

    >>> parse_headings({"picks.location": "From"})
    (Heading(table='orders', field='bin', text='From'),)
    """
    if isinstance(given, Mapping):
        given = [f"{name}={text}" for name, text in given.items()]
    headings = map(_heading, [given] if isinstance(given, str) else map(str, given))
    return tuple({heading[:2]: heading for heading in headings}.values())


def _heading(typed: str) -> Heading:
    if not (match := re.fullmatch(r"\s*(\w+)\.([\w-]+)\s*=\s*(.*?)\s*", typed, re.DOTALL)):
        raise InputError(f"Cannot read --column {typed}; write it as TABLE.FIELD=HEADING, such as stock.sku=Ware.")
    table, field = match[1].lower(), match[2].lower().replace("-", "_")
    table, field = _OTHER_TABLE_NAMES.get(table, table), _OTHER_FIELD_NAMES.get(field, field)
    if table not in FIELDS:
        raise InputError(f"--column knows no table called {match[1]!r}; use one of {', '.join(FIELDS)}.")
    if field not in FIELDS[table]:
        raise InputError(f"--column knows no field {match[2]!r} of {table}; use one of {', '.join(FIELDS[table])}.")
    return Heading(table, field, match[3])


def headings_of(table: str, headings: Iterable[Heading]) -> tuple[Heading, ...]:
    """Return those of some headings that belong to one kind of table."""
    return tuple(heading for heading in headings if heading.table == table)
