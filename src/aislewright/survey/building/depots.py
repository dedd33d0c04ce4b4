"""Find where tours start: marked depots first, then labels, dock doors, and a lone point."""

from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Ints, Mask
from aislewright.geometry.shapes import Shape, Shapes, grow
from aislewright.model.assumptions import guess
from aislewright.model.site import Depot
from aislewright.model.units import counted
from aislewright.survey.building.columns import hulls
from aislewright.survey.cells import clusters
from aislewright.survey.racks.attributes import number_in
from aislewright.survey.roles.rules import UNKNOWN, readable
from aislewright.survey.roles.vocabulary import role_of, says
from aislewright.survey.sketch import Sketch

_NEAR, _NEAR_DOOR = 8.0, 1.0
_MOST_MARKED = 12


def labels_saying(sketch: Sketch, roles: Any, meaning: str) -> Mask:
    """Return a mask of the short, visible labels that have a word for `meaning`, such as "depot" or "room"."""
    candidates = np.flatnonzero(readable(sketch, roles))
    saying = {text: len(text) <= 30 and says(text, meaning) for text in set(sketch.text[candidates])}
    found = np.zeros(len(roles), bool)
    found[candidates] = [saying[text] for text in sketch.text[candidates]]
    return found


def depot_labels(sketch: Sketch, roles: Any) -> Mask:
    """Return a mask of the labels that name a place where tours may start, and not an office or a machine there."""
    found = labels_saying(sketch, roles, "depot") & ~labels_saying(sketch, roles, "room")
    found[found] = [role_of(text) not in ("obstacle", "rack") for text in sketch.text[found]]
    return found


def find_depots(sketch: Sketch, roles: Any, hall: Shape, taken: Shapes) -> tuple[list[Depot], list[str], Mask]:
    """Return (depots, notes on what was assumed, mask of the marks that show the depots).

    A label or a point on one of the shapes `taken`, which are racks and rooms, says nothing of a depot.
    """
    drawn = sketch.text == ""
    points = drawn & (sketch.dimension == 0) & (roles == UNKNOWN)
    points[points] = shapely.dwithin(sketch.shapes[points], hall, _NEAR_DOOR)
    sources = (
        (drawn & (roles == "own depot"), ""),
        (drawn & (roles == "depot") & (sketch.dimension == 0), ""),
        (drawn & (roles == "depot"), ""),
        (roles == "depot", ""),
        (depot_labels(sketch, roles), "label"),
        (drawn & (roles == "dock"), "dock door"),
        (labels_saying(sketch, roles, "dock"), "dock label"),
        (points & (points.sum() <= 3), "lone point"),
    )
    for tier, (marked, source) in enumerate(sources):
        marks = np.flatnonzero(marked)
        if tier > 0:
            marks = marks[shapely.dwithin(sketch.shapes[marks], hall, _NEAR_DOOR if source else _NEAR)]
        if source and source != "dock door":
            marks = np.delete(marks, shapely.STRtree(taken).query(sketch.shapes[marks], "intersects")[0])
        if not len(marks):
            continue
        depots = _depots(sketch, marks, clusters(sketch.shapes[marks], 0.01 if tier < 2 else 0.3), by_group=not tier)
        used = np.isin(np.arange(len(roles)), marks)
        if not source and (not tier or len(depots) <= _MOST_MARKED):
            return depots, [], used
        places = np.array([depot[:2] for depot in depots])
        middle = depots[int(np.hypot(*(places - places.mean(axis=0)).T).argmin())]
        which = (
            f"the {source}" if len(depots) == 1 else f"the middle one of {counted(len(depots), source or 'depot mark')}"
        )
        return (
            [middle._replace(name="depot 1")],
            [guess(f"The depot is taken to be at {which}; place it with --depot X,Y.", "depot")],
            used,
        )
    return [], [], np.zeros(len(roles), bool)


def _depots(sketch: Sketch, marks: Ints, cluster: Ints, by_group: bool) -> list[Depot]:
    """Return a depot in the middle of each cluster of marks or, if `by_group`, of each block reference."""
    if by_group:
        group = sketch.group[marks]
        _, cluster = np.unique(np.where(group >= 0, group, -1 - cluster), return_inverse=True)
    bounds = shapely.bounds(hulls(sketch.shapes[marks], cluster))
    depots = []
    for number, (x, y) in enumerate(((bounds[:, :2] + bounds[:, 2:]) / 2).tolist()):
        attributes = sketch.attributes(int(marks[cluster == number][0]))
        share = number_in(attributes.get("share"))
        depots.append(Depot(x, y, share if share > 0 else 1.0, str(attributes.get("name") or f"depot {number + 1}")))
    return depots


def stepped_in(depots: list[Depot], walkable: Shape, limit: float) -> tuple[list[Depot], list[str]]:
    """Return (depots, a note per move), with each depot up to `limit` metres off the walkable floor moved onto it."""
    moved, notes = [], []
    for depot in depots:
        point = shapely.Point(depot[:2])
        if 1e-3 < walkable.distance(point) <= limit and not (inner := grow(walkable, -0.01)).is_empty:
            step = shapely.shortest_line(inner, point)
            notes.append(f"Moved {depot.name} by {step.length:.1f} m, to where a picker can stand.")
            depot = depot._replace(x=step.coords[0][0], y=step.coords[0][1])
        moved.append(depot)
    return moved, notes
