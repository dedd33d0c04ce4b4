"""Tables as text cells, in and out of CSV, TSV, workbooks and Parquet."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import charset_normalizer
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from aislewright.formats.cells import PADDING
from aislewright.formats.parquet import parquet_cells
from aislewright.formats.workbooks import SIGNATURES, workbook_tabs
from aislewright.formats.workbooks.grid import Tab
from aislewright.geometry.compiled import Ints
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about, existing
from aislewright.model.units import counted

HIDDEN_SHEET = "hidden sheet"
"""The key of the note on a hidden sheet that is left out."""
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "vertical bars", ",": "commas"}
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_CODE_PAGES = ("cp1252", "cp1254", "cp1250", "cp1251", "gb18030", "cp950", "cp932", "cp949", "cp850", "mac_roman")
_FORMULA = r"('*[=+\-@])"
_LINE_OF_A_FORMULA = re.compile(rf"^[^\S\n]*{_FORMULA}", re.MULTILINE)
_LONGEST_COVER = 50
_SAVE_AGAIN = "save or export it again as CSV, .xlsx or Parquet."


@dataclass(frozen=True)
class Sheet:
    """Rows of trimmed text cells. Rows differ in length, and blank ones are kept so that row numbers hold."""

    name: str
    cells: pa.Array
    starts: Ints
    """Where each row begins in `cells`, and where the last one ends."""
    delimited: bool = False
    """Whether it came from text, where a stray separator shifts cells."""

    def __len__(self) -> int:
        return len(self.starts) - 1

    def rows(self, count: int) -> list[list[str]]:
        """Return the first `count` rows."""
        return [self.cells[start:end].to_pylist() for start, end in pairwise(self.starts[: count + 1])]

    def padded(self) -> list[list[str]]:
        """Return the rows that are not blank, padded to one length."""
        width = int(self.filled()[1].max()) + 1
        return [(row + [""] * width)[:width] for row in self.rows(len(self)) if any(row)]

    def column(self, index: int, rows: Ints | None = None) -> pd.Series:
        """Return the cell at `index` of each row, or of these rows, blank where the row is too short."""
        which = slice(None) if rows is None else rows
        places = self.starts[:-1][which] + index
        return self.cells.take(pa.array(places, mask=places >= self.starts[1:][which])).fill_null("").to_pandas()

    def filled(self) -> tuple[Ints, Ints]:
        """Return (row indices, column indices) of the cells that are not blank."""
        places = np.flatnonzero(pc.binary_length(self.cells).to_numpy())
        rows = np.repeat(np.arange(len(self)), np.diff(self.starts))[places]
        return rows, places - self.starts[rows]


def read_rows(path: PathLike) -> tuple[list[list[str]], list[str]]:
    """Return (the first sheet's rows that are not blank, padded to one length; a sentence for each guess)."""
    sheets, notes = read_sheets(path)
    if len(sheets) > 1:
        notes.append(f"Only the first sheet, {sheets[0].name!r}, is read.")
    return sheets[0].padded(), notes


def read_sheets(path: PathLike, expected: Callable[[str], bool] = str.isascii) -> tuple[list[Sheet], list[str]]:
    """Return (the sheets of a file that are not blank, a sentence for each guess).

    The content decides the format. `expected` knows the likely column names, which helps to tell code pages apart,
    and a table from a cover sheet. Hidden sheets are returned only if no visible one holds a table.
    """
    file = existing(path)
    notes: list[str] = []
    with about(file):
        try:
            content = file.read_bytes()
            if content.startswith(SIGNATURES):
                sheets = _workbook(content, expected, notes)
            elif content.startswith(b"PAR1"):
                sheets = [Sheet("", *parquet_cells(content, notes))]
            else:
                sheets = [_delimited(_decode(content, expected, notes), notes)]
        except InputError:
            raise
        except Exception as error:  # the zip, XML and Parquet libraries each fail in many ways
            raise InputError(f"the file is damaged, cut short or not a table; {_SAVE_AGAIN}") from error
        sheets = [sheet for sheet in sheets if pc.max(pc.binary_length(sheet.cells)).as_py()]
        if not sheets:
            raise InputError(f"every cell is blank; {_SAVE_AGAIN}")
    return sheets, notes


def write_table(frame: pd.DataFrame, path: Path) -> None:
    """Write columns, without the index, in the format of the extension. No text becomes a formula."""
    suffix = path.suffix.lower()
    if suffix == ".parquet":
        mixed = [name for name in frame if pd.api.types.infer_dtype(frame[name]).startswith("mixed")]
        frame.astype(dict.fromkeys(mixed, "string")).to_parquet(path, index=False)
    elif suffix == ".xlsx":
        _write_workbook(frame, path)
    elif suffix in {".csv", ".tsv"}:
        safe = frame.apply(_guarded_column)
        separator = "," if suffix == ".csv" else "\t"
        text = safe.rename(columns=_guarded).to_csv(index=False, sep=separator, lineterminator="\r\n")
        path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))  # Excel needs the mark
    else:
        raise InputError(f"{path.name}: not a table format; end the name with .csv, .tsv, .xlsx or .parquet.")


