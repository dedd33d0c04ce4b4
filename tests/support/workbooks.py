"""Write small workbooks of each format, with the cells that exporters and spreadsheets leave in them."""

import zipfile
from datetime import datetime
from itertools import groupby
from typing import NamedTuple
from xml.sax.saxutils import escape

import openpyxl
import xlwt

KINDS = ["xlsx", "strict.xlsx", "xls", "ods"]
STRICT = {
    b"openxmlformats.org/spreadsheetml/2006/main": b"purl.oclc.org/ooxml/spreadsheetml/main",
    b"openxmlformats.org/officeDocument/2006/relationships": b"purl.oclc.org/ooxml/officeDocument/relationships",
}


class Number(NamedTuple):
    """A number with just these digits in the file, and perhaps a format of zeros."""

    written: str
    zeros: str = ""


class Fault(NamedTuple):
    """An error, such as `#N/A`."""

    shown: str


class Page(NamedTuple):
    """A sheet. `merges` are (top, bottom, left, right), and `strays` are values by (row, column), all from 0."""

    rows: list
    merges: tuple = ()
    strays: dict | None = None
    hidden: bool = False

    def cells(self):
        table = {(r, c): value for r, row in enumerate(self.rows) for c, value in enumerate(row) if value is not None}
        return dict(sorted((table | (self.strays or {})).items()))


def write_workbook(folder, kind, **pages):
    path = folder / f"book.{kind}"
    {"xls": _xls, "ods": _ods}.get(kind, _xlsx)(path, pages)
    if kind == "strict.xlsx":
        for usual, strict in STRICT.items():
            rewrite(path, lambda xml, usual=usual, strict=strict: xml.replace(b"schemas." + usual, strict))
    return path


def rewrite(path, change, only=""):
    with zipfile.ZipFile(path) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    with zipfile.ZipFile(path, "w") as package:
        for name, xml in parts.items():
            package.writestr(name, change(xml) if only in name else xml)


def _xlsx(path, pages):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, page in pages.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if page.hidden else "visible"
        for (row, column), value in page.cells().items():
            cell = sheet.cell(row + 1, column + 1, value[0] if isinstance(value, tuple) else value)
            if isinstance(value, Number):
                cell.data_type, cell.number_format = "n", value.zeros or "General"
            elif isinstance(value, Fault):
                cell.data_type = "e"
        for top, bottom, left, right in page.merges:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def _xls(path, pages):
    book = xlwt.Workbook()
    for name, page in pages.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(page.hidden)
        for (row, column), value in page.cells().items():
            if isinstance(value, Fault):
                sheet.row(row).set_cell_error(column, value.shown.replace("#N/A", "#N/A!"))
            elif isinstance(value, Number):
                sheet.write(row, column, float(value.written), xlwt.easyxf(num_format_str=value.zeros or "General"))
            else:
                shown = "yyyy-mm-dd" if isinstance(value, datetime) else "General"
                sheet.write(row, column, value, xlwt.easyxf(num_format_str=shown))
        for merge in page.merges:
            sheet.merge(*merge)
    book.save(path)


def _ods(path, pages):
    names = "office", "table", "text", "style"
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    style = '<style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>'
    tables = "".join(_ods_table(name, page) for name, page in pages.items())
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>{style}</office:automatic-styles><office:body>"
            f"<office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>",
        )


def _ods_table(name, page):
    def blank_cells(count):
        return f'<table:table-cell table:number-columns-repeated="{count}"/>' if count else ""

    def blank_rows(count):
        row = f'<table:table-row table:number-rows-repeated="{count}">{blank_cells(2**14)}</table:table-row>'
        return row if count else ""

    spans = {(top, left): bottom - top + 1 for top, bottom, left, _ in page.merges}
    xml, height = f'<table:table table:name="{name}" table:style-name="{"hidden" if page.hidden else "shown"}">', 0
    for row, cells in groupby(page.cells().items(), lambda cell: cell[0][0]):
        xml, width = xml + blank_rows(row - height) + "<table:table-row>", 0
        for (_, column), value in cells:
            xml, width = xml + blank_cells(column - width) + _ods_cell(value, spans.get((row, column), 1)), column + 1
        xml, height = xml + blank_cells(2**14 - width) + "</table:table-row>", row + 1
    return xml + blank_rows(2**20 - height) + "</table:table>"


def _ods_cell(value, span):
    if isinstance(value, Fault):
        kind, shown = 'table:formula="of:=NA()" office:value-type="string" office:string-value=""', value.shown
    elif isinstance(value, str):
        kind, shown = 'office:value-type="string"', escape(value)
    elif isinstance(value, datetime):
        kind, shown = f'office:value-type="date" office:date-value="{value.isoformat()}"', f"{value:%d.%m.%y}"
    else:
        written, zeros = value if isinstance(value, Number) else (str(value), "")
        kind, shown = f'office:value-type="float" office:value="{written}"', written.zfill(len(zeros))
    return f'<table:table-cell {kind} table:number-rows-spanned="{span}"><text:p>{shown}</text:p></table:table-cell>'
