"""Files that are dropped or chosen. Each is used, or named as unused with the reason."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from aislewright.formats.project.file import Project, overlaid
from aislewright.formats.project.folder import files_in
from aislewright.formats.project.joins import joins_of
from aislewright.formats.project.opened import OpenProject
from aislewright.formats.site_files import TABLES, WORDS, SiteFiles, reason_in, sorted_files
from aislewright.model.errors import InputError
from aislewright.model.headings import Heading, headings_of, parse_headings
from aislewright.render.joins import join_rows
from aislewright.studio.actions.measuring import column_values
from aislewright.studio.actions.projects import fresh, housed, with_plan
from aislewright.studio.actions.rereading import settled
from aislewright.studio.folders import with_companions
from aislewright.studio.saved_choices import holds_choices, named_by_choices, saved_in
from aislewright.studio.tables import form_of
from aislewright.studio.workbench import Workbench
from aislewright.survey.choices import Choices

Offers = dict[str, list[Sequence[Path]]]
"""For each kind, the sets of files that may be it, the likeliest first."""
_WORDS = {**WORDS, "choices": "saved choices"}


class RefusedFileError(InputError):
    """A file that could not be read as what it was taken for."""

    def __init__(self, message: str, kind: str, file: Path) -> None:
        super().__init__(message)
        self.kind, self.name, self.reason = kind, file.name, reason_in(self, file)
        is_a_table = file.suffix.lower() in TABLES
        self.table = form_of("bins" if kind == "plan" else kind, [file], ()) if is_a_table and kind in WORDS else None
        """The fields that it can have and its headings, if it is a table."""


@dataclass
class _Drop:
    """Some files that came together, on their way into a project."""

    bench: Workbench
    files: Sequence[Path]
    fields: Mapping[str, Any]
    """How they are to be read."""
    offers: Offers = field(default_factory=dict)
    site: SiteFiles = field(default_factory=SiteFiles)
    used: dict[str, Sequence[Path]] = field(default_factory=dict)
    refusals: list[RefusedFileError] = field(default_factory=list)

    def sort(self, files: Sequence[Path], project: Project) -> None:
        """Offer each of some files as what it is. A table of no known kind may be the orders, if there are none."""
        choices, others = _choices_and_others(files)
        self.site = sorted_files(others, project.choices, project.plan is not None)
        kinds = self.site.of_kind
        if kinds["bins"] and not kinds["plan"] and not _takes_bins(self.bench.opened):
            kinds["plan"], kinds["bins"] = kinds["bins"][:1], kinds["bins"][1:]
        self.offers = {kind: [own] for kind, own in kinds.items() if own}
        self.offers |= {"plan": [[file] for file in kinds["plan"]], "choices": [[file] for file in choices]}
        self.offers.setdefault("orders", [[file] for file in self.site.unknown_tables])

    def offer_as(self, files: Sequence[Path], kind: str) -> None:
        """Offer files as one kind. Choices may come with a plan, and so may a Shapefile's companions."""
        self.offers = {kind: [files] if files else []}
        if kind == "plan":
            choices, plans = _choices_and_others(files)
            self.offers = {"plan": [[file] for file in plans], "choices": [[file] for file in choices]}

    def into(self, opened: OpenProject) -> OpenProject:
        """Return the project with the first offer of each kind that can be read."""
        takers = {"plan": self._plan, "choices": self._choices, "bins": self._bins}
        for kind in (*takers, "orders", "stock", "items", "tasks"):
            for files in (own for own in self.offers.get(kind, ()) if kind not in self.used):
                try:
                    opened = takers.get(kind, partial(self._tables, kind))(opened, files)
                except InputError as error:
                    file = next((one for one in files if f"{one.name}: " in str(error)), files[0])
                    self.refusals.append(RefusedFileError(str(error), kind, file))
                else:
                    self.used[kind] = files
        return opened

    def unused(self, project: Project) -> list[str]:
        """Return a sentence for each reason that files are not taken for."""
        files = [*(file for own in self.used.values() for file in own), *project.files]
        taken = {one.name for file in files for one in with_companions(file)}
        reasons = {file.name: reason for file, reason in self.site.unused.items()}
        for kind, own in self.offers.items():
            for other in (file for offer in own for file in offer):
                only = (
                    f"{self.used[kind][0].name} is {_WORDS[kind]}, and there can be only one."
                    if kind in self.used
                    else ""
                )
                reasons.setdefault(other.name, only or f"another file of {_WORDS[kind]} was refused.")
        refused = {one.name: one.reason for one in self.refusals}
        names: dict[str, list[str]] = {}
        for name in (file.name for file in self.files if file.name not in taken or file.name in refused):
            names.setdefault((reasons | refused).get(name, "nothing needs it."), []).append(name)
        return [
            f"{', '.join(own)} {'are' if len(own) > 1 else 'is'} not used: {reason}" for reason, own in names.items()
        ]

    def _headings(self, kind: str, earlier: Sequence[Heading]) -> tuple[Heading, ...]:
        """Return the headings in which those of one kind of table are the ones typed or found for the new files."""
        new = parse_headings([*self.site.headings, *self.fields.get("column", "").splitlines()])
        kept = [
            one
            for one in earlier
            if one.table != kind or "choices" in self.used or self.bench.opened.project.plan is None
        ]
        return parse_headings((*kept, *headings_of(kind, new)))

    def _plan(self, opened: OpenProject, files: Sequence[Path]) -> OpenProject:
        """Open a plan. It is read with any choices that came with it, since it may not open without them."""
        rules = [rule.strip() for rule in self.fields.get("layers", "").splitlines() if rule.strip()]
        typed = Choices.parse(self.fields.get("drawing_units"), rules, window=self.fields.get("window", "").strip())
        old = opened.project.choices
        choices = replace(
            typed.over(Choices() if opened.project.plan else old), columns=self._headings("bins", old.columns)
        )
        project = fresh(opened.project, files[0], choices)
        for saved in self.offers.get("choices", ()):
            with suppress(InputError):  # choices that do not suit the plan are refused by themselves
                notes: list[str] = []
                after = with_plan(self.bench, opened, overlaid(project, saved_in(saved[0], self.files, project, notes)))
                self.bench.say(*notes)
                self.used["choices"] = saved
                return after
        return with_plan(self.bench, opened, project)

    def _choices(self, opened: OpenProject, files: Sequence[Path]) -> OpenProject:
        saved = saved_in(files[0], self.files, opened.project, self.bench.notes)
        if saved.plan is not None and saved.plan != opened.project.plan:
            return with_plan(self.bench, opened, replace(saved, source=opened.project.source))
        if opened.project.plan is None:
            raise InputError("Choices say how a plan is read; drop the plan together with them.")
        return settled(self.bench, opened, housed(opened, overlaid(opened.project, saved)))

    def _bins(self, opened: OpenProject, files: Sequence[Path]) -> OpenProject:
        _ = opened.plan.drawn
        old = opened.project.choices
        choices = replace(old, bins=tuple(map(str, files)), columns=self._headings("bins", old.columns))
        choices = replace(choices, flips=(), bay_numbers=(), bin_names=()) if old.bins else choices
        return settled(self.bench, opened, housed(opened, replace(opened.project, choices=choices)))

    def _tables(self, kind: str, opened: OpenProject, files: Sequence[Path]) -> OpenProject:
        old = opened.project.choices
        more = column_values(self.fields) if kind == "orders" else {"skus": None} if kind == "stock" else {}
        project = replace(opened.project, choices=replace(old, columns=self._headings(kind, old.columns)))
        return housed(opened, project.with_options(**{kind: files}, **more))


