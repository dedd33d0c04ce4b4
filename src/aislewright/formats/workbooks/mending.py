"""Rewrite what calamine would misread in the XML of a sheet.

It reads errors as blanks and long numbers as floats, it does not see formats that pad numbers with zeros, and it fills
the whole rectangle up to a stray cell. Readers that do none of this take several times as long for an ordinary sheet.
"""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from aislewright.formats.cells import ERROR, number_text
from aislewright.geometry.compiled import Ints

WIDTH = 26
"""How many cells a gathered sheet has in each row."""

_ERROR_TYPE = re.compile(rb"""t=["']e["']""")
_LONG_NUMBER = re.compile(rb"v>\s*\d{16}")
_CELL_TAG = re.compile(rb"<((?:\w+:)?)c(\s[^>]*|)(?<!/)>")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>\s*([^<\s]+)")
_ATTRIBUTE = re.compile(rb"""\s([rst])\s*=\s*["']([^"']*)["']""")
_ROW_OR_CELL = re.compile(rb"<((?:\w+:)?(?:row|(c)))(?=[\s/>])(?:([^>]*?)\sr=[\"']([A-Z]*)(\d+)[\"'])?")
_COLUMN = re.compile(rb"""r=["']([A-Z]+)\d""")
_ROW = re.compile(rb""" r=["'][A-Z]*(\d+)""")
_SMALL_AREA, _MOST_SLACK = 100_000, 4
_LAST_ROW, _LAST_COLUMN = 2**24, 26**3 + 26**2 + 26


class Places(NamedTuple):
    """The row and the column of each cell of a gathered sheet, from 0."""

    rows: Ints
    columns: Ints


def with_exact_cells(xml: bytes, digits: Mapping[int, int]) -> bytes:
    """Return a sheet whose errors, long numbers and padded numbers are text. `digits` is the padding of each style."""
    signs = [_ERROR_TYPE, _LONG_NUMBER]
    if digits:
        signs.append(re.compile(rb"""s=["'](?:%b)["']""" % b"|".join(b"%d" % style for style in digits)))
    pieces, done = [], 0
    for found in sorted(match.start() for sign in signs for match in sign.finditer(xml)):
        tag = _cell_around(xml, found, done)
        if tag is None:
            continue
        end = xml.index(b"</%bc>" % tag[1], tag.end())
        attributes = dict(_ATTRIBUTE.findall(tag[2]))
        if text := _exact_text(attributes, _VALUE.search(xml, tag.end(), end), digits):
            place = b' r="%b"' % attributes[b"r"] if b"r" in attributes else b""
            cell = b'<%bc%b t="str"><%bv>%b</%bv>' % (tag[1], place, tag[1], text.encode(), tag[1])
            pieces += [xml[done : tag.start()], cell]
            done = end
    return b"".join([*pieces, xml[done:]])


def _cell_around(xml: bytes, position: int, earliest: int) -> re.Match[bytes] | None:
    """Return the opening tag of the cell whose attribute or value is at a position, or None if there is none."""
    for _ in range(4):  # back over the value's tag and the two of a formula
        position = xml.rfind(b"<", earliest, position)
        if position < 0:
            return None
        if tag := _CELL_TAG.match(xml, position):
            return tag
    return None


def _exact_text(attributes: dict[bytes, bytes], value: re.Match[bytes] | None, digits: Mapping[int, int]) -> str:
    """Return the text of a cell with an error or a long or padded number, and an empty text for any other."""
    kind = attributes.get(b"t", b"n")
    if kind == b"e":
        return ERROR
    if kind != b"n" or value is None:
        return ""
    padding = digits.get(int(attributes.get(b"s") or 0), 0)
    if not padding and not _LONG_NUMBER.search(value[0]):
        return ""
    try:
        return number_text(value[1].decode(), padding)
    except ValueError:  # text in a cell that does not say so
        return ""


def is_sparse(xml: bytes) -> bool:
    """Return whether the rectangle around a sheet's cells is large, and mostly blank."""
    end = xml.rfind(b"sheetData>")
    double_quoted = max(xml.rfind(b' r="', 0, end), 0)
    last = _ROW.match(xml, max(double_quoted, xml.rfind(b" r='", double_quoted, end)))
    if last is None:
        return False
    letters = _COLUMN.findall(xml)
    width = max(map(_column_number, set(letters)), default=WIDTH)
    cells = len(letters) or xml.count(b"c>")
    return int(last[1]) * width > _SMALL_AREA + _MOST_SLACK * cells


def gathered(xml: bytes) -> tuple[bytes, Places]:
    """Return (the sheet with its cells side by side in rows of `WIDTH`, the places that they had)."""
    rows: list[int] = []
    columns: list[int] = []
    row = column = 0

    def moved(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        name, is_cell, before, letters, number = tag.groups(b"")
        if not is_cell:
            row, column = int(number or row + 1), 0
            return tag[0]
        row, column = (int(number), _column_number(letters)) if letters else (row, column + 1)
        new_row, new_column = divmod(len(rows), WIDTH)
        rows.append(row)
        columns.append(column)
        return b'<%b r="%c%d"%b' % (name, ord("A") + new_column, new_row + 1, before)

    xml = _ROW_OR_CELL.sub(moved, xml)
    if rows and not (min(rows) > 0 and max(rows) <= _LAST_ROW and max(columns) <= _LAST_COLUMN):
        raise ValueError("a cell lies beyond the edge of the sheet")
    return xml, Places(np.array(rows, np.int64) - 1, np.array(columns, np.int64) - 1)


@cache
def _column_number(letters: bytes) -> int:
    """Return the number of a column such as `AB`, from 1."""
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
