"""Measure what a search found on orders that it never saw, and decide what to recommend."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from aislewright.evaluation.compare import todays_slotting
from aislewright.evaluation.crowd import Crew
from aislewright.evaluation.figures import Evaluation, locations_of, measure, saving_between
from aislewright.evaluation.option import REBUILD, RETROFIT, Option, change_to
from aislewright.evaluation.saving import NO_SAVING
from aislewright.evaluation.worth import Prices, worth
from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.layout.names import is_conventional
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.machine import on_all_cores
from aislewright.model.site import DRAWN
from aislewright.model.tables import design_of
from aislewright.model.units import counted
from aislewright.picking.pickers import orders_for
from aislewright.search.candidates.candidate import Candidate
from aislewright.search.crowding import crowd_notes, crowded_changes, crowded_pair
from aislewright.search.ladder import ladder
from aislewright.search.problem import Problem
from aislewright.search.result import Result
from aislewright.search.running.scorer import Scorer
from aislewright.search.running.search import Found, Search
from aislewright.search.trade_off import TradeOff

_TRADE_OFF_WORK = 5e6


def result_of(
    search: Search, design: Design | None, found: Found, unseen: Demand, prices: Prices, crew: Crew | None
) -> Result:
    """Return the result of a search. A change is recommended only if it is reliably better, and pays back."""
    scorer, problem, max_bays = search.scorer, search.scorer.problem, search.strategy.max_bays
    design = design if design and problem.drawn else design_of(found.baseline)
    before = measure(design, locations_of(design, problem.method), unseen, problem.method)
    today, options = None, tuple[Option, ...]()
    if problem.drawn:
        today = todays_slotting(design, before)
        keep, changes, candidate = _changes(problem, found, design, before, today, prices)
        if crew:
            keep, changes, candidate = crowded_changes(keep, changes, candidate, before, crew, prices)
        options = ladder(keep, changes, max_bays, prices.longest_payback)
        del changes  # on a large site, those that are not listed hold much memory
        kept = change_to(DRAWN, design, before, Option(DRAWN, design, before, NO_SAVING), before, prices)
        chosen = next(option for option in options if option.recommended)
    else:
        kept, chosen, candidate = _unbuilt(problem, found, design, before, prices, crew)
    built = chosen if chosen.design is not kept.design or (chosen.crowd and chosen.crowd.spread) else kept
    notes = [*_notes(scorer, kept, built, candidate), *found.notes, *_ladder_notes(problem, options)]
    notes += crowd_notes(chosen)
    return replace(
        Result.of(problem, kept, built, options, today, prices, notes),
        evaluations=scorer.evaluations,
        seconds=scorer.seconds,
        interrupted=scorer.interrupted,
        candidate=candidate,
        variables=found.best.values if found.best else {},
        trade_off=_trade_off(problem, found.smaller, kept, built, options) if found.smaller else None,
        max_bays=max_bays,
        log=[step for step in scorer.log if step.phase in ("conventional", "search")],
    )


def _changes(
    problem: Problem, found: Found, design: Design, before: Evaluation, today: Option | None, prices: Prices
) -> tuple[Option, list[Option], Option | None]:
    """Return the option of keeping drawn racks as they are slotted, every change to them, and the candidate."""
    start, changes = today or Option(DRAWN, design, before, NO_SAVING), []
    keep = change_to(DRAWN, design, start.figures, start, before, prices)
    candidates = [*found.retrofits, *filter(None, [found.best])]
    all_measured = on_all_cores(lambda candidate: _measured(problem, candidate, before), candidates)
    for candidate, measured in zip(candidates, all_measured, strict=True):
        option = change_to(*measured, start, before, prices)
        holds = problem.holds(option.figures.pickers.locations, problem.capacity)
        changes.append(
            replace(option, keeps_capacity=holds, kind=option.kind if candidate is not found.best else REBUILD)
        )
    keeping = [option for option in changes if option.keeps_capacity]
    best = changes[-1] if found.best else max(keeping, key=lambda option: option.saving.percent, default=None)
    reslot = [change_to("slotted anew", design, before, start, before, prices)] if today else []
    return keep, [*reslot, *changes], best


def _unbuilt(
    problem: Problem, found: Found, design: Design, before: Evaluation, prices: Prices, crew: Crew | None
) -> tuple[Option, Option, Option | None]:
    """Return the conventional layout of an empty or new building, the one to build, and the candidate."""

    def priced(name: str, design: Design, figures: Evaluation, against: Evaluation) -> Option:
        saving, value = saving_between(against, figures), worth(against, figures, None, 0, prices)
        return Option(name, design, figures, saving, value, kind=REBUILD)

    kept = priced(found.baseline.name, design, before, before)
    candidate = priced(*_measured(problem, found.best, before), before) if found.best else None
    if crew:
        kept, candidate = crowded_pair(kept, candidate, crew, prices)
    if not (found.best and candidate and (candidate.crowd or candidate).saving.reliable):
        return kept, kept, candidate
    layout = problem.build(found.best)
    frame = Frame.facing_depot(Ground(layout.site))
    if layout.blueprint and is_conventional(layout.blueprint, frame):  # it is the baseline, and gains nothing on itself
        kept = candidate = priced(candidate.name, candidate.design, candidate.figures, candidate.figures)
        kept = candidate = crowded_pair(kept, None, crew, prices)[0] if crew else kept
    return kept, candidate, candidate


def _measured(problem: Problem, candidate: Candidate, before: Evaluation) -> tuple[str, Design, Evaluation]:
    """Return a candidate's name and design, and its figures as `before` was measured."""
    layout, demand = problem.build(candidate), before.pickers.demand
    design = design_of(layout)
    figures = measure(design, locations_of(design, problem.method).crowded(demand), demand, problem.method)
    return layout.name if layout.blueprint else candidate.name, design, figures


