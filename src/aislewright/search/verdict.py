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
    return " ".join([_advice(result), *_reslotting(result), *_unpaid(result), *_fewer_locations(result)])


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
        and (one.saving.percent > chosen.saving.percent or one.cost < chosen.cost)
    ]
    if not ruled_out:
        return
    best = max(one.saving.percent for one in (chosen, *ruled_out))
    enough = [one for one in ruled_out if one.saving.percent >= 0.8 * best]
    for option in enough[:1] or ruled_out[-1:]:
        lost, room = result.before.locations - option.locations, result.problem.room
        accepted = math.floor(100 * room.share_kept(option.figures.pickers.locations.capacities))
        yield (
            f"{_subject(option)} saves {option.saving.percent:.1f}%, but gives up {counted(lost, 'location')} "
            f"({lost / result.before.locations:.1%}); --capacity {accepted}% accepts that."
        )


def _subject(option: Option) -> str:
    if option.kind == RETROFIT:
        return f"A retrofit of {counted(option.bays_touched, 'bay')} ({option.name})"
    if option.kind == RESLOT:
        return "Slotting anew"
    return f"{'The new' if option.recommended or option.difference is None else 'Another'} layout ({option.name})"


def _what(result: "Result") -> str:
    return "the time an order takes" if result.objective == "time" else "the mean tour"
