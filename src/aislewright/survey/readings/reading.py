"""A whole reading of a sketch in one unit, and the doubts that lead from one reading to the next."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask
from aislewright.geometry.shapes import merged
from aislewright.model.units import counted, metres_in
from aislewright.survey.building.columns import NO_COLUMNS, Columns, find_columns, hulls
from aislewright.survey.building.shell import Given, Shell, find_shell
from aislewright.survey.building.steps import set_steps_apart
from aislewright.survey.cells import NO_BOXES, Boxes, areas, clusters, extents
from aislewright.survey.choices import Choices
from aislewright.survey.racks.bays import RackSet, find_racks, rows_of
from aislewright.survey.racks.footprints import lone_bays, overlapping, within
from aislewright.survey.readings.likeness import evidence_for
from aislewright.survey.roles.own_layers import on_own_layers
from aislewright.survey.roles.rules import UNKNOWN
from aislewright.survey.roles.scale import Unit
from aislewright.survey.sketch import Sketch, edges

_MOST_LAYERS = 4
_SHORTEST_WALL = 2.0
_LARGEST_THING = 150.0  # square metres
_DEPARTURE = 0.6
"""The points that it costs to take a layer for walls, or not to, against the first guess."""


class Guess(NamedTuple):
    """What a reading takes to be so."""

    racks: frozenset[int]
    """Which of the sets of bays are racks."""
    walls: frozenset[int]
    """Which of the groups of unnamed lines are walls."""
    outline: bool = False
    """Whether floor outlines close the building where walls do not."""
    wings: bool = True


class Reading(NamedTuple):
    """A unit, racks and a building that belong together, and the points for and against them."""

    unit: Unit
    sketch: Sketch
    """In metres."""
    roles: Any
    racks: list[RackSet]
    shell: Shell
    given: Given
    evidence: dict[str, float]
    notes: list[str]

    @property
    def points(self) -> float:
        """How much it looks like a warehouse."""
        return sum(self.evidence.values())

    @property
    def bays(self) -> Boxes:
        """All of its bays, in the hall or not."""
        return NO_BOXES.joined(*(one.bays for one in self.racks))

    @property
    def standing(self) -> Boxes:
        """The bays in the hall."""
        return self.bays.take(shapely.contains_xy(self.shell.enclosure.hall, *self.bays.centre.T))


class Reader:
    """Makes the readings of a sketch in one unit."""

    def __init__(self, sketch: Sketch, roles: Any, ruled: Mask, unit: Unit, choices: Choices) -> None:
        scale = metres_in(unit.name)
        self.unit, self.sketch, self.roles = unit, sketch.scaled(scale), roles.copy()
        self.notes = set_steps_apart(self.sketch, self.roles, ruled)
        places = [depot[:2] for depot in choices.depots], choices.floor_at, choices.no_floor_at
        depots, added, removed = (np.reshape(points, (-1, 2)) * scale for points in places)
        self.given = Given(ruled, depots, added, removed, scale)
        self.sets = find_racks(self.sketch, self.roles, ruled, choices.sizes.get("location_width"))
        self.sets += self._bays_on_own_layers()
        self.lines = self._unnamed_lines()
        named = bool((roles == "wall").any())
        self.first = Guess(frozenset(range(len(self.sets))), frozenset(() if named else range(len(self.lines))))
        self._beside_racks: dict[frozenset[int], tuple[Any, Columns]] = {}

    def read(self, guess: Guess) -> Reading | None:
        """Return the reading that follows from a guess, or None if it shows no building."""
        racks = [one for number, one in enumerate(self.sets) if number in guess.racks]
        bays = NO_BOXES.joined(*(one.bays for one in racks))
        if guess.racks not in self._beside_racks:
            self._beside_racks[guess.racks] = self._roles_and_columns(guess.racks, bays)
        roles, columns = self._beside_racks[guess.racks]
        roles = roles.copy()
        walls = (roles == "floor") & (self.sketch.dimension > 0) & guess.outline
        for number in guess.walls:
            walls |= self.lines[number]
        shell = find_shell(self.sketch, roles, bays, columns, walls, guess.wings, self.given)
        if shell is None or shell.enclosure.hall.is_empty:
            return None
        standing = [one for one in racks if one.bays.size]
        evidence = evidence_for(self.sketch, self.roles, roles, standing, shell, self.given)
        departures = min(len(guess.walls ^ self.first.walls), 2) + 2 * (not guess.wings) + guess.outline / 3
        evidence["departures"] = -_DEPARTURE * departures
        notes = [note for one in racks for note in one.notes] + shell.notes + self.notes
        if 0 not in guess.racks:
            notes.append(
                f"What is drawn on {self.sketch.layer_names(self.sets[0].marks)} is named for racks, but does not "
                "stand like racks in the hall; if it is racks, give --layer rack=NAME."
            )
        return Reading(self.unit, self.sketch, roles, racks, shell, self.given, evidence, notes)

    def doubts(self, guess: Guess, reading: Reading | None) -> Iterator[Guess]:
        """Yield the guesses that differ from one in a single respect, as far as its reading leaves room for doubt."""
        if reading and reading.shell.source == "own":
            return
        if ((self.roles == "floor") & (self.sketch.dimension > 0)).any():
            yield guess._replace(outline=not guess.outline)
        if reading is None or reading.shell.source == "assumed":
            yield guess._replace(walls=frozenset(range(len(self.lines))))
        for number in range(len(self.lines)):
            yield guess._replace(walls=guess.walls ^ {number})
        if reading and reading.shell.enclosure.winged:
            yield guess._replace(wings=False)
        settled = reading is not None and reading.shell.source == "walls" and reading.evidence["racks"] > 5.5
        for number, one in enumerate(self.sets):
            if one.bays.size and one.source != "ruled" and not (settled and one.source == "named"):
                yield guess._replace(racks=guess.racks ^ {number})

    def _roles_and_columns(self, racks: frozenset[int], bays: Boxes) -> tuple[Any, Columns]:
        """Return the roles and the columns that follow if these sets are racks, whatever the walls are."""
        roles = self.roles.copy()
        for number, one in enumerate(self.sets):
            if number in racks:
                roles[one.marks[roles[one.marks] != "own rack"]] = "rack"
            elif one.source == "named":
                roles[one.marks] = UNKNOWN
        if ((roles == "own floor") & (self.sketch.dimension > 0)).any():
            return roles, NO_COLUMNS
        return roles, find_columns(self.sketch, roles, bays)

    def _bays_on_own_layers(self) -> list[RackSet]:
        """Return the set of bays that each have a layer and are in no other set, or no set if there are none."""
        boxes, marks = on_own_layers(self.sketch, self.roles)
        if not boxes.size or (self.roles == "own rack").any():
            return []
        bays = lone_bays(boxes, NO_BOXES.joined(*(one.bays for one in self.sets)))
        if not bays.size:
            return []
        note = (
            f"Took {counted(bays.size, 'rectangle')} with a layer each for bays; "
            "if they are no racks, give --layer obstacle=NAME, where NAME may hold a *."
        )
        return [RackSet("unnamed", bays, marks[within(self.sketch.shapes[marks], bays, 0.06)], [note])]

    def _unnamed_lines(self) -> list[Mask]:
        """Return masks of the unnamed marks that may be walls: one for each of the main layers, and one for the rest.

        Walls do not run through racks, and what stands by itself like a machine is no wall.
        """
        sketch, loose = self.sketch, (self.roles == UNKNOWN) & (self.sketch.dimension > 0)
        for one in self.sets:
            loose[one.marks] = False
        marks = np.flatnonzero(loose)
        surest = next((rows_of(one.bays) for one in self.sets if one.bays.size), NO_BOXES)
        marks = marks[~overlapping(sketch.shapes[marks], surest)]
        marks = marks[~_free_standing(sketch.shapes[marks], sketch.shapes[self.roles == "wall"])]
        _, name = np.unique([layer.name for layer in sketch.layers], return_inverse=True)
        layer, size = name[sketch.layer[marks]], extents(sketch.shapes[marks])
        length = np.bincount(layer, shapely.length(sketch.shapes[marks]) * (size >= _SHORTEST_WALL))
        main = [one for one in np.argsort(-length, kind="stable")[:_MOST_LAYERS] if length[one] > 0]
        groups = [*(marks[layer == one] for one in main), marks[~np.isin(layer, main)]]
        if (self.roles == "wall").any() and not length[layer[~np.isin(layer, main)]].any():
            groups.pop()
        return [np.bincount(group, minlength=len(loose)) > 0 for group in groups if len(group)]


def _free_standing(marks: Any, walls: Any) -> Mask:
    """Return a mask of the marks that draw small, closed and deep things which touch no wall."""
    if not len(marks):
        return np.zeros(0, bool)
    thing = clusters(edges(marks), 0.05)
    outlines = hulls(marks, thing)
    area, length = shapely.area(outlines), shapely.length(outlines)
    small = area < min(_LARGEST_THING, 0.1 * shapely.multipoints(shapely.get_coordinates(outlines)).convex_hull.area)
    small &= area > 0.2 * length
    small[shapely.STRtree(edges(walls)).query(outlines, "dwithin", distance=0.05)[0]] = False
    for number in np.flatnonzero(small):
        small[number] = merged(areas(marks[thing == number])).area > 0.6 * area[number]
    return np.asarray(small[thing])
