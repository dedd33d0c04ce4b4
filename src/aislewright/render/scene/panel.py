"""What a caller asks to see."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from aislewright.geometry.compiled import Floats, Points
from aislewright.model.design import Design
from aislewright.model.errors import InputError


@dataclass(frozen=True, eq=False)
class Panel:
    """One design in the 3D view."""

    design: Design
    title: str = ""
    values: Floats | Literal["region"] | None = None
    """What colours the pallets: a number for each row of `design.locations` (NaN if it is empty), or their region."""
    label: str = ""
    """What the numbers are, for the colour bar."""
    tour: Points | None = None
    """A path to draw on the floor, in the design's coordinates."""
    tracks: Sequence[Floats] = ()
    """The pickers of a shift, as `Shift.tracks` gives them. Only the HTML page plays them."""

    def __post_init__(self) -> None:
        count = len(self.design.locations)
        if isinstance(self.values, str) and self.values != "region":
            raise InputError(f"Pallets cannot be coloured by {self.values!r}; give 'region' or an array of numbers.")
        if self.numbers is not None and self.numbers.shape != (count,):
            raise InputError(f"The values have the shape {self.numbers.shape}; give one for each of {count} locations.")
        if self.tour is not None and (np.shape(self.tour)[1:] != (2,) or not np.isfinite(self.tour).all()):
            raise InputError("The tour is not a list of points; give rows of x and y, in metres.")

    @property
    def numbers(self) -> Floats | None:
        """The values, if they are numbers."""
        return None if self.values is None or isinstance(self.values, str) else np.asarray(self.values, dtype=float)
