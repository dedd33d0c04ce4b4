"""The sizes of racks, aisles and the picker."""

import re
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Self

from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.errors import InputError
from aislewright.model.units import to_metres

_LONGEST = 100.0
_MOST_LEVELS = 100
_GUESSABLE = {
    "levels": "{:g} levels",
    "location_width": "bays {:g} m wide",
    "location_depth": "racks {:g} m deep",
    "flue": "a flue of {:g} m",
    "aisle_width": "aisles {:g} m wide",
    "level_height": "levels {:g} m high",
    "picker_width": "a picker {:g} m wide",
}


@dataclass(frozen=True)
class Sizes:
    """Lengths in metres. The defaults are those of common pallet racking."""

    levels: int = 4
    level_height: float = 1.5
    bay_width: float = 2.7
    location_width: float = 2.7
    location_depth: float = 1.1
    flue: float = 0.2
    """The gap between two rows that stand back to back."""
    aisle_width: float = 3.0
    cross_aisle_width: float = 3.0
    perimeter_width: float = 3.0
    """The width of the cross aisle around the storage area."""
    picker_width: float = 1.0

    def __post_init__(self) -> None:
        if not 1 <= self.levels <= _MOST_LEVELS:
            raise InputError(f"A rack cannot have {self.levels} levels; give --levels from 1 to {_MOST_LEVELS}.")
        for name, value in asdict(self).items():
            least = 0 if name in ("flue", "picker_width") else 0.01
            if not least <= value <= _LONGEST:
                raise InputError(
                    f"The {name.replace('_', ' ')} cannot be {value:g} m; "
                    f"give a length from {least:g} to {_LONGEST:g} m with its unit, such as 2.7m or 2700mm."
                )

    @property
    def pitch(self) -> float:
        """The distance from one pick aisle's centre line to the next."""
        return self.aisle_width + 2 * self.location_depth + self.flue

    def slots(self, bay_width: float) -> int:
        """Return how many locations stand side by side on one level of a bay."""
        divides = self.location_width < self.bay_width - 1e-6
        return max(1, int(bay_width / self.location_width + 1e-3)) if divides else 1

    def guesses(self, known: Collection[str]) -> str:
        """Return the sizes that are not among the `known` ones, in words."""
        return ", ".join(_GUESSABLE[name].format(round(getattr(self, name), 3)) for name in _unknown(known))

    def assumed(self, known: Collection[str]) -> tuple[Assumption, ...]:
        """Return an assumption on the sizes that are not among the `known` ones, if there are any."""
        options = ", ".join("--" + name.replace("_", "-") for name in _unknown(known))
        if not options:
            return ()
        return (Assumption(f"Assumed {self.guesses(known)}; see {options}.", "sizes", Weight.GUESS, _unknown(known)),)

    @staticmethod
    def overruled(stored: Mapping[str, float], chosen: Mapping[str, float]) -> dict[str, float]:
        """Return stored sizes with the user's in their place, less those that followed from what has changed."""
        sizes = {**stored, **chosen}
        if "perimeter_width" not in chosen and any(
            stored.get(name) != chosen[name] for name in chosen if "aisle" in name
        ):
            sizes.pop("perimeter_width", None)
        return sizes

    @classmethod
    def of(cls, *layers: Mapping[str, float]) -> Self:
        """Return sizes from partial sets, later ones winning. Sizes that none gives follow those that are given."""
        given = {name: value for layer in layers for name, value in layer.items()}
        given.setdefault("location_width", given.get("bay_width", cls.bay_width))
        given["bay_width"] = max(given.get("bay_width", 0.0), given["location_width"])
        aisle = given.setdefault("aisle_width", cls.aisle_width)
        given.setdefault("perimeter_width", given.setdefault("cross_aisle_width", aisle))
        given.setdefault("picker_width", min(cls.picker_width, 0.6 * min(aisle, given["cross_aisle_width"])))
        return cls(levels=int(given.pop("levels", cls.levels)), **given)


SIZE_NAMES = tuple(field.name for field in fields(Sizes))
ROW_SIZES = ("aisle_width", "cross_aisle_width", "location_depth", "flue")
"""The sizes that say where rows stand, and so belong to a layout and not to its site."""


def _unknown(known: Collection[str]) -> list[str]:
    known = {*known, "location_width"} if "bay_width" in known else known
    return [name for name in _GUESSABLE if name not in known]


def parse_sizes(values: Mapping[str, float | str | None], unit: str = "m") -> dict[str, float]:
    """Return the sizes that are set, in metres. Bare numbers are in `unit`."""
    sizes: dict[str, float] = {}
    for name, value in values.items():
        if name not in SIZE_NAMES:
            raise InputError(f"There is no size called {name!r}; use one of {', '.join(SIZE_NAMES)}.")
        if value is None:
            continue
        if name == "levels" and not re.fullmatch(r"\d{1,9}(\.0)?", str(value)):
            raise InputError(f"A rack cannot have {value} levels; give a whole number from 1 to {_MOST_LEVELS}.")
        sizes[name] = int(float(value)) if name == "levels" else to_metres(value, unit, _LONGEST)
    return sizes
