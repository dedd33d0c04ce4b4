"""Find a better layout, and measure fairly what it saves."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from aislewright.evaluation.crowd import Crew
from aislewright.evaluation.worth import Prices
from aislewright.layout.directions import under_one_way
from aislewright.model.demand import Demand
from aislewright.model.design import Design, under_rules
from aislewright.model.files import PathLike
from aislewright.model.racking import Rules
from aislewright.search.outcome import result_of
from aislewright.search.result import Result
from aislewright.search.running.budget import Budget
from aislewright.search.running.scorer import Progress
from aislewright.search.running.search import Found, Search
from aislewright.search.setup import pose
from aislewright.search.strategy import Strategy


def optimize(
    design: Design | None = None,
    demand: Demand | Callable[[int], Demand] | None = None,
    *,
    vary: str = "all",
    capacity: int | str | None = None,
    max_bays: int | None = None,
    tunnels: bool = True,
    truck: str | None = None,
    exit_distance: float | str | None = None,
    trade_off: Sequence[float] | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    space: str | None = None,
    optimizer: str | None = None,
    bounds: Mapping[str, float | Sequence[float]] | Sequence[str] = (),
    depots: Sequence[float | tuple[float, float]] = (),
    nft: Sequence[float] | None = None,
    dynamic_sampling: bool = False,
    wage: float | None = None,
    orders_per_year: float | None = None,
    move_cost: float | None = None,
    take_down_cost: float | None = None,
    put_up_cost: float | None = None,
    alter_cost: float | None = None,
    sku_move_cost: float | None = None,
    max_payback: float | None = None,
    pickers: int | None = None,
    depot_time: float = 0.0,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    keep_checkpoint: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Result:
    """Return the options for the least travel or time, inside the walls of `design` or in a new building.

    The arguments are the options of `aislewright optimize`, and the further `options` are those of `evaluate`.
    `demand` may be a function that generates it for a number of SKUs. `trade_off` lists percentages, and `()` turns
    it off. `depots` (positions, as for `new`) and the sizes of `read` describe a new building. Ctrl-C ends the search
    early and still gives a result, and so does `stop` once it returns True. With `keep_checkpoint`, the caller
    removes that file, once the result is safely written.
    """
    strategy = Strategy.of(vary, space, optimizer, bounds, nft, dynamic_sampling, max_bays, tunnels)
    prices = Prices(
        wage, orders_per_year, move_cost, max_payback, take_down_cost, put_up_cost, alter_cost, sku_move_cost
    )
    rules, crew = Rules.of(truck, exit_distance), Crew.of(pickers, depot_time)
    timed = orders_per_year is not None or crew is not None
    design = under_one_way(under_rules(design, rules), options.get("one_way")) if design else None
    problem, unseen = pose(design, demand, strategy, capacity, trade_off, depots, rules, timed, options)
    budget = Budget.of(time_limit, evaluations, optimizer, problem.capacity, problem.zones)
    search = Search(problem, strategy, budget, checkpoint)
    with search.running(workers, scheduler, progress, stop):
        baseline, retrofits, best = search.baseline(), search.retrofits(), search.best()
        smaller = search.smaller(best)
    found = Found(baseline, search.acceptable(retrofits), search.winner(best, smaller), smaller, search.notes)
    result = result_of(search, design, found, unseen, prices, crew)
    if not keep_checkpoint:
        search.checkpoint.discard()
    return result
