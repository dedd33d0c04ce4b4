"""One state of the work. States never change, so undoing is going back to an earlier one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

import numpy as np

from aislewright.geometry.compiled import Floats, Points
from aislewright.layout.difference import Difference, difference
from aislewright.layout.directions import directed_like, turned_at, under_one_way
from aislewright.layout.naming import as_change_of, as_proposal
from aislewright.model.blueprint import Blueprint
from aislewright.model.demand import Demand
from aislewright.model.design import Design, bays_of, layout_of
from aislewright.model.errors import AislewrightError
from aislewright.model.site import DRAWN, Layout
from aislewright.model.tables import design_of
from aislewright.search.candidates.edits import by_hand
from aislewright.search.result import Result
from aislewright.studio import editing
from aislewright.studio.inputs import Orders, PlanFile
from aislewright.study.figures import Evaluation
from aislewright.study.option import Option
from aislewright.study.study import Study, Terms
from aislewright.study.worth import Prices
from aislewright.work.method import Method

BY_HAND = "edited by hand"


@dataclass(frozen=True, eq=False)
class Basis:
    """All that two layouts share when they are compared."""

    plan: PlanFile
    orders: Orders
    method: Mapping[str, Any]
    """The options of `evaluate`."""
    prices: Mapping[str, float] = field(default_factory=dict)
    """The options of `optimize` that give hours and money."""

    @cached_property
    def demand(self) -> Demand:
        """The orders to pick."""
        return self.orders.demand_in(self.plan, self.method.get("seed", 0))

    @cached_property
    def terms(self) -> Terms:
        """What is asked of a change."""
        return Terms(Prices(**self.prices))

    def study_of(self, design: Design, timed: bool = False) -> Study:
        """Return the study whose baseline is one design."""
        method = Method.of(self.plan.drawn, timed or self.terms.need_times, **self.method)
        return Study.of(under_one_way(design, method.one_way), self.demand, method, self.terms)

    @cached_property
    def study(self) -> Study:
        """The study of the drawn plan, on which every layout is measured."""
        return self.study_of(self.plan.drawn).for_comparing()


class Measured(NamedTuple):
    """A design as an option, or the reason that it is none."""

    option: Option | None
    fault: str = ""

    @property
    def figures(self) -> Evaluation | None:
        """The option's figures."""
        return self.option.figures if self.option else None


def option_in(design: Design, basis: Basis, timed: bool = False) -> Option:
    """Return a design as an option of the drawn plan's study; or of its own, if that plan cannot be measured."""
    if design is not basis.plan.drawn and measured(basis.plan.drawn, basis).option is None:
        study = basis.study_of(design, timed)
        option = study.baseline
    else:
        study = basis.study_of(basis.plan.drawn, timed).for_comparing() if timed else basis.study
        if design is basis.plan.drawn:
            return study.baseline
        option = study.option(BY_HAND, under_one_way(design, study.method.one_way))
    study.check_room(option)
    return option


@lru_cache(maxsize=3)  # figures hold tables of distances, too large to keep for every step that can be undone
def measured(design: Design, basis: Basis) -> Measured:
    """Evaluate a design. One that cannot be measured yet, without a depot say, can still be shown and mended."""
    if not len(design.racks):
        return Measured(None, "There are no racks to measure; lay some out, or give their layer the role of rack.")
    if not len(design.depots):
        return Measured(None, "There is no depot, so no tour has a start; choose Add depot and click the floor.")
    skus, locations = len(basis.demand.skus), len(design.locations)
    try:
        return Measured(option_in(design, basis))
    except AislewrightError as error:
        full = f"{skus:,} SKUs do not fit into {locations:,} locations; make room for more racks, or add a level."
        return Measured(None, full if skus > locations else str(error))


@dataclass(frozen=True, eq=False)
class FinishedSearch:
    """A search that has ended."""

    result: Result
    start: Design
    settings: Mapping[str, Any]
    """The options of `optimize`, beyond the method."""
    curve: list[tuple[str, int, float]]

    @cached_property
    def options(self) -> list[Option]:
        """The layouts to choose from: the ladder or the baseline and its rival, and then those of the trade-off."""
        result = self.result
        built = [option for option in result.options if option.bays_touched] if result.options else [result.candidate]
        options: dict[Design, Option] = {}
        for option in filter(
            None, [result.study.baseline, *built, *(result.trade_off.gains if result.trade_off else ())]
        ):
            options.setdefault(option.design, option)
        return list(options.values())


