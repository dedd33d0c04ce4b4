"""The ladder of options: which changes are listed, cheapest first, and which one is recommended."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from aislewright.study.figures import saving_between
from aislewright.study.option import Option
from aislewright.study.saving import Saving


def ladder(keep: Option, changes: Sequence[Option], years: float, shown: Collection[Option] = ()) -> tuple[Option, ...]:
    """Return `keep`, and then the changes that reliably beat all cheaper ones, with one of them all recommended.

    That is the cheapest that the best does not reliably beat, among those that keep the capacity and pay back in so
    many `years`. An option that gives up too many locations cannot be recommended, so it puts none off the list that
    can. If the options have a crowd, that decides; those that are better only for a picker alone are listed too, and
    so are those that have to be `shown`.
    """
    by_cost = sorted(changes, key=lambda one: (one.cost, one.bays_touched, -one.saving.percent))
    eligible, unpaid = [keep], []
    for option in by_cost:
        below = _choice(eligible).worth
        if option.worth and not (option.worth.pays_within(years) and option.worth.pays_within(years, below)):
            unpaid.append(option)
        elif option.keeps_capacity and _is_a_gain(option, keep, with_crowd=True):
            eligible.append(option)
    chosen = _choice(eligible)
    listed = {*_rungs(keep, by_cost, chosen, with_crowd=False), *_rungs(keep, by_cost, chosen, with_crowd=True), *shown}

    rungs = [replace(keep, recommended=keep is chosen)]
    for option in (one for one in by_cost if one in listed):
        step = option.worth.payback_over(rungs[-1].worth) if option.worth else None
        rungs.append(replace(option, recommended=option is chosen, pays=option not in unpaid, step_payback_years=step))
    return tuple(rungs)


def gain(option: Option, over: Option, with_crowd: bool = True) -> Saving:
    """Return what one option saves against another: with their crowds, if they have any and those are to count."""
    if with_crowd and option.crowd and over.crowd:
        return option.crowd.saving_against(over.crowd)
    return saving_between(over.figures, option.figures)


def _choice(eligible: Sequence[Option]) -> Option:
    """Return the first of some options that the best of them does not reliably beat."""
    best = max(eligible, key=lambda option: gain(option, eligible[0]).percent)
    return next(option for option in eligible if option is best or not gain(best, option).reliable)


def _is_a_gain(option: Option, keep: Option, with_crowd: bool) -> bool:
    """Return whether an option reliably beats today, and any work on the racks is reliably of use by itself."""
    by_the_racks = option.crowd.saving if with_crowd and option.crowd else option.saving
    return (by_the_racks.reliable or not option.bays_touched) and gain(option, keep, with_crowd).reliable


def _rungs(keep: Option, by_cost: Sequence[Option], chosen: Option, with_crowd: bool) -> list[Option]:
    listed: list[Option] = []
    for option in by_cost:
        rivals = [one for one in listed if one.keeps_capacity or not option.keeps_capacity]
        beats_them = all(gain(option, one, with_crowd).reliable for one in rivals)
        if option is chosen or (beats_them and _is_a_gain(option, keep, with_crowd)):
            listed.append(option)
    return listed
