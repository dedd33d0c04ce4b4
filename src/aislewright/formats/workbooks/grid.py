"""The cells of one sheet by their places, so that the blank space between them costs nothing."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from aislewright.formats.cells import PADDING
from aislewright.geometry.compiled import Ints

HAS_PASSWORD = "this workbook has a password; save it without one."
_WIDEST_GAP = 100


class Merge(NamedTuple):
    """A merged cell: its first and last row and its first column, from 0."""

    top: int
    bottom: int
    column: int


class Grid(NamedTuple):
    """The trimmed cells of a sheet that are not blank, row by row."""

    rows: Ints
    columns: Ints
    texts: pa.Array
    merged_down: int
    """How many cells have their text from a merged cell above."""

    def packed(self) -> tuple[pa.Array, Ints]:
        """Return (cells, row starts) for a Sheet. A very wide run of blank columns becomes one.

        Rows are padded to the length that most have, so a stray cell lengthens no row but its own.
        """
        if not len(self.rows):
            return self.texts, np.zeros(1, np.int64)
        used = np.flatnonzero(np.bincount(self.columns))
        steps = np.diff(used, prepend=-1)
        closed_up = np.cumsum(np.where(steps > _WIDEST_GAP, 2, steps)) - 1
        columns = closed_up[np.searchsorted(used, self.columns)]
        last_in_row = np.flatnonzero(np.diff(self.rows, append=-1))
        lengths = columns[last_in_row] + 1
        sizes = np.zeros(self.rows[-1] + 1, np.int64)
        sizes[self.rows[last_in_row]] = np.maximum(lengths, np.quantile(lengths, 0.9, method="lower"))
        starts = np.append(0, np.cumsum(sizes))
        sources = np.full(starts[-1], -1)
        sources[starts[self.rows] + columns] = np.arange(len(columns))
        return self.texts.take(pa.array(sources, mask=sources < 0)).fill_null(""), starts


class Tab(NamedTuple):
    """A sheet of a workbook, whose cells are read when they are asked for."""

    name: str
    hidden: bool
    read: Callable[[], Grid]


def grid_of(rows: ArrayLike, columns: ArrayLike, texts: Sequence[str], merges: Sequence[Merge]) -> Grid:
    """Return the grid of cells that are listed in any order, with each merged cell repeated down its first column.

    It is not repeated sideways, nor in rows that hold nothing else, so a title or a tall row is still there once.
    """
    trimmed = pc.utf8_trim(pa.array(texts, pa.large_string()), PADDING)
    sources = np.flatnonzero(pc.binary_length(trimmed).to_numpy())
    places = _place(np.asarray(rows, np.int64), np.asarray(columns, np.int64))[sources]
    places, sources = _first_at_each(places, sources)
    covered, anchors = _covered(places, merges)
    if len(covered):
        places, sources = _first_at_each(np.append(covered, places), np.append(sources[anchors], sources))
    return Grid(places >> 32, places & 0xFFFFFFFF, trimmed.take(sources), len(covered))


def _place(rows: Ints, columns: Ints) -> Ints:
    """Return one number for each cell, which sorts them row by row."""
    return rows << 32 | columns


def _first_at_each(places: Ints, sources: Ints) -> tuple[Ints, Ints]:
    """Return (the distinct places in order, the first source that is given for each)."""
    if (np.diff(places) > 0).all():
        return places, sources
    distinct, first = np.unique(places, return_index=True)
    return distinct, sources[first]


def _covered(places: Ints, merges: Sequence[Merge]) -> tuple[Ints, Ints]:
    """Return (the places under merged cells, in rows that hold something; for each, the index of its merged cell)."""
    tops, bottoms, columns = np.array(merges, np.int64).reshape(-1, 3).T
    if not (bottoms > tops).any():
        return places[:0], places[:0]
    corners, rows = _place(tops, columns), np.unique(places >> 32)
    first, end = np.searchsorted(rows, [tops, bottoms], side="right")
    counts = np.where(np.isin(corners, places), np.maximum(end - first, 0), 0)
    merge = np.repeat(np.arange(len(counts)), counts)
    steps = np.arange(len(merge)) - (np.cumsum(counts) - counts)[merge]
    return _place(rows[first[merge] + steps], columns[merge]), np.searchsorted(places, corners)[merge]
