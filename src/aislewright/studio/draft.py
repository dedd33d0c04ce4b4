"""One state of the work. States never change, so undoing is going back to an earlier one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

from aislewright.evaluation.figures import Evaluation, evaluate
from aislewright.evaluation.option import Option
from aislewright.evaluation.saving import NO_SAVING
from aislewright.model.blueprint import Blueprint
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.errors import AislewrightError
from aislewright.model.site import DRAWN
from aislewright.search.result import Result
from aislewright.studio import editing
from aislewright.studio.inputs import Orders, PlanFile

BY_HAND = "edited by hand"


@dataclass(frozen=True, eq=False)
class Basis:
    """All that two layouts share when they are compared."""

    plan: PlanFile
    orders: Orders
    method: Mapping[str, Any]
    """The options of `evaluate`."""

    @cached_property
    def demand(self) -> Demand:
        """The orders to pick."""
        return self.orders.demand_in(self.plan, self.method.get("seed", 0))


class Measured(NamedTuple):
    """A design's figures, or the reason that it has none."""

    figures: Evaluation | None
    fault: str = ""


@lru_cache(maxsize=3)  # figures hold tables of distances, too large to keep for every step that can be undone
def measured(design: Design, basis: Basis) -> Measured:
    """Evaluate a design. One that cannot be measured yet, without a depot say, can still be shown and mended."""
    if not len(design.racks):
        return Measured(None, "There are no racks to measure; lay some out, or give their layer the role of rack.")
    if not len(design.depots):
        return Measured(None, "There is no depot, so no tour has a start; choose Add depot and click the floor.")
    skus, locations = len(basis.demand.skus), len(design.locations)
    try:
        return Measured(evaluate(design, basis.demand, **basis.method))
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
        """The layouts to choose from, the baseline first, all measured on the same orders."""
        result = self.result
        if result.trade_off:
            options = [result.trade_off.baseline, *result.trade_off.options]
        else:
            kept = Option(result.baseline_layout, result.baseline, result.before, NO_SAVING)
            options = [kept, *filter(None, [result.candidate])]
        return list({id(option.design): option for option in options}.values())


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
    def blueprint(self) -> Blueprint:
        """The layout as it is edited."""
        return editing.blueprint_of(self.design, self.plan.ground) if self.edits is None else self.edits

    def edited(self, blueprint: Blueprint, name: str = BY_HAND) -> Self:
        """Return the draft with its design filled from another blueprint."""
        blueprint = editing.by_face(blueprint, self.plan.ground)
        return replace(self, design=self.plan.filled(blueprint), name=name, edits=blueprint)

    def showing(self, design: Design, name: str) -> Self:
        """Return the draft with a design that is already built."""
        return replace(self, design=design, name=DRAWN if design is self.plan.drawn else name, edits=None)

    def judged_by(self, **changes: Any) -> Self:
        """Return the draft with other orders or another method, and without what a search found under the old ones."""
        return replace(self, basis=replace(self.basis, **changes), found=None)

    def on(self, plan: PlanFile, keep_layout: bool = True) -> "Draft":
        """Return the draft in a plan that has been read again. If `keep_layout`, a changed layout is filled anew."""
        fresh = Draft(replace(self.basis, plan=plan), plan.drawn)
        return fresh.edited(self.blueprint, self.name) if keep_layout and self.changed else fresh
