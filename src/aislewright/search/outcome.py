"""Measure what a search found, on orders that it never saw."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aislewright.evaluation.compare import Option, todays_slotting
from aislewright.evaluation.figures import Evaluation, access_to, measure, saving_between
from aislewright.evaluation.saving import NO_SAVING, Saving
from aislewright.evaluation.worth import Prices, bays_moved, worth
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.units import counted
from aislewright.picking.pickers import orders_for
from aislewright.search.candidates.spaces.blocks import Blocks
from aislewright.search.problem import Candidate, Problem
from aislewright.search.result import DRAWN, Result
from aislewright.search.running.scorer import Entry, Ledger
from aislewright.search.trade_off import TradeOff

_TRADE_OFF_WORK = 5e6


class Findings(NamedTuple):
    """The layouts that came out of a search."""

    baseline: Design
    baseline_layout: str
    best: Entry | None
    lower: Sequence[tuple[int, Candidate | None]]
    """Each lower capacity, with its best candidate if that beats those of all higher ones."""


def result_of(ledger: Ledger, found: Findings, unseen: Demand, prices: Prices) -> Result:
    """Walk the unseen orders in the baseline and in the winner, which is recommended only if it is reliably better."""
    problem, drawn = ledger.problem, found.baseline_layout == DRAWN
    before = measure(found.baseline, access_to(found.baseline, problem.method), unseen, problem.method)
    kept = Option(found.baseline_layout, found.baseline, before, NO_SAVING)
    candidate = found.best and _built(problem, found.best.candidate, before)
    chosen = candidate if candidate and _is_reliable(candidate.saving) else kept
    if found.best and chosen is not kept and not drawn and _is_conventional(found.best.candidate):
        kept = replace(chosen, saving=NO_SAVING)  # it is the best conventional layout, so it is no gain over that
        chosen, candidate, before = kept, kept, kept.figures
    today, remarks = todays_slotting(found.baseline, before) if drawn else (None, [])
    notes = [*before.assumptions, *remarks, *(_reasons(problem, before, candidate) if chosen is kept else ())]
    if problem.method.learns:
        notes.append("The search ranked layouts with turnover slotting; the figures use the slotting asked for.")
    notes += ["The search was interrupted."] * ledger.interrupted
    return Result(
        design=chosen.design,
        baseline=kept.design,
        before=before,
        after=chosen.figures,
        objective=problem.method.objective,
        saving_percent=chosen.saving.percent,
        saving_interval=chosen.saving[1:],
        evaluations=ledger.evaluations,
        seconds=ledger.seconds,
        seed=problem.method.seed,
        layout=chosen.layout,
        baseline_layout=kept.layout,
        capacity=problem.capacity,
        interrupted=ledger.interrupted,
        assumptions=tuple(dict.fromkeys([*notes, *chosen.figures.assumptions])),
        candidate=candidate,
        variables=found.best.candidate.values if found.best else {},
        reslotting=today,
        trade_off=_trade_off(problem, found.lower, kept, chosen) if found.lower else None,
        worth=worth(before, chosen.figures, bays_moved(found.baseline, chosen.design) if drawn else None, prices),
        _log=[step for step in ledger.log if step.best.effort.capacity is None],
        _problem=problem,
    )


def _is_reliable(saving: Saving) -> bool:
    """Whether the whole interval is above zero."""
    return saving.low > 1e-6


def _is_conventional(candidate: Candidate) -> bool:
    return isinstance(candidate.space, Blocks) and candidate.space.is_conventional(candidate.values)


def _built(problem: Problem, candidate: Candidate, before: Evaluation) -> Option:
    """A candidate, measured as `before` was."""
    built = problem.build(candidate)
    design = problem.premises.design(built)
    figures = measure(design, access_to(design, problem.method), before._picking.demand, problem.method)
    return Option(built.blueprint.name, design, figures, saving_between(before, figures))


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


def _trade_off(
    problem: Problem, lower: Sequence[tuple[int, Candidate | None]], kept: Option, chosen: Option
) -> TradeOff:
    """Measure all capacities on the SKUs that the lowest holds. A layout has to reliably beat the one before it."""
    unseen = kept.figures._picking.demand
    demand = unseen.fastest(problem.fewest_skus or len(unseen.skus))
    if (count := orders_for(_TRADE_OFF_WORK, demand, problem.method)) < len(demand.orders):
        demand = demand.take(np.arange(count))

    def again(option: Option) -> Evaluation:
        same = demand is unseen
        return (
            option.figures if same else measure(option.design, option.figures._picking.access, demand, problem.method)
        )

    baseline = Option(kept.layout, kept.design, again(kept), NO_SAVING)
    options = [baseline]
    if chosen is not kept:
        figures = again(chosen)
        options = [Option(chosen.layout, chosen.design, figures, saving_between(baseline.figures, figures))]
    for _, candidate in lower:
        option = candidate and _built(problem, candidate, baseline.figures)
        better = option and _is_reliable(saving_between(options[-1].figures, option.figures))
        options.append(option if option and better else options[-1])
    note = f"All are measured on the same {counted(len(demand.orders), 'order')}."
    if dropped := len(unseen.skus) - len(demand.skus):
        note += (
            f" The slowest {counted(dropped, 'SKU')} would not fit the lowest capacity and are left out of every "
            "layout, so these tours differ from the main figures, and storing those SKUs elsewhere is not counted."
        )
    return TradeOff(baseline, tuple(options), (problem.capacity, *(capacity for capacity, _ in lower)), note)
