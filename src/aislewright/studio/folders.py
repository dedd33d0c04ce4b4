"""Where projects are kept, and the copies of their files. No file of the user's own is ever changed."""

import filecmp
import hashlib
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import platformdirs

from aislewright.formats.project.file import PROJECT_FILE, Project, project_text, read_project
from aislewright.formats.project.folder import OWN_FILES
from aislewright.formats.site_files import COMPANIONS
from aislewright.model.errors import InputError
from aislewright.model.files import atomic, existing
from aislewright.search.running.log import BASELINE

_LONGEST_STEM = 60
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)


class Listed(NamedTuple):
    """A project that the start page offers."""

    folder: Path
    project: Project
    saved: float
    """When it was last saved, in seconds since 1970."""


def home() -> Path:
    """Return the folder of the projects that were given none."""
    chosen = os.environ.get("AISLEWRIGHT_PROJECTS")
    return Path(chosen or platformdirs.user_data_path("aislewright", appauthor=False) / "projects").resolve()


def known_projects(visited: Iterable[Path]) -> list[Listed]:
    """Return the projects in the user's data folder and in some `visited` ones that can be read, the latest first."""
    found = []
    for file in {*home().glob(f"*/{PROJECT_FILE}"), *(folder / PROJECT_FILE for folder in visited)}:
        with suppress(InputError, OSError):
            found.append(Listed(file.parent, read_project(file), file.stat().st_mtime))
    return sorted(found, key=lambda one: -one.saved)


def new_folder(name: str) -> Path:
    """Return a path in the user's data folder that is called about so, and that no project has."""
    stem = safe_name(Path(name).stem)
    paths = (home() / (stem if number == 1 else f"{stem} {number}") for number in count(1))
    return next(path for path in paths if not path.exists())


def folder_for(project: Project) -> Path:
    """Return the path in the user's data folder that belongs to these files with these options, and to no others."""
    digest = hashlib.sha256(project_text(flat(project), Path()).encode(errors="replace"))
    for file in project.files:
        with existing(file).open("rb") as stream:
            digest.update(hashlib.file_digest(stream, "sha256").digest())
    return home() / f"{safe_name(project.files[0].stem)} {digest.hexdigest()[:8]}"


def flat(project: Project) -> Project:
    """Return a project that calls its files by their names alone."""
    return project.with_files(lambda file: Path(file.name))


def safe_name(name: str) -> str:
    """Return a file's name without its folders, and without what any system would refuse."""
    plain = PureWindowsPath(re.sub(r'[\x00-\x1f<>:"|?*]', "_", PureWindowsPath(name).name).rstrip(". ") or "upload")
    return f"{'_' if _DEVICE.match(plain.name) else ''}{plain.stem[:_LONGEST_STEM]}{plain.suffix[:12]}"


def with_companions(file: Path) -> list[Path]:
    """Return a file, and those beside it that it cannot be read without."""
    suffix = file.suffix.lower()
    if suffix == ".shp":
        beside = (one for one in file.parent.iterdir() if one.stem == file.stem and one.suffix.lower() in COMPANIONS)
        return [file, *sorted(beside)]
    if suffix == ".csv" and file.with_name(BASELINE).is_file():
        with file.open("rb") as stream:
            return [file, file.with_name(BASELINE)] if b"blueprint" in stream.readline(1000) else [file]
    return [file]


@contextmanager
def moved_in(project: Project, folder: Path) -> Iterator[Project]:
    """Yield a project as one of a folder, with copies there of any files from elsewhere.

    If the block fails, the copies are removed again.
    """
    made: list[Path] = []
    try:
        yield replace(project.with_files(lambda file: _kept(file, folder, made)), source=folder / PROJECT_FILE)
    except BaseException:
        for copy in made:
            copy.unlink(missing_ok=True)
        for place in (
            *(copy.parent for copy in made),
            folder / OWN_FILES,
            *([folder] if folder.parent == home() else []),
        ):
            with suppress(OSError):  # unless it holds other files
                place.rmdir()
        raise


def _kept(file: Path, folder: Path, made: list[Path]) -> Path:
    """Return the path of a file in a folder: of itself, of one just like it, or of a copy, which is added to `made`."""
    if file.resolve().is_relative_to(folder):
        return file.resolve()
    files = with_companions(existing(file))

    def is_there(place: Path, own: Path) -> bool:
        return (place / own.name).is_file() and filecmp.cmp(own, place / own.name, shallow=False)

    if all(is_there(folder, own) for own in files):
        return folder / file.name
    places = (folder / OWN_FILES / ("" if number == 1 else str(number)) for number in count(1))
    place = next(one for one in places if all(is_there(one, own) or not (one / own.name).exists() for own in files))
    for own in (one for one in files if not (place / one.name).exists()):
        with atomic(place / own.name) as draft:
            shutil.copyfile(own, draft)
        made.append(place / own.name)
    return place / file.name


def unused_name(folder: Path, stem: str, suffix: str) -> Path:
    """Return the first path in a folder, of a stem with a number, that no file has."""
    return next(path for number in count(1) if not (path := folder / f"{stem}-{number}{suffix}").exists())
