"""Several designs on the same orders."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

from aislewright.evaluation.figures import Evaluation, demand_for, locations_of, measure, saving_between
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
    places = [locations_of(design, method) for design in designs]
    made = demand_for(demand, min(map(len, places)), method.seed)
    figures = [measure(design, locations, made, method) for design, locations in zip(designs, places, strict=True)]
    return [
        Option(design.origin.path or f"design {number}", design, own, saving_between(figures[0], own))
        for number, (design, own) in enumerate(zip(designs, figures, strict=True), 1)
    ]


def todays_slotting(design: Design, figures: Evaluation) -> tuple[Option | None, list[str]]:
    """The design with its SKUs where the orders say they are, and what the slotting of `figures` saves against that.

    If the orders' locations are not the design's, there is a note instead.
    """
    pickers = figures.pickers
    if not pickers.demand.present or figures.slotting == "present":
        return None, []
    try:
        today = measure(design, pickers.locations, pickers.demand, replace(pickers.method, slotting="present"))
    except InputError as error:
        return None, [f"Today's slotting is not measured. {str(error).removeprefix(design.origin.path + ': ')}"]
    return Option("today's slotting", design, today, saving_between(today, figures)), []
