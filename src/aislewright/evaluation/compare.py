"""Several designs on the same orders."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Unpack

from aislewright.evaluation.figures import Evaluation, demand_for, locations_of, measure, saving_between
from aislewright.evaluation.like_for_like import for_comparing
from aislewright.evaluation.option import Option, change_to
from aislewright.evaluation.saving import NO_SAVING
from aislewright.evaluation.weeks import weeks_between
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.picking.method import Method, MethodOptions

_FEW_ORDERS = 20


def compare(
    designs: Sequence[Design],
    demand: Demand | Callable[[int], Demand] | None = None,
    **options: Unpack[MethodOptions],
) -> list[Option]:
    """Return each design measured on the same SKUs and orders, with its saving and difference against the first.

    Demand that has to be generated has as many SKUs as the smallest design holds. The options are those of
    `evaluate`.
    """
    if len(designs) < 2:
        raise InputError("There is nothing to compare; give two or more plans.")
    method = Method.of(designs[0], **options)
    places = [locations_of(design, method) for design in designs]
    made = demand_for(demand, min(map(len, places)), method.seed)
    with about(designs[0].origin.path):
        made = for_comparing(made, places[0], method)
    types = {frozenset(kind.name for kind in design.rack_types) for design in designs}
    if len(types) > 1 and max(map(len, types)) > 1:
        note = (
            "The plans have different rack types, so SKUs cannot stay in theirs, and the saving is not like for like."
        )
        made = replace(made, assumptions=(*made.assumptions, note))
    figures = [measure(design, locations, made, method) for design, locations in zip(designs, places, strict=True)]
    start = todays_slotting(designs[0], figures[0], same_orders=True) or Option("", designs[0], figures[0], NO_SAVING)
    return [
        change_to(design.origin.path or f"design {number}", design, own, start, figures[0])
        for number, (design, own) in enumerate(zip(designs, figures, strict=True), 1)
    ]


def todays_slotting(design: Design, figures: Evaluation, same_orders: bool = False) -> Option | None:
    """Return the design with its SKUs where they are today, and what the slotting of `figures` saves against that.

    It is None if nothing says where they are. With dates, the saving is that of the later days, unless it has to
    be of the `same_orders`.
    """
    pickers = figures.pickers
    demand, method = pickers.demand, pickers.method
    if not (demand.homes and demand.homes.bins.any()) or method.is_present:
        return None
    if demand.times is not None and demand.history is None and len(demand.orders) > _FEW_ORDERS and not same_orders:
        later = demand.split(method.seed, method.batcher.wave)[1]
        figures = measure(design, pickers.locations, later, method) if later.follows_history else figures
    today = measure(design, pickers.locations, figures.pickers.demand, replace(method, slotting="present"))
    return Option(
        "today's slotting", design, today, saving_between(today, figures), weeks=weeks_between(today, figures)
    )
