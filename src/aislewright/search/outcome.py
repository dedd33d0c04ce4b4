"""Measure what a search found, on orders that it never saw."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from aislewright.evaluation.compare import Option, todays_slotting
from aislewright.evaluation.figures import Evaluation, locations_of, measure, saving_between
from aislewright.evaluation.saving import NO_SAVING, Saving
from aislewright.evaluation.worth import Prices, bays_moved, worth
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.site import Layout
from aislewright.model.tables import design_of
from aislewright.model.units import counted
from aislewright.picking.pickers import orders_for
from aislewright.search.candidates.candidate import Candidate
from aislewright.search.candidates.spaces.blocks import Blocks
from aislewright.search.problem import Problem, Score
from aislewright.search.result import Result
from aislewright.search.running.scorer import Scorer
from aislewright.search.trade_off import TradeOff

_TRADE_OFF_WORK = 5e6


def result_of(
    scorer: Scorer,
    design: Design | None,
    baseline: Layout,
    best: Score | None,
    smaller: Mapping[int, Candidate | None],
    unseen: Demand,
    prices: Prices,
) -> Result:
    """Return the result of walking the unseen orders in the baseline and in the layouts that were found."""
    problem, drawn = scorer.problem, scorer.problem.drawn is not None
    design = design if design and drawn else design_of(baseline)
    before = measure(design, locations_of(design, problem.method), unseen, problem.method)
    kept = Option(baseline.name, design, before, NO_SAVING)
    candidate = _option(problem, best.candidate, before) if best else None
    chosen = candidate if candidate and _is_reliable(candidate.saving) else kept
    if best and chosen is not kept and not drawn and _is_conventional(best.candidate):
        kept = replace(chosen, saving=NO_SAVING)  # it is the best conventional layout, so it is no gain over that
        chosen, candidate, before = kept, kept, kept.figures
    today, remarks = todays_slotting(design, before) if drawn else (None, [])
    notes = [*before.assumptions, *remarks, *(_reasons(problem, before, candidate) if chosen is kept else ())]
    if problem.method.learns:
        notes.append("The search ranked layouts with turnover slotting; the figures use the slotting asked for.")
    if scorer.interrupted:
        notes.append("The search was interrupted.")
    return Result(
        design=chosen.design,
        baseline=kept.design,
        before=before,
        after=chosen.figures,
        objective=problem.method.objective,
        saving_percent=chosen.saving.percent,
        saving_interval=chosen.saving[1:],
        evaluations=scorer.evaluations,
        seconds=scorer.seconds,
        seed=problem.method.seed,
        layout=chosen.layout,
        baseline_layout=kept.layout,
        capacity=problem.capacity,
        interrupted=scorer.interrupted,
        assumptions=tuple(dict.fromkeys([*notes, *chosen.figures.assumptions])),
        candidate=candidate,
        variables=best.candidate.values if best else {},
        reslotting=today,
        trade_off=_trade_off(problem, smaller, kept, chosen) if smaller else None,
        worth=worth(before, chosen.figures, bays_moved(design, chosen.design) if drawn else None, prices),
        log=[step for step in scorer.log if step.best.fidelity.capacity is None],
        problem=problem,
    )


def _is_reliable(saving: Saving) -> bool:
    """Whether the whole interval is above zero."""
    return saving.low > 1e-6


def _is_conventional(candidate: Candidate) -> bool:
    space = getattr(candidate, "space", None)
    return isinstance(space, Blocks) and space.is_conventional(candidate.values)


def _option(problem: Problem, candidate: Candidate, before: Evaluation) -> Option:
    """A candidate, measured as `before` was."""
    layout = candidate.build(problem.place)
    design = design_of(layout)
    figures = measure(design, locations_of(design, problem.method), before.pickers.demand, problem.method)
    return Option(layout.name, design, figures, saving_between(before, figures))


def _reasons(problem: Problem, before: Evaluation, candidate: Option | None) -> list[str]:
    """What to know of a baseline that is kept."""
    notes = []
    if candidate and any(candidate.saving):
        percent, low, high = candidate.saving
        notes.append(
            f"The best other layout ({candidate.layout}, {candidate.figures.locations:,} locations) saved "
            f"{percent:.1f}%, with a 95% interval from {low:.1f}% to {high:.1f}%."
        )
    if before.locations < problem.capacity:
        notes.append(f"The drawn layout holds only {before.locations:,} locations, fewer than --capacity asks for.")
    return notes


def _trade_off(problem: Problem, lower: Mapping[int, Candidate | None], kept: Option, chosen: Option) -> TradeOff:
    """Measure all capacities on the SKUs that the lowest holds. A layout has to reliably beat the one before it."""
    unseen = kept.figures.pickers.demand
    demand = unseen.fastest(problem.fewest_skus or len(unseen.skus))
    if (count := orders_for(_TRADE_OFF_WORK, demand, problem.method)) < len(demand.orders):
        demand = demand.take(np.arange(count))

    def again(option: Option) -> Evaluation:
        same = demand is unseen
        return (
            option.figures if same else measure(option.design, option.figures.pickers.locations, demand, problem.method)
        )

    baseline = Option(kept.layout, kept.design, again(kept), NO_SAVING)
    options = [baseline]
    if chosen is not kept:
        figures = again(chosen)
        options = [Option(chosen.layout, chosen.design, figures, saving_between(baseline.figures, figures))]
    for candidate in lower.values():
        option = _option(problem, candidate, baseline.figures) if candidate else None
        better = option and _is_reliable(saving_between(options[-1].figures, option.figures))
        options.append(option if option and better else options[-1])
    note = f"All are measured on the same {counted(len(demand.orders), 'order')}."
    if dropped := len(unseen.skus) - len(demand.skus):
        note += (
            f" The slowest {counted(dropped, 'SKU')} would not fit the lowest capacity and are left out of every "
            "layout, so these tours differ from the main figures, and storing those SKUs elsewhere is not counted."
        )
    return TradeOff(baseline, tuple(options), (problem.capacity, *lower), note)
