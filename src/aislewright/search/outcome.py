"""Hand what a search found to its study, which measures it on orders that the search never saw."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from aislewright.formats.project import searches
from aislewright.formats.project.searches import Effort, SavedLayout
from aislewright.layout.directions import under_one_way
from aislewright.layout.editing.rehousing import Arrangement
from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.layout.names import is_conventional
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.inventory import OFF_SITE
from aislewright.model.pool import on_all_cores
from aislewright.model.site import Layout
from aislewright.search.candidates.candidate import Candidate
from aislewright.search.result import Result
from aislewright.search.running.search import Found, Search
from aislewright.study.ladder import gain
from aislewright.study.option import OWN_LAYOUT, RETROFIT, Option
from aislewright.study.study import Study
from aislewright.study.trade_off import TradeOff
from aislewright.work.method import Trait


def result_of(
    search: Search, found: Found, study_of: Callable[[Layout], Study], own: Layout | None, from_own: bool
) -> Result:
    """Return the result of a search. A change is recommended only if it is reliably better, and pays back.

    The user's `own` layout is listed whatever it saves.
    """
    scorer, problem = search.scorer, search.scorer.problem
    study = study_of(found.baseline)
    roles = [(one, searches.RETROFIT, study.capacity) for one in found.retrofits]
    roles += [(found.best, searches.REBUILD, study.capacity)] if found.best else []
    roles += [(one, searches.SMALLER, capacity) for capacity, one in found.smaller.items() if one]
    layouts = [problem.build(candidate) for candidate, _, _ in roles]
    saved = [
        SavedLayout(_name(candidate, layout, from_own), role, capacity, Arrangement.of(layout))
        for (candidate, role, capacity), layout in zip(roles, layouts, strict=True)
    ]
    variables = found.best.values if found.best else {}
    effort = Effort(
        scorer.evaluations, scorer.seconds, scorer.interrupted, scorer.most_locations, variables, found.notes
    )
    if not study.is_built and found.best and _is_the_better_baseline(study, layouts[0]):
        study, saved, layouts = study_of(layouts[0]), saved[1:], layouts[1:]
    shown = [study.option(OWN_LAYOUT, under_one_way(study.named(own), study.method.one_way))] if own else []
    result = conclusion(study, saved, _options_of(study, saved, layouts), list(found.smaller), effort, shown)
    if found.best and result.candidate is None:
        result = replace(result, candidate=study.baseline)
    log = [step for step in scorer.log if step.phase in ("conventional", "search")]
    return replace(result, log=log, problem=problem, found=saved)


def _name(candidate: Candidate, layout: Layout, from_own: bool) -> str:
    if layout.blueprint:
        return layout.name
    return f"{OWN_LAYOUT}, and {candidate.name}" if from_own else candidate.name


def _options_of(study: Study, saved: Sequence[SavedLayout], layouts: Sequence[Layout]) -> list[Option]:
    """Return each layout that a search has found as an option of the study."""
    _ = study.baseline  # the threads all need it, so it is measured first, on all cores
    return on_all_cores(lambda at: study.option(saved[at].name, study.named(layouts[at])), range(len(saved)))


def conclusion(
    study: Study,
    saved: Sequence[SavedLayout],
    options: Sequence[Option],
    lower_capacities: Sequence[int],
    effort: Effort,
    shown: Sequence[Option] = (),
) -> Result:
    """Return the result in which the `options` of a search's layouts are set against each other and those `shown`."""
    pairs = list(zip(saved, options, strict=True))
    changes = [option for one, option in pairs if one.role in (searches.RETROFIT, searches.REBUILD)]
    keeping = [option for option in changes if option.keeps_capacity]
    rebuilds = [option for one, option in pairs if one.role == searches.REBUILD]
    candidate = max(rebuilds or keeping, key=lambda option: option.saving.percent, default=None)
    rungs: tuple[Option, ...] = ()
    if study.is_built:
        rungs = study.ladder(changes, shown)
        chosen = next(option for option in rungs if option.recommended)
    else:
        chosen = candidate if candidate and gain(candidate, study.baseline).reliable else study.baseline
    built = study.baseline if chosen.design is study.design else chosen
    smaller: dict[int, Option | None] = dict.fromkeys(lower_capacities)
    smaller |= {one.capacity: option for one, option in pairs if one.role == searches.SMALLER}
    notes = [*_notes(effort, study, built, candidate), *effort.notes, *_retrofit_notes(study, rungs)]
    return replace(
        Result.of(study, rungs, chosen, notes),
        evaluations=effort.evaluations,
        seconds=effort.seconds,
        interrupted=effort.interrupted,
        candidate=candidate,
        variables=effort.variables,
        trade_off=TradeOff.of(study, built, rungs, smaller) if smaller else None,
        effort=effort,
    )


def _is_the_better_baseline(study: Study, layout: Layout) -> bool:
    """Return whether the best layout of a building without racks is conventional too, and beats its baseline."""
    if not (layout.blueprint and is_conventional(layout.blueprint, Frame.facing_depot(Ground(layout.site)))):
        return False
    return gain(study.option(layout.name, study.named(layout)), study.baseline).reliable


def _notes(effort: Effort, study: Study, shown: Option, candidate: Option | None) -> Iterator[str]:
    """Yield what to know of a candidate that is not recommended, and of the search."""
    is_another = candidate and candidate.design is not shown.design and (candidate.bays_touched or not study.is_built)
    if candidate and is_another and any(candidate.saving):
        percent, low, high = candidate.saving
        yield (
            f"The best {'other layout' if shown is study.baseline else candidate.kind} of full capacity "
            f"({candidate.layout}, {candidate.locations:,} locations) saved {percent:.1f}%, with a 95% interval from "
            f"{low:.1f}% to {high:.1f}%."
        )
    if effort.evaluations and Trait.LEARNS in study.method.traits:
        yield "The search ranked layouts with fitted slotting; the figures use the slotting asked for."
    if effort.evaluations and study.terms.crew:
        yield "The search itself ranks layouts for one picker alone; the crowd chooses among its options."
    if effort.interrupted:
        yield Assumption("The search was interrupted.", "search", Weight.WARNING)


def _retrofit_notes(study: Study, options: Sequence[Option]) -> Iterator[str]:
    """Yield what the figures of the retrofits rest on."""
    if not any(option.kind == RETROFIT for option in options):
        return
    yield "Each option is re-slotted for its own aisles. With the SKUs left where they are, it saves less."
    site = study.before.layout.site
    trucks = ", ".join(dict.fromkeys(site.rules.truck_for(kind, site.types).name for kind in site.types))
    guess = "" if site.rules.truck else ", as the aisles suggest; see --truck"
    yield f"Cuts are whole bays wide, and tunnels high enough, for the truck: {trucks}{guess}."
    if any(any(option.figures.shortage) for option in options):
        yield (
            f"Where an option has too few bins, what finds none is listed as {OFF_SITE}, and its picks count as those "
            "of the farthest bins."
        )
