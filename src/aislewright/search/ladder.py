"""The ladder of options: which changes are listed, cheapest first, and which one is recommended."""

from collections.abc import Sequence
from dataclasses import replace

from aislewright.evaluation.figures import saving_between
from aislewright.evaluation.option import Option


def ladder(keep: Option, changes: Sequence[Option], max_bays: int | None, years: float) -> tuple[Option, ...]:
    """Return `keep`, and then the changes that reliably beat all cheaper ones, with one of them all recommended.

    That is the cheapest within the noise of the best among those that keep the capacity and pay back in so many
    `years`. An option that gives up too many locations cannot be recommended, so it puts none off the list that can.
    """
    listed = [keep]
    allowed = [option for option in changes if max_bays is None or option.bays_touched <= max_bays]
    for option in sorted(allowed, key=lambda one: (one.cost, one.bays_touched, -one.saving.percent)):
        rivals = [one for one in listed if one.keeps_capacity or not option.keeps_capacity or one is keep]
        if (not option.bays_touched or option.saving.reliable) and all(_beats(option, one) for one in rivals):
            listed.append(option)
    chosen = [keep, *(one for one in listed if one.keeps_capacity and pays(one, years))][-1]
    return tuple(replace(option, recommended=option is chosen) for option in listed)


def pays(option: Option, years: float) -> bool:
    """Return whether nothing says that an option takes more years to pay for itself."""
    return option.worth is None or option.worth.pays_within(years)


def _beats(option: Option, cheaper: Option) -> bool:
    return saving_between(cheaper.figures, option.figures).reliable
