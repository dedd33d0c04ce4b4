"""How picking is measured."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, TypedDict, Unpack

from aislewright.geometry.compiled import Ints
from aislewright.layout.directions import check_rule
from aislewright.model import registry
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.picking.batching import Batcher
from aislewright.picking.ending import End, end_notes, parse_end
from aislewright.picking.routing.router import Router
from aislewright.picking.timing import Timing

_LARGEST_BATCH = 200
_QUICK_SLOTTING, _CAREFUL_SLOTTING = "fitted:effort=0.0125", "fitted:effort=0.15"


class MethodOptions(TypedDict, total=False):
    """The options of `evaluate`, `compare` and `optimize` that say how to measure. They are those of the commands."""

    metric: str
    router: str
    slotting: str
    seed: int
    end: End
    batch: int
    batching: str
    pick_levels: int | None
    objective: str
    travel_speed: float | str | None
    lift_speed: float | str | None
    pick_time: float | None
    one_way: str | None


OPTION_NAMES = tuple(MethodOptions.__annotations__)


@dataclass(frozen=True)
class Method:
    """All that decides the figures, besides the design and the demand."""

    metric: str = "visibility"
    router: str = "auto"
    slotting: str = "fitted"
    seed: int = 0
    end: tuple[float, ...] = ()
    """Where tours end, as `parse_end` gives it. By default they return to their depot."""
    batch: int = 1
    batching: str = "first-come"
    pick_levels: int | None = None
    objective: str = "distance"
    timing: Timing | None = None
    """Without it, nothing is timed and levels only break ties."""
    one_way: str | None = None
    """The rule that makes pick aisles one-way, besides those that the plan has."""

    @classmethod
    def of(cls, design: Design | None, timed: bool = False, **options: Unpack[MethodOptions]) -> Self:
        """Return the method that the options ask for. It is `timed` if they speak of time."""
        if unknown := [name for name in options if name not in OPTION_NAMES]:
            raise InputError(f"There is no option called {unknown[0]!r}; use one of {', '.join(OPTION_NAMES)}.")
        pace = options.pop("travel_speed", None), options.pop("lift_speed", None), options.pop("pick_time", None)
        timed = timed or options.get("objective") == "time" or any(value is not None for value in pace)
        given: dict[str, Any] = {**options, "end": parse_end(options.get("end"), design)}
        return cls(timing=Timing.of(*pace) if timed else None, **given)

    def __post_init__(self) -> None:
        registry.find("metric", self.metric)
        check_rule(self.one_way)
        for kind in ("router", "slotting", "batching"):
            registry.configured(kind, getattr(self, kind))
        if not 0 <= self.seed < 2**32:
            raise InputError(f"The seed cannot be {self.seed}; give a whole number from 0 to {2**32 - 1}.")
        if not 1 <= self.batch <= _LARGEST_BATCH:
            raise InputError(f"A tour cannot pick {self.batch} orders; give --batch from 1 to {_LARGEST_BATCH}.")
        if self.batch == 1 and self.batching != Method.batching:
            raise InputError("--batching groups orders into tours; say how many with --batch 2 or more.")
        if self.pick_levels is not None and self.pick_levels < 1:
            raise InputError(f"Nothing can be picked from {self.pick_levels} levels; give --pick-levels 1 or more.")
        if self.objective not in ("distance", "time"):
            raise InputError(f"There is no objective called {self.objective!r}; use distance or time.")

    @cached_property
    def routing(self) -> Router:
        """The router that `router` names."""
        router: Router = registry.configured("router", self.router)(seed=self.seed)
        return router

    @cached_property
    def slotter(self) -> Callable[..., Ints]:
        """The policy that `slotting` names."""
        return registry.configured("slotting", self.slotting)

    @cached_property
    def batcher(self) -> Batcher:
        """The rule that `batching` names."""
        batcher: Batcher = registry.configured("batching", self.batching)(self.batch)
        return batcher

    @property
    def lift_ratio(self) -> float:
        """How many metres of travel take as long as lifting one metre and lowering again; 0 if nothing is timed."""
        return 2 * self.timing.travel_speed / self.timing.lift_speed if self.timing else 0.0

    @property
    def is_present(self) -> bool:
        """Whether the SKUs are picked where they lie today."""
        return self.slotting.strip().lower() == "present"

    @property
    def learns(self) -> bool:
        """Whether the slotting is fitted to single orders, so that it has to be measured on others."""
        return self._slotter_is("learns")

    @property
    def by_rank(self) -> bool:
        """Whether the slotting fills a ranking of locations in the order of popularity."""
        return self._slotter_is("by_rank")

    @cached_property
    def needs_pickers(self) -> bool:
        """Whether the slotter is given `pickers`, who try its slottings out."""
        return self.learns or "pickers" in inspect.signature(self.slotter).parameters

    def _slotter_is(self, mark: str) -> bool:
        return bool(getattr(getattr(self.slotter, "func", self.slotter), mark, False))

    def stand_in(self, careful: bool = False) -> Self:
        """Return the method that ranks candidates, in which a slotting that tries things out has less time to."""
        if not self.needs_pickers:
            return self
        return replace(self, slotting=_CAREFUL_SLOTTING if careful else _QUICK_SLOTTING)

    def notes(self) -> list[str]:
        """Return a sentence on each choice that a reader of the figures would not expect."""
        notes = end_notes(self.end)
        if self.one_way:
            notes.append("Pick aisles are one-way in turn, except dead ends and any that would trap a picker.")
        if self.batch > 1:
            notes.append(f"A tour picks {self.batch} orders, {self.batcher.describe()}.")
        if self.pick_levels:
            notes.append(f"SKUs are picked up to level {self.pick_levels}; any locations above hold reserve stock.")
        return [*notes, self.timing.note()] if self.timing else notes
