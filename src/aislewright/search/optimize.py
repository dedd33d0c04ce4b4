"""Find a better layout, and measure fairly what it saves."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from aislewright.evaluation.figures import settled
from aislewright.evaluation.worth import Prices
from aislewright.geometry.shapes import fingerprint
from aislewright.model import registry
from aislewright.model.demand import Demand, generate_orders
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about
from aislewright.model.site import Layout
from aislewright.picking.method import OPTION_NAMES, Method
from aislewright.picking.pickers import Picking
from aislewright.search.brief import Plan, premises_of, required_capacity, spaces_of, usual_skus
from aislewright.search.candidates.spaces.space import Box, Space, check_bounds, parse_bounds
from aislewright.search.outcome import Findings, result_of
from aislewright.search.problem import Candidate, Problem, efforts_for
from aislewright.search.result import DRAWN, Result
from aislewright.search.running.checkpoint import Checkpoint
from aislewright.search.running.run import Penalty
from aislewright.search.running.scorer import Budget, Ledger, Progress
from aislewright.search.running.strategies import Search
from aislewright.search.running.workers import workers as start_workers
from aislewright.search.trade_off import lower_capacities

DEFAULT_SECONDS = 45.0
_BASELINE_SHARE, _BASELINE_SHARE_BESIDE_A_NAMED_SEARCH = 0.4, 0.15
_TRADE_OFF_SHARE = 0.3
_SIDE_EVALUATIONS = 600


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
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Result:
    """Search for the layout with the least travel or time, inside the walls of `design` or in a new building.

    The arguments are the options of `aislewright optimize`, and the further `options` are those of `evaluate`.
    `demand` may be a function that generates it for a number of SKUs. `trade_off` lists percentages, and `()` turns
    it off. `depots` (positions, as for `new`) and the sizes of `read` describe a new building. Ctrl-C ends the search
    early and still gives a result, and so does `stop` once it returns True.
    """
    sizes = {name: options.pop(name) for name in list(options) if name not in OPTION_NAMES}
    method = Method.of(design, timed=orders_per_year is not None, **options)
    prices, limits = Prices(wage, orders_per_year, move_cost), parse_bounds(bounds)
    budget, penalty = _budget(time_limit, evaluations, optimizer), _penalty(nft, dynamic_sampling, optimizer)
    with about(design.origin.path if design else ""):
        plan = Plan.of(design, method) if design else None
        made = settled(demand, usual_skus(plan, capacity, method, sizes), method.seed)
        needed = required_capacity(plan, made, capacity, method, sizes, of_default_skus=made is not demand)
        _check_routing(plan, method)
    premises = premises_of(plan, needed, sizes, depots, limits, resize=nft is None)
    lower = lower_capacities(plan, needed, trade_off, usual=not (space or optimizer))
    conventional, spaces = spaces_of(plan, vary, space, default_search=optimizer is None)
    check_bounds(
        limits, [*premises.variables, *(one for family in (*spaces, *conventional) for one in family.variables)]
    )
    seen, unseen = made.split(method.seed)
    depot_count = len(plan.design.depots) if plan else len(depots) or 1
    seen, efforts = efforts_for(seen, method, depot_count, all_orders=optimizer is not None)
    problem = Problem(premises, seen, method, needed, int(lower[-1] * plan.pick_share) if plan and lower else None)
    identity = _identity(problem, plan, budget, sizes, depots, nft)
    journal = Checkpoint(Path(checkpoint) if checkpoint else None, identity)
    box = Box([*premises.variables, *(first := (conventional or spaces)[0]).variables], limits)
    problem.warm_up(Candidate(first, box.values(np.full(len(box.free), 0.5))))
    with start_workers(problem.score, workers, scheduler) as mapper:
        ledger = Ledger(problem, budget, mapper, journal, progress or (lambda _: None), stop)
        search = Search(ledger, limits, efforts, optimizer, penalty, dynamic_sampling)
        share = _BASELINE_SHARE_BESIDE_A_NAMED_SEARCH if space or optimizer else _BASELINE_SHARE
        baseline, name, layout = _baseline(search, plan, conventional, _part(budget, share))
        ledger.reference = cache(lambda effort: problem.score_layout(layout, effort).tour)
        best = search.best("search", spaces, ledger.left.share(1 - _TRADE_OFF_SHARE * bool(lower)))
        trades = list(_lower(search, spaces, lower, best and best.candidate))
    result = result_of(ledger, Findings(baseline, name, best, trades), unseen, prices)
    journal.discard()
    return result


def _budget(seconds: float | None, evaluations: int | None, optimizer: str | None) -> Budget:
    """A named optimizer with no limit runs until its own rule stops it."""
    if not 0 < (1 if seconds is None else seconds) < np.inf or (evaluations is not None and evaluations < 1):
        raise InputError("The search needs a budget above zero; raise --time-limit or --evaluations.")
    if optimizer:
        registry.configured("optimizer", optimizer)
    unlimited = seconds is None and evaluations is None
    return Budget(DEFAULT_SECONDS if unlimited and not optimizer else seconds, evaluations)


def _part(budget: Budget, share: float) -> Budget:
    """A share of a budget, for a search beside the main one, which ends even if the budget does not."""
    return budget.share(share) if budget != Budget() else Budget(evaluations=_SIDE_EVALUATIONS)


def _penalty(nft: Sequence[float] | None, dynamic_sampling: bool, optimizer: str | None) -> Penalty | None:
    if (nft or dynamic_sampling) and not optimizer:
        raise InputError(
            "--nft and --dynamic-sampling belong to a named optimizer; add --optimizer es, or leave them out."
        )
    if nft and not (len(nft) == 2 and nft[0] > 0 <= nft[1]):
        raise InputError("The penalty needs a threshold above 0 and a rate of 0 or more; give it as --nft 10,0.05.")
    return Penalty(*nft) if nft else None


def _check_routing(plan: Plan | None, method: Method) -> None:
    """Let a way of routing that does not suit the drawn layout say so before the search."""
    if plan and plan.access is not None:
        Picking(plan.access, generate_orders(1, 1, 1), replace(method, slotting="turnover")).lengths(method.routing)


def _identity(problem: Problem, plan: Plan | None, *options: object) -> str:
    """A text that differs whenever the same candidate could get another score."""
    orders = hashlib.sha256(problem.demand.picks.tobytes() + problem.demand.starts.tobytes()).hexdigest()
    site: list[object] = [plan.design.sizes, plan.ground.shell.shares.tolist()] if plan else []
    for name in ("floor", "obstacles", "depots", "racks", "storage") if plan else ():
        site.append(fingerprint(getattr(plan and plan.design, name).geometry))
    return repr((orders, site, problem.method, problem.capacity, problem.fewest_skus, options))


def _baseline(
    search: Search, plan: Plan | None, conventional: Sequence[Space], budget: Budget
) -> tuple[Design, str, Layout]:
    """The drawn layout, or else the best conventional one that a search finds; with its name and its arrays."""
    if plan and plan.access is not None:
        return plan.design, DRAWN, plan.access.layout
    problem = search.ledger.problem
    if (found := search.race("conventional", conventional, budget, must_find=True)) is not None:
        built = problem.build(found.candidate)
        return problem.premises.design(built), built.blueprint.name, built.layout
    if search.ledger.interrupted:
        raise KeyboardInterrupt
    what = "SKUs" if problem.capacity == len(problem.demand.skus) else "locations"
    with about(plan.design.origin.path if plan else ""):
        raise InputError(
            f"{problem.capacity:,} {what} do not fit into the {search.ledger.most_locations:,} locations that this "
            "floor holds; raise --levels, divide the bays with --location-width, or ask for fewer."
        )


def _lower(
    search: Search, spaces: Sequence[Space], capacities: Sequence[int], leader: Candidate | None
) -> Iterator[tuple[int, Candidate | None]]:
    """Each lower capacity that there is time for, with its best candidate if that is a new one."""
    ledger = search.ledger
    for done, capacity in enumerate(capacities):
        if ledger.interrupted:
            return
        budget = _part(ledger.left, 1 / (len(capacities) - done))
        found = search.at_capacity(capacity).race(f"{capacity:,} locations", spaces, budget, leader)
        assert ledger.reference
        gains = found and found.score.tour < ledger.reference(found.effort) * (1 - search.efforts.noise)
        fresh = found and gains and found.candidate != leader
        leader = found.candidate if found and fresh else leader
        yield capacity, leader if fresh else None
