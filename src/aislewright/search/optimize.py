"""Find a better layout, and measure fairly what it saves."""

from collections.abc import Callable, Mapping
from typing import Any

from aislewright.formats.project.opened import OpenProject
from aislewright.layout.directions import under_one_way
from aislewright.layout.editing.edits import as_design
from aislewright.model.demand import AnyDemand
from aislewright.model.design import Design, under_rules
from aislewright.model.files import PathLike
from aislewright.model.pool import pool_of
from aislewright.model.racking import Rules
from aislewright.model.settings import DEPOT_AT, MACHINE, METHOD, OPTIMIZING, RARE_SIZES, RULES, SIZES, values_of
from aislewright.model.site import Layout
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
    result, search = search_from(design, demand, options, checkpoint, progress, stop)
    if not keep_checkpoint:
        search.checkpoint.discard()
    return result


def search_from(
    design: Design | None,
    demand: AnyDemand,
    options: Mapping[str, Any],
    checkpoint: PathLike | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    own: Layout | None = None,
    from_own: bool = False,
) -> tuple[Result, Search]:
    """Return what `optimize` does, and the search that has ended.

    A layout of the user's `own` is among the options. With `from_own`, the search starts from it.
    """
    values = values_of(options, ANY_SEARCH, NEW_BUILDING)
    strategy, rules = Strategy.of(values), Rules.of(values["truck"], values["exit_distance"])
    design = under_one_way(under_rules(design, rules), values["one_way"]) if design else None
    with pool_of(values["workers"]):
        problem, study_of = pose(design, demand, strategy, values, own if from_own else None)
        limits = values["time_limit"], values["evaluations"]
        budget = Budget.of(*limits, strategy.optimizer, problem.capacity, problem.zones)
        search = Search(problem, strategy, budget, checkpoint)
        with search.running(values["scheduler"], progress, stop):
            baseline, retrofits, best = search.baseline(), search.retrofits(), search.best()
            smaller = search.smaller(best)
        found = Found(baseline, search.acceptable(retrofits), search.winner(best, smaller), smaller, search.notes)
        return result_of(search, found, study_of, own, from_own), search


def search_project(
    opened: OpenProject,
    machine: Mapping[str, Any],
    checkpoint: PathLike | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Return what `optimize` does for a project's plan, orders and options, on a `machine`.

    In a building without racks, an edited layout that the search starts from is the one to beat.
    """
    project, design = opened.project, opened.plan.drawn
    own = opened.edited.layout if project.is_edited else None
    from_own = project.search_from_edits and own is not None
    if own and from_own and design.racks.empty:
        design, own, from_own = as_design(design, own), None, False
    options = {**project.keywords(OPTIMIZING, METHOD), **machine}
    return search_from(design, opened.orders.demand, options, checkpoint, progress, stop, own, from_own)[0]
