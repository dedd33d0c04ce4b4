"""The sheets of an .xls workbook."""

import io
from contextlib import suppress
from functools import partial
from typing import Any

import xlrd

from aislewright.formats.cells import ERROR, cell_text, padded_digits
from aislewright.formats.workbooks.grid import HAS_PASSWORD, Grid, Merge, Tab, grid_of
from aislewright.model.errors import InputError

_LOCKED_XLSX = "EncryptedPackage".encode("utf-16-le")


def xls_tabs(content: bytes) -> list[Tab]:
    """Return the sheets of an .xls file. An .xlsx file with a password begins like one, and is refused here."""
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # some exporters' files seem so, and spreadsheets open them
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or _LOCKED_XLSX in content:
            raise InputError(HAS_PASSWORD) from None
        raise
    formats = {key: padded_digits(one.format_str or "") for key, one in book.format_map.items()}
    digits = {index: formats.get(style.format_key, 0) for index, style in enumerate(book.xf_list)}
    return [Tab(sheet.name, bool(sheet.visibility), partial(_grid, sheet, digits)) for sheet in book.sheets()]


def _grid(sheet: Any, digits: dict[int, int]) -> Grid:
    """Return a sheet's cells. `digits` says to how many each style pads a number."""
    rows, columns, texts = [], [], []
    for row in range(sheet.nrows):
        for column, value in enumerate(sheet.row_values(row)):
            if value != "":
                cell = sheet.cell(row, column)
                rows.append(row)
                columns.append(column)
                texts.append(_text(cell, digits.get(cell.xf_index, 0), sheet.book.datemode))
    return grid_of(rows, columns, texts, [Merge(top, end - 1, left) for top, end, left, _ in sheet.merged_cells])


def _text(cell: Any, digits: int, datemode: int) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ERROR
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError):
            moment = xlrd.xldate_as_datetime(cell.value, datemode)
            return cell_text(moment.time() if cell.value < 1 else moment)
    text = cell_text(cell.value)
    return text.zfill(digits) if cell.ctype == xlrd.XL_CELL_NUMBER and text.isdecimal() else text
