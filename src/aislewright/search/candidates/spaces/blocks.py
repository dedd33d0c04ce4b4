"""Parallel aisles in blocks of unequal length (Küçük 2003)."""

from dataclasses import dataclass, replace

from aislewright.layout import templates
from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.model.blueprint import Blueprint
from aislewright.search.candidates.spaces.space import Space, Values, Variable, angle


@dataclass(frozen=True)
class Blocks:
    """A number of blocks, with aisles that run away from the depot's wall, or along it if `turned`."""

    count: int
    turned: bool = False
    slanted: bool = False
    """Whether each block's aisles may also take any angle."""

    @property
    def name(self) -> str:
        """What the family is called."""
        name = "one block" if self.count == 1 else f"{self.count} blocks"
        if self.turned:
            name += " along the front"
        return f"{name}, slanted" if self.slanted else name

    @property
    def variables(self) -> list[Variable]:
        """The relative length of each block, and perhaps its angle."""
        numbers = range(1, self.count + 1)
        lengths = [Variable(f"length{number}", 0.1, 1.9, 1.0) for number in numbers if self.count > 1]
        return lengths + [angle(f"angle{number}", 90) for number in numbers if self.slanted]

    def blueprint(self, values: Values, ground: Ground) -> Blueprint:
        """Return the blueprint with these block lengths and angles."""
        frame, numbers = Frame.facing_depot(ground), range(1, self.count + 1)
        lengths = [max(values.get(f"length{number}", 1.0), 1e-6) for number in numbers]
        angles = [values.get(f"angle{number}", 90.0) for number in numbers]
        name = replace(self, slanted=not self.is_conventional(values)).name
        return replace(templates.blocks(frame.turned() if self.turned else frame, lengths, angles), name=name)

    def is_conventional(self, values: Values) -> bool:
        """Return whether all pick aisles are square to the cross aisles."""
        return not self.slanted or all(values[f"angle{number + 1}"] == 90 for number in range(self.count))


def blocks(fewest: int = 1, most: int = 7, turned: bool = True) -> list[Space]:
    """Return the conventional spaces: each number of blocks, with aisles both ways unless `turned` is off."""
    counts = range(max(fewest, 1), max(most, fewest, 1) + 1)
    ways = (False, True) if turned else (False,)
    return [Blocks(count, way) for count in counts for way in ways]