def _guarded_column(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """Return a column in which no text is a formula. Most have no such value, which their distinct ones show."""
    texts = [value for value in column.unique() if isinstance(value, str)] if column.dtype.kind == "O" else []
    return column.map(_guarded) if _LINE_OF_A_FORMULA.search("\n".join(texts)) else column


def _guarded(value: object) -> object:
    """Return a value, with an apostrophe in front if a spreadsheet would take it for a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(_FORMULA, value.lstrip()) else value


def _write_workbook(frame: pd.DataFrame, path: Path) -> None:
    from openpyxl import Workbook  # slow to load, and seldom needed
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    if len(frame) >= 2**20:
        raise InputError(f"{path.name}: {len(frame):,} rows do not fit in a sheet; write .csv or .parquet.")
    rows = [list(frame.columns), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]
    if any(isinstance(value, str) and ILLEGAL_CHARACTERS_RE.search(value) for row in rows for value in row):
        raise InputError(f"{path.name}: a workbook cannot hold control characters; write .csv or .parquet.")
    book, packed = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    try:
        for row in rows:
            cells = [WriteOnlyCell(sheet, value) for value in row]
            for cell in cells:
                if isinstance(cell.value, str):
                    cell.data_type, cell.number_format = "s", "@"
            sheet.append(cells)
        book.save(packed)
    except OSError:  # openpyxl leaves its temporary file open, and would fail again as Python collects it
        with suppress(AttributeError, OSError):
            sheet._writer.close()
        raise
    path.write_bytes(packed.getvalue())


def _pack(rows: Iterable[list[str]]) -> tuple[pa.Array, Ints]:
    """Return (trimmed cells, row starts) for a Sheet. Small batches keep a million rows out of Python's memory."""
    kind, rest = pa.large_list(pa.large_string()), iter(rows)
    batches = [pa.array(batch, kind) for batch in iter(lambda: list(islice(rest, 500)), [])]
    return _trimmed(pa.chunked_array(batches, kind).combine_chunks())


def _split(lines: list[str], separator: str) -> tuple[pa.Array, Ints]:
    """Return what `_pack` does for lines without quotes, several times sooner. An empty line has no cells."""
    texts = pc.utf8_rtrim(pa.array(lines, pa.large_string()), "\r\n")
    return _trimmed(pc.split_pattern(pc.if_else(pc.equal(texts, ""), None, texts), separator))


def _trimmed(rows: pa.Array) -> tuple[pa.Array, Ints]:
    return pc.utf8_trim(rows.flatten(), PADDING), rows.offsets.to_numpy().astype(np.int64)


def _workbook(content: bytes, expected: Callable[[str], bool], notes: list[str]) -> list[Sheet]:
    """Return the visible sheets of a workbook, and its hidden tables if those hold none. Note each hidden sheet."""
    tabs = workbook_tabs(content)
    visible = [sheet for tab in tabs if not tab.hidden and len(sheet := _sheet(tab, notes))]
    hidden = [tab for tab in tabs if tab.hidden]
    needed = bool(hidden) and not any(_holds_table(sheet, expected) for sheet in visible)
    sheets = list(visible)
    for tab in hidden:
        found: list[str] = []
        if needed and len(sheet := _sheet(tab, found)) and (not visible or _holds_table(sheet, expected)):
            sentence = f"The hidden sheet {tab.name!r} is read, as no visible sheet holds a table."
            notes += [Assumption(sentence, "sheets", Weight.GUESS), *found]
            sheets.append(sheet)
        else:
            notes.append(Assumption(f"The hidden sheet {tab.name!r} is left out.", HIDDEN_SHEET))
    return sheets


def _sheet(tab: Tab, notes: list[str]) -> Sheet:
    """Return a sheet of a workbook, and add a note if it has cells that are merged over rows."""
    grid = tab.read()
    if grid.merged_down:
        cells = counted(grid.merged_down, "cell")
        notes.append(f"On sheet {tab.name!r}, a cell that is merged over rows counts in each, which fills {cells}.")
    return Sheet(tab.name, *grid.packed())


def _holds_table(sheet: Sheet, expected: Callable[[str], bool]) -> bool:
    """Return whether a sheet is more than a cover: it is long, has expected names over a row, or has rows alike."""
    used = np.unique(sheet.filled()[0])
    if len(used) > _LONGEST_COVER:
        return True
    rows = [list(filter(None, sheet.cells[sheet.starts[row] : sheet.starts[row + 1]].to_pylist())) for row in used]
    knows_names = expected is not str.isascii
    if knows_names and any(sum(map(expected, row)) > 1 for row in rows[:-1]):
        return True
    beginnings = {re.sub(r"\d+", "0", row[0]) for row in rows}
    return len(beginnings) < 0.7 * len(rows)


def _decode(content: bytes, expected: Callable[[str], bool], notes: list[str]) -> str:
    """Return a file's text in the encoding that it seems to have. Raise InputError if it is clearly no table."""
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    even, odd = content[:4000:2].count(0), content[1:4000:2].count(0)
    if not encoding and max(even, odd) > 4 * min(even, odd) + len(content[:4000]) / 8:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    text = content.decode(encoding) if encoding else content.decode("utf-8-sig", "surrogateescape")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4000])) > len(text[:4000]) / 100:
        raise InputError(f"this is not a table but some other binary file; {_SAVE_AGAIN}")
    if re.match(r"\s*(<[?!a-zA-Z]|\{\s*\"|\[\s*[\[{]|%PDF)", text):
        raise InputError(f"this is HTML, XML, JSON or PDF, not a table; {_SAVE_AGAIN}")
    strays = 0 if text.isascii() else len(text) - len(text.encode(errors="ignore").decode())
    if strays and len(text) - len(text.encode("ascii", "ignore")) >= 3 * strays:
        notes.append("The text is UTF-8 with some stray bytes, which are read as cp1252.")
        text = re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), text)
    elif strays:
        encoding = _code_page(content, expected)
        notes.append(f"The text is not UTF-8 and is read as {encoding}; if names look wrong, save it as UTF-8.")
        text = content.decode(encoding, "backslashreplace")
    return unicodedata.normalize("NFC", text)


