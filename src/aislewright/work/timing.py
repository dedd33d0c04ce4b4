"""How long picking takes: travel, lifting to the upper levels, and the picks themselves."""

import math
from dataclasses import dataclass
from typing import Self

from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.errors import InputError
from aislewright.model.units import to_metres

_SECONDS = {"s": 1, "sec": 1, "min": 60, "h": 3600}
_DEFAULTS = {"travel_speed": "travel at {:g} m/s", "lift_speed": "lifting at {:g} m/s", "pick_time": "{:g} s a pick"}


@dataclass(frozen=True)
class Timing:
    """An order takes length / `travel_speed`, and for each line `pick_time` + 2 z / `lift_speed` at the height z."""

    travel_speed: float = 1.2
    lift_speed: float = 0.3
    pick_time: float = 10.0
    assumed: tuple[str, ...] = ()
    """The names of the values that are defaults."""

    @classmethod
    def of(cls, travel_speed: float | str | None, lift_speed: float | str | None, pick_time: float | None) -> Self:
        """Return the timing with defaults for what is not given."""
        if pick_time is not None and not 0 <= pick_time <= 3600:
            raise InputError(f"A pick cannot take {pick_time:g} s; give --pick-time from 0 to 3600 seconds.")
        given = dict(zip(_DEFAULTS, (travel_speed, lift_speed, pick_time), strict=True))
        return cls(
            cls.travel_speed if travel_speed is None else _speed(travel_speed),
            cls.lift_speed if lift_speed is None else _speed(lift_speed),
            cls.pick_time if pick_time is None else float(pick_time),
            tuple(name for name, value in given.items() if value is None),
        )

    def note(self) -> Assumption:
        """Return a sentence on the timing, and on which of it is assumed."""
        values = ", ".join(text.format(round(getattr(self, name), 3)) for name, text in _DEFAULTS.items())
        options = ", ".join(f"--{name.replace('_', '-')}" for name in self.assumed)
        sentence = f"Times count {values}" + (f"; {options} not given, so assumed." if options else ".")
        return Assumption(sentence, "timing", Weight.GUESS if options else Weight.DETAIL, self.assumed)


def _speed(speed: float | str) -> float:
    """Return a speed such as `1.5`, `5km/h` or `250ft/min` in metres a second."""
    length, _, time = str(speed).lower().partition("/")
    try:
        value = to_metres(length) / _SECONDS[time.strip() or "s"]
    except (InputError, KeyError):
        value = math.nan
    if not 0.001 <= value <= 30:
        raise InputError(f"{speed!r} is not a speed up to 30 m/s; write it like 1.5m/s, 5km/h or 250ft/min.")
    return value
