"""Reading and writing files so that faults are explained and nothing is lost."""

import json
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, TypeAlias

from aislewright.model.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]
Files: TypeAlias = PathLike | Sequence[PathLike]
_SQLITE_LOGS = ("-wal", "-shm", "-journal")  # SQLite would apply those of an earlier GeoPackage to the new one
_JOURNAL = ".aislewright-swap.json"
_DRAFTS = ".aislewright-"


def existing(path: PathLike) -> Path:
    """Return the path of a file that can be read and is not empty."""
    file = Path(path)
    finish_swaps(file.parent)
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
        if str(path) and not str(error).startswith(str(path)):
            error.args = (f"{path}: {error}",)
        raise


def paths_of(files: Files) -> list[PathLike]:
    """Return one path, or several, as a list without repeats."""
    return [files] if isinstance(files, str | os.PathLike) else list(dict.fromkeys(files))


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

    The `obsolete` files are removed in the same step. If the process is killed during that step, the next command
    that reads or writes in the folder finishes it.
    """
    finish_swaps(folder)
    # Not tempfile's folder: on Windows, a file from there keeps permissions that shut out the user's colleagues.
    drafts = folder / f"{_DRAFTS}{secrets.token_hex(6)}"
    try:
        drafts.mkdir(parents=True)
        yield drafts
        new = [draft.relative_to(drafts) for draft in sorted(drafts.rglob("*")) if draft.is_file()]
        logs = [folder / f"{name}{ending}" for name in new for ending in _SQLITE_LOGS]
        gone = [path.relative_to(folder) for path in dict.fromkeys((*obsolete, *logs)) if path.is_file()]
        _Swap(drafts, [name for name in gone if name not in new], new).carry_out()
    except InputError as error:
        raise InputError(str(error).replace(str(drafts) + os.sep, str(folder / "_")[:-1])) from None
    finally:
        shutil.rmtree(drafts, ignore_errors=True)


def finish_swaps(folder: Path) -> None:
    """Finish the swap of files that a killed command left half done, in this folder or in one above it."""
    whole = folder.absolute()
    for place in (whole, *whole.parents):
        if swap := _Swap.left_in(place):
            swap.finish()


class _Swap(NamedTuple):
    """The last step of writing several files: remove the `gone` ones, and move the `new` ones into place.

    Both are paths from the folder that holds `drafts`. A journal there lists them for as long as the step lasts.
    """

    drafts: Path
    gone: list[Path]
    new: list[Path]

    @classmethod
    def left_in(cls, folder: Path) -> "_Swap | None":
        """Return the swap that a folder's journal lists. A journal that points out of its folder is not ours."""
        try:
            listed = json.loads((folder / _JOURNAL).read_text(encoding="utf-8"))
            swap = cls(folder / listed["drafts"], [*map(Path, listed["gone"])], [*map(Path, listed["new"])])
            paths = [swap.drafts, *(place / name for place in (folder, swap.drafts) for name in swap.gone + swap.new)]
            inside = all(folder.resolve() in path.resolve().parents for path in paths)
        except (KeyError, OSError, TypeError, ValueError):
            return None
        return swap if inside and swap.drafts.name.startswith(_DRAFTS) and swap.drafts.is_dir() else None

    @property
    def folder(self) -> Path:
        return self.drafts.parent

    def carry_out(self) -> None:
        """Swap the files. If one fails, undo those before it."""
        for name in self.new:
            with writing(self.folder / name):
                _to_disk(self.drafts / name)
        if len(self.gone) + len(self.new) == 1:  # one rename is whole by itself
            self._change([*self.gone, *self.new][0])
            return
        self._write_journal()
        done: list[tuple[Path, Path | None]] = []
        try:
            for name in (*self.gone, *self.new):
                target = self.folder / name
                with writing(target):
                    earlier = _kept(target, self.drafts / f".{len(done)}") if target.is_file() else None
                done.append((name, earlier))
                self._change(name)
        except BaseException:
            for name, earlier in reversed(done):
                self._undo(name, earlier)
            raise
        finally:
            (self.folder / _JOURNAL).unlink(missing_ok=True)

    def finish(self) -> None:
        """Do what is left of a swap that was cut short."""
        for name in (*self.gone, *self.new):
            self._change(name)
        (self.folder / _JOURNAL).unlink(missing_ok=True)
        shutil.rmtree(self.drafts, ignore_errors=True)

    def _write_journal(self) -> None:
        listed = {"drafts": self.drafts.name, "gone": [*map(str, self.gone)], "new": [*map(str, self.new)]}
        draft = self.drafts / _JOURNAL
        with writing(self.folder):
            draft.write_text(json.dumps(listed), encoding="utf-8")
            _to_disk(draft)
            draft.replace(self.folder / _JOURNAL)

    def _change(self, name: Path) -> None:
        """Remove one file or move it into place, unless that is done already."""
        target, draft = self.folder / name, self.drafts / name
        with writing(target):
            if name in self.gone:
                target.unlink(missing_ok=True)
                if target.parent != self.folder:
                    with suppress(OSError):  # unless it has other files
                        target.parent.rmdir()
            elif draft.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                draft.replace(target)

    def _undo(self, name: Path, earlier: Path | None) -> None:
        """Put one file back. The new one returns to the drafts, so that a kill in between can still be finished."""
        target, draft = self.folder / name, self.drafts / name
        if name in self.new and not draft.exists():
            target.replace(draft)
        if earlier and not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            earlier.replace(target)


def _kept(file: Path, copy: Path) -> Path:
    """Return `copy`, made a second name of the file, or where the disk cannot do that, a copy of it."""
    try:
        copy.hardlink_to(file)
    except OSError:
        shutil.copy2(file, copy)
    return copy


def _to_disk(file: Path) -> None:
    with file.open("rb+") as stream:
        os.fsync(stream.fileno())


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
