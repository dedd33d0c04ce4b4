"""Give GDAL only paths that it takes literally.

It reads `v2!plan.gpkg` as the file `plan.gpkg` in an archive, and ends a name at a semicolon.
"""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aislewright.model.errors import InputError

_SYNTAX = re.compile(r"[!;?\t\r\n]")


@contextmanager
def readable(path: Path) -> Iterator[Path]:
    """Yield the path of a file; or if GDAL would misread that, of a copy, with the files that belong to it."""
    with _plain(path) as plain:
        if plain != path.absolute():
            for own in path.parent.iterdir():
                if own.is_file() and (own.stem == path.stem or own.name.startswith(f"{path.name}-")):
                    shutil.copyfile(own, plain.with_name(_SYNTAX.sub("_", own.name)))
        yield plain


@contextmanager
def writable(path: Path) -> Iterator[Path]:
    """Yield a path for GDAL to write to, whose file ends up at `path`."""
    with _plain(path) as plain:
        yield plain
        if plain != path.absolute():
            shutil.copyfile(plain, path)


@contextmanager
def _plain(path: Path) -> Iterator[Path]:
    if not _SYNTAX.search(str(path.absolute())):
        yield path.absolute()
        return
    with tempfile.TemporaryDirectory(prefix="aislewright-", ignore_cleanup_errors=True) as folder:
        if _SYNTAX.search(folder):
            raise InputError("GDAL cannot use a path with !, ; or ? in it; rename it, or set TMPDIR to a plain folder.")
        yield Path(folder, _SYNTAX.sub("_", path.name))
