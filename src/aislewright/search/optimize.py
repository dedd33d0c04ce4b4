"""Find a better layout, and measure fairly what it saves."""

from collections.abc import Callable, Mapping
from typing import Any

from aislewright.layout.directions import under_one_way
from aislewright.model.demand import AnyDemand
from aislewright.model.design import Design, under_rules
from aislewright.model.files import PathLike
from aislewright.model.pool import pool_of
from aislewright.model.racking import Rules
from aislewright.model.settings import DEPOT_AT, MACHINE, METHOD, OPTIMIZING, RARE_SIZES, RULES, SIZES, values_of
from aislewright.model.site import DRAWN
from aislewright.search.outcome import result_of
from aislewright.search.result import Result
from aislewright.search.running.budget import Budget
from aislewright.search.running.scorer import Progress
from aislewright.search.running.search import Found, Search
from aislewright.search.setup import pose
from aislewright.search.strategy import Strategy

ANY_SEARCH = (*OPTIMIZING, *METHOD, *MACHINE)
"""The settings that `optimize` takes for a plan that has been read."""
NEW_BUILDING = (*SIZES, *RARE_SIZES, *RULES, DEPOT_AT)
"""The further ones that describe a new building. The rules also apply to a plan."""


def optimize(
    design: Design | None = None,
    demand: AnyDemand = None,
    *,
    checkpoint: PathLike | None = None,
    keep_checkpoint: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Result:
    """Return the options for the least travel or time, inside the walls of `design` or in a new building.

    The `options` are those of `aislewright optimize`, with `_` for `-`: of the search (such as `vary`, `capacity`,
    `time_limit`), the prices (such as `wage`, `move_cost`), the crew (`pickers`), the machine, and `evaluate`.
    `demand` may be a function that generates it for a number of SKUs. `trade_off` lists percentages, and `()` turns
    it off. `depots` (positions, as for `new`) and the sizes of `read` describe a new building. Ctrl-C ends the search
    early and still gives a result, and so does `stop` once it returns True. With `keep_checkpoint`, the caller
    removes that file, once the result is safely written.
    """
    result, search = search_from(design, DRAWN, demand, options, checkpoint, progress, stop)
    if not keep_checkpoint:
        search.checkpoint.discard()
    return result


def search_from(
    design: Design | None,
    name: str,
    demand: AnyDemand,
    options: Mapping[str, Any],
    checkpoint: PathLike | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> tuple[Result, Search]:
    """Return what `optimize` does for racks that are called by this `name`, and the search that has ended."""
    values = values_of(options, ANY_SEARCH, NEW_BUILDING)
    strategy, rules = Strategy.of(values), Rules.of(values["truck"], values["exit_distance"])
    design = under_one_way(under_rules(design, rules), values["one_way"]) if design else None
    with pool_of(values["workers"]):
        problem, study_of = pose(design, demand, strategy, values, name)
        limits = values["time_limit"], values["evaluations"]
        budget = Budget.of(*limits, strategy.optimizer, problem.capacity, problem.zones)
        search = Search(problem, strategy, budget, checkpoint)
        with search.running(values["scheduler"], progress, stop):
            baseline, retrofits, best = search.baseline(), search.retrofits(), search.best()
            smaller = search.smaller(best)
        found = Found(baseline, search.acceptable(retrofits), search.winner(best, smaller), smaller, search.notes)
        return result_of(search, found, study_of), search
