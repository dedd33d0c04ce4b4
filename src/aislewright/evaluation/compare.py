"""Several designs on the same orders."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

from aislewright.evaluation.figures import Evaluation, demand_for, locations_of, measure, saving_between
from aislewright.evaluation.saving import Saving
from aislewright.evaluation.worth import Worth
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
    worth: Worth | None = None
    """What changing to it is worth, for the layouts that a search offers."""

    def to_dict(self) -> dict[str, Any]:
        """Return its figures as plain values."""
        worth = {"worth": self.worth.to_dict()} if self.worth else {}
        return {"layout": self.layout, **self.figures.to_dict(), **self.saving.to_dict(), **worth}


def compare(
    designs: Sequence[Design],
    demand: Demand | Callable[[int], Demand] | None = None,
    **options: Unpack[MethodOptions],
) -> list[Option]:
    """Return each design measured on the same SKUs and orders, with its saving against the first.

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
    """Return the design with its SKUs where they are today, and what the slotting of `figures` saves against that.

    If the orders' locations are not the design's, it is None, and the list has a note on why.
    """
    pickers = figures.pickers
    if not pickers.demand.present or figures.slotting == "present":
        return None, []
    try:
        today = measure(design, pickers.locations, pickers.demand, replace(pickers.method, slotting="present"))
    except InputError as error:
        return None, [f"Today's slotting is not measured. {str(error).removeprefix(design.origin.path + ': ')}"]
    return Option("today's slotting", design, today, saving_between(today, figures)), []