@dataclass(frozen=True, eq=False)
class Draft:
    """A layout in a plan."""

    basis: Basis
    design: Design
    name: str = DRAWN
    edits: Blueprint | None = None
    """What the design was filled from, if that was done here."""
    found: FinishedSearch | None = None

    @property
    def plan(self) -> PlanFile:
        """The plan that the layout stands in."""
        return self.basis.plan

    @property
    def changed(self) -> bool:
        """Whether the layout is another than the drawn one."""
        return self.design is not self.plan.drawn

    @cached_property
    def directed(self) -> Design:
        """The layout as it is shown and downloaded, with the one-way aisles that the method gives it."""
        return under_one_way(self.design, self.basis.method.get("one_way"))

    @cached_property
    def blueprint(self) -> Blueprint:
        """The layout as it is edited."""
        return editing.blueprint_of(self.design, self.plan.ground) if self.edits is None else self.edits

    @cached_property
    def difference(self) -> Difference:
        """What becomes of the drawn bays."""
        return difference(bays_of(self.plan.drawn), bays_of(self.design))

    def edited(self, blueprint: Blueprint, name: str = BY_HAND) -> Self:
        """Return the draft with its design filled from another blueprint."""
        blueprint = editing.by_face(blueprint, self.plan.ground)
        return replace(self, design=self._alike(self.plan.ground.fill(blueprint)), name=name, edits=blueprint)

    def turned(self, region: int, angle: float) -> Self:
        """Return the draft with one region laid out at another angle."""
        blueprint, ground = editing.turned(self.blueprint, region, angle), self.plan.ground
        if not self._standing:
            return self.edited(blueprint)
        face = editing.faces_of(blueprint, ground)[region]
        blueprint = editing.without_stubs(blueprint, face)
        return self._altered(by_hand.with_region_refilled(layout_of(self.design), face, blueprint, ground))

    def with_aisle(self, stroke: Points) -> Self:
        """Return the draft with one more cross aisle."""
        if not self._standing:
            return self.edited(editing.drawn(self.blueprint, self.plan.ground, stroke))
        layout = layout_of(self.design)
        ends = editing.fitted(stroke, layout.aisles.segments, self.plan.ground)
        return self._altered(by_hand.with_cut(layout, np.array(ends)))

    def without_aisle(self, aisle: int) -> Self:
        """Return the draft without one of its cross aisles."""
        if not self._standing:
            return self.edited(editing.removed(self.blueprint, self.plan.ground, aisle))
        layout, ends = layout_of(self.design), np.array(self.blueprint.cross_aisles[aisle])
        return self._altered(by_hand.without_cross_aisle(layout, ends, layout_of(self.plan.drawn), self.plan.ground))

    def with_aisle_moved(self, aisle: int, stroke: Points) -> Self:
        """Return the draft with one of its cross aisles along another stroke."""
        if not self._standing:
            return self.edited(editing.moved(self.blueprint, self.plan.ground, aisle, stroke))
        return self.without_aisle(aisle).with_aisle(stroke)

    def with_tunnel_toggled(self, point: Floats) -> Self:
        """Return the draft with the bay at a point made a tunnel, or closed if it is one."""
        return self._altered(by_hand.with_tunnel_toggled(layout_of(self.design), point))

    def with_aisle_turned(self, point: Floats) -> Self:
        """Return the draft with the aisle at a point made one-way, turned around, or made two-way again."""
        return replace(self, design=turned_at(self.directed, point), name=BY_HAND)

    @property
    def _standing(self) -> bool:
        """Whether the racks stand, so that an edit touches as few as it can. A layout on paper is filled again."""
        return self.edits is None and not self.plan.made and bool(len(self.design.racks))

    def _altered(self, layout: Layout) -> Self:
        return self.showing(self._alike(layout), BY_HAND)

    def _alike(self, layout: Layout) -> Design:
        """Return a layout as a proposal in the drawn plan's names, whose aisles are one-way as this draft's are."""
        layout, drawn = directed_like(layout, layout_of(self.design), None), self.plan.drawn
        return as_change_of(drawn, layout) if len(drawn.racks) else as_proposal(design_of(layout))

    def showing(self, design: Design, name: str) -> Self:
        """Return the draft with a design that is already built."""
        return replace(self, design=design, name=DRAWN if design is self.plan.drawn else name, edits=None)

    def judged_by(self, **changes: Any) -> Self:
        """Return the draft with other orders or another method, and without what a search found under the old ones."""
        return replace(self, basis=replace(self.basis, **changes), found=None)

    def on(self, plan: PlanFile, keep_layout: bool = True) -> "Draft":
        """Return the draft in a plan that has been read again. If `keep_layout`, its changes are made there too."""
        fresh = Draft(replace(self.basis, plan=plan), plan.drawn)
        if not (keep_layout and self.changed):
            return fresh
        layouts = map(layout_of, (self.design, self.plan.drawn, plan.drawn))
        if self._standing and self.difference.is_small and (layout := by_hand.carried_over(*layouts)):
            return fresh.showing(replace(fresh, design=self.design)._alike(layout), self.name)
        return replace(fresh, design=self.design).edited(self.blueprint, self.name)
