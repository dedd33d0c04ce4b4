"""Reading and writing files so that faults are explained and nothing is lost."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from aislewright.model.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]


def existing(path: PathLike) -> Path:
    """The path of a file that can be read and is not empty."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{file}: this is a folder; give the path of a file.")
        with file.open("rb") as stream:
            if not stream.read(1):
                raise InputError(f"{file}: the file is empty; save or export it again.")
    except FileNotFoundError:
        raise InputError(f"{file}: no such file; check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{file}: cannot be read ({error.strerror}); check the path and its permissions.") from None
    return file


@contextmanager
def about(path: PathLike) -> Iterator[None]:
    """Name a file at the start of any input error raised inside."""
    try:
        yield
    except InputError as error:
        if not str(path) or str(error).startswith(str(path)):
            raise
        raise InputError(f"{path}: {error}") from None


def spare_inputs(path: PathLike, inputs: Iterable[PathLike | None]) -> None:
    """Refuse to write to a file that is one of the inputs."""
    for source in inputs:
        if source and Path(path).exists() and Path(source).exists() and Path(path).samefile(source):
            raise InputError(f"{path}: this is an input, and is never overwritten; choose another name or folder.")


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` only once it is whole."""
    target = Path(path)
    # Not tempfile's folder: on Windows, a file from there keeps permissions that shut out the user's colleagues.
    folder = target.parent / f".aislewright-{secrets.token_hex(6)}"
    draft = folder / target.name
    try:
        folder.mkdir(parents=True)
        yield draft
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        reason = error.strerror or str(error)
        raise InputError(f"{target}: cannot be written ({reason}); choose another path or make room there.") from None
    finally:
        shutil.rmtree(folder, ignore_errors=True)
