"""A project's options: today, the re-slot, the user's own layout and those of its search, all in one study.

The studio and every command take a project's figures from here, so that they agree.
"""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from aislewright.formats.project import searches
from aislewright.formats.project.file import EDITED, KEEP, RESLOT, FoundLayout, Project, project_text
from aislewright.formats.project.folder import project_at
from aislewright.formats.project.opened import OpenProject
from aislewright.formats.project.searches import Effort
from aislewright.layout.editing.edits import as_design
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike
from aislewright.model.pool import on_all_cores
from aislewright.model.settings import CREW, DEMAND, LIMITS, METHOD, PRICES, values_of
from aislewright.model.site import Layout
from aislewright.search.outcome import conclusion
from aislewright.search.result import Result
from aislewright.study.figures import Evaluation
from aislewright.study.option import OWN_LAYOUT, Option
from aislewright.study.study import Study, Terms
from aislewright.survey.choices import Choices
from aislewright.work.method import Method

Key = str | int
"""What `Project.show` calls an option."""

_OTHER_BASIS = Assumption(
    "The plan, the orders or the method have changed since the search. Its layouts are measured as things are now; "
    "search again to fit them to that.",
    "search",
    Weight.WARNING,
)


@dataclass(frozen=True, eq=False)
class _Measured:
    """A study, with the last layout that it has measured for each option."""

    study: Study
    rests_on: tuple[Any, ...]
    options: dict[Key, tuple[Layout, Option]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Appraisal:
    """The options of a project. Each is measured when it is first asked for."""

    opened: OpenProject
    timed: bool = False
    """Whether picking is timed even if the project does not ask for it."""
    earlier: _Measured | None = None

    def of_next(self, opened: OpenProject) -> Self:
        """Return the appraisal of the project after a step, which measures again only what that has changed."""
        return replace(self, opened=opened, earlier=vars(self).get("_measured", self.earlier))

    @property
    def study(self) -> Study:
        """The study that all options belong to."""
        return self._measured.study

    @cached_property
    def _measured(self) -> _Measured:
        opened, project = self.opened, self.opened.project
        options = project.keywords(METHOD, PRICES, CREW, LIMITS)
        unbuilt, is_searched = self._unbuilt_baseline, bool(project.search or project.edits_start)
        rests_on = opened.plan, opened.orders, options, id(unbuilt), is_searched, project.is_edited or is_searched
        if self.earlier and self.earlier.rests_on == rests_on:
            return self.earlier
        design = opened.directed(as_design(opened.plan.drawn, unbuilt)) if unbuilt else opened.today
        terms = Terms.of(values_of(project.keywords(PRICES, CREW, LIMITS), PRICES, CREW, LIMITS))
        if unbuilt and opened.search:
            terms = replace(terms, capacity=opened.search.layouts[0].capacity)
        method = Method.of(opened.plan.drawn, self.timed or terms.need_times, **project.keywords(METHOD))
        study = Study.of(design, opened.orders.demand, method, terms)
        if is_searched:  # its layouts were fitted to the other orders
            study = study.held_back()
        if project.is_edited or is_searched:
            study = study.for_comparing()
        if unbuilt:
            study = replace(study, is_built=False, name=self._name(self._baseline_key))
        measured = _Measured(study, rests_on)
        if unbuilt:
            measured.options[self._baseline_key] = unbuilt, study.baseline
        return measured

    @cached_property
    def _baseline_key(self) -> Key:
        """The option that all others are set against. In a building without racks it is one of the layouts."""
        project, search = self.opened.project, self.opened.search
        if search and search.layouts and search.layouts[0].role == searches.BASELINE:
            return 1
        return EDITED if project.is_edited and self.opened.plan.drawn.racks.empty else RESLOT

    @property
    def _unbuilt_baseline(self) -> Layout | None:
        return self.opened.layout_of(self._baseline_key)

    def _name(self, key: Key) -> str:
        search = self.opened.project.search
        return self.opened.plan.saved(FoundLayout(search, key)).name if search and isinstance(key, int) else OWN_LAYOUT

    def option_for(self, key: Key) -> Option:
        """Return one option, as yet without its place on the ladder."""
        study, layout, known = self.study, self.opened.layout_of(key), self._measured.options
        if layout is None:
            return study.keep if key == KEEP else study.reslot or study.baseline
        if key not in known or known[key][0] is not layout:
            known[key] = layout, study.option(self._name(key), self.opened.directed(study.named(layout)))
        return known[key][1]

    @cached_property
    def figures(self) -> Evaluation:
        """The figures of the option on show."""
        shown = self.opened.project.shown
        return self.study.before if shown == RESLOT else self.option_for(shown).figures

    @cached_property
    def _conclusion(self) -> tuple[Result, dict[Key, Option]]:
        """Return (the result that is about the recommended option, each listed option by its key)."""
        study, project, search = self.study, self.opened.project, self.opened.search
        saved = search.layouts if search else ()
        _ = study.baseline  # the threads all need it, so it is measured first, on all cores
        found = on_all_cores(self.option_for, range(1, len(saved) + 1))
        keyed: dict[Key, Option] = {KEEP: study.keep, RESLOT: self.option_for(RESLOT)} if study.is_built else {}
        keyed |= {EDITED: self.option_for(EDITED)} if project.is_edited else {}
        keyed |= dict(enumerate(found, 1))
        lower, effort = (search.lower_capacities, search.effort) if search else ((), Effort())
        if search and search.basis != basis_of(project):
            effort = effort._replace(notes=[*effort.notes, _OTHER_BASIS])
        wanted = {
            keyed[key].figures
            for key in (RESLOT, EDITED, project.shown)
            if keyed.get(key, study.keep) is not study.keep
        }

        def concluded() -> Result:
            shown = [option for option in keyed.values() if option.figures in wanted]
            return conclusion(study, saved, found, lower, effort, shown)

        result = concluded()
        if result.trade_off and result.trade_off.gains:  # they are options to pick too
            wanted |= {option.figures for option in result.trade_off.gains}
            result = concluded()
        listed = result.options or [replace(one, recommended=one is result.recommended) for one in keyed.values()]
        keys = {option.figures: key for key, option in reversed(keyed.items())}
        options = {keys[option.figures]: option for option in listed}
        if not result.options:
            advised = next(option for option in options.values() if option.recommended)
            result = replace(result, recommended=advised, chosen=advised)
        return result, options

    @property
    def options(self) -> Mapping[Key, Option]:
        """The options to choose from, cheapest first."""
        return self._conclusion[1]

    @property
    def advice(self) -> Result:
        """The result that is about the recommended option."""
        return self._conclusion[0]

    @cached_property
    def option(self) -> Option:
        """The option on show."""
        return next(option for option in self.options.values() if option.figures is self.figures)

    @cached_property
    def result(self) -> Result:
        """The result that is about the option on show."""
        return self.advice if self.option is self.advice.chosen else self.advice.about(self.option)

    @property
    def design(self) -> Design:
        """The layout on show. Where there is stock, its new bins avoid all of the names in that, as its lists do."""
        is_changed = self.opened.layout_of(self.opened.project.shown) is not None
        if is_changed and "stock" in self.opened.project.options:
            with suppress(InputError):  # a layout that cannot be measured can still be drawn
                return self.figures.design
        return self.opened.design


def basis_of(project: Project) -> str:
    """Return a digest of what a search's layouts are fitted to: the plan as it is read, the orders and the method.

    A file counts by its name and size, so that the project can be moved.
    """
    options = {one.name: project.options[one.name] for one in (*DEMAND, *METHOD) if one.name in project.options}
    renamed = tuple(one._replace(name="") for one in project.choices.rack_types if one.sizes)
    fitted_to = Project(project.plan, replace(project.choices, rack_types=renamed), options)
    text = project_text(fitted_to.with_files(lambda file: Path(f"{file.name} of {file.stat().st_size}")), Path())
    return hashlib.sha256(text[text.index("\nversion") :].encode(errors="replace")).hexdigest()[:16]


def read_project(path: PathLike) -> Result:
    """Return the options of a project, or of its folder, with the figures that the studio shows. No search is run.

    The result's `design`, `after`, verdict and report are those of the option on show.
    """
    return Appraisal(OpenProject.of(project_at(path, Choices()))).result
