"""The fishbone with the slope of its cross aisles as the one variable (Wan and Liu 2022)."""

import math
from dataclasses import dataclass

from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.layout.templates import FANS, fan
from aislewright.model.blueprint import Blueprint
from aislewright.search.candidates.spaces.space import Space, Values, Variable


@dataclass(frozen=True)
class Fishbone:
    """Two cross aisles that rise from the depot as mirror images, with pick aisles square to the walls."""

    name = "fishbone"

    @property
    def variables(self) -> list[Variable]:
        """How far the cross aisles go towards the back for each metre along the front."""
        return [Variable("slope", 0.1, 4.0, 1.0)]

    def blueprint(self, values: Values, ground: Ground) -> Blueprint:
        """Return the blueprint with this slope."""
        frame, ray = Frame.facing_depot(ground), math.degrees(math.atan(abs(values["slope"])))
        return fan(frame, frame.depot, (ray, 180 - ray), FANS[self.name][1], self.name)


def fishbone() -> list[Space]:
    """Return the one space of all slopes."""
    return [Fishbone()]
