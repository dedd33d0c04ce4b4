"""Measure what a search found on orders that it never saw, and decide what to recommend."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from aislewright.evaluation.compare import Option, todays_slotting
from aislewright.evaluation.figures import Evaluation, locations_of, measure, saving_between
from aislewright.evaluation.saving import NO_SAVING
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
    """Return the result of a search. Its winner is recommended only if it is reliably better, and pays back."""
    problem, drawn = scorer.problem, scorer.problem.drawn is not None
    design = design if design and drawn else design_of(baseline)
    before = measure(design, locations_of(design, problem.method), unseen, problem.method)
    kept = chosen = _priced(Option(baseline.name, design, before, NO_SAVING), None, prices, drawn)
    candidate = _priced(_option(problem, best.candidate, before), kept, prices, drawn) if best else None
    if best and candidate and candidate.saving.reliable:
        if not drawn and _is_conventional(best.candidate):  # it is the best conventional layout, so no gain over that
            kept = chosen = candidate = _priced(replace(candidate, saving=NO_SAVING), None, prices, drawn)
        elif candidate.worth and candidate.worth.pays_within(prices.longest_payback):
            chosen = candidate
    today = todays_slotting(design, before) if drawn else None
    notes = [*kept.figures.assumptions, *_notes(scorer, kept, chosen, candidate), *chosen.figures.assumptions]
    assert chosen.worth
    return Result(
        design=chosen.design,
        baseline=kept.design,
        before=kept.figures,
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
        assumptions=tuple(dict.fromkeys(notes)),
        candidate=candidate,
        variables=best.candidate.values if best else {},
        reslotting=today,
        trade_off=_trade_off(problem, smaller, kept, chosen) if smaller else None,
        worth=chosen.worth,
        max_payback=prices.longest_payback,
        log=[step for step in scorer.log if step.best.fidelity.capacity is None],
        problem=problem,
    )


def _is_conventional(candidate: Candidate) -> bool:
    space = getattr(candidate, "space", None)
    return isinstance(space, Blocks) and space.is_conventional(candidate.values)


def _option(problem: Problem, candidate: Candidate, before: Evaluation) -> Option:
    """Return a candidate, measured as `before` was."""
    layout = candidate.build(problem.place)
    design = design_of(layout)
    figures = measure(design, locations_of(design, problem.method), before.pickers.demand, problem.method)
    return Option(layout.name, design, figures, saving_between(before, figures))


def _priced(option: Option, baseline: Option | None, prices: Prices, drawn: bool) -> Option:
    """Return an option with what it is worth against a baseline, or else against itself. Only drawn bays move."""
    baseline = baseline or option
    moved = bays_moved(baseline.design, option.design) if drawn else None
    return replace(option, worth=worth(baseline.figures, option.figures, moved, prices))


def _notes(scorer: Scorer, kept: Option, chosen: Option, candidate: Option | None) -> Iterator[str]:
    """Yield what to know of a baseline that is kept, and of the search."""
    if chosen is kept and candidate and any(candidate.saving):
        percent, low, high = candidate.saving
        yield (
            f"The best other layout ({candidate.layout}, {candidate.figures.locations:,} locations) saved "
            f"{percent:.1f}%, with a 95% interval from {low:.1f}% to {high:.1f}%."
        )
    if chosen is kept and kept.figures.locations < scorer.problem.capacity:
        yield f"The drawn layout holds only {kept.figures.locations:,} locations, fewer than --capacity asks for."
    if scorer.problem.method.learns:
        yield "The search ranked layouts with fitted slotting; the figures use the slotting asked for."
    if scorer.interrupted:
        yield "The search was interrupted."


def _trade_off(problem: Problem, smaller: Mapping[int, Candidate | None], kept: Option, chosen: Option) -> TradeOff:
    """Return all capacities, measured on the SKUs that the lowest holds. Each has to reliably beat the one before."""
    unseen = kept.figures.pickers.demand
    demand = unseen.fastest(problem.fewest_skus or len(unseen.skus))
    if (count := orders_for(_TRADE_OFF_WORK, demand, problem.method)) < len(demand.orders):
        demand = demand.take(np.arange(count))

    def again(option: Option) -> Evaluation:
        if demand is unseen:
            return option.figures
        return measure(option.design, option.figures.pickers.locations, demand, problem.method)

    baseline = Option(kept.layout, kept.design, again(kept), NO_SAVING)
    options = [baseline]
    if chosen is not kept:
        figures = again(chosen)
        options = [Option(chosen.layout, chosen.design, figures, saving_between(baseline.figures, figures))]
    for candidate in smaller.values():
        option = _option(problem, candidate, baseline.figures) if candidate else None
        better = option and saving_between(options[-1].figures, option.figures).reliable
        options.append(option if option and better else options[-1])
    note = f"All are measured on the same {counted(len(demand.orders), 'order')}."
    if dropped := len(unseen.skus) - len(demand.skus):
        note += (
            f" The slowest {counted(dropped, 'SKU')} would not fit the lowest capacity and are left out of every "
            "layout, so these tours differ from the main figures, and storing those SKUs elsewhere is not counted."
        )
    return TradeOff(baseline, tuple(options), (problem.capacity, *smaller), note)
