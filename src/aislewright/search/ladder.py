"""The ladder of options: which changes are listed, cheapest first, and which one is recommended."""

from collections.abc import Sequence
from dataclasses import replace

from aislewright.evaluation.figures import saving_between
from aislewright.evaluation.option import Option


def ladder(keep: Option, changes: Sequence[Option], max_bays: int | None, years: float) -> tuple[Option, ...]:
    """Return `keep`, and then the changes that reliably beat all cheaper ones, with one of them all recommended.

    That is the cheapest within the noise of the best among those that keep the capacity and pay back in so many
    `years`. An option that gives up too many locations cannot be recommended, so it puts none off the list that can.
    If the options have a crowd, that decides; those that are better only for a picker alone are listed too.
    """
    allowed = [option for option in changes if max_bays is None or option.bays_touched <= max_bays]
    allowed.sort(key=lambda one: (one.cost, one.bays_touched, -one.saving.percent))
    alone = _rungs(keep, allowed, crowded=False)
    deciding = _rungs(keep, allowed, crowded=True) if keep.crowd else alone
    chosen = [keep, *(one for one in deciding if one.keeps_capacity and pays(one, years))][-1]
    listed = [keep, *(option for option in allowed if option in alone or option in deciding)]
    return tuple(replace(option, recommended=option is chosen) for option in listed)


def _rungs(keep: Option, changes: Sequence[Option], crowded: bool) -> list[Option]:
    listed = [keep]
    for option in changes:
        rivals = [one for one in listed if one.keeps_capacity or not option.keeps_capacity or one is keep]
        saving = option.crowd.saving if crowded and option.crowd else option.saving
        if (not option.bays_touched or saving.reliable) and all(_beats(option, one, crowded) for one in rivals):
            listed.append(option)
    return listed


def pays(option: Option, years: float) -> bool:
    """Return whether nothing says that an option takes more years to pay for itself."""
    return option.worth is None or option.worth.pays_within(years)


def _beats(option: Option, cheaper: Option, crowded: bool) -> bool:
    if crowded and option.crowd and cheaper.crowd:
        return option.crowd.saving_against(cheaper.crowd).reliable
    return saving_between(cheaper.figures, option.figures).reliable
