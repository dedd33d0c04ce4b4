"""Put a crowd of pickers into each option of a search, and spread its popular SKUs where they are in the way."""

from collections.abc import Sequence
from dataclasses import replace

from aislewright.evaluation.crowd import Crew, Crowd, with_waits
from aislewright.evaluation.figures import Evaluation, measure, saving_between
from aislewright.evaluation.option import Option, change_to
from aislewright.evaluation.worth import Prices, worth
from aislewright.model.design import Design
from aislewright.picking.method import Method

_CROWDED = 2.0  # the percentage of the time, blocked in the aisles, from which spreading is tried


def crowded_changes(
    keep: Option, changes: Sequence[Option], candidate: Option | None, before: Evaluation, crew: Crew, prices: Prices
) -> tuple[Option, list[Option], Option | None]:
    """Return the options for drawn racks with their crowds, and with spreading alone as one more change if it helps."""
    shift = crew.shift(keep.design, before)
    base = Crowd(shift, before, shift, before)
    today = _in(base, keep.design, keep.figures, crew)

    def priced(option: Option, crowd: Crowd) -> Option:
        if crowd.spread:
            assert keep.start
            moved = change_to(option.name, option.design, crowd.figures, keep.start, before)
            option = (
                replace(moved, kind=option.kind, keeps_capacity=option.keeps_capacity) if moved.bays_touched else moved
            )
        return _priced(option, crowd, base if option.bays_touched else today, prices)

    crowds = [_in(base, option.design, option.figures, crew) for option in changes]
    crowded = [
        priced(option, _spread(crowd, crew) if option.bays_touched else crowd)
        for option, crowd in zip(changes, crowds, strict=True)
    ]
    best = crowded[changes.index(candidate)] if candidate else None
    if (spread := _spread(base, crew)).spread:
        crowded.append(priced(replace(keep, layout="popular SKUs spread"), spread))
    return priced(keep, today), crowded, best


def crowded_pair(kept: Option, candidate: Option | None, crew: Crew, prices: Prices) -> tuple[Option, Option | None]:
    """Return the conventional layout of a building without racks and its rival, each slotted as suits the crowd."""
    shift = crew.shift(kept.design, kept.figures)
    base = _spread(Crowd(shift, kept.figures, shift, kept.figures), crew)
    base = replace(base, against=base.shift, baseline=base.figures)

    def priced(option: Option, crowd: Crowd) -> Option:
        option = replace(option, figures=crowd.figures, saving=saving_between(base.figures, crowd.figures))
        return _priced(option, crowd, base, prices)

    rival = _spread(_in(base, candidate.design, candidate.figures, crew), crew) if candidate else None
    return priced(kept, base), priced(candidate, rival) if candidate and rival else None


def crowd_notes(chosen: Option) -> list[str]:
    """Return what the figures of an option's crowd rest on, beyond those of one picker."""
    if not chosen.crowd:
        return []
    notes = [note for note in chosen.crowd.shift.assumptions if note not in chosen.figures.assumptions]
    if chosen.crowd.spread:
        notes.append(f"The recommended slotting is that of --slotting spread:aisles={chosen.crowd.spread}.")
    return [*notes, "The search itself ranks layouts for one picker alone; the crowd chooses among its options."]


def _in(base: Crowd, design: Design, figures: Evaluation, crew: Crew) -> Crowd:
    """Return the crowd in a layout, against the same baseline."""
    if figures is base.figures:
        return base
    return Crowd(crew.shift(design, figures), figures, base.against, base.baseline)


def _spread(crowd: Crowd, crew: Crew) -> Crowd:
    """Return the crowd with the popular SKUs spread, if the slotting is the default and a trial says that it helps."""
    pickers, shift = crowd.figures.pickers, crowd.shift
    if pickers.method.slotting != Method.slotting or shift.blocked_percent - shift.queue_percent < _CROWDED:
        return crowd
    if not (aisles := crew.best_spread(pickers)):
        return crowd
    method = replace(pickers.method, slotting=f"spread:aisles={aisles}")
    figures = measure(shift.design, pickers.locations, pickers.demand, method)
    return replace(crowd, shift=crew.shift(shift.design, figures), figures=figures, spread=aisles)


def _priced(option: Option, crowd: Crowd, against: Crowd, prices: Prices) -> Option:
    """Return an option with its crowd, and with the hours and money that it saves when the waits count."""
    before, after = with_waits(against.figures, against.shift), with_waits(crowd.figures, crowd.shift)
    return replace(option, crowd=crowd, worth=worth(before, after, option.difference, option.skus_moved, prices))
