"""The project that a folder of a site's exports stands for."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from aislewright.formats.project.file import PROJECT_FILE, Project, is_project, read_project
from aislewright.formats.site_files import PLAN, TABLES, WORDS, SiteFiles, sorted_files
from aislewright.model import registry, settings
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike
from aislewright.model.headings import parse_headings
from aislewright.survey.choices import Choices

OWN_FILES = "aislewright-files"
"""The folder in a project's own that holds whatever the studio has put there."""
_MOST_FILES, _DEEPEST = 200, 2
_RESULTS = ("report.html", "checkpoint.jsonl", PROJECT_FILE)
"""A folder with one of these files holds results, or is a project of its own."""
_SET_ASIDE = {"old", "alt", "archive", "archiv", "backup", "superseded", "__macosx", OWN_FILES}


def project_at(plan: PathLike, given: Choices, options: Mapping[str, Any] = {}) -> Project:
    """Return the project that a PLAN stands for: a saved one, a site's exports, or a plain plan alone.

    The choices that are `given`, and the other `options`, help to sort the exports, and are not yet part of it.
    """
    path = Path(plan)
    if path.is_dir() and not (path / PROJECT_FILE).is_file():
        return _of_exports(path, given, options)
    path = path / PROJECT_FILE if path.is_dir() else path
    return read_project(path) if is_project(path) else Project(path)


def files_in(folder: Path) -> list[Path]:
    """Return the files of one site in a folder and in those below it, less hidden ones, results and old ones.

    A folder below that has a drawing and tables of its own is another site, unless it is the only one.
    """
    found = dict(_places_in(folder))
    sites = [place for place, files in found.items() if _is_a_site(files)]
    if len(sites) > 1 and folder not in sites:
        names = " and ".join(place.relative_to(folder).as_posix() for place in sites[:2])
        raise InputError(f"{folder}: {names} each have a drawing and tables; give the folder of one site.")
    others = [place for place in sites if place != folder] if folder in sites else []
    return [file for place, files in found.items() if not any(map(place.is_relative_to, others)) for file in files]


def _places_in(folder: Path) -> Iterator[tuple[Path, list[Path]]]:
    """Yield a folder and each below it that may hold a site's files, with those."""
    count = 0
    for place, folders, names in os.walk(folder):
        depth = len(Path(place).relative_to(folder).parts)
        holds_results = depth > 0 and any(name in names for name in _RESULTS)
        below = [] if holds_results or depth == _DEEPEST else sorted(folders)
        folders[:] = [name for name in below if not name.startswith(".") and name.lower() not in _SET_ASIDE]
        own = (Path(place, name) for name in sorted(names) if not name.startswith((".", "~$")))
        files = (
            [] if holds_results else [file for file in own if file.is_file() and not file.name.endswith(".preview.png")]
        )
        count += sum(file.suffix.lower() in (*TABLES, *registry.names("reader")) for file in files)
        if count > _MOST_FILES:
            raise InputError(f"{folder}: it has over {_MOST_FILES} drawings and tables; give the folder of one site.")
        yield Path(place), files


def _is_a_site(files: list[Path]) -> bool:
    suffixes = {file.suffix.lower() for file in files}
    return bool(suffixes & {".dxf", ".dwg", ".gpkg", ".shp"} and suffixes & {*TABLES})


def _of_exports(folder: Path, given: Choices, options: Mapping[str, Any]) -> Project:
    named = {Path(file).resolve() for file in settings.input_files(options)}
    files = [file for file in files_in(folder) if file.resolve() not in named or _may_hold_more(file)]
    typed = {field: options.get(f"{field}_column") for field in ("order", "location")}
    typed["sku"] = next(iter(options.get("sku_column") or ()), None)
    given = Choices.parse(columns={f"orders.{field}": text for field, text in typed.items() if text}).over(given)
    site = sorted_files([file for file in files if file.suffix.lower() != ".toml"], given)
    site.unused |= {
        file: "to use saved choices, give them with --choices." for file in files if file.suffix.lower() == ".toml"
    }
    if not site.of_kind[PLAN] and given.bins:
        site.of_kind[PLAN].append(Path(given.bins[0]))
    if not site.of_kind[PLAN]:
        why = next((f" ({file.name}: {site.unused[file][:-1]})" for file in site.unknown_tables), "")
        raise InputError(
            f"{folder}: this folder has no drawing, no bin list and no {PROJECT_FILE}{why}; put one of them into it, "
            "or give the path of a plan's file."
        )
    notes = _notes(site, folder)
    if not (site.of_kind["orders"] or settings.keywords_of(options, (settings.ORDERS,), settings.GENERATED)):
        sentence = "No file of the folder is taken for orders, so any figures rest on generated ones; see --orders."
        notes += (Assumption(sentence, "orders", Weight.WARNING, ["orders"]),)
    return replace(_project_of(site), notes=notes)


def _may_hold_more(file: Path) -> bool:
    """Return whether a file is a workbook, whose other sheets may be tables of other kinds."""
    return file.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def _project_of(site: SiteFiles) -> Project:
    """Return the project of a site's plan and tables."""
    files = {kind: tuple(map(str, own)) for kind, own in site.of_kind.items() if own and kind != PLAN}
    choices = Choices(bins=files.pop("bins", ()), columns=parse_headings(site.headings))
    return Project(site.of_kind[PLAN][0], choices=choices).with_options(**files)


def _notes(site: SiteFiles, folder: Path) -> tuple[Assumption, ...]:
    """Return a sentence on each column that was found by its values, and on each file that is not used."""
    notes = [
        Assumption(
            f"In {WORDS[one.table]}, the values of {one.text!r} are taken for the {one.field}; see --column.",
            "folder",
            Weight.GUESS,
        )
        for one in dict.fromkeys(site.headings)
    ]
    alike: dict[tuple[str, Weight], list[str]] = {}
    used = {file for kind, own in site.of_kind.items() for file in (own[:1] if kind == PLAN else own)}
    for file in (file for file in site.unused if file not in used):
        may_matter = file.suffix.lower() in (*TABLES, ".dxf", ".dwg")
        alike.setdefault((site.unused[file], Weight.WARNING if may_matter else Weight.DETAIL), []).append(
            file.relative_to(folder).as_posix()
        )
    for (reason, weight), names in alike.items():
        more = f" and {len(names) - 5} more" if len(names) > 5 else ""
        notes.append(Assumption(f"Not used: {', '.join(names[:5])}{more}: {reason}", "folder", weight))
    return tuple(notes)
