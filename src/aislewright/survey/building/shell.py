"""Find the building in a sketch: its floor, its walls and rooms, its columns, and what has to stay clear."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask, Points
from aislewright.geometry.modes import commonest
from aislewright.geometry.shapes import Shape, Shapes, grow, line_segments, lines, merged, polygons
from aislewright.model.progress import doing
from aislewright.model.site import OBSTACLE_KINDS, Obstacle
from aislewright.model.units import counted
from aislewright.survey.building.columns import Columns
from aislewright.survey.building.depots import depot_labels, find_depots, labels_saying
from aislewright.survey.building.rooms import corrected
from aislewright.survey.building.things import named_things, other_slabs, unnamed_things
from aislewright.survey.building.walls import Contents, Enclosure, enclose, walls_and_rooms, within_outline
from aislewright.survey.cells import Boxes, areas, gaps_beside
from aislewright.survey.roles.drafting import bounding_frame
from aislewright.survey.roles.rules import UNKNOWN
from aislewright.survey.sketch import Sketch, edges, linework

_ASSUMED_MARGIN = 3.0
_DEPOT_SEARCH = 20.0


class Given(NamedTuple):
    """What the user has said about the building. Points are in metres."""

    ruled: Mask
    """Which marks have their role from a rule."""
    depots: Points
    floor_at: Points
    no_floor_at: Points
    unit: float
    """The metres in a unit of the drawing, for notes that quote its coordinates."""


class Shell(NamedTuple):
    """A floor and its columns, before anything else that stands on it is looked at."""

    enclosure: Enclosure
    columns: Shapes
    source: str
    """`own` if Aislewright wrote it, `walls` if the drawing shows it, and otherwise `assumed`."""
    notes: list[str]


def find_shell(
    sketch: Sketch, roles: Any, racks: Boxes, columns: Columns, walls: Mask, wings: bool, given: Given
) -> Shell | None:
    """Return the building around the racks, or None. The marks `walls` are tried as walls besides the named ones.

    The walls that are recognised get that role in `roles`.
    """
    floors = areas(sketch.shapes[(sketch.text == "") & (roles == "own floor")])
    if len(floors):
        hall = merged(floors).difference(merged([one.shape for one in _own(sketch, roles, ("wall", "room"))]))
        return Shell(Enclosure(merged(floors), hall, 0.0, []), floors[:0], "own", [])
    named, guessed, notes = columns.named, columns.guessed, list(columns.notes)
    marked = shapely.get_coordinates(sketch.shapes[np.isin(roles, ("depot", "own depot"))])
    labels = shapely.get_coordinates(sketch.shapes[labels_saying(sketch, roles, "room")])
    docks = shapely.get_coordinates(shapely.centroid(sketch.shapes[roles == "dock"]))
    contents = Contents(racks.centre, given.depots if len(given.depots) else marked, docks, labels, given.floor_at)
    walls = walls & np.isin(roles, ("floor", UNKNOWN))
    found = _enclosure(sketch, roles, walls, wings, contents, np.concatenate([named, guessed]), given.ruled)
    if found and (not racks.size or shapely.contains_xy(found.floor, *racks.centre.T).any()):
        source, taken = "walls", np.flatnonzero(walls & (roles == UNKNOWN))
        taken = taken[shapely.dwithin(edges(sketch.shapes[taken]), found.floor, 1.0)]
        if len(taken) and (roles == "wall").any():
            notes.append(f"Took the lines on {sketch.layer_names(taken)} for walls too; see --layer ignore=NAME.")
        elif len(taken):
            notes.append(
                "No layer names the walls, so the floor is what the other lines enclose; see --layer wall=NAME."
            )
        roles[taken] = "wall"
        notes += _enclosure_notes(found, given.unit)
    elif floor := _assumed_floor(sketch, roles, racks, contents.depots, notes):
        source, found = "assumed", Enclosure(floor, floor, 0.0, [])
    else:
        return None
    named, guessed = (some[shapely.dwithin(some, found.floor, 0.5)] for some in (named, guessed))
    guessed = guessed[shapely.dwithin(guessed, found.hall, 0.5)] if len(named) else guessed
    if len(guessed):
        notes.append(f"Took {counted(len(guessed), 'small free-standing shape')} for columns; see --layer column=NAME.")
    return Shell(found, np.concatenate([named, guessed]), source, notes)


@doing("looking at what stands on the floor")
def furnish(
    sketch: Sketch, roles: Any, racks: Boxes, shell: Shell, given: Given, notes: list[str]
) -> tuple[Shape, list[Obstacle]]:
    """Return (the floor with the user's corrections, all that stands on it except for racks)."""
    floor, hall, own = shell.enclosure.floor, shell.enclosure.hall, _own(sketch, roles, OBSTACLE_KINDS)
    pointed = len(given.floor_at) or len(given.no_floor_at)
    if shell.source == "own":
        if pointed:
            notes.append("The plan has a floor that Aislewright wrote, so --floor-at and --no-floor-at do nothing.")
        return floor, own
    if pointed:
        walls = linework(sketch.shapes[np.isin(roles, ("wall", "window"))])
        floor, hall = corrected(floor, hall, walls, given.floor_at, given.no_floor_at, given.unit, notes)
    marked = np.isin(roles, ("depot", "own depot")) | depot_labels(sketch, roles)
    depots = np.r_[given.depots, shapely.get_coordinates(sketch.shapes[marked])]
    slabs = sketch.shapes[(roles == "floor") & ~given.ruled & (sketch.dimension > 0)]
    things = named_things(sketch, roles, given.ruled, hall, racks)
    things += unnamed_things(sketch, roles, hall, racks, depots, notes)
    if not racks.size:
        things += other_slabs(hall, slabs, np.r_[given.depots, given.floor_at], notes)
    wanted = shapely.multipoints(given.floor_at)
    things = [thing for thing in things if thing.kind != "room" or not thing.shape.intersects(wanted)]
    columns = [Obstacle(column, "column") for column in shell.columns]
    return floor, walls_and_rooms(floor, hall) + columns + things + own


def _own(sketch: Sketch, roles: Any, kinds: tuple[str, ...]) -> list[Obstacle]:
    """Return the obstacles of some kinds that Aislewright wrote."""
    marks = {kind: sketch.shapes[(sketch.text == "") & (roles == f"own {kind}")] for kind in kinds}
    return [Obstacle(shape, kind) for kind in kinds for shape in areas(marks[kind])]


def _enclosure(
    sketch: Sketch, roles: Any, more: Mask, wings: bool, contents: Contents, columns: Shapes, ruled: Mask
) -> Enclosure | None:
    """Return the building that the named walls and `more` marks enclose, or that a rule outlines; or None."""
    drawn = sketch.dimension > 0
    doors = linework(sketch.shapes[drawn & np.isin(roles, ("door", "dock", "exit"))])
    walls = linework(sketch.shapes[drawn & (more | np.isin(roles, ("wall", "window")))])
    outlines = polygons(merged(areas(sketch.shapes[drawn & ruled & (roles == "floor")])))
    if len(outlines):
        return within_outline(walls, outlines[shapely.area(outlines).argmax()], contents)
    found = enclose(walls, doors, contents, wings)
    while found and more.any() and (frame := bounding_frame(walls)) is not None:
        inner = lines(line_segments(walls))
        inner = inner[~shapely.covers(frame, inner)]
        within = enclose(inner, doors, contents, wings)
        if not within or not _holds_all(within.floor, found.floor, contents.racks, columns):
            break
        walls, found = inner, within
    return found


def _holds_all(inner: Shape, outer: Shape, racks: Points, columns: Shapes) -> bool:
    """Return whether the floor `inner`, found inside the frame `outer`, is the building and not just a room in it."""
    contents = np.concatenate([shapely.points(racks), columns])
    apart = shapely.distance(inner, outer.boundary) > 0.1
    held = shapely.dwithin(contents, inner, 1.0).mean() if len(contents) else 1.0
    return bool(apart and inner.area > 0.05 * outer.area and held > (0.9 if inner.area < 0.1 * outer.area else 0.2))


def _enclosure_notes(found: Enclosure, unit: float) -> list[str]:
    """Return notes on wide gaps in the outer walls, and on other buildings on the sheet."""
    notes = []
    if found.gap > 1:
        notes.append(f"The outer walls do not close; gaps of up to {found.gap:g} m in them are taken for doors.")
    if found.others:
        windows = [
            ",".join(f"{value / unit:.0f}" for value in grow(shape, 2).bounds)
            for shape in (found.floor, *found.others[:4])
        ]
        notes.append(
            f"The sheet shows {len(found.others) + 1} buildings. The one in --window {windows[0]} is used; "
            f"choose another with --window {' or '.join(windows[1:])}."
        )
    return notes


def _assumed_floor(sketch: Sketch, roles: Any, racks: Boxes, depots: Points, notes: list[str]) -> Shape | None:
    """Return a floor for a plan without walls: a margin around racks and depots, or the storage area, or None."""
    if not racks.size:
        marked = areas(sketch.shapes[(roles == "storage") & (sketch.dimension > 0)])
        if len(marked):
            notes.append(
                f"No walls are drawn, so the floor is assumed to reach {_ASSUMED_MARGIN:g} m beyond the storage area."
            )
            return grow(shapely.convex_hull(merged(marked)), _ASSUMED_MARGIN)
        return None
    axis = racks.along[racks.length.argmax()]
    axes = np.array([axis, (-axis[1], axis[0])])
    rows = shapely.multipolygons(racks.shapes())
    if not len(depots):
        near = rows.convex_hull.buffer(_DEPOT_SEARCH)
        depots = np.array([depot[:2] for depot in find_depots(sketch, roles, near, racks.shapes())[0]])
    local = (np.r_[shapely.get_coordinates(rows), depots.reshape(-1, 2)] - racks.centre[0]) @ axes.T
    gaps = gaps_beside(racks, 6.0)
    margin = max(_ASSUMED_MARGIN, commonest(gaps[gaps > 1]) + 0.001 if (gaps > 1).any() else 0.0)
    box = shapely.box(*local.min(axis=0) - margin, *local.max(axis=0) + margin)
    notes.append(
        f"No walls enclose the racks, so the floor is assumed to reach {margin:.2g} m beyond racks and depots."
    )
    return shapely.transform(box, lambda points: points @ axes + racks.centre[0])
