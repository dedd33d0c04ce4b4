"""Files that are dropped or chosen. Each is used, or named as unused with the reason."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from aislewright.formats.blueprint import load_toml
from aislewright.formats.kinds import kinds_of, names_orders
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


@dataclass
class _Drop:
    """Some files that came together, on their way into a project."""

    bench: Workbench
    files: Sequence[Path]
    fields: Mapping[str, Any]
    """How a plan or orders are to be read."""
    offers: dict[str, list[Path]]
    """The files that may be of each kind, the likeliest first."""
    used: dict[str, Path] = field(default_factory=dict)
    refusals: list[RefusedFileError] = field(default_factory=list)

    def into(self, opened: OpenProject) -> OpenProject:
        """Return the project with one file of each kind: the first that can be read."""
        takers = self._plan, self._choices, self._bins, self._orders, self._stock
        for kind, take in zip(_WORDS, takers, strict=True):
            for file in (one for one in self.offers.get(kind, ()) if kind not in self.used):
                try:
                    opened = take(opened, file)
                except InputError as error:
                    self.refusals.append(RefusedFileError(str(error), kind, file))
                else:
                    self.used[kind] = file
        return opened

    def unused(self, project: Project) -> list[str]:
        """Return a sentence for each file that the project has not taken, with the reason."""
        taken = {one.name for file in (*self.used.values(), *project.files) for one in with_companions(file)}
        reasons = {one.name: f": {str(one).rpartition(f'{one.name}: ')[2]}" for one in self.refusals}
        for kind, file in self.used.items():
            for other in self.offers.get(kind, ()):
                reasons.setdefault(other.name, f": {file.name} is {_WORDS[kind]}, and there can be only one.")
        refused = {refusal.name for refusal in self.refusals}
        names = [file.name for file in self.files if file.name not in taken or file.name in refused]
        notes = [f"{name} is not used{reasons[name]}" for name in names if name in reasons]
        if unknown := [name for name in names if name not in reasons]:
            subject = (
                f"{unknown[0]} is not used: it is"
                if len(unknown) == 1
                else f"{', '.join(unknown)} are not used: they are"
            )
            notes.append(f"{subject} not recognised as a plan, orders, stock, bins or choices.")
        return notes

    def _plan(self, opened: OpenProject, file: Path) -> OpenProject:
        """Open a plan. It is read with any choices that came with it, since it may not open without them."""
        rules = [rule.strip() for rule in self.fields.get("layers", "").splitlines() if rule.strip()]
        typed = Choices.parse(self.fields.get("drawing_units"), rules, window=self.fields.get("window", "").strip())
        waiting = Choices() if opened.project.plan else opened.project.choices
        project = fresh(opened.project, file, typed.over(waiting))
        for saved in self.offers.get("choices", ()):
            with suppress(InputError):  # choices that do not suit the plan are refused by themselves
                notes: list[str] = []
                after = with_plan(self.bench, opened, overlaid(project, _saved(saved, self.files, project, notes)))
                self.bench.say(*notes)
                self.used["choices"] = saved
                return after
        return with_plan(self.bench, opened, project)

    def _choices(self, opened: OpenProject, file: Path) -> OpenProject:
        saved = _saved(file, self.files, opened.project, self.bench.notes)
        if saved.plan is not None and saved.plan != opened.project.plan:
            return with_plan(self.bench, opened, replace(saved, source=opened.project.source))
        if opened.project.plan is None:
            raise InputError("Choices say how a plan is read; drop the plan together with them.")
        return settled(self.bench, opened, housed(opened, overlaid(opened.project, saved)))

    def _bins(self, opened: OpenProject, file: Path) -> OpenProject:
        _ = opened.plan.drawn
        named = replace(opened.project, choices=replace(opened.project.choices, bins=str(file)))
        return settled(self.bench, opened, housed(opened, named))

    def _orders(self, opened: OpenProject, file: Path) -> OpenProject:
        return housed(opened, opened.project.with_options(orders=str(file), **column_values(self.fields)))

    def _stock(self, opened: OpenProject, file: Path) -> OpenProject:
        return housed(opened, opened.project.with_options(stock=str(file), skus=None))


def take_files(
    bench: Workbench, files: Sequence[Path], kind: str | None, fields: Mapping[str, Any]
) -> RefusedFileError | None:
    """Use some files as one step: as a `kind`, or as what each is. `fields` say how a plan or orders are read.

    Return the refusal of a file whose kind is still missing, if others could be read; if none could, it is raised.
    """
    has_plan = bench.opened.project.plan is not None
    named = _named_by_choices(files)
    loose = [file for file in files if file not in named]
    drop = _Drop(bench, files, fields, _as_kind(loose, kind) if kind else _sorted(loose, has_plan))

    def step(opened: OpenProject) -> OpenProject:
        after = drop.into(opened)
        if named and "choices" not in drop.used:  # then the files that they name are read without them
            drop.offers = {**_sorted(files, has_plan), "choices": []}
            after = drop.into(after)
        if not drop.used:
            raise drop.refusals[0] if drop.refusals else InputError(" ".join(drop.unused(Project())))
        told = ", ".join(f"{drop.used[own].name} as {words}" for own, words in _WORDS.items() if own in drop.used)
        bench.say("" if kind else f"Read {told}.", *drop.unused(after.project if "choices" in drop.used else Project()))
        return after

    bench.change(step)
    return next((refusal for refusal in drop.refusals if refusal.kind not in drop.used), None)


def _named_by_choices(files: Sequence[Path]) -> set[Path]:
    """Return those of some files that a file of choices among them names, and so says what they are."""
    for saved in (file for file in files if file.suffix.lower() == ".toml"):
        with suppress(InputError):
            names = {file.name for file in replace(read_project(saved), source=None).files}
            return {own for file in files if file.name in names for own in with_companions(file)}
    return set()


def _sorted(files: Sequence[Path], has_plan: bool) -> dict[str, list[Path]]:
    """Return the files that may be of each kind. A bin list is the plan, unless a drawing comes with it."""
    offers: dict[str, list[Path]] = {kind: [] for kind in (*_WORDS, "located")}
    companions = {one for file in files for one in with_companions(file)[1:]}
    for file in (one for one in files if one not in companions):
        for kind in _kinds(file):
            offers[kind].append(file)
    located = offers.pop("located")
    if not offers["plan"]:
        offers["plan"], offers["bins"] = offers["bins"] or ([] if has_plan else located), []
    if len(offers["orders"]) > 1:
        offers["orders"] = [file for file in offers["orders"] if names_orders(file)] or offers["orders"]
    return offers


def _kinds(file: Path) -> list[str]:
    """Return what a file can be used as. A table that is `located` could be the plan too."""
    suffix = file.suffix.lower()
    try:
        if suffix in _TABLES:
            kinds = kinds_of(file)
            return kinds if kinds == ["bins"] else ["located" if kind == "bins" else kind for kind in kinds]
        if suffix == ".toml" and not {"width", "depth"} & load_toml(file).keys():
            return ["choices"]
    except InputError:  # reading it as that says what is wrong with it
        return ["orders" if suffix in _TABLES else "choices"]
    return ["plan"] if suffix in registry.names("reader") else []


def _as_kind(files: Sequence[Path], kind: str) -> dict[str, list[Path]]:
    """Return the files as offers of one kind. Choices may come with a plan, and so may a Shapefile's companions."""
    if kind != "plan":
        return {kind: list(files)}
    choices = [file for file in files if file.suffix.lower() == ".toml" and _kinds(file) == ["choices"]]
    companions = {one for file in files for one in with_companions(file)[1:]}
    return {"plan": [file for file in files if file not in (*choices, *companions)], "choices": choices}


def _saved(file: Path, files: Sequence[Path], current: Project, notes: list[str]) -> Project:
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
    named = own.options.keys() & {"orders", "stock"}
    files = [file for file in sorted(folder.resolve().iterdir()) if file.is_file() and not file.name.startswith(".")]
    files = [file for file in files if not (named and named & {*_kinds(file)})]
    try:
        if files:
            take_files(bench, files, None, {})
    except InputError as error:  # the page can take it from here
        bench.say(str(error))
    bench.past.clear()
