"""Form a few whole readings of a sketch, and keep the one that looks most like a warehouse."""

from typing import Any

from aislewright.geometry.compiled import Mask
from aislewright.model.errors import InputError
from aislewright.model.progress import doing
from aislewright.model.units import unit_words
from aislewright.survey.choices import Choices
from aislewright.survey.readings.no_plan import is_vouched_for, refuse_a_map, refuse_what_is_no_plan
from aislewright.survey.readings.reading import Guess, Reader, Reading
from aislewright.survey.roles.scale import find_units
from aislewright.survey.sketch import Sketch

_MOST_READINGS = 16
_CLOSE = 1.2


def weigh(sketch: Sketch, roles: Any, ruled: Mask, choices: Choices) -> list[Reading]:
    """Return the best reading, and after it those that are nearly as good, or are in a unit that may be the true one.

    A larger hall is no evidence for a unit: the unit's own oddity has counted the building's size already.
    """
    doubted = not is_vouched_for(sketch, choices)
    if doubted:
        refuse_a_map(sketch, roles)
    with doing("finding the unit"):
        units = find_units(sketch, roles, choices.drawing_units)
    by_unit = []
    for unit in units:
        with doing(f"looking for racks, in {unit_words(unit.name)}"):
            reader = Reader(sketch, roles, ruled, unit, choices)
        if found := _readings(reader):
            by_unit.append(found)
    if not by_unit:
        raise InputError(
            "Found no walls that enclose a floor, and no racks; if this is a floor plan, name their layers with "
            "--layer wall=NAME or rack=NAME."
        )
    by_unit.sort(key=lambda found: found[0].unit.oddity + found[0].evidence["size"] - found[0].points)
    best, *others = by_unit[0]
    if doubted:
        refuse_what_is_no_plan(best, roles)
    return [best, *(found[0] for found in by_unit[1:]), *(one for one in others if one.points > best.points - _CLOSE)]


def _readings(reader: Reader) -> list[Reading]:
    """Return readings, the best first: the first guess, and each that a doubt about the best so far leads to."""
    made: dict[Guess, Reading | None] = {}

    def read(guess: Guess) -> None:
        with doing(f"looking for walls, in {unit_words(reader.unit.name)}, reading {len(made) + 1}"):
            made[guess] = reader.read(guess)

    def points(guess: Guess) -> float:
        reading = made[guess]
        return round(reading.points, 2) if reading else -float("inf")

    read(reader.first)
    while len(made) < _MOST_READINGS:
        best = max(made, key=points)
        doubt = next((guess for guess in reader.doubts(best, made[best]) if guess not in made), None)
        if doubt is None:
            break
        read(doubt)
    return [reading for guess in sorted(made, key=points, reverse=True) if (reading := made[guess])]
