"""Hand what a search found to its study, which measures it on orders that the search never saw."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.layout.names import is_conventional
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.inventory import OFF_SITE
from aislewright.model.pool import on_all_cores
from aislewright.model.site import Layout
from aislewright.search.candidates.candidate import Candidate
from aislewright.search.problem import Problem
from aislewright.search.result import Result
from aislewright.search.running.scorer import Scorer
from aislewright.search.running.search import Found, Search
from aislewright.study.ladder import gain
from aislewright.study.option import RETROFIT, Option
from aislewright.study.study import Study
from aislewright.study.trade_off import TradeOff
from aislewright.work.method import Trait


def result_of(search: Search, found: Found, study_of: Callable[[Layout], Study]) -> Result:
    """Return the result of a search. A change is recommended only if it is reliably better, and pays back."""
    scorer, problem = search.scorer, search.scorer.problem
    study = study_of(found.baseline)
    rungs: tuple[Option, ...] = ()
    if study.is_built:
        changes = _options(study, problem, [*found.retrofits, *filter(None, [found.best])])
        keeping = [option for option in changes if option.keeps_capacity]
        candidate = changes[-1] if found.best else max(keeping, key=lambda one: one.saving.percent, default=None)
        rungs = study.ladder(changes)
        del changes, keeping  # on a large site, those that are not listed hold much memory
        chosen = next(option for option in rungs if option.recommended)
    else:
        study, chosen, candidate = _unbuilt(study, study_of, problem, found.best)
    shown = study.baseline if chosen.design is study.design else chosen
    gains = {capacity: one for capacity, one in found.smaller.items() if one}
    smaller: dict[int, Option | None] = dict.fromkeys(found.smaller)
    smaller |= zip(gains, _options(study, problem, list(gains.values())), strict=True)
    notes = [*_notes(scorer, study, shown, candidate), *found.notes, *_retrofit_notes(problem, rungs)]
    return replace(
        Result.of(study, rungs, chosen, notes),
        evaluations=scorer.evaluations,
        seconds=scorer.seconds,
        interrupted=scorer.interrupted,
        candidate=candidate,
        variables=found.best.values if found.best else {},
        trade_off=TradeOff.of(study, shown, rungs, smaller) if smaller else None,
        most_locations=scorer.most_locations,
        log=[step for step in scorer.log if step.phase in ("conventional", "search")],
        problem=problem,
    )


def _options(study: Study, problem: Problem, candidates: Sequence[Candidate]) -> list[Option]:
    """Return each candidate as an option of the study."""

    def option(candidate: Candidate) -> Option:
        layout = problem.build(candidate)
        return study.option(layout.name if layout.blueprint else candidate.name, study.named(layout))

    _ = study.baseline  # the threads all need it, so it is measured first, on all cores
    return on_all_cores(option, candidates)


def _unbuilt(
    study: Study, study_of: Callable[[Layout], Study], problem: Problem, best: Candidate | None
) -> tuple[Study, Option, Option | None]:
    """Return the study of an empty or new building, the layout to build, and the search's candidate."""
    if best is None:
        return study, study.baseline, None
    (candidate,) = _options(study, problem, [best])
    if not gain(candidate, study.baseline).reliable:
        return study, study.baseline, candidate
    layout = problem.build(best)
    if layout.blueprint and is_conventional(layout.blueprint, Frame.facing_depot(Ground(layout.site))):
        better = study_of(layout)  # it is the baseline, and gains nothing on itself
        return better, better.baseline, better.baseline
    return study, candidate, candidate


def _notes(scorer: Scorer, study: Study, shown: Option, candidate: Option | None) -> Iterator[str]:
    """Yield what to know of a candidate that is not recommended, and of the search."""
    is_another = candidate and candidate.design is not shown.design and (candidate.bays_touched or not study.is_built)
    if candidate and is_another and any(candidate.saving):
        percent, low, high = candidate.saving
        yield (
            f"The best {'other layout' if shown is study.baseline else candidate.kind} of full capacity "
            f"({candidate.layout}, {candidate.locations:,} locations) saved {percent:.1f}%, with a 95% interval from "
            f"{low:.1f}% to {high:.1f}%."
        )
    if Trait.LEARNS in study.method.traits:
        yield "The search ranked layouts with fitted slotting; the figures use the slotting asked for."
    if study.terms.crew:
        yield "The search itself ranks layouts for one picker alone; the crowd chooses among its options."
    if scorer.interrupted:
        yield Assumption("The search was interrupted.", "search", Weight.WARNING)


def _retrofit_notes(problem: Problem, options: Sequence[Option]) -> Iterator[str]:
    """Yield what the figures of the retrofits rest on."""
    if not (problem.drawn and any(option.kind == RETROFIT for option in options)):
        return
    yield "Each option is re-slotted for its own aisles. With the SKUs left where they are, it saves less."
    site = problem.drawn.site
    trucks = ", ".join(dict.fromkeys(site.rules.truck_for(kind, site.types).name for kind in site.types))
    guess = "" if site.rules.truck else ", as the aisles suggest; see --truck"
    yield f"Cuts are whole bays wide, and tunnels high enough, for the truck: {trucks}{guess}."
    if any(any(option.figures.shortage) for option in options):
        yield (
            f"Where an option has too few bins, what finds none is listed as {OFF_SITE}, and its picks count as those "
            "of the farthest bins."
        )
