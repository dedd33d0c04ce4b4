"""How picking is measured."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.layout.directions import check_rule
from aislewright.model import registry
from aislewright.model.assumptions import Assumption, assumptions_on
from aislewright.model.bins import PickLevels
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow
from aislewright.model.settings import METHOD, SETTINGS, values_of
from aislewright.work.batching import Batcher
from aislewright.work.ending import end_notes, parse_end
from aislewright.work.routing.router import Router
from aislewright.work.timing import Timing

_LARGEST_BATCH = 200
_QUICK_SLOTTING, _CAREFUL_SLOTTING = "fitted:effort=0.0125", "fitted:effort=0.15"


_Slotter = TypeVar("_Slotter", bound=Callable[..., Ints])


class Trait(Flag):
    """What has to be known of a slotting policy in order to call it and to measure it fairly."""

    PLAIN = 0
    BY_RANK = auto()
    """It fills a ranking of locations in the order of popularity."""
    TRIES_OUT = auto()
    """It walks lists to choose among slottings, and is given the `method` for that."""
    LEARNS = auto()
    """It is fitted to single orders, so it has to be measured on others."""


def slotting_policy(traits: Trait = Trait.PLAIN) -> Callable[[_Slotter], _Slotter]:
    """Return a decorator for a built-in policy, which is called with the locations, a `Flow` and a seed."""

    def mark(policy: _Slotter) -> _Slotter:
        vars(policy)["traits"] = traits
        return policy

    return mark


@dataclass(frozen=True)
class Method:
    """All that decides the figures, besides the design and the demand."""

    metric: str = SETTINGS["metric"].default
    router: str = SETTINGS["router"].default
    slotting: str = SETTINGS["slotting"].default
    seed: int = 0
    end: tuple[float, ...] = ()
    """Where tours end, as `parse_end` gives it. By default they return to their depot."""
    batch: int = 1
    batching: str = SETTINGS["batching"].default
    pick_levels: int | None = None
    objective: str = SETTINGS["objective"].default
    timing: Timing | None = None
    """Without it, nothing is timed and levels only break ties."""
    one_way: str | None = None
    """The rule that makes pick aisles one-way, besides those that the plan has."""
    levels_picked_from: tuple[tuple[str, int], ...] = ()
    """The highest level that today's picks come from, for each rack type that has reserve levels above it."""

    @classmethod
    def of(cls, design: Design | None, timed: bool = False, **options: Any) -> Self:
        """Return the method that the options ask for. It is `timed` if they speak of time."""
        values = values_of(options, METHOD)
        pace = values.pop("travel_speed"), values.pop("lift_speed"), values.pop("pick_time")
        timed = timed or values["objective"] == "time" or any(value is not None for value in pace)
        values["end"] = parse_end(values["end"], design)
        return cls(timing=Timing.of(*pace) if timed else None, **values)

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
        if self.objective not in SETTINGS["objective"].choices:
            raise InputError(f"There is no objective called {self.objective!r}; use distance or time.")

    @cached_property
    def routing(self) -> Router:
        """The router that `router` names."""
        router: Router = registry.configured("router", self.router)(seed=self.seed)
        return router

    @cached_property
    def _policy(self) -> Callable[..., Ints]:
        return registry.configured("slotting", self.slotting)

    def slot(self, locations: Any, flow: Flow, seed: int) -> Ints:
        """Return the one of some `Locations` that the slotting policy gives each SKU of a flow."""
        if self._marked_traits is None:  # a plugin's, which gets the orders in their released form
            return np.asarray(self._policy(locations, Demand.of(flow), seed))
        more = {"method": self} if Trait.TRIES_OUT in self.traits else {}
        return self._policy(locations, flow, seed, **more)

    @cached_property
    def batcher(self) -> Batcher:
        """The rule that `batching` names."""
        batcher: Batcher = registry.configured("batching", self.batching)(self.batch)
        return batcher

    @property
    def faces(self) -> PickLevels:
        """Which levels are pick faces, where the racks do not say."""
        return PickLevels(self.pick_levels, self.levels_picked_from)

    @property
    def lift_ratio(self) -> float:
        """How many metres of travel take as long as lifting one metre and lowering again; 0 if nothing is timed."""
        return 2 * self.timing.travel_speed / self.timing.lift_speed if self.timing else 0.0

    @property
    def is_present(self) -> bool:
        """Whether the SKUs are picked where they lie today."""
        return self.slotting.strip().lower() == "present"

    @property
    def traits(self) -> Trait:
        """What kind of policy the slotting is."""
        return self._marked_traits or Trait.PLAIN

    @cached_property
    def _marked_traits(self) -> Trait | None:
        unconfigured = registry.find("slotting", self.slotting.partition(":")[0].strip().lower())
        return getattr(unconfigured, "traits", None)

    def stand_in(self, careful: bool = False) -> Self:
        """Return the method that ranks candidates, in which a slotting that tries things out has less time to."""
        if Trait.TRIES_OUT not in self.traits:
            return self
        return replace(self, slotting=_CAREFUL_SLOTTING if careful else _QUICK_SLOTTING)

    def notes(self) -> tuple[Assumption, ...]:
        """Return a sentence on each choice that a reader of the figures would not expect."""
        notes = end_notes(self.end)
        if self.one_way:
            notes.append("Pick aisles are one-way in turn, except dead ends and any that would trap a picker.")
        if self.batch > 1:
            notes.append(f"A tour picks {self.batch} orders, {self.batcher.describe()}.")
        return assumptions_on("method", [*notes, self.timing.note()] if self.timing else notes)
