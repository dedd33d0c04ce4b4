"""A project with its files read and its edits made. Each part is worked out when it is first asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from aislewright.formats.inputs import demand_of
from aislewright.formats.plans import open_plan
from aislewright.formats.project.building import survey_building
from aislewright.formats.project.file import EDITED, Building, FoundLayout, Project
from aislewright.formats.project.searches import SavedLayout, SavedSearch, read_search
from aislewright.layout.directions import under_one_way
from aislewright.layout.editing.draft import Draft, ground_to_edit, ground_with
from aislewright.layout.editing.edits import all_made, as_design
from aislewright.layout.editing.rehousing import rehoused
from aislewright.layout.fill import Ground
from aislewright.model.assumptions import Assumption
from aislewright.model.demand import AnyDemand
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.model.headings import headings_of
from aislewright.model.settings import DEMAND, SEED
from aislewright.model.site import Layout
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey

_TASKS = Assumption(
    "No figure counts the travel of put-aways and replenishments, which a change may lengthen.", "tasks"
)


@dataclass(frozen=True, eq=False)
class Plan:
    """A plan as some choices read it, and the layouts of searches on its site."""

    source: Path | Building | None
    choices: Choices
    earlier: Survey | None = None
    """A survey of the same file, which spares parsing it again."""
    searches: dict[Path, SavedSearch] = field(default_factory=dict)
    _found: dict[FoundLayout, Layout] = field(default_factory=dict, init=False)
    _drafts: dict[FoundLayout | None, Draft] = field(default_factory=dict, init=False)

    @cached_property
    def survey(self) -> Survey:
        """What was recognised."""
        if self.source is None:
            raise InputError(
                "The project has no plan yet; open a drawing in the studio, or start a new building there."
            )
        if isinstance(self.source, Building):
            return survey_building(self.source, self.choices)
        return open_plan(self.source, self.choices, self.earlier)

    @property
    def drawn(self) -> Design:
        """The design in the file."""
        return self.survey.design

    @cached_property
    def layout(self) -> Layout:
        """The same as arrays."""
        return layout_of(self.drawn)

    @cached_property
    def ground(self) -> Ground:
        """The site, ready for edits."""
        return ground_to_edit(self.drawn)

    def search(self, file: Path) -> SavedSearch:
        """Return the search that a file holds."""
        if file not in self.searches:
            self.searches[file] = read_search(file)
        return self.searches[file]

    def saved(self, found: FoundLayout) -> SavedLayout:
        """Return a layout as its search has saved it."""
        layouts = self.search(found.search).layouts
        if not 1 <= found.layout <= len(layouts):
            raise InputError(f"{found.search}: the search has no layout {found.layout}; name one up to {len(layouts)}.")
        return layouts[found.layout - 1]

    def found(self, found: FoundLayout) -> Layout:
        """Return a layout of a search on this site."""
        if found not in self._found:
            self._found[found] = rehoused(self.saved(found).arrangement, self.layout)
        return self._found[found]

    def draft(self, start: FoundLayout | None) -> Draft:
        """Return the plan's own layout, or one of a search, ready for its first edit."""
        if start not in self._drafts:
            layout = self.found(start) if start else self.layout
            self._drafts[start] = Draft.of(layout, ground_with(self.ground, layout.site.types), self.layout.bays)
        return self._drafts[start]


@dataclass(frozen=True, eq=False)
class Orders:
    """The demand that some options name."""

    options: Mapping[str, Any]

    @cached_property
    def demand(self) -> AnyDemand:
        """The orders in a file, or generated ones."""
        return demand_of(self.options, self.options.get("seed", 0))


@dataclass(frozen=True, eq=False)
class OpenProject:
    """A project, with its plan and its orders."""

    project: Project
    plan: Plan
    orders: Orders

    @classmethod
    def of(cls, project: Project) -> Self:
        """Return a project of which nothing is read yet."""
        return cls(project, Plan(project.plan, _plan_choices(project)), Orders(_demand_options(project)))

    def becoming(self, project: Project) -> "OpenProject":
        """Return another project, which shares with this one whatever it reads in the same way."""
        plan, choices, options = self.plan, _plan_choices(project), _demand_options(project)
        if project.plan != plan.source:
            plan = Plan(project.plan, choices)
        elif choices != plan.choices:
            plan = Plan(project.plan, choices, vars(plan).get("survey"), plan.searches)
        return OpenProject(project, plan, self.orders if options == self.orders.options else Orders(options))

    def changed(self, **changes: Any) -> "OpenProject":
        """Return the project with some of its fields changed."""
        return self.becoming(replace(self.project, **changes))

    def directed(self, design: Design) -> Design:
        """Return a design with the one-way aisles that the project's method gives it, and the notes on its files."""
        tasks = [_TASKS] if "tasks" in self.project.options else []
        if notes := (*self.project.notes, *tasks):
            design = replace(design, origin=replace(design.origin, assumptions=(*notes, *design.assumptions)))
        return under_one_way(design, self.project.options.get("one_way"))

    @cached_property
    def today(self) -> Design:
        """The plan as it stands."""
        return self.directed(self.plan.drawn)

    @property
    def search(self) -> SavedSearch | None:
        """What the last search found."""
        return self.plan.search(self.project.search) if self.project.search else None

    @cached_property
    def edited(self) -> Draft:
        """The layout after all edits."""
        start = self.plan.draft(self.project.edits_start)
        with about(self.project.source or ""):
            return all_made(start, self.project.edits)[0]

    def layout_of(self, option: str | int) -> Layout | None:
        """Return the layout of an option, as `Project.show` names one; None if it has the plan's own racks."""
        if isinstance(option, int) and self.project.search:
            return self.plan.found(FoundLayout(self.project.search, option))
        return self.edited.layout if option == EDITED else None

    @cached_property
    def design(self) -> Design:
        """The layout on show."""
        layout = self.layout_of(self.project.shown)
        return self.today if layout is None else self.directed(as_design(self.plan.drawn, layout))


def _plan_choices(project: Project) -> Choices:
    """Return the choices that decide the plan, which the headings of orders and stock do not."""
    return replace(project.choices, columns=headings_of("bins", project.choices.columns))


def _demand_options(project: Project) -> dict[str, Any]:
    """Return the options that decide the demand. The seed is one only for generated lists."""
    group = DEMAND if "orders" in project.options else (*DEMAND, SEED)
    options = {one.name: project.options[one.name] for one in group if one.name in project.options}
    return options | {"column": tuple(str(one) for one in project.choices.columns if one.table in ("orders", "stock"))}
