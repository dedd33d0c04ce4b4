"""The cells of .xlsx, .xls, .xlsb and .ods workbooks, as a spreadsheet shows them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from aislewright.model.errors import InputError

Rows = Iterable[list[str]]
_FAR_COLUMN = re.compile(rb'<(?:\w+:)?c r="(?:[A-Z]{3}|[B-Z][A-Z])\d')


def cell_text(value: Any, number_format: str | None = None) -> str:
    """Return a value as a spreadsheet shows it: `123` and not `123.0`, or `00123` in the format `00000`."""
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and number_format and not number_format.strip("0"):
        return str(value).zfill(len(number_format))
    if isinstance(value, Decimal):
        return re.sub(r"(\.\d*?)0*$", r"\1", f"{value:f}").removesuffix(".")
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    if isinstance(value, list):
        return ";".join(map(cell_text, value))
    return value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)


def workbook_sheets(content: bytes) -> Iterator[tuple[str, Rows | None]]:
    """Yield the name and the rows of each sheet. A hidden sheet has None for its rows."""
    try:
        yield from _cell_by_cell(content) if _needs_care(content) else _at_once(content)
    except PasswordError:
        raise InputError("this workbook has a password; save it without one.") from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # how calamine fails on some damaged files
            raise
        raise ValueError(str(error)) from None


def _needs_care(content: bytes) -> bool:
    """Return whether this is an .xlsx file that calamine would misread or choke on.

    Calamine does not see formats that pad numbers with zeros, and it fills the whole rectangle up to a stray cell.
    """
    if not content.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        names = book.namelist()
        if "xl/styles.xml" in names and re.search(rb'formatCode="00+"', book.read("xl/styles.xml")):
            return True
        return any(
            _FAR_COLUMN.search(book.read(name)) for name in names if re.fullmatch(r"xl/worksheets/.*\.xml", name)
        )


def _at_once(content: bytes) -> Iterator[tuple[str, Rows | None]]:
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for sheet in book.sheets_metadata:
            if sheet.visible != SheetVisibleEnum.Visible:
                yield sheet.name, None
            elif sheet.typ == SheetTypeEnum.WorkSheet:
                rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                yield sheet.name, ([cell_text(value) for value in row] for row in rows)


def _cell_by_cell(content: bytes) -> Iterator[tuple[str, Rows | None]]:
    import openpyxl  # slow to load, and seldom needed

    with (
        warnings.catch_warnings(action="ignore"),  # about styles and extensions, which are not needed
        closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as book,
    ):
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some exporters declare too few rows
            rows = ([cell_text(cell.value, cell.number_format) for cell in row] for row in sheet.iter_rows())
            yield sheet.title, rows if sheet.sheet_state == "visible" else None
