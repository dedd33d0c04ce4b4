"""What giving up some locations would buy."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from aislewright.evaluation.option import Option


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
        """Return the layouts' figures as plain values."""

        def figures(option: Option) -> dict[str, Any]:
            return {name: value for name, value in option.to_dict().items() if name != "assumptions"}

        pairs = zip(self.capacities, self.options, strict=True)
        options = [{"capacity": capacity, **figures(option)} for capacity, option in pairs]
        return {"note": self.note, "baseline": figures(self.baseline), "options": options}
