"""The result of a search in a few sentences."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from aislewright.model.site import DRAWN
from aislewright.model.units import counted, years_text
from aislewright.study.ladder import gain
from aislewright.study.option import KEEP, OWN_LAYOUT, RESLOT, RETROFIT, Option
from aislewright.study.saving import Saving

if TYPE_CHECKING:
    from aislewright.search.result import Result

_MOST_OF_THE_GAIN = 0.8


def verdict(result: "Result") -> str:
    """Return what to do and what it saves, and then what speaks against the options that save more."""
    parts = (
        _capacity_not_met,
        _advice,
        _money,
        _blocked,
        _not_the_advice,
        _eaten_by_the_crowd,
        _unpaid,
        _fewer_locations,
    )
    return " ".join(sentence for part in parts for sentence in part(result))


def _not_the_advice(result: "Result") -> Iterator[str]:
    """Yield a sentence on the recommended option, if the result is about another."""
    advised = result.recommended
    if result.chosen is advised:
        return
    if advised.figures is result.study.today:
        yield f"The recommended option is another: {_baseline(result)}, unchanged."
    else:
        saves = f"shortens {_what(result)} by {gain(advised, result.study.keep).percent:.1f}%"
        saves += " against today" if result.study.is_built else ""
        yield f"The recommended option is another: {_subject(advised)}, which {saves}."


def _capacity_not_met(result: "Result") -> Iterator[str]:
    """Yield a sentence if the baseline has fewer locations than are asked for, and stays all the same."""
    held, asked, other = result.before.locations, result.capacity, result.candidate
    if held >= asked or result.changed or not result.is_searched:
        return
    if other and other.keeps_capacity:
        change = f"{'saves' if other.saving.percent >= 0 else 'adds'} {abs(other.saving.percent):.1f}%"
        yield (
            f"{_capital(_baseline(result))} holds only {held:,} of the {asked:,} locations asked for. The best that "
            f"holds them ({other.name}) {change} of {_what(result)}."
        )
    else:
        most = max(held, min(result.effort.most_locations, asked - 1), *(option.locations for option in result.options))
        yield f"Nothing fits: the search found no layout of {asked:,} locations. The most that fits is {most:,}."


def _advice(result: "Result") -> Iterator[str]:
    chosen, crowd = result.chosen, result.chosen.crowd
    if result.changed:
        first, *others = _for_the_racks(result, chosen)
    elif chosen.kind == RESLOT:
        first, others = _for_reslotting(result, chosen), []
    else:
        first, others = _for_keeping(result), []
    yield f"With {counted(crowd.shift.pickers, 'picker')} at once, {first}" if crowd else _capital(first)
    yield from others


def _for_the_racks(result: "Result", chosen: Option) -> Iterator[str]:
    """Yield what a change to the racks saves by itself, and together with re-slotting."""
    saving, against = chosen.crowd.saving if chosen.crowd else chosen.saving, _baseline(result)
    if not saving.reliable:
        saves = f"it saves {saving.percent:.1f}%, {_interval(saving)}"
        yield f"{_subject(chosen)} is not reliably better than {against}: {saves}."
    else:
        yield (
            f"{_subject(chosen)} shortens {_what(result)} by {saving.percent:.1f}% against {against}, "
            f"{_interval(saving)}, and holds {result.after.locations:,} locations against {result.before.locations:,}."
        )
    if chosen.crowd:
        yield _alone(chosen.crowd.saving_alone)
    study = result.study
    if study.baseline.kind == RESLOT:
        alone, together = (gain(option, study.keep).percent for option in (study.baseline, chosen))
        yield f"Re-slotting alone saves {alone:.1f}% against today, and the two together {together:.1f}%."
    if study.spread:
        yield f"Both layouts have the popular SKUs spread over {study.spread} aisles."


def _for_reslotting(result: "Result", chosen: Option) -> str:
    saving, spread = gain(chosen, result.study.keep), result.study.spread
    how = f", with the popular SKUs spread over {spread} aisles" if spread else ""
    sentence = (
        f"keep the racks and re-slot them{how}, which shortens {_what(result)} by {saving.percent:.1f}% against today, "
        f"{_interval(saving)}."
    )
    return f"{sentence} {_alone(chosen.crowd.saving_alone)}" if chosen.crowd else sentence


def _for_keeping(result: "Result") -> str:
    advice = f"{'keep' if result.study.is_built else 'build'} {_baseline(result)}"
    if result.chosen is not result.recommended:
        return f"with {_baseline(result)}, nothing changes and nothing is saved."
    if result.unpaid or result.before.locations < result.capacity or not result.is_searched:
        return f"{advice}."
    within = "" if result.max_bays is None else f" and touches at most {counted(result.max_bays, 'bay')}"
    found = f"no layout of at least {result.capacity:,} locations that is reliably better{within}"
    return f"{advice}: the search found {found}."


def _alone(saving: Saving) -> str:
    return f"For one picker alone it {'saves' if saving.percent >= 0 else 'adds'} {abs(saving.percent):.1f}%."


def _money(result: "Result") -> Iterator[str]:
    """Yield what the chosen option costs and saves against today, and when it pays."""
    chosen, worth, reslot = result.chosen, result.worth, result.study.baseline
    if not (result.changed or chosen.kind == RESLOT) or worth.yearly_saving is None:
        return
    costs = f"costs {worth.move_cost:,.0f} and " if worth.move_cost else ""
    subject = "With the re-slot it" if result.builds_on_a_reslot else "It"
    saves = "saves" if worth.yearly_saving >= 0 else "loses"
    yield f"{subject} {costs}{saves} {abs(worth.yearly_saving):,.0f} a year."
    if worth.payback_years:
        yield f"Its payback is {years_text(worth.payback_years)}."
    step = worth.payback_over(reslot.worth) if result.builds_on_a_reslot else None
    if step and step > 0:
        yield f"What it costs beyond re-slotting pays back in {years_text(step)}."


def _blocked(result: "Result") -> Iterator[str]:
    if crowd := result.chosen.crowd:
        yield f"The pickers are blocked for {crowd.shift.blocked_percent:.1f}% of their time."


def _eaten_by_the_crowd(result: "Result") -> Iterator[str]:
    """Yield a sentence on the option that saves the most for one picker, if the crowd rules it out."""
    others = [one for one in result.options or [result.candidate] if one and one.keeps_capacity]
    best, chosen = max(others, key=lambda one: one.saving.percent, default=None), result.recommended
    if not (best and best.crowd) or best.kind in (KEEP, RESLOT) or gain(best, chosen).reliable:
        return
    if gain(best, chosen, with_crowd=False).reliable:
        yield (
            f"{_capital(_subject(best))} saves {best.crowd.saving_alone.percent:.1f}% for one picker alone, but "
            f"{best.crowd.saving.percent:.1f}% in the crowd."
        )


def _unpaid(result: "Result") -> Iterator[str]:
    """Yield a sentence on the option that comes nearest to paying, of those that do not."""
    if not ((other := result.unpaid) and other.worth):
        return
    years, payback = other.payback_years, "its payback is"
    if other.worth.pays_within(result.max_payback):
        years, payback = other.worth.payback_over(result.recommended.worth), "the further step pays back in"
    reason = "it saves no more money"
    if years is not None:
        reason = f"{payback} {years_text(years)}, past the {result.max_payback:g} years of --max-payback"
    yield (
        f"{_capital(_subject(other))} shortens {_what(result)} by {gain(other, result.study.keep).percent:.1f}% "
        f"against today, but the move does not pay, as {reason}."
    )


def _fewer_locations(result: "Result") -> Iterator[str]:
    """Yield a sentence on the smallest change that has most of what giving up locations would buy."""
    chosen, study = result.recommended, result.study
    if result.before.locations < result.capacity:
        return

    def saved(option: Option) -> float:
        return gain(option, study.keep).percent

    def would_be_chosen(option: Option) -> bool:
        return gain(option, chosen).reliable or (option.cost < chosen.cost and not gain(chosen, option).reliable)

    short = [one for one in result.options if not one.keeps_capacity and one.design is not result.design]
    ruled_out = [one for one in short if one.pays and would_be_chosen(one)]
    ruled_out = [one for one in ruled_out if study.accepting_capacity(one) is not None] or ruled_out
    if not ruled_out:
        return
    best = max(map(saved, (chosen, *ruled_out)))
    option = next((one for one in ruled_out if saved(one) >= _MOST_OF_THE_GAIN * best), ruled_out[-1])
    against = " against today" if study.baseline.kind == RESLOT else ""
    yield f"{_capital(_subject(option))} saves {saved(option):.1f}%{against}, but {_what_it_gives_up(result, option)}."


def _what_it_gives_up(result: "Result", option: Option) -> str:
    lost, figures = result.before.locations - option.locations, option.figures
    floor = result.study.floor
    kind, share = floor.scarcest(floor.room_of(figures.places))
    gives_up = f"gives up {share:.1%} of the {kind}"
    if lost > 0:
        of_one_kind = "" if kind == "locations" else f", and {share:.1%} of the {kind}"
        gives_up = f"gives up {counted(lost, 'location')} ({lost / result.before.locations:.1%}{of_one_kind})"
    if (percent := result.study.accepting_capacity(option)) is not None:
        again = ", and measures all options again with fewer SKUs there" if any(figures.shortage) else ""
        return f"{gives_up}; --capacity {percent}% accepts that{again}"
    bins = counted(figures.shortage.faces + figures.shortage.reserve, "bin")
    return f"{gives_up} and then lacks {figures.shortage.in_words()}; the stock of {bins} would have to go first"


def _subject(option: Option) -> str:
    if option.name == OWN_LAYOUT:
        return OWN_LAYOUT
    if option.kind == RETROFIT:
        return f"a retrofit of {counted(option.bays_touched, 'bay')} ({option.name})"
    if option.today and option.design is option.today.design:
        return "re-slotting"
    return f"{'the new' if option.recommended or option.today is None else 'another'} layout ({option.name})"


def _baseline(result: "Result") -> str:
    if not result.study.is_built:
        return f"the best conventional layout ({result.baseline_layout})"
    return "the drawn layout" if result.baseline_layout == DRAWN else result.baseline_layout


def _what(result: "Result") -> str:
    return "the time per order" if result.objective == "time" or result.recommended.crowd else "the mean tour"


def _interval(saving: Saving) -> str:
    return f"with a 95% interval from {saving.low:.1f}% to {saving.high:.1f}%"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
