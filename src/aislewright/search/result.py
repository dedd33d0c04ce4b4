"""What a search returns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, Self

from aislewright.evaluation.figures import Evaluation
from aislewright.evaluation.option import Option
from aislewright.evaluation.scenarios import Scenario, scenarios
from aislewright.evaluation.worth import Prices, Worth
from aislewright.model import registry
from aislewright.model.design import Design
from aislewright.model.files import PathLike
from aislewright.model.site import Layout
from aislewright.search.ladder import pays
from aislewright.search.problem import Problem
from aislewright.search.running.scorer import Progress
from aislewright.search.trade_off import TradeOff
from aislewright.search.verdict import verdict


@dataclass(frozen=True, eq=False)
class Result:
    """The layout to build, and what it saves on orders that the search never saw."""

    design: Design
    """The better layout, or the baseline if none is reliably better and pays back."""
    baseline: Design = field(repr=False)
    """The drawn plan, or else the best conventional layout."""
    before: Evaluation
    after: Evaluation
    objective: str
    """What the saving is of: `distance` or `time`."""
    saving_percent: float
    saving_interval: tuple[float, float]
    evaluations: int
    seconds: float
    seed: int
    layout: str
    baseline_layout: str
    capacity: int
    """The fewest locations that a layout had to hold."""
    interrupted: bool
    assumptions: tuple[str, ...] = field(repr=False)
    options: tuple[Option, ...] = field(repr=False)
    """The ladder of a plan with racks, from keeping it to the dearest change that is worth a look."""
    recommended: Option = field(repr=False)
    candidate: Option | None = field(repr=False)
    """The best rebuild that the search found, or else the best retrofit, whether or not it beat the baseline."""
    variables: Mapping[str, float] = field(repr=False)
    """The values of the candidate's variables. Given as bounds, they build it again, for any capacity."""
    reslotting: Option | None = field(repr=False)
    """The baseline with today's slotting, if the orders give it. Its saving is that of slotting anew, alone."""
    trade_off: TradeOff | None = field(repr=False)
    """The best layouts of fewer locations, if any were sought."""
    worth: Worth = field(repr=False)
    """The bays to move, and hours and money as far as their inputs are given."""
    max_payback: float = field(repr=False)
    """The most years that a recommended layout may take to pay for itself, if the costs are given."""
    max_bays: int | None = field(repr=False)
    log: Sequence[Progress] = field(repr=False)
    """The search for the full capacity, batch by batch. Like `problem`, it is not part of the public interface."""
    problem: Problem = field(repr=False)

    @classmethod
    def of(
        cls,
        problem: Problem,
        kept: Option,
        built: Option,
        options: tuple[Option, ...],
        today: Option | None,
        prices: Prices,
        notes: Sequence[str],
    ) -> Self:
        """Return the result of going from one layout to another, as yet without anything of a search."""
        assert built.worth
        return cls(
            design=built.design,
            baseline=kept.design,
            before=kept.figures,
            after=built.figures,
            objective=problem.method.objective,
            saving_percent=built.saving.percent,
            saving_interval=built.saving_interval,
            evaluations=0,
            seconds=0.0,
            seed=problem.method.seed,
            layout=built.layout,
            baseline_layout=kept.layout,
            capacity=problem.capacity,
            interrupted=False,
            assumptions=tuple(dict.fromkeys([*kept.figures.assumptions, *notes, *built.figures.assumptions])),
            options=options,
            recommended=next((option for option in options if option.recommended), built),
            candidate=None,
            variables={},
            reslotting=today,
            trade_off=None,
            worth=built.worth,
            max_payback=prices.longest_payback,
            max_bays=None,
            log=[],
            problem=problem,
        )

    @property
    def changed(self) -> bool:
        """Whether a layout other than the baseline is recommended."""
        return self.design is not self.baseline

    @property
    def unpaid(self) -> Option | None:
        """The option that comes nearest to paying, of those that only their payback rules out."""
        later = self.options[self.options.index(self.recommended) + 1 :] if self.options else ()
        others = [option for option in later if option.keeps_capacity and not pays(option, self.max_payback)]
        return min(others, key=lambda option: option.payback_years or math.inf, default=None)

    @property
    def offered(self) -> Option | None:
        """The option whose worth is shown: the new layout, or else one that does not pay."""
        if not self.changed:
            return self.unpaid
        return next((option for option in self.options if option.design is self.design), self.recommended)

    def verdict(self) -> str:
        """Return the result in a few sentences."""
        return verdict(self)

    @cached_property
    def scenarios(self) -> tuple[Scenario, ...]:
        """What the new layout saves with shorter lists, longer lists and flatter demand; nothing if there is none."""
        return tuple(scenarios(self.before, self.after)) if self.changed else ()

    @cached_property
    def logged_layouts(self) -> list[Layout]:
        """The best layout so far at each row of the log. Rows with the same one share the object."""
        layouts: list[Layout] = []
        for candidate, rows in groupby(self.log, lambda row: row.best.candidate):
            layouts += [self.problem.build(candidate)] * len(list(rows))
        return layouts

    def write(self, folder: PathLike, *, units: str = "m", animation: str | None = None, command: str = "") -> None:
        """Write the design in every format, the report and the search's log into a folder.

        `animation` is `gif` or `mp4`. The report shows `command` as the way to repeat the search.
        """
        registry.find("report", "folder")(self, Path(folder), units, animation, command)

    def folder_of(self, option: Option) -> str:
        """Return where `write` puts an option's plan and work lists, relative to its folder."""
        return f"options/{self.options.index(option) + 1}-{option.kind}"

    def _option_values(self, option: Option) -> dict[str, Any]:
        plain = ("name", "kind", "cost", "payback_years", "recommended", "keeps_capacity")
        values = {name: getattr(option, name) for name in plain} | option.to_dict()
        del values["assumptions"]
        return values | {"plan": f"{self.folder_of(option)}/plan.gpkg"}

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain values, as `--json` prints them."""
        plain = (
            "objective",
            "saving_percent",
            "evaluations",
            "seconds",
            "seed",
            "layout",
            "baseline_layout",
            "capacity",
            "changed",
            "interrupted",
        )
        return {
            "verdict": self.verdict(),
            "before": self.before.to_dict(),
            "after": self.after.to_dict(),
            "saving_interval": list(self.saving_interval),
            **{name: getattr(self, name) for name in plain},
            "options": [self._option_values(option) for option in self.options],
            "candidate": self.candidate.to_dict() if self.candidate else None,
            "variables": dict(self.variables),
            "reslotting": self.reslotting.to_dict() if self.reslotting else None,
            "trade_off": self.trade_off.to_dict() if self.trade_off else None,
            "scenarios": [scenario.to_dict() for scenario in self.scenarios],
            "worth": self.worth.to_dict(),
            "assumptions": list(self.assumptions),
        }
