"""A building that does not exist yet, whose shape is part of the search."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from aislewright.layout.building import FRONT_MIDDLE
from aislewright.layout.new import shared_positions
from aislewright.layout.resize import Builder, Drawer
from aislewright.model.errors import InputError
from aislewright.model.site import Layout, Origin
from aislewright.model.sizes import Sizes
from aislewright.search.candidates.spaces.space import Bounds, Values, Variable

_FIT = 2e-3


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

    @classmethod
    def of(
        cls,
        sizes: Mapping[str, float],
        locations: int,
        depots: Sequence[float | tuple[float, float]],
        bounds: Bounds,
        resize: bool,
    ) -> Self:
        """Return the building that the options describe. `sizes` are those that are given, in metres."""
        for name, least, most in (("aspect", 0.02, 50), ("area", 1, 1e7)):
            if name in bounds and not least <= bounds[name][0] <= bounds[name][1] <= most:
                raise InputError(f"The bound on {name} is out of range; keep it from {least:g} to {most:g}.")
        all_sizes, positions = Sizes.of(sizes), shared_positions(depots) if depots else ()
        origin = Origin(assumptions=all_sizes.assumed(sizes))
        return cls(all_sizes, locations, positions, origin, resize and "area" not in bounds, "aspect" not in bounds)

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

    def build(self, values: Values, draw: Drawer) -> Layout:
        """Return a blueprint, drawn and filled in a building with these values of the variables."""
        builder = Builder(draw, self.sizes, self.depots or [(values["depot"], 1.0)], self.origin)
        aspect = values["aspect"]
        if not self.resize:
            return builder.build(math.sqrt(values["area"] / aspect), math.sqrt(values["area"] * aspect))
        layout = builder.fit(self.locations, aspect, _FIT)
        return builder.trim(layout, self.locations) if self.trim else layout
