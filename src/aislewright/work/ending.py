"""Where tours end, if not at the depot where they start."""

from collections.abc import Sequence
from typing import TypeAlias

from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.typed import numbers
from aislewright.model.units import metres_in

End: TypeAlias = str | float | Sequence[float] | None
"""X,Y in the plan's own coordinates, or a position from 0 to 1 around the storage area."""


def parse_end(end: End, design: Design | None) -> tuple[float, ...]:
    """Return nothing, a position, or x and y in metres."""
    if end is None:
        return ()
    given = numbers([end] if isinstance(end, int | float) else end, "--end X,Y or --end POSITION", 1, 2)
    if len(given) == 2 and design is not None:
        return tuple(value * metres_in(design.origin.file_units) for value in given)
    if len(given) == 2 or not 0 <= given[0] <= 1:
        raise InputError(
            "The end of the tours is X,Y in a plan, or else a position from 0 to 1, clockwise from the top left "
            "corner; --end 0.5 is the bottom right corner."
        )
    return given


def end_notes(end: tuple[float, ...]) -> list[str]:
    """Return a sentence on where the tours end, unless they return."""
    if not end:
        return []
    where = f"{end[0]:.2f}, {end[1]:.2f} m" if len(end) == 2 else f"position {end[0]:g} on the perimeter aisle"
    return [f"Tours end at {where}; the way back to the depot is not counted."]
