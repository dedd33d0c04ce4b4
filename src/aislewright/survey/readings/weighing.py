"""Form a few whole readings of a sketch, and keep the one that looks most like a warehouse."""

from typing import Any

from aislewright.geometry.compiled import Mask
from aislewright.model.errors import InputError
from aislewright.survey.choices import Choices
from aislewright.survey.readings.reading import Reader, Reading
from aislewright.survey.roles.scale import find_units
from aislewright.survey.sketch import Sketch

_MOST_READINGS = 16
_CLOSE = 1.2


def weigh(sketch: Sketch, roles: Any, ruled: Mask, choices: Choices) -> list[Reading]:
    """Return the best reading, and after it those that are nearly as good, or are in a unit that may be the true one.

    A larger hall is no evidence for a unit: the unit's own oddity has counted the building's size already.
    """
    units = find_units(sketch, roles, choices.drawing_units)
    by_unit = [found for unit in units if (found := _readings(Reader(sketch, roles, ruled, unit, choices)))]
    if not by_unit:
        raise InputError(
            "Found no walls that enclose a floor, and no racks; name their layers with --layer wall=NAME or rack=NAME."
        )
    by_unit.sort(key=lambda found: found[0].unit.oddity + found[0].evidence["size"] - found[0].points)
    best, *others = by_unit[0]
    return [best, *(found[0] for found in by_unit[1:]), *(one for one in others if one.points > best.points - _CLOSE)]


def _readings(reader: Reader) -> list[Reading]:
    """Return readings, the best first: the first guess, and each that a doubt about the best so far leads to."""
    made = {reader.first: reader.read(reader.first)}

    def points(guess: Any) -> float:
        reading = made[guess]
        return round(reading.points, 2) if reading else -float("inf")

    while len(made) < _MOST_READINGS:
        best = max(made, key=points)
        doubt = next((guess for guess in reader.doubts(best, made[best]) if guess not in made), None)
        if doubt is None:
            break
        made[doubt] = reader.read(doubt)
    return [reading for guess in sorted(made, key=points, reverse=True) if (reading := made[guess])]
