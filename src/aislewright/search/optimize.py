"""Find a better layout, and measure fairly what it saves."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from aislewright.evaluation.compare import Option, todays_slotting
from aislewright.evaluation.ending import End, parse_end
from aislewright.evaluation.figures import Evaluation, access_to, measure, settled
from aislewright.evaluation.picking import Method, Picking
from aislewright.evaluation.saving import Saving, saving
from aislewright.geometry.shapes import fingerprint
from aislewright.model import registry
from aislewright.model.demand import Demand, generate_orders
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about
from aislewright.search.brief import Plan, premises_of, required_capacity, spaces_of, usual_skus
from aislewright.search.checkpoint import Checkpoint
from aislewright.search.ledger import Budget, Entry, Ledger, Progress
from aislewright.search.optimizers.cma import Cma
from aislewright.search.problem import Candidate, Effort, Problem
from aislewright.search.result import Result
from aislewright.search.run import Penalty, Run
from aislewright.search.spaces.space import Bounds, Space, check_bounds, parse_bounds
from aislewright.search.strategies import Efforts, plain, race
from aislewright.search.workers import workers as start_workers

DEFAULT_SECONDS = 50.0
_BASELINE_SHARE, _BASELINE_SHARE_BESIDE_A_NAMED_SEARCH = 0.4, 0.15
_BASELINE_EVALUATIONS = 1500
_CHEAP_WORK, _THOROUGH_WORK, _WORK_OF_AN_ORDER = 1.2e5, 1.2e6, 40
_FEWEST_ORDERS = 50
_NO_SAVING = Saving(0.0, 0.0, 0.0)


def optimize(
    design: Design | None = None,
    demand: Demand | Callable[[int], Demand] | None = None,
    *,
    vary: str = "all",
    capacity: int | str | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    metric: str = "visibility",
    router: str = "auto",
    slotting: str = "turnover",
    seed: int = 0,
    end: End = None,
    space: str | None = None,
    optimizer: str | None = None,
    bounds: Mapping[str, float | Sequence[float]] | Sequence[str] = (),
    depots: Sequence[float | tuple[float, float]] = (),
    nft: Sequence[float] | None = None,
    dynamic_sampling: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    progress: Callable[[Progress], None] | None = None,
    **sizes: float | str | None,
) -> Result:
    """Search for the layout with the shortest mean tour, inside the walls of `design` or in a new building.

    The options are those of `aislewright optimize`. `demand` may be a function that generates it for a number of
    SKUs. `depots` (positions, as for `new`) and the sizes describe a new building. Ctrl-C ends the search early and
    still gives a result.
    """
    method, limits = Method(metric, router, slotting, seed, parse_end(end, design)), parse_bounds(bounds)
    if (nft or dynamic_sampling) and not optimizer:
        raise InputError(
            "--nft and --dynamic-sampling belong to a named optimizer; add --optimizer es, or leave them out."
        )
    if nft and not (len(nft) == 2 and nft[0] > 0 <= nft[1]):
        raise InputError("The penalty needs a threshold above 0 and a rate of 0 or more; give it as --nft 10,0.05.")
    budget = _budget(time_limit, evaluations, optimizer)
    with about(design.origin.path if design else ""):
        plan = Plan.of(design, metric) if design else None
        made = settled(demand, usual_skus(plan, capacity), seed)
        needed = required_capacity(plan, made, capacity, of_default_skus=made is not demand)
        if plan and plan.access is not None:  # a way of routing that does not suit the drawn layout says so now
            Picking(plan.access, generate_orders(1, 1, 1), Method(metric, router, end=method.end)).lengths(
                method.routing
            )
    premises = premises_of(plan, needed, sizes, depots, limits, resize=nft is None)
    conventional, spaces = spaces_of(plan, vary, space, default_search=optimizer is None)
    check_bounds(
        limits, [*premises.variables, *(variable for one in (*spaces, *conventional) for variable in one.variables)]
    )
    seen, unseen = made.split(seed)
    depot_count = len(plan.design.depots) if plan else len(depots) or 1
    seen, efforts = _efforts(seen, method, depot_count, all_orders=optimizer is not None)
    problem = Problem(premises, seen, method, needed)
    identity = _identity(problem, plan, budget, sizes, depots, nft)
    journal = Checkpoint(Path(checkpoint) if checkpoint else None, identity)
    _warm_up(problem, (conventional or spaces)[0], limits, efforts)

    with start_workers(problem.score, workers, scheduler) as mapper:
        ledger = Ledger(problem, budget, mapper, journal, progress or (lambda _: None))
        if plan and plan.access is not None:
            baseline, baseline_name, layout = plan.design, "as drawn", plan.access.layout
        else:
            share = _BASELINE_SHARE_BESIDE_A_NAMED_SEARCH if space or optimizer else _BASELINE_SHARE
            part = budget.share(share) if budget != Budget() else Budget(evaluations=_BASELINE_EVALUATIONS)
            if (found := _race(ledger, conventional, limits, efforts, part, must_find=True)) is None:
                raise _no_room(ledger, design)
            built = problem.build(found.candidate)
            baseline, baseline_name, layout = premises.design(built), built.blueprint.name, built.layout
        ledger.reference = cache(lambda effort: replace(problem, capacity=1).score_layout(layout, effort).tour)
        if optimizer is None:
            best = _race(ledger, spaces, limits, efforts, ledger.left)
        else:
            make, penalty = registry.configured("optimizer", optimizer), Penalty(*nft) if nft else None
            runs = [Run(problem, one, limits, make, seed * 1000 + index, penalty) for index, one in enumerate(spaces)]
            with ledger.phase(ledger.left):
                plain(ledger, runs, efforts, dynamic_sampling)
            best = next(reversed(ledger.leaders.values()), None)
    result = _measured(ledger, baseline, baseline_name, best, unseen, len(made.orders) - len(unseen.orders))
    journal.discard()
    return result


def _budget(seconds: float | None, evaluations: int | None, optimizer: str | None) -> Budget:
    """A named optimizer with no limit runs until its own rule stops it."""
    if not 0 < (1 if seconds is None else seconds) < np.inf or (evaluations is not None and evaluations < 1):
        raise InputError("The search needs a budget above zero; raise --time-limit or --evaluations.")
    if optimizer:
        registry.configured("optimizer", optimizer)
    return Budget(
        DEFAULT_SECONDS if seconds is None and evaluations is None and not optimizer else seconds, evaluations
    )


def _efforts(seen: Demand, method: Method, depots: int, all_orders: bool) -> tuple[Demand, Efforts]:
    """The search's orders, with more drawn if they are generated, and how many of them each effort walks."""
    given = len(seen.orders)
    work = depots * (np.mean((seen.list_sizes + 1.0) ** 2) + _WORK_OF_AN_ORDER)
    cheap, thorough = (max(int(budget / work), _FEWEST_ORDERS) for budget in (_CHEAP_WORK, _THOROUGH_WORK))
    seen = seen.extended(thorough, method.seed)
    cheap = given if all_orders else min(cheap, len(seen.orders))
    return seen, Efforts(
        Effort("centerline", cheap), Effort(method.metric, min(max(thorough, cheap), len(seen.orders)))
    )


