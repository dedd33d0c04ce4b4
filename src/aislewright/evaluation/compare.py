"""Several designs on the same orders."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

from aislewright.evaluation.figures import Evaluation, access_to, measure, saving_between, settled
from aislewright.evaluation.saving import Saving
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.picking.method import Method, MethodOptions


@dataclass(frozen=True)
class Option:
    """A design with its figures, and what it saves against another on the same orders."""

    layout: str
    """What it is called."""
    design: Design
    figures: Evaluation
    saving: Saving

    def to_dict(self) -> dict[str, Any]:
        """Its figures as plain values."""
        return {"layout": self.layout, **self.figures.to_dict(), **self.saving.to_dict()}


def compare(
    designs: Sequence[Design],
    demand: Demand | Callable[[int], Demand] | None = None,
    **options: Unpack[MethodOptions],
) -> list[Option]:
    """Measure each design on the same SKUs and orders, with its saving against the first.

    Demand that has to be generated has as many SKUs as the smallest design holds. The options are those of
    `evaluate`.
    """
    if len(designs) < 2:
        raise InputError("There is nothing to compare; give two or more plans.")
    method = Method.of(designs[0], **options)
    accesses = [access_to(design, method) for design in designs]
    made = settled(demand, min(map(len, accesses)), method.seed)
    figures = [measure(design, access, made, method) for design, access in zip(designs, accesses, strict=True)]
    return [
        Option(design.origin.path or f"design {number}", design, own, saving_between(figures[0], own))
        for number, (design, own) in enumerate(zip(designs, figures, strict=True), 1)
    ]


def todays_slotting(design: Design, figures: Evaluation) -> tuple[Option | None, list[str]]:
    """The design with its SKUs where the orders say they are, and what the slotting of `figures` saves against that.

    If the orders' locations are not the design's, there is a note instead.
    """
    picking = figures._picking
    if not picking.demand.present or figures.slotting == "present":
        return None, []
    try:
        today = measure(design, picking.access, picking.demand, replace(picking.method, slotting="present"))
    except InputError as error:
        return None, [f"Today's slotting is not measured. {str(error).removeprefix(design.origin.path + ': ')}"]
    return Option("today's slotting", design, today, saving_between(today, figures)), []
