"""A layout that somebody made, measured as the outcome of a search is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from aislewright.evaluation.compare import todays_slotting
from aislewright.evaluation.figures import locations_of, measure
from aislewright.evaluation.option import Option, change_to
from aislewright.evaluation.saving import NO_SAVING
from aislewright.evaluation.worth import Prices
from aislewright.layout.directions import under_one_way
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.racking import Rules
from aislewright.model.site import DRAWN
from aislewright.search.ladder import ladder
from aislewright.search.result import Result
from aislewright.search.setup import pose
from aislewright.search.strategy import Strategy


def appraise(
    drawn: Design, design: Design, name: str, demand: Demand, prices: Prices, options: Mapping[str, Any]
) -> Result:
    """Return a result whose design is the one given, whatever it saves. `options` are those of `evaluate`."""
    drawn, design = (under_one_way(one, options.get("one_way")) for one in (drawn, design))
    strategy = Strategy.of("edits", None, None, (), None, False)
    problem, unseen = pose(drawn, demand, strategy, None, (), (), Rules(), prices.orders_per_year is not None, options)
    method, locations = problem.method, locations_of(design, problem.method)
    before = measure(drawn, locations_of(drawn, method), unseen, method)
    after = measure(design, locations.crowded(before.pickers.demand), before.pickers.demand, method)
    today = todays_slotting(drawn, before)
    start = today or Option(DRAWN, drawn, before, NO_SAVING)
    keep, change = (
        change_to(DRAWN, drawn, start.figures, start, before, prices),
        change_to(name, design, after, start, before, prices),
    )
    change = replace(change, keeps_capacity=problem.holds(locations, problem.capacity))
    rungs = ladder(keep, [change], None, prices.longest_payback)
    rungs = rungs if len(rungs) > 1 else (*rungs, change)
    kept = Option(DRAWN, drawn, before, NO_SAVING)
    return Result.of(problem, kept, rungs[-1], rungs, today, prices, ())
