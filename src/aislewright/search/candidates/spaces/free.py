"""Any number of straight cross aisles, anywhere. Each runs on until it meets a wall or an earlier one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from aislewright.geometry.partition import Line, Partition
from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.layout.names import name_of
from aislewright.model.blueprint import Blueprint
from aislewright.search.candidates.spaces.space import Bounds, Space, Values, Variable


class FreeAisles(NamedTuple):
    """Cross aisles in a frame, in metres, and what fills each of the cells between them."""

    lines: tuple[Line, ...]
    angles: tuple[float, ...]
    """Of the pick aisles to the front, in degrees."""
    types: tuple[int, ...]
    """Indices into the site's rack types."""

    @classmethod
    def of(cls, values: Values, frame: Frame) -> Self:
        """Return the sketch that the variables of a `Free` space stand for."""
        count = sum(name.startswith("heading") for name in values)
        lines = tuple(
            Line(values[f"x{number}"] * frame.width, values[f"y{number}"] * frame.depth, values[f"heading{number}"])
            for number in range(1, count + 1)
        )
        cells = range(1, count + 2)
        types = tuple(round(values.get(f"type{number}", 0)) for number in cells)
        return cls(lines, tuple(values[f"angle{number}"] for number in cells), types)

    def space(self) -> "Free":
        """Return the space that it is part of."""
        return Free(len(self.lines), self.types if any(self.types) else ())

    def values(self, frame: Frame) -> dict[str, float]:
        """Return it as the variables of its space."""
        values = {}
        for number, (x, y, heading) in enumerate(self.lines, 1):
            values[f"x{number}"] = min(max(x / frame.width, 0.0), 1.0)
            values[f"y{number}"] = min(max(y / frame.depth, 0.0), 1.0)
            values[f"heading{number}"] = (heading + 45) % 360 - 45
        values |= {f"angle{number}": (angle + 22.5) % 180 - 22.5 for number, angle in enumerate(self.angles, 1)}
        values |= {f"type{number}": kind for number, kind in enumerate(self.space().types, 1)}
        return {name: round(value, 9) for name, value in values.items()}

    def partition(self, frame: Frame) -> Partition:
        """Return its cells, and the ends of its cross aisles."""
        return Partition(frame.width, frame.depth, self.lines)


@dataclass(frozen=True)
class Free:
    """So many cross aisles. Cell 1 is the whole floor, and cell n + 1 is cut off to the left of cross aisle n."""

    count: int
    types: tuple[int, ...] = ()
    """The rack type of each cell, if there are several."""
    name = "free cross aisles"

    @cached_property
    def variables(self) -> list[Variable]:
        """A point of each cross aisle, in shares of the front and the depth, and its heading; and each cell's angle."""
        variables = []
        for number in range(1, self.count + 1):
            variables += [Variable(f"x{number}", 0, 1), Variable(f"y{number}", 0, 1)]
            variables.append(Variable(f"heading{number}", -45, 315, is_angle=True))
        variables += [Variable(f"angle{number}", -22.5, 157.5, is_angle=True) for number in range(1, self.count + 2)]
        return variables + [Variable(f"type{number}", kind, kind) for number, kind in enumerate(self.types, 1)]

    def blueprint(self, values: Values, ground: Ground) -> Blueprint:
        """Return the blueprint with these cross aisles and angles."""
        frame = Frame.facing_depot(ground)
        sketch = FreeAisles.of(values, frame)
        cells = sketch.partition(frame)
        cuts = [cut for cut in cells.cuts if cut]
        blueprint = frame.blueprint(cuts, lambda x, y: sketch.angles[cells.cell_at(x, y)], "")
        if not self.types or not blueprint.regions:
            return replace(blueprint, name=name_of(blueprint, frame))
        places = frame.local(np.array([region.at for region in blueprint.regions])).tolist()
        names = [ground.site.types[self.types[cells.cell_at(x, y)]].name for x, y in places]
        regions = tuple(replace(one, rack_type=name) for one, name in zip(blueprint.regions, names, strict=True))
        return replace(blueprint, regions=regions, name=f"new zones: {name_of(blueprint, frame)}")


def free(aisles: int = 2) -> list[Space]:
    """Return the one space with so many cross aisles."""
    return [Free(max(aisles, 0))]


def bounded(bounds: Bounds) -> Sequence[Space]:
    """Return the space that some bounds speak of, if they name a heading, as the variables of a result may."""
    count = max((int(name[7:]) for name in bounds if re.fullmatch(r"heading\d\d?", name)), default=0)
    types = tuple(round(bounds[name][0]) for number in range(1, count + 2) if (name := f"type{number}") in bounds)
    return [Free(count, types if len(types) == count + 1 else ())] if count else []
