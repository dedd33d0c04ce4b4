"""The result of a search in a few sentences."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from aislewright.evaluation.figures import saving_between
from aislewright.evaluation.option import RESLOT, RETROFIT, Option
from aislewright.model.site import DRAWN
from aislewright.model.units import counted

if TYPE_CHECKING:
    from aislewright.search.result import Result


def verdict(result: "Result") -> str:
    """Return what to do and what it saves, and then what speaks against the options that save more."""
    advice = _advice_for_a_crowd(result) if result.recommended.crowd else [_advice(result), *_reslotting(result)]
    return " ".join([*advice, *_eaten_by_the_crowd(result), *_unpaid(result), *_fewer_locations(result)])


def _advice_for_a_crowd(result: "Result") -> Iterator[str]:
    """Yield what to do with many pickers at once, and what it saves them and one alone."""
    chosen, drawn = result.recommended, result.baseline_layout == DRAWN
    against = "the drawn layout" if drawn else f"the best conventional layout ({result.baseline_layout})"
    crowd, today = chosen.crowd, result.options[0].crowd if result.options else None
    assert crowd
    crew = f"With {counted(crowd.shift.pickers, 'picker')} at once"
    if result.changed or crowd.spread:
        (percent, low, high), subject = crowd.saving, _subject(chosen)
        yield (
            f"{crew}, {subject[0].lower()}{subject[1:]} shortens the time an order takes by {percent:.1f}% against "
            f"{against}, with a 95% interval from {low:.1f}% to {high:.1f}%; for one picker alone it "
            f"{'saves' if crowd.saving_alone.percent >= 0 else 'adds'} {abs(crowd.saving_alone.percent):.1f}%."
        )
    elif result.unpaid:
        yield f"{crew}, keep {against}."
    else:
        yield f"{crew}, {'keep' if drawn else 'build'} {against}: the search found nothing that is reliably better."
    if result.changed and crowd.spread:
        yield f"That is with the popular SKUs spread over {crowd.spread} aisles."
    if result.changed and result.worth.payback_years is not None:
        yield f"Its payback is {result.worth.payback_years:,.1f} years."
    if today and result.reslotting and chosen is not result.options[0]:
        yield f"Against today's slotting, slotting anew included, {crowd.saving_against(today).percent:.1f}% is saved."
    yield f"The pickers are blocked for {crowd.shift.blocked_percent:.1f}% of their time."


def _eaten_by_the_crowd(result: "Result") -> Iterator[str]:
    """Yield a sentence on the option that saves the most for one picker, if the crowd rules it out."""
    others = [one for one in result.options or [result.candidate] if one and one.keeps_capacity]
    best, chosen = max(others, key=lambda one: one.saving.percent, default=None), result.recommended
    if not (best and best.crowd and chosen.crowd) or best.crowd.saving_against(chosen.crowd).reliable:
        return
    if best.bays_touched and saving_between(chosen.figures, best.figures).reliable:
        yield (
            f"{_subject(best)} saves {best.crowd.saving_alone.percent:.1f}% for one picker alone, but "
            f"{best.crowd.saving.percent:.1f}% in the crowd."
        )


def _advice(result: "Result") -> str:
    drawn = result.baseline_layout == DRAWN
    against = "the drawn layout" if drawn else f"the best conventional layout ({result.baseline_layout})"
    if result.changed and (chosen := result.offered):
        years, (low, high) = result.worth.payback_years, result.saving_interval
        if not chosen.saving.reliable:
            return (
                f"{_subject(chosen)} is not reliably better than {against}: it saves {result.saving_percent:.1f}%, "
                f"with a 95% interval from {low:.1f}% to {high:.1f}%."
            )
        return (
            f"{_subject(chosen)} shortens {_what(result)} by {result.saving_percent:.1f}% against "
            f"{against}, with a 95% interval from {low:.1f}% to {high:.1f}%, and holds {result.after.locations:,} "
            f"locations against {result.before.locations:,}."
        ) + ("" if years is None else f" Its payback is {years:,.1f} years.")
    if result.unpaid:
        return f"Keep {against}."
    within = "" if result.max_bays is None else f" and touches at most {counted(result.max_bays, 'bay')}"
    found = f"no layout of at least {result.capacity:,} locations that is reliably better{within}"
    return f"{'Keep' if drawn else 'Build'} {against}: the search found {found}."


def _reslotting(result: "Result") -> Iterator[str]:
    for option in result.options:
        if option.kind == RESLOT and (option.recommended or result.changed):
            gain = saving_between(result.options[0].figures, option.figures).percent
            if result.changed:
                yield f"That is on top of the {gain:.1f}% that slotting anew saves against today."
            else:
                yield f"Slot it anew, which shortens {_what(result)} by {gain:.1f}% against today."


def _unpaid(result: "Result") -> Iterator[str]:
    if other := result.unpaid:
        years, limit = other.payback_years, f"the {result.max_payback:g} of --max-payback"
        payback = "it saves no money" if years is None else f"its payback is {years:,.1f} years, past {limit}"
        gain = saving_between(result.options[0].figures, other.figures) if other.kind == RESLOT else other.saving
        if other.crowd and (today := result.options[0].crowd):
            gain = other.crowd.saving_against(today) if other.kind == RESLOT else other.crowd.saving
        yield (
            f"{_subject(other)} shortens {_what(result)} by "
            f"{gain.percent:.1f}%, but the move does not pay, as {payback}."
        )


def _fewer_locations(result: "Result") -> Iterator[str]:
    """Yield a sentence on the smallest change that has most of what giving up locations would buy."""
    chosen = result.recommended
    ruled_out = [
        one
        for one in result.options
        if not one.keeps_capacity
        and one.design is not result.design
        and (one.worth is None or one.worth.pays_within(result.max_payback))
        and (_gain(one) > _gain(chosen) or one.cost < chosen.cost)
    ]
    if not ruled_out:
        return
    best = max(_gain(one) for one in (chosen, *ruled_out))
    enough = [one for one in ruled_out if _gain(one) >= 0.8 * best]
    for option in enough[:1] or ruled_out[-1:]:
        lost, room = result.before.locations - option.locations, result.problem.room
        accepted = math.floor(100 * room.share_kept(option.figures.pickers.locations.capacities))
        yield (
            f"{_subject(option)} saves {_gain(option):.1f}%, but gives up {counted(lost, 'location')} "
            f"({lost / result.before.locations:.1%}); --capacity {accepted}% accepts that."
        )


def _gain(option: Option) -> float:
    """Return the percentage that an option saves, with its crowd if it has one."""
    return (option.crowd or option).saving.percent


def _subject(option: Option) -> str:
    if option.kind == RETROFIT:
        return f"A retrofit of {counted(option.bays_touched, 'bay')} ({option.name})"
    if option.crowd and option.crowd.spread and option.kind == RESLOT:
        return f"Spreading the popular SKUs over {option.crowd.spread} aisles"
    if option.kind == RESLOT:
        return "Slotting anew"
    return f"{'The new' if option.recommended or option.difference is None else 'Another'} layout ({option.name})"


def _what(result: "Result") -> str:
    return "the time an order takes" if result.objective == "time" or result.recommended.crowd else "the mean tour"
