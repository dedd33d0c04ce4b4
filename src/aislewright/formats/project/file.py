"""The file of a project, which is also the file of `--choices`. Its paths are relative to itself."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import tomli_w

from aislewright.formats.blueprint import check_keys, load_toml
from aislewright.formats.project.choices import CHOICE_KEYS, choice_values, choices_in, file_values
from aislewright.formats.record import FORMAT_VERSION, check_version
from aislewright.layout.editing.edits import Edit
from aislewright.model import settings
from aislewright.model.assumptions import Assumption
from aislewright.model.errors import InputError
from aislewright.model.files import Files, PathLike, about, atomic, existing, paths_of
from aislewright.model.settings import KEPT_IN_A_PROJECT, SETTINGS, Group, Setting, Values
from aislewright.model.typed import whole_number
from aislewright.model.units import LONGEST_SIDE, to_metres
from aislewright.survey.choices import Choices
from aislewright.survey.roles.vocabulary import ROLES
from aislewright.survey.survey import Survey

PROJECT_FILE = "project.toml"
EDITED, KEEP, RESLOT = "edited", "keep", "reslot"
_OWN_KEYS = ("plan", "building", "units", "search", "search_from_edits", "show", "edits_start", "edits")
FILE_OPTIONS = tuple(one.name for one in KEPT_IN_A_PROJECT if one.read is settings.file_name)
_HEADING = f"""\
# An Aislewright project. Give it to any command as its PLAN, or with --choices. Paths are relative to this file.
# Any option may be added above the first table, as in levels = 5, aisle_width = "3.2m" or orders = "lines.csv".
# A depot is [x, y, share]. A layer's role is auto or one of {", ".join(ROLES)}.
# A rack type takes sizes too. Change its name to rename it, or to another type's to merge the two.
"""


class Building(NamedTuple):
    """A rectangular building that no file draws. Its sides are in metres."""

    template: str
    width: float
    depth: float

    @property
    def name(self) -> str:
        """What it is called, in place of a file's name."""
        return f"New building ({self.template})"


class FoundLayout(NamedTuple):
    """One of the layouts in the file of a search, counted from 1."""

    search: Path
    layout: int


@dataclass(frozen=True)
class Project:
    """All that a user has said and done. A plan with some options on a command line is one that is not saved."""

    plan: Path | Building | None = None
    choices: Choices = field(default_factory=Choices)
    options: Mapping[str, Any] = field(default_factory=dict)
    """The values that are set of `KEPT_IN_A_PROJECT`, by name."""
    edits: tuple[Edit, ...] = ()
    edits_start: FoundLayout | None = None
    """The layout that the edits are made on, unless that is the plan's own."""
    search: Path | None = None
    """The file of what the last search found."""
    search_from_edits: bool = False
    """Whether a search starts from the edited layout. Its options are set against the plan all the same."""
    show: str | int = ""
    """The option on show: `keep`, `reslot`, `edited`, or the number of a layout of the search; see `shown`."""
    units: str = "m"
    source: Path | None = field(default=None, compare=False)
    """The file that it was read from."""
    notes: tuple[Assumption, ...] = field(default=(), compare=False)
    """What was guessed and left out in making it of a folder's files."""

    @property
    def is_edited(self) -> bool:
        """Whether it has a layout of the user's own."""
        return bool(self.edits or self.edits_start)

    @property
    def shown(self) -> str | int:
        """The option on show. Unless one is picked, it is the edited layout, or the plan as the method slots it."""
        if self.show in ("", EDITED):
            return EDITED if self.is_edited else RESLOT
        return self.show

    @property
    def found_on_show(self) -> FoundLayout | None:
        """The layout of the search that is on show, if one is."""
        return FoundLayout(self.search, self.show) if self.search and isinstance(self.show, int) else None

    @property
    def files(self) -> list[Path]:
        """The files that it reads, the plan first."""
        found: list[Path] = []

        def noted(file: Path) -> Path:
            found.append(file)
            return file

        self.with_files(noted)
        return list(dict.fromkeys(filter(None, [*found, self.source])))

    def with_files(self, moved: Callable[[Path], Path]) -> Self:
        """Return the project with each of the files that it names in another place."""
        plan = moved(self.plan) if isinstance(self.plan, Path) else self.plan

        def all_moved(files: Files) -> tuple[str, ...]:
            return tuple(str(moved(Path(file))) for file in paths_of(files))

        options = {name: all_moved(self.options[name]) for name in FILE_OPTIONS if name in self.options}
        start = self.edits_start
        return replace(
            self,
            plan=plan,
            choices=replace(self.choices, bins=all_moved(self.choices.bins)),
            options={**self.options, **options},
            edits_start=start and start._replace(search=moved(start.search)),
            search=self.search and moved(self.search),
        )

    def with_options(self, **values: Any) -> Self:
        """Return the project with some options set. None unsets one, and an order file ends generated lists."""
        unset = [one.name for one in settings.GENERATED] if values.get("orders") else []
        options = {name: value for name, value in self.options.items() if name not in unset} | values
        options |= {
            name: tuple(map(str, paths_of(values[name] or ()))) or None for name in FILE_OPTIONS if name in values
        }
        return replace(self, options={name: value for name, value in options.items() if value is not None})

    def keywords(self, *groups: Group) -> Values:
        """Return the options that are set of some groups, by their keywords in Python."""
        return settings.keywords_of(self.options, *groups)


