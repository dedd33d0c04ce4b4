"""Find a better layout, and measure fairly what it saves."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from aislewright.evaluation.worth import Prices
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.files import PathLike
from aislewright.search.outcome import result_of
from aislewright.search.result import Result
from aislewright.search.running.budget import Budget
from aislewright.search.running.scorer import Progress
from aislewright.search.running.search import Search
from aislewright.search.setup import pose
from aislewright.search.strategy import Strategy


def optimize(
    design: Design | None = None,
    demand: Demand | Callable[[int], Demand] | None = None,
    *,
    vary: str = "all",
    capacity: int | str | None = None,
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
    max_payback: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    keep_checkpoint: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Result:
    """Return the layout with the least travel or time, inside the walls of `design` or in a new building.

    The arguments are the options of `aislewright optimize`, and the further `options` are those of `evaluate`.
    `demand` may be a function that generates it for a number of SKUs. `trade_off` lists percentages, and `()` turns
    it off. `depots` (positions, as for `new`) and the sizes of `read` describe a new building. Ctrl-C ends the search
    early and still gives a result, and so does `stop` once it returns True. With `keep_checkpoint`, the caller
    removes that file, once the result is safely written.
    """
    strategy = Strategy.of(vary, space, optimizer, bounds, nft, dynamic_sampling)
    prices = Prices(wage, orders_per_year, move_cost, max_payback)
    problem, unseen = pose(design, demand, strategy, capacity, trade_off, depots, orders_per_year is not None, options)
    search = Search(problem, strategy, Budget.of(time_limit, evaluations, optimizer), checkpoint)
    with search.running(workers, scheduler, progress, stop):
        baseline = search.baseline()
        best = search.best()
        smaller = search.smaller(best)
    result = result_of(search.scorer, design, baseline, best, smaller, unseen, prices)
    if not keep_checkpoint:
        search.checkpoint.discard()
    return result
