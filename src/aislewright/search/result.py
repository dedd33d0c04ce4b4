"""What a search returns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, Self

from aislewright.formats.project.searches import Effort, SavedLayout
from aislewright.model.assumptions import Assumption, assumptions_on, warnings_in
from aislewright.model.design import Design
from aislewright.model.files import PathLike
from aislewright.model.site import Layout
from aislewright.search.problem import Problem
from aislewright.search.running.scorer import Progress
from aislewright.search.verdict import verdict
from aislewright.study.figures import Evaluation
from aislewright.study.moves import Moves
from aislewright.study.option import RESLOT, Option
from aislewright.study.scenarios import Scenario, scenarios
from aislewright.study.sequences import SortedTours
from aislewright.study.study import Study
from aislewright.study.trade_off import TradeOff
from aislewright.study.worth import Prices, Worth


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
    """The baseline with today's slotting, if the orders give it. Its saving is that of re-slotting alone."""
    trade_off: TradeOff | None = field(repr=False)
    """The best layouts of fewer locations, if any were sought."""
    worth: Worth = field(repr=False)
    """That of the recommended option: the bays to move, and hours and money as far as their inputs are given."""
    max_payback: float = field(repr=False)
    """The most years that a recommended layout may take to pay for itself, if the costs are given."""
    max_bays: int | None = field(repr=False)
    study: Study = field(repr=False)
    """Like the fields below it, this is not part of the public interface."""
    chosen: Option = field(repr=False)
    """The option that it is about: the recommended one, or the one that a project has on show."""
    effort: Effort = field(default=Effort(), repr=False)
    found: Sequence[SavedLayout] = field(default=(), repr=False)
    """Every layout that the search put forward, listed or not."""
    log: Sequence[Progress] = field(default=(), repr=False)
    """The search for the full capacity, batch by batch."""
    problem: Problem | None = field(default=None, repr=False)

    @classmethod
    def of(cls, study: Study, options: tuple[Option, ...], chosen: Option, notes: Sequence[str] = ()) -> Self:
        """Return the result of a study that leads to one of its options, as yet without anything of a search."""
        assert chosen.worth
        built = study.baseline if chosen.design is study.design else chosen
        assumptions = [*study.before.assumptions, *notes, *built.figures.assumptions, *study.notes_on(chosen)]
        return cls(
            design=built.design,
            baseline=study.design,
            before=study.before,
            after=built.figures,
            objective=study.method.objective,
            saving_percent=built.saving.percent,
            saving_interval=built.saving_interval,
            evaluations=0,
            seconds=0.0,
            seed=study.method.seed,
            layout=built.layout,
            baseline_layout=study.name,
            capacity=study.capacity,
            interrupted=False,
            assumptions=assumptions_on("search", assumptions),
            options=options,
            recommended=next((option for option in options if option.recommended), chosen),
            candidate=None,
            variables={},
            reslotting=study.reslotting,
            trade_off=None,
            worth=chosen.worth,
            max_payback=(study.terms.prices or Prices()).longest_payback,
            max_bays=study.terms.max_bays,
            study=study,
            chosen=chosen,
        )

    def about(self, option: Option) -> Self:
        """Return the same options and search, with the figures, the verdict and the report of another of them."""
        of_figures = {*self.before.assumptions, *self.after.assumptions, *self.study.notes_on(self.chosen)}
        notes = [note for note in self.assumptions if note not in of_figures]
        other = self.of(self.study, self.options, option, notes)
        own = ("recommended", "candidate", "variables", "trade_off", "evaluations", "seconds", "interrupted", "effort")
        return replace(other, **{name: getattr(self, name) for name in own})

    @property
    def is_searched(self) -> bool:
        """Whether a search was run. A project has options without one."""
        return self.effort != Effort()

    @property
    def warnings(self) -> list[Assumption]:
        """The assumptions that belong above the figures."""
        return warnings_in(self.assumptions)

    @property
    def changed(self) -> bool:
        """Whether a layout other than the baseline is recommended."""
        return self.design is not self.baseline

    @property
    def builds_on_a_reslot(self) -> bool:
        """Whether the racks change, and `before` is the drawn ones re-slotted instead of as they are today."""
        return self.changed and self.study.baseline.kind == RESLOT

    @property
    def unpaid(self) -> Option | None:
        """The option that comes nearest to paying, of those that only their payback rules out."""
        later = self.options[self.options.index(self.recommended) + 1 :] if self.options else ()
        others = [option for option in later if option.keeps_capacity and not option.pays]
        return min(others, key=lambda option: option.payback_years or math.inf, default=None)

    @property
    def offered(self) -> Option | None:
        """The option whose worth is shown: the chosen one, or if that changes nothing, one that does not pay."""
        return self.chosen if self.changed or self.chosen.kind == RESLOT else self.unpaid

    def verdict(self) -> str:
        """Return the result in a few sentences."""
        return verdict(self)

    @cached_property
    def scenarios(self) -> tuple[Scenario, ...]:
        """What the new layout saves with shorter lists, longer lists and flatter demand; nothing if there is none."""
        return tuple(scenarios(self.before, self.after)) if self.changed else ()

    @cached_property
    def moves(self) -> Moves | None:
        """The moves that lead from today's slotting to a new one in the baseline's racks, if today's is known."""
        return self.before.moves() if self.reslotting else None

    @cached_property
    def sequence(self) -> dict[str, SortedTours | None]:
        """The tours of sorted pick lists: `today`, if racks are built, and `after` re-slotting and any change."""
        today = self.options[0].figures if self.options else None
        tours = {figures: figures.sorted_tours() for figures in {today, self.after} if figures}
        return {"today": tours[today] if today else None, "after": tours[self.after]}

    @cached_property
    def logged_layouts(self) -> list[Layout]:
        """The best layout so far at each row of the log. Rows with the same one share the object."""
        layouts: list[Layout] = []
        for candidate, rows in groupby(self.log, lambda row: row.best.candidate):
            assert self.problem
            layouts += [self.problem.build(candidate)] * len(list(rows))
        return layouts

    def write(self, folder: PathLike, *, units: str = "m", animation: str | None = None, command: str = "") -> None:
        """Write the design in every format, the report and the search's log into a folder.

        `animation` is `gif` or `mp4`. The report shows `command` as the way to repeat the search.
        """
        from aislewright.render.folder import write_folder

        write_folder(self, Path(folder), units, animation, command)

    def folder_of(self, option: Option) -> str:
        """Return where `write` puts an option's plan and work lists, relative to its folder."""
        return f"options/{self.options.index(option) + 1}-{option.kind}"

    def _option_values(self, option: Option) -> dict[str, Any]:
        plain = ("name", "kind", "cost", "yearly_saving", "hours_saved_percent", "payback_years", "step_payback_years")
        values = {name: getattr(option, name) for name in (*plain, "recommended")} | option.to_dict()
        del values["assumptions"]
        values["saving_against_today"] = option.saving_against_today.to_dict()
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
            "moves": self.moves.to_dict() if self.moves else None,
            "sequence": {name: tours.to_dict() if tours else None for name, tours in self.sequence.items()},
            "trade_off": self.trade_off.to_dict() if self.trade_off else None,
            "scenarios": [scenario.to_dict() for scenario in self.scenarios],
            "worth": self.worth.to_dict(),
            "warnings": self.warnings,
            "assumptions": list(self.assumptions),
        }
