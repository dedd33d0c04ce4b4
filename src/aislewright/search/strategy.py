"""Which layouts are searched, and by which optimizer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from aislewright.geometry.shapes import main_angle
from aislewright.layout.fill import Ground
from aislewright.model import registry
from aislewright.model.errors import InputError
from aislewright.search.candidates.spaces.blocks import Blocks, blocks
from aislewright.search.candidates.spaces.drawn import moved, turned
from aislewright.search.candidates.spaces.fans import fans
from aislewright.search.candidates.spaces.space import Bounds, Space, parse_bounds
from aislewright.search.problem import Problem
from aislewright.search.running.run import Penalty
from aislewright.survey.stored import blueprints_of


@dataclass(frozen=True)
class Strategy:
    """The options of `optimize` that steer the search. Without an optimizer, the spaces race each other."""

    vary: str
    space: str | None
    optimizer: str | None
    bounds: Bounds
    penalty: Penalty | None
    dynamic_sampling: bool

    @classmethod
    def of(
        cls,
        vary: str,
        space: str | None,
        optimizer: str | None,
        bounds: Mapping[str, float | Sequence[float]] | Sequence[str],
        nft: Sequence[float] | None,
        dynamic_sampling: bool,
    ) -> Self:
        """Return the strategy that the options ask for, if they go together."""
        if vary not in ("all", "angles"):
            raise InputError(f"Cannot vary {vary!r}; give --vary all or --vary angles.")
        if vary == "angles" and space:
            raise InputError(
                "--vary angles keeps the drawn cross aisles, and --space draws new ones; leave out one of them."
            )
        if optimizer:
            registry.configured("optimizer", optimizer)
        elif nft or dynamic_sampling:
            raise InputError(
                "--nft and --dynamic-sampling belong to a named optimizer; add --optimizer es, or leave them out."
            )
        if nft and not (len(nft) == 2 and nft[0] > 0 and nft[1] >= 0):
            raise InputError("The penalty needs a threshold above 0 and a rate of 0 or more; give it as --nft 10,0.05.")
        return cls(vary, space, optimizer, parse_bounds(bounds), Penalty(*nft) if nft else None, dynamic_sampling)

    @property
    def named(self) -> bool:
        """Whether the user has named a space or an optimizer."""
        return bool(self.space or self.optimizer)

    def conventional_spaces(self, problem: Problem) -> list[Space]:
        """Return the spaces from which the baseline comes. There are none if racks are drawn."""
        if problem.drawn:
            return []
        return blocks(most=1) if self.vary == "angles" else blocks()

    def spaces(self, problem: Problem) -> list[Space]:
        """Return the spaces to search."""
        if self.vary == "all" and self.named:
            return registry.configured("space", self.space or "gabak")()
        own: list[Space] = [Blocks(1, slanted=True)]
        if problem.drawn and isinstance(problem.place, Ground):
            drawn, wall = blueprints_of(problem.drawn, problem.place)[0], main_angle(problem.place.perimeter)
            own = turned(drawn, wall) + (moved(drawn, wall) + blocks() if self.vary == "all" else [])
        if self.vary == "angles":
            return own[:1] if self.optimizer else own
        return [*own, *fans(), Blocks(2, slanted=True), Blocks(2, turned=True, slanted=True), Blocks(3, slanted=True)]
