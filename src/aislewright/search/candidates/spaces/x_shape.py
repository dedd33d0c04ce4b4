"""Two straight cross aisles that cross in the middle of the building (Öztürkoğlu and Mağara 2019)."""

import math
from dataclasses import dataclass

from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.model.blueprint import Blueprint, Point
from aislewright.search.candidates.spaces.space import Space, Values, Variable, angle

_NARROWEST = 1.0


@dataclass(frozen=True)
class XShape:
    """The paper's encoding {m, β, α₁, α₂, α₃, α₄}."""

    name = "x-shape"

    @property
    def variables(self) -> list[Variable]:
        """Where the first cross aisle starts, the clockwise angle from it to the second, and the regions' angles.

        `start` runs clockwise from 0 at the back left corner to 2 at the front right. So do the regions, from there.
        """
        opening = Variable("opening", _NARROWEST, 180 - _NARROWEST, None, True)
        return [Variable("start", 0.0, 2.0), opening, *(angle(f"angle{region}") for region in range(1, 5))]

    def blueprint(self, values: Values, ground: Ground) -> Blueprint:
        """Return the blueprint with these cross aisles and angles."""
        frame = Frame.facing_depot(ground)
        first, opening = _bearing(frame, *frame.on_edge(values["start"] / 4)), values["opening"] % 180

        def angle_at(x: float, y: float) -> float:
            half, turn = divmod(first - _bearing(frame, x, y), 180)
            return values[f"angle{1 + 2 * (int(half) % 2) + (turn > opening)}"]

        return frame.blueprint([_through_middle(frame, first - turn) for turn in (0, opening)], angle_at, self.name)


def _bearing(frame: Frame, x: float, y: float) -> float:
    """Return the direction of a point from the middle of the frame, in degrees."""
    return math.degrees(math.atan2(y - frame.depth / 2, x - frame.width / 2))


def _through_middle(frame: Frame, degrees: float) -> tuple[Point, Point]:
    """Return the ends of the line in this direction through the middle of the frame, from edge to edge."""
    x, y, dx, dy = frame.width / 2, frame.depth / 2, math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    reach = 1 / max(abs(dx) / x, abs(dy) / y)
    return (x + reach * dx, y + reach * dy), (x - reach * dx, y - reach * dy)


def x_shape() -> list[Space]:
    """Return the one space of all X-shaped layouts."""
    return [XShape()]
