"""What a space is, and how its variables map onto the unit box."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.layout.fill import Ground
from aislewright.model.blueprint import Blueprint
from aislewright.model.errors import InputError

Values = Mapping[str, float]
Bounds = Mapping[str, tuple[float, float]]
IN_ZONE = "_zone"
"""What stands between the name of a variable and the number of its zone."""


class Variable(NamedTuple):
    """A number that a search may change."""

    name: str
    low: float
    high: float
    start: float | None = None
    """A good value, if one is known."""
    is_angle: bool = False
    """Whether it is in degrees from a wall, so that round values are worth preferring."""


def angle(name: str, start: float | None = None) -> Variable:
    """Return a variable for the pick aisles' direction: from 0 to 180 degrees, or within 90 of `start`."""
    if start is None:
        return Variable(name, 0.0, 180.0, None, True)
    return Variable(name, start - 90, start + 90, start, True)


class Space(Protocol):
    """A family of layouts. It may also have `finished(values, bounds)`: a last thing to try on finalists."""

    @property
    def name(self) -> str:
        """What the family is called."""

    @property
    def variables(self) -> Sequence[Variable]:
        """The numbers that choose one layout of the family."""

    def blueprint(self, values: Values, ground: Ground) -> Blueprint:
        """Return the blueprint for these values of the variables. Every value within its range gives a valid one."""


class Box:
    """Variables as the unit box, without those that the user's bounds fix."""

    def __init__(self, variables: Sequence[Variable], bounds: Bounds) -> None:
        ranges = [next(filter(None, map(bounds.get, _names_for(one.name))), one[1:3]) for one in variables]
        bounded = [one._replace(low=low, high=high) for one, (low, high) in zip(variables, ranges, strict=True)]
        self.free = [one for one in bounded if one.low < one.high]
        self._fixed = {one.name: one.low for one in bounded}
        self._low = np.array([one.low for one in self.free])
        self.size: Floats = np.array([one.high - one.low for one in self.free])

    def values(self, point: Floats) -> dict[str, float]:
        """Return every variable's value, by name, at a point of the unit box."""
        scaled = (self._low + self.size * point).round(9).tolist()
        return self._fixed | dict(zip((one.name for one in self.free), scaled, strict=True))

    def point(self, values: Values) -> Floats:
        """Return the point of the unit box that is nearest to these values."""
        return np.clip((np.array([values[one.name] for one in self.free]) - self._low) / self.size, 0, 1)

    @property
    def start(self) -> Floats | None:
        """The point at which every variable has its known good value, if all have one."""
        starts = {one.name: one.start for one in self.free if one.start is not None}
        return self.point(starts) if len(starts) == len(self.free) else None


def _names_for(variable: str) -> tuple[str, ...]:
    """Return the names by which a bound may mean a variable: its own, without its zone, and without its number."""
    plain = variable.partition(IN_ZONE)[0]
    return variable, plain, plain.rstrip("0123456789")


def parse_bounds(given: Mapping[str, float | Sequence[float]] | Sequence[str]) -> dict[str, tuple[float, float]]:
    """Return (low, high) by name, from `NAME=LOW:HIGH` and `NAME=VALUE`, or from a mapping to pairs and numbers."""
    items = (
        given.items()
        if isinstance(given, Mapping)
        else ((text.partition("=")[0], text.partition("=")[2].split(":")) for text in given)
    )
    bounds = {}
    for name, limits in items:
        try:
            numbers = np.array(limits, dtype=float).ravel()
        except (TypeError, ValueError):
            numbers = np.empty(0)
        if not 1 <= len(numbers) <= 2 or not np.isfinite(numbers).all() or numbers[0] > numbers[-1]:
            raise InputError(
                f"Cannot read the bound on {name!r}; write NAME=VALUE or NAME=LOW:HIGH, such as aspect=0.4:0.6."
            )
        bounds[name.strip().lower()] = float(numbers[0]), float(numbers[-1])
    return bounds


def check_bounds(bounds: Bounds, variables: Sequence[Variable]) -> None:
    """Refuse a bound on a variable that does not exist. A name without its number stands for all that have one."""
    names = list(dict.fromkeys(one.name for one in variables))
    for name in bounds:
        if not any(name in _names_for(known) for known in names):
            raise InputError(
                f"This search has no variable {name!r}; it has {', '.join(names)}. See --space for others."
            )
