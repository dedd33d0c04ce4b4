"""Files that are dropped or chosen. Each is used, or named as unused with the reason."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from aislewright.formats.blueprint import load_toml
from aislewright.formats.kinds import kinds_of
from aislewright.formats.project.file import PROJECT_FILE, Project, overlaid, read_project
from aislewright.formats.project.opened import OpenProject
from aislewright.model import registry
from aislewright.model.errors import InputError
from aislewright.studio.actions.measuring import column_values
from aislewright.studio.actions.projects import fresh, housed, with_plan
from aislewright.studio.actions.rereading import settled
from aislewright.studio.folders import with_companions
from aislewright.studio.workbench import Workbench
from aislewright.survey.choices import Choices

_TABLES = (".csv", ".dat", ".xlsm", ".gz", *registry.TABLES)
_WORDS = {
    "plan": "the plan",
    "choices": "saved choices",
    "bins": "the bin list",
    "orders": "the orders",
    "stock": "the stock list",
}


class RefusedFileError(InputError):
    """A file that could not be read as what it was taken for."""

    def __init__(self, message: str, kind: str, file: Path) -> None:
        super().__init__(message)
        self.kind, self.name = kind, file.name


class Sorted(NamedTuple):
    """What each of some files is taken for."""

    used: dict[str, Path]
    """By kind: `plan`, `choices`, `bins`, `orders` or `stock`."""
    notes: list[str]
    """A sentence for each of the others."""


def sort_files(files: Sequence[Path], has_plan: bool) -> Sorted:
    """Return what some files are, by their content. A bin list is the plan, unless a drawing comes with it."""
    offers: dict[str, list[Path]] = {kind: [] for kind in (*_WORDS, "located")}
    companions, notes = {one for file in files for one in with_companions(file)[1:]}, []
    for file in (one for one in files if one not in companions):
        kinds = _kinds(file)
        for kind in kinds:
            offers[kind].append(file)
        if not kinds:
            notes.append(f"{file.name} is not used: it is no drawing, table or file of choices.")
    located = offers.pop("located")
    if not offers["plan"]:
        offers["plan"], offers["bins"] = offers["bins"] or ([] if has_plan else located[:1]), []
    for kind, own in offers.items():
        notes += [
            f"{file.name} is not used: {own[0].name} is {_WORDS[kind]}, and there can be only one." for file in own[1:]
        ]
    return Sorted({kind: own[0] for kind, own in offers.items() if own}, notes)


def _kinds(file: Path) -> list[str]:
    """Return what a file can be used as. A table that is `located` could be the plan too."""
    suffix = file.suffix.lower()
    try:
        if suffix in _TABLES:
            kinds = kinds_of(file)
            return kinds if kinds == ["bins"] else ["located" if kind == "bins" else kind for kind in kinds]
        if suffix == ".toml" and not {"width", "depth"} & load_toml(file).keys():
            return ["choices"]
    except InputError:  # whatever it is taken for says what is wrong with it
        return ["orders" if suffix in _TABLES else "choices"]
    return ["plan"] if suffix in registry.names("reader") else []


def take_files(
    bench: Workbench, files: Sequence[Path], kind: str | None, fields: Mapping[str, Any]
) -> RefusedFileError | None:
    """Use some files as one step: as a `kind`, or as what each is. `fields` say how a plan or orders are read.

    Return the refusal of the first that could not be read, if others could; if none could, it is raised.
    """
    refusals: list[RefusedFileError] = []

    def step(opened: OpenProject) -> OpenProject:
        used, notes = _as_kind(files, kind) if kind else sort_files(files, opened.project.plan is not None)
        if not used:
            raise InputError(" ".join(notes))
        if saved := used.get("choices"):  # the files that it names need no second reading
            named = {file.name for file in _saved(saved, files, opened.project, []).files}
            notes = [note for note in notes if not any(note.startswith(f"{name} is not") for name in named)]
        taken = []
        for own, take in _takers(bench, used, files, fields).items():
            try:
                opened = take(opened)
            except InputError as error:
                refusals.append(RefusedFileError(str(error), own, used[own]))
                notes.append(f"{used[own].name} is not used. {error}")
            else:
                taken += [own, "choices"] if own == "plan" and "choices" in used else [own]
        if not taken:
            raise refusals[0]
        told = ", ".join(f"{used[own].name} as {_WORDS[own]}" for own in taken)
        bench.say(f"Read {told}." if kind is None else "", *notes)
        return opened

    bench.change(step)
    return refusals[0] if refusals else None


def _as_kind(files: Sequence[Path], kind: str) -> Sorted:
    """Return the first of some files that can be of a kind, and a note on each that does not belong to it."""
    readable = (file for file in files if kind != "plan" or file.suffix.lower() in registry.names("reader"))
    first = next(readable, files[0])
    others = (file for file in files if file not in with_companions(first))
    kind = "choices" if kind == "plan" and _kinds(first) == ["choices"] else kind
    return Sorted({kind: first}, [f"{file.name} is not used: {first.name} is {_WORDS[kind]}." for file in others])


def _takers(
    bench: Workbench, used: Mapping[str, Path], files: Sequence[Path], fields: Mapping[str, Any]
) -> dict[str, Callable[[OpenProject], OpenProject]]:
    """Return, for each kind of file that there is, the step that uses it. A plan is read with any choices."""

    def plan(opened: OpenProject) -> OpenProject:
        rules = [rule.strip() for rule in fields.get("layers", "").splitlines() if rule.strip()]
        typed = Choices.parse(fields.get("drawing_units"), rules, window=fields.get("window", "").strip())
        waiting = Choices() if opened.project.plan else opened.project.choices
        project = fresh(opened.project, used["plan"], typed.over(waiting))
        if "choices" in used:
            project = overlaid(project, _saved(used["choices"], files, project, bench.notes))
        return with_plan(bench, opened, project)

    def choices(opened: OpenProject) -> OpenProject:
        saved = _saved(used["choices"], files, opened.project, bench.notes)
        if saved.plan is not None and saved.plan != opened.project.plan:
            return with_plan(bench, opened, saved)
        if opened.project.plan is None:
            raise InputError("Choices say how a plan is read; drop the plan together with them.")
        return settled(bench, opened, housed(opened, overlaid(opened.project, saved)))

    def bins(opened: OpenProject) -> OpenProject:
        _ = opened.plan.drawn
        named = replace(opened.project, choices=replace(opened.project.choices, bins=str(used["bins"])))
        return settled(bench, opened, housed(opened, named))

    def orders(opened: OpenProject) -> OpenProject:
        is_named = "choices" in used and Path(opened.project.options.get("orders", "")).name == used["orders"].name
        columns = {} if is_named else column_values(fields)
        return housed(opened, opened.project.with_options(orders=str(used["orders"]), **columns))

    def stock(opened: OpenProject) -> OpenProject:
        return housed(opened, opened.project.with_options(stock=str(used["stock"]), skus=None))

    steps = {"plan": plan, "choices": choices, "bins": bins, "orders": orders, "stock": stock}
    return {kind: step for kind, step in steps.items() if kind in used and not (kind == "choices" and "plan" in used)}


def _saved(file: Path, files: Sequence[Path], current: Project, notes: list[str]) -> Project:
    """Return what a dropped file of choices says. It can name only files that came with it, or that the project has."""
    known = {one.name: one for one in (*current.files, *files) if one.name != PROJECT_FILE}
    saved = replace(read_project(file), source=None)
    missing = {one.name for one in saved.files} - known.keys()
    if isinstance(saved.plan, Path) and saved.plan.name in missing:
        missing.remove(saved.plan.name)
        saved = replace(saved, plan=None)
    if saved.choices.bins and Path(saved.choices.bins).name in missing:
        saved = replace(saved, choices=replace(saved.choices, bins=None))
    if saved.search and saved.search.name in missing:
        saved = replace(saved, search=None, show="")
    if saved.edits_start and saved.edits_start.search.name in missing:
        saved = replace(saved, edits_start=None, edits=())
    gone = [name for name in ("orders", "stock") if Path(saved.options.get(name, "")).name in missing]
    saved = saved.with_options(**dict.fromkeys(gone), **(column_values({}) if "orders" in gone else {}))
    if missing:
        notes.append(f"{file.name} also names {', '.join(sorted(missing))}, which did not come with it.")
    return saved.with_files(lambda one: known[one.name])


def begin_in(bench: Workbench, folder: Path, given: Project) -> None:
    """Begin a project in a folder of the user's own, with the files in it and with what a command line has `given`."""
    bench.load(folder)
    own = replace(given, source=bench.opened.project.source)
    bench.change(lambda opened: housed(opened, own))
    named = {Path(own.options[kind]).resolve() for kind in ("orders", "stock") if kind in own.options}
    files = [file for file in sorted(folder.resolve().iterdir()) if file.is_file() and not file.name.startswith(".")]
    files = [file for file in files if file not in named and not {*_kinds(file)} & own.options.keys()]
    try:
        if files:
            take_files(bench, files, None, {})
    except InputError as error:  # the page can take it from here
        bench.say(str(error))
    bench.past.clear()
