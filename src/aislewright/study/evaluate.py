"""Measure one design, or several on the same orders."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.demand import AnyDemand, Demand, demand_for
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.study.figures import Evaluation
from aislewright.study.option import Option
from aislewright.study.reach import locations_of
from aislewright.study.study import Study
from aislewright.work.method import Method

_OTHER_TYPES = Assumption(
    "The plans have different rack types, so SKUs cannot stay in theirs, and the saving is not like for like.",
    "rack_type",
    Weight.WARNING,
)
_RENAMED = Assumption(
    "Its bays and bins are named after the first plan's, so that a name means one place in all lists.", "names"
)


def evaluate(design: Design, demand: AnyDemand = None, **options: Any) -> Evaluation:
    """Slot the SKUs into a design and walk every order.

    `demand` may be a function that generates it for a number of SKUs. Without it, each location gets a generated SKU.
    The options are those of `aislewright evaluate`: `metric`, `router`, `slotting`, `seed`, `end`, `batch`,
    `batching`, `pick_levels`, `objective`, `travel_speed`, `lift_speed`, `pick_time` and `one_way`.
    """
    return Study.of(design, demand, Method.of(design, **options)).before


def compare(designs: Sequence[Design], demand: AnyDemand = None, **options: Any) -> list[Option]:
    """Return each design measured on the same SKUs and orders, with its saving and difference against the first.

    Demand that has to be generated has as many SKUs as the smallest design holds. The options are those of
    `evaluate`.
    """
    if len(designs) < 2:
        raise InputError("There is nothing to compare; give two or more plans.")
    method = Method.of(designs[0], **options)
    if not isinstance(demand, Demand):
        demand = demand_for(demand, min(len(locations_of(one, method).faces) for one in designs), method.seed)
    types = {frozenset(kind.name for kind in design.rack_types) for design in designs}
    if len(types) > 1 and max(map(len, types)) > 1:
        demand = replace(demand, assumptions=(*demand.assumptions, _OTHER_TYPES))
    study = Study.of(designs[0], demand, method).for_comparing()
    first, *names = (design.origin.path or f"design {number}" for number, design in enumerate(designs, 1))
    others = [_as_option(study, name, design) for name, design in zip(names, designs[1:], strict=True)]
    return [replace(study.baseline, layout=first), *others]


def _as_option(study: Study, name: str, design: Design) -> Option:
    named = study.named(design)
    if not named.locations["name"].equals(design.locations["name"]):
        named = replace(named, origin=replace(named.origin, assumptions=(*named.assumptions, _RENAMED)))
    option = study.option(name, named)
    if not design.origin.is_proposal:
        with about(design.origin.path):
            study.check_room(option)
    return option
