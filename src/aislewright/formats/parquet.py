"""The cells of a Parquet file as text, whatever the types of its columns."""

import zoneinfo
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from aislewright.formats.cells import ERROR, PADDING, cell_text
from aislewright.geometry.compiled import Ints

_TEXT = pa.large_string()
_EXACT_IN_FLOAT32 = 2**24


def parquet_cells(content: bytes, notes: list[str]) -> tuple[pa.Array, Ints]:
    """Return (trimmed cells, row starts) for a Sheet whose first row is the column names."""
    table = pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
    chunks = []
    for name, column in zip(table.column_names, table.columns, strict=True):
        try:
            texts = [_texts(chunk, name, notes) for chunk in column.chunks]
        except (pa.ArrowException, ValueError, OverflowError, LookupError):
            notes.append(
                f"Column {name!r} cannot be read as text, and counts as {ERROR}; to use it, export it as text."
            )
            texts = [pa.repeat(pa.scalar(ERROR, _TEXT), len(column))]
        chunks += [pa.array([name], _TEXT), *(pc.utf8_trim(part, PADDING) for part in texts)]
    cells = pa.concat_arrays(chunks)
    by_row = np.arange(len(cells)).reshape(table.num_columns, -1).T.ravel()
    return cells.take(by_row), np.arange(0, len(cells) + 1, table.num_columns)


def _texts(values: pa.Array, name: str, notes: list[str]) -> pa.Array:
    """Return the text of each value of a column, which is blank for a null. A list's items are parted by `;`."""
    kind = values.type
    if pa.types.is_dictionary(kind):
        return _texts(values.dictionary_decode(), name, notes)
    if pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind):
        ends = np.cumsum(pc.list_value_length(values).fill_null(0).to_numpy(), dtype=np.int64)
        lists = pa.LargeListArray.from_arrays(np.append(0, ends), _texts(values.flatten(), name, notes))
        return pc.binary_join(lists, pa.scalar(";", _TEXT))
    if pa.types.is_struct(kind):
        fields = [_texts(field, name, notes) for field in values.flatten()]
        return pc.if_else(values.is_valid(), pc.binary_join_element_wise(*fields, pa.scalar("/", _TEXT)), "")
    if pa.types.is_timestamp(kind) and kind.tz:
        return _times_in_zone(values, name, notes).fill_null("")
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        try:
            values.validate(full=True)
        except pa.ArrowInvalid:  # not UTF-8
            return _texts(values.cast(pa.large_binary()), name, notes)
        return values.cast(_TEXT).fill_null("")
    if pa.types.is_integer(kind) or pa.types.is_temporal(kind):
        return values.cast(_TEXT).fill_null("")
    return pa.array(map(_float32_text if pa.types.is_float32(kind) else cell_text, values.to_pylist()), _TEXT)


def _times_in_zone(times: pa.Array, name: str, notes: list[str]) -> pa.Array:
    """Return times as text by the clock of their zone, or with a note by UTC if the zone is not known."""
    with suppress(pa.ArrowException):
        return times.cast(_TEXT)
    unit, zone = times.type.unit, times.type.tz
    for known in zoneinfo.available_timezones():
        if known.casefold() == zone.casefold():
            with suppress(pa.ArrowException):
                return times.cast(pa.timestamp(unit, known)).cast(_TEXT)
    notes.append(f"The time zone {zone!r} of column {name!r} is not known, so its times are read as UTC.")
    return times.cast(pa.timestamp(unit)).cast(_TEXT)


def _float32_text(value: float | None) -> str:
    """Return a short float as text, with an exponent if it is too long to hold all its digits."""
    return f"{value:.5E}" if value is not None and abs(value) > _EXACT_IN_FLOAT32 else cell_text(value)
