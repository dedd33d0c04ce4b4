"""Where candidates are built: on a site that is given, or in a new building that is part of the search."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from aislewright.layout.building import FRONT_MIDDLE
from aislewright.layout.fill import Ground
from aislewright.layout.resize import Builder, Built, Drawer
from aislewright.model.blueprint import Blueprint
from aislewright.model.design import Design, Origin
from aislewright.model.sizes import Sizes
from aislewright.search.candidates.spaces.space import Values, Variable

_FIT = 2e-3


class Premises(Protocol):
    """A place to build in."""

    @property
    def variables(self) -> Sequence[Variable]:
        """What the search may change about the place."""

    def build(self, values: Values, draw: Drawer) -> Built:
        """Draw a blueprint here and fill it."""

    def design(self, built: Built) -> Design:
        """What was built, as a design."""


class GivenSite:
    """The site of a plan. Nothing about it changes."""

    variables = ()

    def __init__(self, ground: Ground, plan: Design) -> None:
        self.ground, self._origin, self._crs = ground, plan.origin, plan.floor.crs
        self._fixed_names = list(plan.racks["name"][plan.racks["fixed"].to_numpy(dtype=bool)])

    def build(self, values: Values, draw: Drawer) -> Built:
        """Draw a blueprint on the site and fill it."""
        return Built.on(self.ground, draw)

    def design(self, built: Built) -> Design:
        """What was built, as a design that lies over the plan's own drawing."""
        return self.filled(built.blueprint)

    def filled(self, blueprint: Blueprint) -> Design:
        """The same for any blueprint."""
        return self.ground.design(blueprint, self._origin, self._fixed_names, self._crs)


@dataclass(frozen=True)
class NewBuilding:
    """A rectangle, resized for each candidate to just hold the locations, unless its area is searched too."""

    sizes: Sizes
    locations: int
    depots: Sequence[tuple[float, float]]
    """Positions and shares. With none, there is one depot and its position is searched."""
    origin: Origin
    resize: bool = True
    trim: bool = True
    """Whether floor that the racks leave over may be cut off, which changes the aspect ratio a little."""

    @property
    def variables(self) -> list[Variable]:
        """The aspect ratio (depth over width), and perhaps the depot's position and the area in square metres."""
        variables = [Variable("aspect", 0.2, 1.0, 0.6)]
        if not self.depots:
            variables.append(Variable("depot", 0.0, 1.0, FRONT_MIDDLE))
        if not self.resize:
            sizes = self.sizes
            racked = self.locations * sizes.pitch * sizes.bay_width / (2 * sizes.levels * sizes.slots(sizes.bay_width))
            least = (math.sqrt(racked) + 2 * sizes.perimeter_width) ** 2
            variables.append(Variable("area", 0.9 * least, 1.6 * least, 1.2 * least))
        return variables

    def build(self, values: Values, draw: Drawer) -> Built:
        """Draw a blueprint in a building with these values and fill it."""
        builder, aspect = Builder(draw, self.sizes, self.depots or [(values["depot"], 1.0)]), values["aspect"]
        if not self.resize:
            return builder.build(math.sqrt(values["area"] / aspect), math.sqrt(values["area"] * aspect))
        built = builder.fit(self.locations, aspect, _FIT)
        return builder.trim(built, self.locations) if self.trim else built

    def design(self, built: Built) -> Design:
        """What was built, as a design."""
        return built.ground.design(built.blueprint, self.origin)