def _identity(problem: Problem, plan: Plan | None, *options: object) -> str:
    """A text that differs whenever the same candidate could get another score."""
    orders = hashlib.sha256(problem.demand.picks.tobytes() + problem.demand.starts.tobytes()).hexdigest()
    tables = (
        (plan.design.floor, plan.design.obstacles, plan.design.depots, plan.design.racks, plan.design.storage)
        if plan
        else ()
    )
    site = (
        [fingerprint(table.geometry) for table in tables],
        plan and (plan.design.sizes, plan.ground.shell.shares.tolist()),
    )
    return repr((orders, site, problem.method, problem.capacity, options))


def _warm_up(problem: Problem, space: Space, bounds: Bounds, efforts: Efforts) -> None:
    """Compile the kernels before the clock starts, and let a method that cannot work say so."""
    box = Run(problem, space, bounds, Cma, 0).box
    layout = problem.build(Candidate(space, box.values(np.full(len(box.free), 0.5)))).layout
    few = replace(problem, demand=generate_orders(12, lists=2), capacity=12)
    for effort in efforts:
        few.score_layout(layout, effort._replace(orders=2))


def _race(
    ledger: Ledger, spaces: Sequence[Space], bounds: Bounds, efforts: Efforts, budget: Budget, must_find: bool = False
) -> Entry | None:
    seed = ledger.problem.method.seed
    runs = [Run(ledger.problem, space, bounds, Cma, seed * 1000 + index) for index, space in enumerate(spaces)]
    chosen: list[Entry] = []
    with ledger.phase(budget, must_find):
        race(ledger, runs, efforts, chosen)
    return chosen[-1] if chosen else next(reversed(ledger.leaders.values()), None)


