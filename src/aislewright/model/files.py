"""Reading and writing files so that faults are explained and nothing is lost."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from aislewright.model.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]
_SQLITE_LOGS = ("-wal", "-shm", "-journal")  # SQLite would apply those of an earlier GeoPackage to the new one


def existing(path: PathLike) -> Path:
    """Return the path of a file that can be read and is not empty."""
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
    with writing(target), together(target.parent) as drafts:
        yield drafts / target.name


@contextmanager
def together(folder: Path, obsolete: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield an empty folder to write into. Its files then replace those of `folder`, either all of them or none.

    The `obsolete` files are removed in the same step.
    """
    # Not tempfile's folder: on Windows, a file from there keeps permissions that shut out the user's colleagues.
    drafts = folder / f".aislewright-{secrets.token_hex(6)}"
    try:
        drafts.mkdir(parents=True)
        yield drafts
        files = {folder / draft.relative_to(drafts): draft for draft in sorted(drafts.rglob("*")) if draft.is_file()}
        logs = [target.with_name(target.name + ending) for target in files for ending in _SQLITE_LOGS]
        gone = [path for path in (*obsolete, *logs) if path.is_file() and path not in files]
        _swap(dict.fromkeys(gone) | files, drafts)
    except InputError as error:
        raise InputError(str(error).replace(str(drafts) + os.sep, str(folder / "_")[:-1])) from None
    finally:
        shutil.rmtree(drafts, ignore_errors=True)


def _swap(changes: Mapping[Path, Path | None], scratch: Path) -> None:
    """Replace each file by its draft, or remove it if it has none. If one fails, undo those before it."""
    done: list[tuple[Path, Path | None]] = []
    try:
        for target, draft in changes.items():
            with writing(target):
                earlier = _kept(target, scratch / f".{len(done)}") if len(changes) > 1 and target.is_file() else None
                if draft:
                    _replace(target, draft)
                else:
                    target.unlink()
            done.append((target, earlier))
    except BaseException:
        for target, earlier in reversed(done):
            if earlier:
                earlier.replace(target)
            else:
                target.unlink()
        raise


def _kept(file: Path, copy: Path) -> Path:
    """Return `copy`, made a second name of the file, or where the disk cannot do that, a copy of it."""
    try:
        copy.hardlink_to(file)
    except OSError:
        shutil.copy2(file, copy)
    return copy


def _replace(target: Path, draft: Path) -> None:
    with draft.open("rb+") as stream:
        os.fsync(stream.fileno())
    target.parent.mkdir(parents=True, exist_ok=True)
    draft.replace(target)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Explain a failure to write to this path."""
    try:
        yield
    except OSError as error:
        reason, cure = error.strerror or str(error), "choose another path or make room there"
        if isinstance(error, PermissionError):
            cure = "close it in any other program, or choose another path"
        raise InputError(f"{path}: cannot be written ({reason}); {cure}.") from None