def _notes(scorer: Scorer, kept: Option, chosen: Option, candidate: Option | None) -> Iterator[str]:
    """Yield what to know of a candidate that is not recommended, and of the search."""
    if candidate and candidate.design is not chosen.design and any(candidate.saving):
        percent, low, high = candidate.saving
        yield (
            f"The best {'other layout' if chosen is kept else candidate.kind} ({candidate.layout}, "
            f"{candidate.figures.locations:,} locations) saved {percent:.1f}%, with a 95% interval from {low:.1f}% to "
            f"{high:.1f}%."
        )
    if chosen is kept and kept.figures.locations < scorer.problem.capacity:
        yield f"The drawn layout holds only {kept.figures.locations:,} locations, fewer than --capacity asks for."
    if scorer.problem.method.learns:
        yield "The search ranked layouts with fitted slotting; the figures use the slotting asked for."
    if scorer.interrupted:
        yield "The search was interrupted."


def _ladder_notes(problem: Problem, options: Sequence[Option]) -> Iterator[str]:
    """Yield what the figures of the retrofits rest on."""
    retrofits = [option for option in options if option.kind == RETROFIT]
    if not (retrofits and problem.drawn):
        return
    yield "Each option is slotted anew for its own aisles. With the SKUs left where they are, it saves less."
    site = problem.drawn.site
    trucks = ", ".join(dict.fromkeys(site.rules.truck_for(kind, site.types).name for kind in site.types))
    guess = "" if site.rules.truck else ", as the aisles suggest; see --truck"
    yield f"Cuts are whole bays wide, and tunnels high enough, for the truck: {trucks}{guess}."
    yield from (note for option in retrofits for note in option.figures.assumptions)


def _trade_off(
    problem: Problem, smaller: Mapping[int, Candidate | None], kept: Option, chosen: Option, ladder: Sequence[Option]
) -> TradeOff:
    """Return all capacities, measured on the SKUs that the lowest holds. Each has to reliably beat the one before."""
    demand = unseen = kept.figures.pickers.demand
    if any(smaller.values()):  # or else all that is offered has been measured already
        demand = problem.for_trade_off(unseen)
        if (count := orders_for(_TRADE_OFF_WORK, demand, problem.method)) < len(demand.orders):
            demand = demand.take(np.arange(count))

    def again(option: Option) -> tuple[str, Design, Evaluation]:
        if demand is unseen:
            return option.layout, option.design, option.figures
        locations = option.figures.pickers.locations
        locations = locations_of(option.design, problem.method) if locations.overfull else locations
        return option.layout, option.design, measure(option.design, locations, demand, problem.method)

    def offer(name: str, design: Design, figures: Evaluation) -> Option:
        return Option(name, design, figures, saving_between(baseline.figures, figures))

    baseline = Option(*again(kept), NO_SAVING)
    options, waiting = (
        [baseline if chosen is kept else offer(*again(chosen))],
        [one for one in ladder if not one.keeps_capacity],
    )
    for capacity, candidate in smaller.items():
        holding = [one for one in waiting if problem.holds(one.figures.pickers.locations, capacity)]
        waiting = [one for one in waiting if one not in holding]
        offers = [offer(*again(one)) for one in holding[-1:]]
        offers += [offer(*_measured(problem, candidate, baseline.figures))] if candidate else []
        best = max(offers, key=lambda option: option.saving.percent, default=options[-1])
        options.append(best if saving_between(options[-1].figures, best.figures).reliable else options[-1])
    note = f"All are measured on the same {counted(len(demand.orders), 'order')}."
    if dropped := len(unseen.skus) - len(demand.skus):
        note += (
            f" The slowest {counted(dropped, 'SKU')} would not fit the lowest capacity and are left out of every "
            "layout, so these tours differ from the main figures, and storing those SKUs elsewhere is not counted."
        )
    return TradeOff(baseline, tuple(options), (problem.capacity, *smaller), note)
