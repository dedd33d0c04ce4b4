"""What giving up some locations would buy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

from aislewright.study.ladder import gain
from aislewright.study.option import Option
from aislewright.study.study import Study


@dataclass(frozen=True)
class TradeOff:
    """Layouts of ever fewer locations, all measured on the same SKUs and orders."""

    baseline: Option
    options: tuple[Option, ...]
    """The best layout for each of `capacities`. One layout may be the best for several."""
    capacities: tuple[int, ...]
    """The fewest locations that each had to hold. The first is the full capacity."""
    note: str

    @classmethod
    def of(cls, study: Study, chosen: Option, rungs: Sequence[Option], smaller: Mapping[int, Option | None]) -> Self:
        """Return the best for each lower capacity: its rebuild or a rung of the ladder, if it beats the one before."""
        options, waiting = [chosen], [rung for rung in rungs if not rung.keeps_capacity]
        for capacity, rebuild in smaller.items():
            holding = [rung for rung in waiting if study.holds(rung, capacity)]
            waiting = [rung for rung in waiting if rung not in holding]
            offers = [*holding[-1:], *filter(None, [rebuild])]
            best = max(offers, key=lambda option: option.saving.percent, default=options[-1])
            options.append(best if gain(best, options[-1], with_crowd=False).reliable else options[-1])
        note = "All are measured on the same SKUs and orders as the main figures."
        if any(any(option.figures.shortage) for option in options):
            note += (
                " Where a layout has too few bins, the picks of the slowest SKUs count as those of the farthest, and "
                "storing them elsewhere is not counted."
            )
        return cls(study.baseline, tuple(options), (study.capacity, *smaller), note)

    @property
    def gains(self) -> list[Option]:
        """The layouts below the full capacity that beat all fuller ones."""
        return [option for above, option in pairwise(self.options) if option is not above]

    def to_dict(self) -> dict[str, Any]:
        """Return the layouts' figures as plain values."""

        def figures(option: Option) -> dict[str, Any]:
            return {name: value for name, value in option.to_dict().items() if name not in ("assumptions", "warnings")}

        pairs = zip(self.capacities, self.options, strict=True)
        options = [{"capacity": capacity, **figures(option)} for capacity, option in pairs]
        return {"note": self.note, "baseline": figures(self.baseline), "options": options}