def overlaid(project: Project, saved: Project) -> Project:
    """Return a project with the choices, options and any layouts of a saved one. It keeps its own plan."""
    project = project.with_options(**saved.options)
    layouts = saved if saved.is_edited or saved.search else project
    choices = replace(saved.choices.over(project.choices), row=project.choices.row or saved.choices.row)
    return replace(
        layouts,
        plan=project.plan,
        choices=choices,
        options=project.options,
        units=saved.units,
        source=project.source,
        notes=project.notes,
    )


def is_project(path: Path) -> bool:
    """Return whether a file is a project, and not a blueprint or any other plan."""
    if path.suffix.lower() != ".toml":
        return False
    with about(path):
        return path.name == PROJECT_FILE or bool({"plan", "building"} & load_toml(existing(path)).keys())


def read_project(path: PathLike) -> Project:
    """Return the project in a file, which the user may have edited. The choices of earlier releases are one too."""
    file = existing(path)
    with about(file):
        values = load_toml(file)
        check_version(version := values.pop("version", 1))
        check_keys(values, (*_OWN_KEYS, *CHOICE_KEYS, *(one.name for one in KEPT_IN_A_PROJECT)))
        try:
            project = _project_in(values, version)
        except (AttributeError, KeyError, TypeError):
            raise InputError(
                "A value is missing or of the wrong kind; compare with a file of --save-choices."
            ) from None
    return replace(project.with_files(lambda own: Path(os.path.normpath(file.parent / own))), source=file)


def _project_in(values: Mapping[str, Any], version: int) -> Project:
    plan: Path | Building | None = Path(values["plan"]) if "plan" in values else None
    if building := values.get("building"):
        check_keys(building, Building._fields, Building._fields)
        sides = (to_metres(building[side], below=LONGEST_SIDE) for side in ("width", "depth"))
        plan = Building(str(building["template"]), *sides)
    start, show, units = values.get("edits_start"), values.get("show", ""), values.get("units", "m")
    if show not in ("", EDITED, KEEP, RESLOT) and not (isinstance(show, int) and "search" in values):
        raise InputError(
            f"show cannot be {show!r}; write {KEEP}, {RESLOT}, {EDITED}, or the number of a search's layout."
        )
    if units not in ("m", "ft"):
        raise InputError(f"units cannot be {units!r}; write m or ft.")
    return Project(
        plan,
        choices_in({key: value for key, value in values.items() if key in CHOICE_KEYS}, version),
        {one.name: _option(one, values[one.name]) for one in KEPT_IN_A_PROJECT if one.name in values},
        tuple(map(Edit.of, values.get("edits", ()))),
        FoundLayout(Path(start["search"]), whole_number(start["layout"], "layout")) if start else None,
        Path(values["search"]) if "search" in values else None,
        settings.truth(values.get("search_from_edits", False), "search_from_edits"),
        show,
        units,
    )


def _option(setting: Setting, value: Any) -> Any:
    """Return the value of an option as the command line would give it."""
    if setting.parted_by:
        return tuple(map(str, value if isinstance(value, list) else [value]))
    if setting.choices and value not in setting.choices:
        raise InputError(f"{setting.name} cannot be {value!r}; use one of {', '.join(setting.choices)}.")
    if setting.is_text:
        return ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return setting.value_of(value)


def project_text(project: Project, folder: Path, found: Survey | None = None) -> str:
    """Return the text of a project's file in a folder. With what was `found` in the plan, it lists all of that too."""
    project = project.with_files(lambda file: _seen_from(folder, file))
    plan, start = project.plan, project.edits_start
    values = {
        "version": FORMAT_VERSION,
        "plan": plan.as_posix() if isinstance(plan, Path) else None,
        "units": project.units if project.units != Project.units else None,
        **{
            name: file_values(project.options[name]) if name in FILE_OPTIONS else project.options[name]
            for name in SETTINGS
            if name in project.options
        },
        "search": project.search and project.search.as_posix(),
        "search_from_edits": project.search_from_edits or None,
        "show": project.show or None,
        **choice_values(project.choices, found),
        "building": plan._asdict() if isinstance(plan, Building) else None,
        "edits_start": start and {"search": start.search.as_posix(), "layout": start.layout},
    }
    edits = (
        "\n[[edits]]\n" + "".join(f"{key} = {_inline(own)}\n" for key, own in edit.to_dict().items())
        for edit in project.edits
    )
    return _HEADING + tomli_w.dumps({key: value for key, value in values.items() if value is not None}) + "".join(edits)


def _inline(value: Any) -> str:
    """Return a value as TOML on one line. The library would give each coordinate a line of its own."""
    if isinstance(value, tuple):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_inline(own)}' for key, own in value.items())} }}"
    return tomli_w.dumps({"_": value}).removeprefix("_ = ").strip()


def write_project(project: Project, path: PathLike, found: Survey | None = None) -> None:
    """Write a project's file; see `project_text`."""
    with atomic(path) as draft:
        draft.write_text(project_text(project, Path(path).parent, found), encoding="utf-8")


def _seen_from(folder: Path, file: Path) -> Path:
    """Return a file's path relative to a folder, or its whole path if it is on another drive."""
    try:
        return Path(os.path.relpath(file.parent.resolve() / file.name, folder.resolve()))
    except ValueError:
        return file.resolve()
