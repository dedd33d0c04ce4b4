"""Which layouts are searched, and by which optimizer."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from aislewright.geometry.shapes import main_angle
from aislewright.layout.fill import Ground
from aislewright.layout.standing import blueprints_of, zoning_of
from aislewright.model import registry
from aislewright.model.blueprint import Blueprint
from aislewright.model.errors import InputError
from aislewright.search.candidates.spaces.blocks import Blocks, blocks
from aislewright.search.candidates.spaces.drawn import moved, turned
from aislewright.search.candidates.spaces.fans import fans
from aislewright.search.candidates.spaces.free import bounded
from aislewright.search.candidates.spaces.space import Bounds, Space, parse_bounds
from aislewright.search.candidates.spaces.zoned import Zoned, other_zonings
from aislewright.search.problem import Problem
from aislewright.search.running.run import Penalty


@dataclass(frozen=True)
class Strategy:
    """The options of `optimize` that steer the search. Without an optimizer, the spaces race each other."""

    vary: str
    space: str | None
    optimizer: str | None
    bounds: Bounds
    penalty: Penalty | None
    dynamic_sampling: bool
    max_bays: int | None
    tunnels: bool
    """Whether a cut may be a tunnel, where the racks are high enough."""

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """Return the strategy that the settings of `optimize` ask for, if they go together."""
        vary, space, optimizer, bounds = (values[name] for name in ("vary", "space", "optimizer", "bounds"))
        nft, dynamic_sampling, max_bays = (values[name] for name in ("nft", "dynamic_sampling", "max_bays"))
        if vary not in ("all", "angles", "edits"):
            raise InputError(f"Cannot vary {vary!r}; give --vary all, --vary angles or --vary edits.")
        if vary == "edits" and (space or optimizer or bounds):
            raise InputError(
                "--vary edits rebuilds nothing; leave it out, or leave out --space, --optimizer and --bound."
            )
        if max_bays is not None and max_bays < 0:
            raise InputError(f"--max-bays cannot be {max_bays}; give a number of 0 or more.")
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
        penalty = Penalty(*nft) if nft else None
        return cls(vary, space, optimizer, parse_bounds(bounds), penalty, dynamic_sampling, max_bays, values["tunnels"])

    @property
    def named(self) -> bool:
        """Whether the user has named a space or an optimizer."""
        return bool(self.space or self.optimizer)

    @property
    def edits(self) -> bool:
        """Whether small changes to drawn racks are searched."""
        return self.vary != "angles" and not self.named

    def reshapes(self, problem: Problem) -> bool:
        """Return whether cross aisles may go anywhere: no option holds the search to some spaces or their variables."""
        return self.vary == "all" and not self.named and set(self.bounds) <= {one.name for one in problem.variables}

    def conventional_spaces(self, problem: Problem) -> list[Space]:
        """Return the spaces from which the baseline comes. There are none if racks are drawn."""
        if problem.drawn:
            return []
        return blocks(most=1) if self.vary == "angles" else blocks()

    def pins_forbid_a_rebuild(self, problem: Problem) -> bool:
        """Return whether the default search leaves rebuilds out, because a bay that they would move has a pin."""
        if self.vary != "all" or self.named or problem.drawn is None:
            return False
        return not problem.drawn.bays.fixed[problem.pinned_bays].all()

    def _forbids_a_rebuild(self, problem: Problem) -> bool:
        drawn = problem.drawn
        if self.pins_forbid_a_rebuild(problem):
            return True
        return drawn is not None and self.max_bays is not None and self.max_bays < (~drawn.bays.fixed).sum() / 2

    def spaces(self, problem: Problem) -> list[Space]:
        """Return the spaces to search."""
        if self.vary == "edits" or (self.edits and self._forbids_a_rebuild(problem)):
            return []
        ground = problem.place if isinstance(problem.place, Ground) else None
        zoned = problem.drawn and any(region.rack_type for region in problem.drawn.regions)
        zoning = zoning_of(problem.drawn, ground) if problem.drawn and ground and zoned else None
        if self.vary == "all" and self.named:
            return _in_each_zone(registry.configured("space", self.space or "gabak")(), zoning)
        if self.vary == "all" and (given := bounded(self.bounds)):
            return list(given)
        own: list[Space] = [Blocks(1, slanted=True)]
        if problem.drawn and ground:
            drawn, wall = blueprints_of(problem.drawn, ground)[0], main_angle(ground.perimeter)
            own = turned(drawn, wall) + (moved(drawn, wall) if self.vary == "all" else [])
        if self.vary == "angles":
            return own[:1] if self.optimizer else own
        angled = [*fans(), Blocks(2, slanted=True), Blocks(2, turned=True, slanted=True), Blocks(3, slanted=True)]
        if not (problem.drawn and ground and zoning):
            return [*own, *(blocks() if problem.drawn else ()), *angled]
        return [*own, *_in_each_zone(angled, zoning), *_rezoned(zoning, other_zonings(problem.drawn, ground))]


def _in_each_zone(spaces: list[Space], zoning: Blueprint | None) -> list[Space]:
    """Return each space applied to every zone, or the spaces as they are if there is one rack type."""
    return [Zoned(zoning, (space,) * len(zoning.regions)) for space in spaces] if zoning else spaces


def _rezoned(zoning: Blueprint, others: list[Blueprint]) -> list[Space]:
    """Return spaces with plain blocks: a cross aisle in only one of the zones, and the zones in other places."""
    one, two, zones = Blocks(1, slanted=True), Blocks(2, slanted=True), range(len(zoning.regions))
    single: list[Space] = [Zoned(zoning, tuple(two if zone == own else one for zone in zones)) for own in zones]
    elsewhere = [space for other in others for space in _in_each_zone([one, two], other)]
    return [*single, *_in_each_zone([one], zoning), *elsewhere]
