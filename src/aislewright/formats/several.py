"""Read several files of one kind, each with those of the user's headings that are meant for it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from aislewright.formats.columns.header import has_heading
from aislewright.formats.tables import HIDDEN_SHEET, Sheet, read_sheets
from aislewright.model.assumptions import Assumption, assumptions_on
from aislewright.model.errors import InputError
from aislewright.model.files import Files, PathLike, about, paths_of
from aislewright.model.headings import Heading


class TableFile(NamedTuple):
    """One file, read as text cells."""

    path: PathLike
    sheets: list[Sheet]
    notes: list[str]
    chosen: tuple[Heading, ...]


def read_files(
    files: Files, chosen: tuple[Heading, ...] = (), expected: Callable[[str], bool] = str.isascii
) -> list[TableFile]:
    """Return the sheets of each file. A heading that only some of the files have is chosen for those alone."""
    read = [(path, *read_sheets(path, expected)) for path in paths_of(files)]
    if not read:
        raise InputError("No file is named; give one or more.")
    has = [{one for one in chosen if has_heading(sheets, one.text)} for _, sheets, _ in read]
    return [
        TableFile(*file, tuple(one for one in chosen if one in own or not any(one in other for other in has)))
        for file, own in zip(read, has, strict=True)
    ]


@contextmanager
def about_file(file: TableFile) -> Iterator[None]:
    """Name a file in any input error raised inside, and its hidden sheets, which may hold what is missed."""
    with about(file.path):
        try:
            yield
        except InputError as error:
            if hidden := [note for note in file.notes if isinstance(note, Assumption) and note.key == HIDDEN_SHEET]:
                error.args = (f"{error} {hidden[0]} If it holds the data, unhide it.",)
            raise


def notes_of(files: Sequence[TableFile]) -> list[str]:
    """Return the notes on some files. If there are several, each note that not all have begins with its file's name."""
    shared = set.intersection(*(set(file.notes) for file in files))
    named = (
        told
        for file in files
        for note in file.notes
        for told in ([note] if note in shared else assumptions_on("", [note], f"{Path(file.path).name}: "))
    )
    return list(dict.fromkeys(named))


def without_repeats(files: Sequence[TableFile], parts: Sequence[pd.DataFrame]) -> list[pd.DataFrame]:
    """Return the rows of each file, less those that an earlier file has too, as where two exports overlap."""
    kept = list(parts[:1])
    for file, part in zip(files[1:], parts[1:], strict=True):
        earlier = pd.concat(kept)
        shared = [column for column in part if column in earlier]
        rows, seen = (pd.MultiIndex.from_frame(table[shared].astype(str)) for table in (part, earlier))
        if (repeated := rows.isin(seen)).any():
            file.notes.append(f"Left out {int(repeated.sum()):,} of its rows, which an earlier file has too.")
        kept.append(part[~repeated])
    return kept