def _choices_and_others(files: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """Return (the files of choices, the other files less the companions of a Shapefile)."""
    choices = list(filter(holds_choices, files))
    companions = {one for file in files for one in with_companions(file)[1:]}
    return choices, [file for file in files if file not in (*choices, *companions)]


def _takes_bins(opened: OpenProject) -> bool:
    """Return whether the open plan is a drawing, to which a bin list can be added."""
    return isinstance(opened.project.plan, Path) and not opened.plan.survey.is_bin_list


def take_files(
    bench: Workbench, files: Sequence[Path], kind: str | None, fields: Mapping[str, Any], skip: Sequence[str] = ()
) -> RefusedFileError | None:
    """Use some files as one step: as a `kind`, or as what each is, unless that is a kind to `skip`.

    `fields` say how they are read. Return the refusal of a file whose kind is still missing, if others could be read;
    if none could, it is raised.
    """
    project, named, drop = bench.opened.project, named_by_choices(files), _Drop(bench, files, fields)
    loose = [file for file in files if file not in named]
    if kind:
        drop.offer_as(loose, kind)
    else:
        drop.sort(loose, project)
    skipped = {file for own in skip for offer in drop.offers.pop(own, ()) for file in offer}
    drop.files = [file for file in files if file not in skipped]

    def step(opened: OpenProject) -> OpenProject:
        after = drop.into(opened)
        if named and "choices" not in drop.used:  # then the files that they name are read without them
            drop.sort(files, project)
            drop.offers["choices"] = []
            after = drop.into(after)
        if not drop.used:
            raise drop.refusals[0] if drop.refusals else InputError(" ".join(drop.unused(Project())))
        read = ", ".join(
            f"{' and '.join(file.name for file in own)} as {_WORDS[one]}" for one, own in drop.used.items()
        )
        bench.say("" if kind else f"Read {read}.", *drop.unused(after.project if "choices" in drop.used else Project()))
        if after.project.plan and after.project.choices.bins:
            bench.say(" ".join(f"{name}: {text}." for name, text in join_rows(joins_of(after))))
        return after

    bench.change(step)
    return next((refusal for refusal in drop.refusals if refusal.kind not in drop.used), None)


def begin_in(bench: Workbench, folder: Path, given: Project) -> None:
    """Begin a project in a folder of the user's own, with the files in it and with what a command line has `given`."""
    bench.load(folder)
    own = replace(given, source=bench.opened.project.source)
    bench.change(lambda opened: housed(opened, own))
    try:
        if files := files_in(folder.resolve()):
            take_files(bench, files, None, {}, [*own.options, *(["bins"] if own.choices.bins else [])])
    except InputError as error:  # the page can take it from here
        bench.say(str(error))
    bench.past.clear()
