"""What giving up some locations would buy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from aislewright.evaluation.compare import Option
from aislewright.model.errors import InputError
from aislewright.search.brief import Plan

USUAL_PERCENTS = (95.0, 90.0, 85.0)
_TIGHT = 0.8


@dataclass(frozen=True)
class TradeOff:
    """Layouts of ever fewer locations, all measured on the same SKUs and orders."""

    baseline: Option
    options: tuple[Option, ...]
    """The best layout for each of `capacities`. One layout may be the best for several."""
    capacities: tuple[int, ...]
    """The fewest locations that each had to hold. The first is the full capacity."""
    note: str

    @property
    def gains(self) -> list[Option]:
        """The layouts below the full capacity that beat all fuller ones."""
        return [option for above, option in pairwise(self.options) if option is not above]

    def to_dict(self) -> dict[str, Any]:
        """The layouts' figures as plain values."""

        def brief(option: Option) -> dict[str, Any]:
            return {name: value for name, value in option.to_dict().items() if name != "assumptions"}

        pairs = zip(self.capacities, self.options, strict=True)
        options = [{"capacity": capacity, **brief(option)} for capacity, option in pairs]
        return {"note": self.note, "baseline": brief(self.baseline), "options": options}


def lower_capacities(plan: Plan | None, needed: int, percents: Sequence[float] | None, usual: bool) -> list[int]:
    """The capacities below `needed` to search too, from the highest down.

    If no `percents` are given, a `usual` search takes the usual ones, unless the floor has room to spare.
    """
    if percents and plan is None:
        raise InputError(
            "--trade-off needs a PLAN, since a new building is sized to fit; run it with another --capacity."
        )
    if plan is None:
        return []
    if percents is None:
        percents = USUAL_PERCENTS if usual and needed >= _TIGHT * plan.room else ()
    if not all(0 < percent < 100 for percent in percents):
        raise InputError("The trade-off takes percentages of the locations below 100; give it as --trade-off 95,90.")
    whole = plan.room if plan.access is not None else needed
    counts = {math.ceil(percent * whole / 100 - 1e-9) for percent in percents}
    return sorted((count for count in counts if count < needed), reverse=True)
