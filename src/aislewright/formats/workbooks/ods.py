"""The sheets of an .ods workbook, read as a stream in which repeated blank rows and columns are only counted."""

import re
import zipfile
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse

from aislewright.formats.cells import ERROR, number_text
from aislewright.formats.workbooks.grid import HAS_PASSWORD, Grid, Merge, Tab, grid_of
from aislewright.model.errors import InputError

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ROW, _SHEET, _A_STYLE = f"{_TABLE}table-row", f"{_TABLE}table", f"{_STYLE}style"
_MANIFEST = "META-INF/manifest.xml"
_SHOWN_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]|Err:\d+")
_BREAKS = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_MOST_REPEATS, _LAST_ROW, _LAST_COLUMN = 5_000_000, 2**24, 2**14


@dataclass
class _Cells:
    """The cells of the sheet that is being read."""

    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    height: int = 0
    repeats: int = 0

    def add_row(self, row: Element) -> None:
        """Add the cells of a row that are not blank, as often as they and the row are repeated."""
        rows = range(self.height, self.height + int(row.get(f"{_TABLE}number-rows-repeated", 1)))
        columns = range(0)
        for cell in row:
            columns = range(columns.stop, columns.stop + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
            if text := _cell_text(cell):
                self._add(text, rows, columns)
                if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    self.merges += [Merge(rows.start, rows.start + span - 1, column) for column in columns]
        self.height = rows.stop

    def _add(self, text: str, rows: range, columns: range) -> None:
        self.repeats += len(rows) * len(columns) - 1
        if self.repeats > _MOST_REPEATS or rows.stop > _LAST_ROW or columns.stop > _LAST_COLUMN:
            raise InputError(
                f"{text[:30]!r} in row {rows.start + 1} is repeated over millions of cells, or lies beyond the edge of "
                "a sheet; clear the cells outside the table."
            )
        for row in rows:
            for column in columns:
                self.rows.append(row)
                self.columns.append(column)
                self.texts.append(text)

    def grid(self) -> Grid:
        """Return the cells that were added."""
        return grid_of(self.rows, self.columns, self.texts, self.merges)


def ods_tabs(package: zipfile.ZipFile) -> list[Tab]:
    """Return the sheets of an .ods file."""
    tabs, hiding_styles, cells = [], set(), _Cells()
    if _MANIFEST in package.namelist() and b"encryption-data" in package.read(_MANIFEST):
        raise InputError(HAS_PASSWORD)
    with package.open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == _ROW:
                cells.add_row(element)
                element.clear()
            elif element.tag == _SHEET:
                if name := element.get(f"{_TABLE}name"):  # the copy of a link's data has none
                    tabs.append(Tab(name, element.get(f"{_TABLE}style-name") in hiding_styles, cells.grid))
                cells = _Cells()
            elif element.tag == _A_STYLE and any(part.get(f"{_TABLE}display") == "false" for part in element):
                hiding_styles.add(element.get(f"{_STYLE}name"))
    return tabs


def _cell_text(cell: Element) -> str:
    """Return the value of a cell as text. A number that is shown with zeros in front keeps them."""
    shown = "\n".join([_words(paragraph) for paragraph in cell.findall(f"{_TEXT}p")])
    if cell.get(_CALC_TYPE) == "error" or (cell.get(f"{_TABLE}formula") and _SHOWN_ERROR.fullmatch(shown)):
        return ERROR
    if number := cell.get(f"{_OFFICE}value"):
        return number_text(number, len(shown) if shown.isdecimal() and shown.startswith("0") else 0)
    if date := cell.get(f"{_OFFICE}date-value"):
        return date.removesuffix("T00:00:00").replace("T", " ")
    if truth := cell.get(f"{_OFFICE}boolean-value"):
        return truth.capitalize()
    return cell.get(f"{_OFFICE}string-value") or shown


def _words(element: Element) -> str:
    """Return the text of a paragraph or of a part of it, with the spaces and breaks that are written as elements."""
    if element.tag in _BREAKS:
        return _BREAKS[element.tag] * min(int(element.get(f"{_TEXT}c", 1)), 1000)
    return (element.text or "") + "".join([_words(part) + (part.tail or "") for part in element])