def _no_room(ledger: Ledger, design: Design | None) -> BaseException:
    if ledger.interrupted:
        return KeyboardInterrupt()
    problem, where = ledger.problem, f"{design.origin.path}: " if design and design.origin.path else ""
    what = "SKUs" if problem.capacity == len(problem.demand.skus) else "locations"
    return InputError(
        f"{where}{problem.capacity:,} {what} do not fit into the {ledger.most_locations:,} locations that this floor "
        "holds; raise --levels, divide the bays with --location-width, or ask for fewer."
    )


def _measured(
    ledger: Ledger, baseline: Design, baseline_name: str, best: Entry | None, unseen: Demand, searched: int
) -> Result:
    """Walk the unseen orders in the baseline and in the winner, which is recommended only if it is reliably better."""
    problem, method = ledger.problem, ledger.problem.method
    before = measure(baseline, access_to(baseline, method.metric), unseen, method)
    notes = [*before.assumptions, _split_note(unseen, searched)]
    candidate = None
    if best:
        built = problem.build(best.candidate)
        design = problem.premises.design(built)
        figures = measure(design, access_to(design, method.metric), unseen, method)
        candidate = Option(built.blueprint.name, design, figures, saving(before.tours, figures.tours))
    today, remarks = todays_slotting(baseline, before) if baseline_name == "as drawn" else (None, [])
    notes += remarks
    short = before.locations < problem.capacity
    kept = Option(baseline_name, baseline, before, _NO_SAVING)
    chosen = candidate if candidate and candidate.saving.low > 1e-6 else kept
    notes += (
        _outcome_notes(chosen is kept, candidate, before, short) + ["The search was interrupted."] * ledger.interrupted
    )
    return Result(
        design=chosen.design,
        baseline=baseline,
        before=before,
        after=chosen.figures,
        saving_percent=chosen.saving.percent,
        saving_interval=chosen.saving[1:],
        evaluations=ledger.evaluations,
        seconds=ledger.seconds,
        seed=method.seed,
        layout=chosen.layout,
        baseline_layout=baseline_name,
        capacity=problem.capacity,
        interrupted=ledger.interrupted,
        assumptions=tuple(dict.fromkeys([*notes, *chosen.figures.assumptions])),
        candidate=candidate,
        variables=best.candidate.values if best else {},
        reslotting=today,
        _log=ledger.log,
        _problem=problem,
    )


def _split_note(unseen: Demand, searched: int) -> str:
    if unseen.generated:
        return f"The figures come from {len(unseen.orders):,} fresh lists that the search never saw."
    return (
        f"The search and the slotting saw {searched:,} of the orders, chosen at random; "
        f"the figures come from the other {len(unseen.orders):,}."
    )


def _outcome_notes(kept: bool, candidate: Option | None, before: Evaluation, short: bool) -> list[str]:
    notes = []
    if kept and candidate:
        percent, low, high = candidate.saving
        notes.append(
            f"The best other layout ({candidate.layout}, {candidate.figures.locations:,} locations) saved "
            f"{percent:.1f}%, with a 95% interval from {low:.1f}% to {high:.1f}%."
        )
    if kept and short:
        notes.append(f"The drawn layout holds only {before.locations:,} locations, fewer than --capacity asks for.")
    return notes
