"""Variations of a drawn layout: its regions turned, and its cross aisles moved or removed."""

from dataclasses import dataclass

import numpy as np

from aislewright.geometry.shapes import bearing, left_of, line_numbers
from aislewright.layout.fill import Ground
from aislewright.model.blueprint import Blueprint, Region
from aislewright.search.candidates.spaces.space import Space, Values, Variable, angle

_MOST_SINGLE_TURNS = 6


@dataclass(frozen=True)
class Redrawn:
    """The drawn cross aisles with new angles, which count from the direction `wall`."""

    drawn: Blueprint
    wall: float
    starts: tuple[float, ...]
    name: str
    movable: bool = False
    """Whether each line of cross aisles may also shift sideways, or go."""

    @property
    def variables(self) -> list[Variable]:
        """The angle of each region; and for each line, its shift in bays and whether it stays (above 0.5)."""
        angles = [angle(f"angle{number}", start) for number, start in enumerate(self.starts, 1)]
        lines = range(1, len(set(self._lines())) + 1) if self.movable else ()
        return angles + [
            one for line in lines for one in (Variable(f"shift{line}", -12, 12, 0), Variable(f"keep{line}", 0, 1, 0.7))
        ]

    def _lines(self) -> list[int]:
        """Return, for each piece of cross aisle, the number from 1 of the straight line that it is on."""
        return (line_numbers(self.drawn.segments) + 1).tolist()

    def blueprint(self, values: Values, ground: Ground) -> Blueprint:
        """Return the blueprint with these angles and shifts, and every row packed again."""
        regions = tuple(
            Region(one.at, (self.wall + values[f"angle{number}"]) % 180, rack_type=one.rack_type)
            for number, one in enumerate(self.drawn.regions, 1)
        )
        turns = (
            abs((new.angle - old.angle + 90) % 180 - 90) for new, old in zip(regions, self.drawn.regions, strict=True)
        )
        name = "pick aisles turned" if max(turns, default=0) > 0.01 else "rows repacked"
        if not self.movable:
            return Blueprint(self.drawn.cross_aisles, regions, name)
        moved = []
        for segment, line in zip(self.drawn.segments.reshape(-1, 2, 2), self._lines(), strict=True):
            along = (segment[1] - segment[0]) / np.hypot(*(segment[1] - segment[0]))
            along *= 1 if (bearing(along) + 44.3) % 360 < 180 else -1
            shift = round(values[f"shift{line}"]) * ground.sizes.bay_width
            start, end = sorted((segment + left_of(along) * shift).tolist(), key=lambda point: point @ along)
            reach = along * abs(shift)  # so that it still meets what it met before
            if values[f"keep{line}"] > 0.5:
                moved.append(((start[0] - reach[0], start[1] - reach[1]), (end[0] + reach[0], end[1] + reach[1])))
        same = len(moved) == len(self.drawn.segments) and not any(round(values[f"shift{n}"]) for n in self._lines())
        return Blueprint(tuple(moved), regions, name if same else "cross aisles changed")


def turned(drawn: Blueprint, wall: float) -> list[Space]:
    """Return spaces that keep the drawn cross aisles: one that starts at the drawn angles, and one per likely turn."""
    angles = np.array([region.angle for region in drawn.regions]) - wall
    alternate = np.where(np.arange(len(angles)) % 2, 45, -45)
    turns = [0 * angles, 0 * angles + 90, alternate, -alternate]
    if 1 < len(angles) <= _MOST_SINGLE_TURNS:
        turns += list(90 * np.eye(len(angles)))
    starts = [tuple(((angles + turn).round(6) % 180).tolist()) for turn in turns]
    return [Redrawn(drawn, wall, start, "the drawn cross aisles") for start in starts]


def moved(drawn: Blueprint, wall: float) -> list[Space]:
    """Return a space in which the drawn cross aisles may move or go, or none if there are no cross aisles."""
    starts = tuple(round(region.angle - wall, 6) % 180 for region in drawn.regions)
    return [Redrawn(drawn, wall, starts, "the drawn cross aisles, moved", movable=True)] if drawn.cross_aisles else []
