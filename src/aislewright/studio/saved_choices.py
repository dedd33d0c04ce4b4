"""A file of choices that is dropped on the page, away from the files that it names."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from aislewright.formats.blueprint import load_toml
from aislewright.formats.project.file import FILE_OPTIONS, PROJECT_FILE, Project, read_project
from aislewright.model.errors import InputError
from aislewright.studio.actions.measuring import column_values
from aislewright.studio.folders import with_companions


def holds_choices(file: Path) -> bool:
    """Return whether a file is TOML and no blueprint. Reading it as choices says what is wrong with a damaged one."""
    if file.suffix.lower() != ".toml":
        return False
    try:
        return not {"width", "depth"} & load_toml(file).keys()
    except InputError:
        return True


def named_by_choices(files: Sequence[Path]) -> set[Path]:
    """Return those of some files that a file of choices among them names, and so says what they are."""
    for saved in (file for file in files if file.suffix.lower() == ".toml"):
        with suppress(InputError):
            names = {file.name for file in replace(read_project(saved), source=None).files}
            return {own for file in files if file.name in names for own in with_companions(file)}
    return set()


def saved_in(file: Path, files: Sequence[Path], current: Project, notes: list[str]) -> Project:
    """Return what a dropped file of choices says. It can name only files that came with it, or that the project has."""
    known = {one.name: one for one in (*current.files, *files) if one.name != PROJECT_FILE}
    saved = replace(read_project(file), source=None)
    if current.source:  # an earlier project of the same folder names files in that
        inside = [one.relative_to(file.parent) for one in saved.files if one.is_relative_to(file.parent)]
        known = {
            one.name: current.source.parent / one for one in inside if (current.source.parent / one).is_file()
        } | known
    missing = {one.name for one in saved.files} - known.keys()
    if isinstance(saved.plan, Path) and saved.plan.name in missing:
        missing.remove(saved.plan.name)
        saved = replace(saved, plan=None)
    if any(Path(one).name in missing for one in saved.choices.bins):
        saved = replace(saved, choices=replace(saved.choices, bins=(), flips=(), bay_numbers=()))
    if saved.search and saved.search.name in missing:
        saved = replace(saved, search=None, show="")
    if saved.edits_start and saved.edits_start.search.name in missing:
        saved = replace(saved, edits_start=None, edits=())
    gone = [name for name in FILE_OPTIONS if any(Path(one).name in missing for one in saved.options.get(name, ()))]
    saved = saved.with_options(**dict.fromkeys(gone), **(column_values({}) if "orders" in gone else {}))
    if missing:
        notes.append(f"{file.name} also names {', '.join(sorted(missing))}, which did not come with it.")
    return saved.with_files(lambda one: known[one.name])
