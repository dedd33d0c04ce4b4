"""The sheets of an .xlsx or .xlsb workbook. Calamine reads them, from a mended copy where it would misread them."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from itertools import chain
from xml.etree.ElementTree import fromstring

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from aislewright.formats.cells import cell_text, padded_digits
from aislewright.formats.workbooks.grid import Grid, Merge, Tab, grid_of
from aislewright.formats.workbooks.mending import WIDTH, Places, gathered, is_sparse, with_exact_cells


def xlsx_tabs(content: bytes) -> list[Tab]:
    """Return the sheets of an .xlsx file, be it Transitional or Strict Open XML, or of an .xlsb file."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        mended, places = _mended_sheets(package)
        file = _copy_with(package, mended) if mended else io.BytesIO(content)
    with _no_panic():
        book = CalamineWorkbook.from_filelike(file)
    return [
        Tab(one.name, one.visible != SheetVisibleEnum.Visible, partial(_grid, book, one.name, places.get(one.name)))
        for one in book.sheets_metadata
        if one.typ == SheetTypeEnum.WorkSheet
    ]


def _mended_sheets(package: zipfile.ZipFile) -> tuple[dict[str, bytes], dict[str, Places]]:
    """Return (the XML of the sheets that need mending, by path; the places of gathered cells, by the sheet's name)."""
    paths = {path.lower().replace("\\", "/"): path for path in package.namelist()}
    if "xl/workbook.xml" not in paths:
        return {}, {}
    digits = _padding_styles(package.read(paths["xl/styles.xml"])) if "xl/styles.xml" in paths else {}
    sheets = _sheet_paths(*(package.read(paths[path]) for path in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")))
    mended, places = {}, {}
    for name, path in sheets.items():
        written = package.read(paths[path]) if path in paths else b""
        xml = with_exact_cells(written, digits)
        if is_sparse(xml):
            xml, places[name] = gathered(xml)
        if xml != written:
            mended[paths[path]] = xml
    return mended, places


def _padding_styles(styles: bytes) -> dict[int, int]:
    """Return, for each style that pads numbers with zeros, to how many digits."""
    if b"formatCode" not in styles:
        return {}
    root = fromstring(styles)
    formats = {one.get("numFmtId"): one.get("formatCode", "") for one in root.iterfind("{*}numFmts/{*}numFmt")}
    digits = [padded_digits(formats.get(style.get("numFmtId"), "")) for style in root.iterfind("{*}cellXfs/{*}xf")]
    return {index: count for index, count in enumerate(digits) if count}


def _sheet_paths(workbook: bytes, relations: bytes) -> dict[str, str]:
    """Return where the package holds each sheet, in lower case, by the sheet's name."""
    targets = {one.get("Id"): one.get("Target", "").lower() for one in fromstring(relations)}
    paths = {}
    for sheet in fromstring(workbook).iterfind("{*}sheets/{*}sheet"):
        relation = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        target = targets.get(relation, "").removeprefix("xl/")
        paths[sheet.get("name", "")] = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
    return paths


def _copy_with(package: zipfile.ZipFile, mended: dict[str, bytes]) -> io.BytesIO:
    """Return a copy of a package's XML, not compressed, with the mended parts in place of its own."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for path in dict.fromkeys(package.namelist()):
            if path in mended or path.lower().endswith((".xml", ".rels")):
                copy.writestr(path, mended.get(path) or package.read(path))
    file.seek(0)
    return file


def _grid(book: CalamineWorkbook, name: str, places: Places | None) -> Grid:
    """Return the cells of a sheet. Those of one that was gathered go back to their `places`."""
    with _no_panic():
        sheet = book.get_sheet_by_name(name)
        values = chain.from_iterable(sheet.to_python(skip_empty_area=True))
    text_of = lru_cache(maxsize=4096, typed=True)(cell_text)
    texts = [value if type(value) is str else text_of(value) for value in values]
    top, left = sheet.start or (0, 0)
    rows, columns = np.divmod(np.arange(len(texts)), sheet.width or 1)
    rows, columns = rows + top, columns + left
    if places is not None:
        turns = rows * WIDTH + columns
        rows, columns = places.rows.take(turns, mode="clip"), places.columns.take(turns, mode="clip")
    merges = [Merge(first[0], last[0], first[1]) for first, last in sheet.merged_cell_ranges or ()]
    return grid_of(rows, columns, texts, merges)


@contextmanager
def _no_panic() -> Iterator[None]:
    """Raise ValueError in place of the PanicException with which calamine fails on some damaged files."""
    try:
        yield
    except BaseException as error:
        if type(error).__name__ != "PanicException":
            raise
        raise ValueError(str(error)) from None
