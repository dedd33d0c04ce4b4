"""Two close readings side by side, each with the options that pick it."""

from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.shapes import Shape, Shapes, polygons
from aislewright.model.shell import command_line
from aislewright.model.units import area_text, counted
from aislewright.survey.choices import Choices
from aislewright.survey.readings.reading import Reading
from aislewright.survey.roles.pointing import Pointer

_DIFFERENT = 0.04  # as a share of the hall
_MOST_LAYERS = 3


class Rival(NamedTuple):
    """One of two close readings. Its shapes are in the drawing's own coordinates."""

    summary: str
    choices: Choices
    """What has to be added to the user's choices to get this reading."""
    hall: Shape
    bays: Shapes

    @property
    def options(self) -> str:
        """Those choices as they are typed."""
        return command_line(self.choices.drawing_options()).removeprefix("aislewright ")


def rivals_of(readings: list[Reading]) -> tuple[Rival, ...]:
    """Return the first reading and the best of the others that differs from it, or nothing if none does."""
    best = readings[0]
    for other in readings[1:]:
        picks = _picking(best, other), _picking(other, best)
        if all(pick != Choices() for pick in picks):
            return _rival(best, picks[0]), _rival(other, picks[1])
    return ()


def note_on(rivals: tuple[Rival, ...]) -> list[str]:
    """Return the note that tells of two close readings, if there are two."""
    if not rivals:
        return []
    used, other = rivals
    return [
        f"Two readings are close. The one used has {used.summary}, and {used.options} confirms it; "
        f"the other has {other.summary}, and {other.options} picks it."
    ]


def _rival(reading: Reading, choices: Choices) -> Rival:
    hall, bays = reading.shell.enclosure.hall, reading.standing
    summary = f"a hall of {area_text(hall.area)} with {counted(bays.size, 'bay') if bays.size else 'no racks'}"
    drawn = shapely.transform(np.array([hall, *bays.shapes()]), lambda points: points / reading.given.unit)
    return Rival(summary, choices, drawn[0], drawn[1:])


def _picking(wanted: Reading, other: Reading) -> Choices:
    """Return the choices that tell one reading from another: its unit, or else its hall, or else its racks."""
    if wanted.unit != other.unit:
        return Choices(drawing_units=wanted.unit.name)
    own, its = wanted.shell.enclosure.hall, other.shell.enclosure.hall
    least, unit = _DIFFERENT * min(own.area, its.area), wanted.given.unit
    added, removed = _point_in(own - its, least, unit), _point_in(its - own, least, unit)
    if added or removed:
        return Choices(floor_at=added, no_floor_at=removed)
    if wanted.standing.size == other.standing.size:
        return Choices()
    disputed = np.flatnonzero((wanted.roles == "rack") != (other.roles == "rack"))
    role = "rack" if wanted.standing.size > other.standing.size else "obstacle"
    return Choices(layers=tuple((role, pattern) for pattern in _patterns(wanted, disputed)))


def _point_in(area: Shape, least: float, unit: float) -> tuple[tuple[float, float], ...]:
    """Return a point, in the drawing's coordinates, deep in the largest part of an area; none if that is small."""
    parts = polygons(area)
    if shapely.area(parts).max(initial=0) < least:
        return ()
    x, y = shapely.maximum_inscribed_circle(parts[shapely.area(parts).argmax()], 0.1).coords[0]
    digits = int(np.ceil(np.log10(unit))) + 1
    return ((round(x / unit, digits), round(y / unit, digits)),)


def _patterns(reading: Reading, marks: np.ndarray) -> list[str]:
    """Return patterns for some marks: their layers if those hold little else, or else a pointer to their like."""
    sketch = reading.sketch
    names = np.array([layer.name for layer in sketch.layers], dtype=object)[sketch.layer]
    own = sorted(set(names[marks]))
    if len(own) <= _MOST_LAYERS and (np.isin(names, own) & (sketch.dimension > 0)).sum() <= 1.05 * len(marks):
        return own
    largest = sketch.shapes[marks[shapely.area(sketch.shapes[marks]).argmax()]]
    x, y = shapely.get_coordinates(largest.point_on_surface())[0] / reading.given.unit
    return [str(Pointer(round(x, 3), round(y, 3), alike=True))]