def _code_page(content: bytes, expected: Callable[[str], bool]) -> str:
    """Return the code page that spells the most expected names, or else the likeliest one."""
    lines = (line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, 300))
    hits = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            cells = re.split(r'[\n\t;,|"]', sample.decode(page))[:200]
            hits[page] = sum(expected(cell) for cell in cells if not cell.isascii())
    pages = [page for page in hits if hits[page] == max(hits.values())]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    accents = re.findall(rb"[a-z][\x80-\xff]{1,2}[a-z]|(?<![\x80-\xff])[\x80-\xff](?![\x80-\xff])", sample)
    if "cp1252" in pages and len(accents) >= len(runs) / 2:  # lone accents, too few for statistics
        if re.search(rb"[a-z][\xf0\xfd\xfe]|[\xdd\xde][A-Za-z]", sample) and not re.search(rb"[\xe1\xed]", sample):
            return "cp1254"
        if not re.search(rb"[a-z][\x81-\x90\x9a\x9d-\x9f\xb3\xb9\xbf][a-z]", sample):
            return "cp1252"
    best = charset_normalizer.from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else pages[0]


def _delimited(text: str, notes: list[str]) -> Sheet:
    """Return delimited text as a sheet. The separator is the one in a `sep=` line, or else is guessed."""
    lines = io.StringIO(text, newline="").readlines()
    if declared := re.match(r'"?sep=([^\r\n])"?[,;\t]*\s*$', lines[0] if lines else "", re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(list(islice(filter(str.strip, lines), 200)))
        if separator != ",":
            notes.append(f"Cells are separated by {_SEPARATORS.get(separator, 'spaces')}.")
    cells, starts = _pack(_records(lines, separator)) if '"' in text or separator == " " else _split(lines, separator)
    for sign, escaped in {'="': '^="(.*)"$', "'": f"^'{_FORMULA}"}.items():
        if pc.any(pc.starts_with(cells, sign)).as_py():
            cells = pc.replace_substring_regex(cells, escaped, r"\1")
    return Sheet("", cells, starts, delimited=True)


def _separator(lines: list[str]) -> str:
    """Return the separator that splits the most lines, and most evenly, with a bonus for splitting a header too."""

    def score(separator: str) -> tuple[int, int]:
        rows = [row for row in csv.reader(lines, delimiter=separator, skipinitialspace=True) if len(row) > 1]
        if not rows:
            return 0, 0
        width, even = Counter(map(len, rows)).most_common(1)[0]
        first = next(row for row in rows if len(row) == width)
        header = even > 1 and not any(cell[:1].isdigit() or cell[-1:].isdigit() for cell in first)
        return len(rows) + even + 10 * header, -sum('"' in cell for row in rows for cell in row)

    best = max(_SEPARATORS, key=score)
    if score(best)[0]:
        return best
    return " " if sum(" " in line.strip() for line in lines) > len(lines) / 2 else ","


def _records(lines: list[str], separator: str) -> Iterator[list[str]]:
    """Yield rows of cells. A cell may span lines, but a quote that is left open and swallows rows is an error."""
    reader, done = csv.reader(lines, delimiter=separator, skipinitialspace=True), 0
    try:
        for row in reader:
            if reader.line_num > done + 1:
                spanned = lines[done : reader.line_num]
                next(csv.reader(spanned, delimiter=separator, skipinitialspace=True, strict=True))
                if all(line.count(separator) >= len(row) - 1 > 0 for line in spanned):
                    raise csv.Error
            done = reader.line_num
            yield row
    except csv.Error:
        raise InputError(f"line {done + 1} opens a quote that it does not close; close or remove it.") from None
