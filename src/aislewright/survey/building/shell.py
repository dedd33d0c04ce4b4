"""Find the building in a sketch: its floor, its walls and rooms, its columns, and what has to stay clear."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask, Points
from aislewright.geometry.shapes import Shape, Shapes, grow, line_segments, lines, merged, opened, polygons, solid
from aislewright.model.errors import InputError
from aislewright.model.site import OBSTACLE_KINDS, Obstacle
from aislewright.model.units import area_text, counted
from aislewright.survey.building.columns import detached_columns, named_columns
from aislewright.survey.building.depots import find_depots, labels_saying
from aislewright.survey.building.walls import Enclosure, enclose
from aislewright.survey.cells import Boxes, cells, commonest, gaps_beside
from aislewright.survey.roles.drafting import bounding_frame
from aislewright.survey.roles.rules import UNKNOWN
from aislewright.survey.sketch import Sketch, edges, linework

_ASSUMED_MARGIN = 3.0
_DEPOT_SEARCH = 20.0


class Building(NamedTuple):
    """A floor and what stands on it."""

    floor: Shape
    obstacles: list[Obstacle]
    notes: list[str]
    drawn: bool
    """Whether the source's own walls show it."""


def areas(marks: Shapes) -> Shapes:
    """Return the polygons that marks outline. A ring inside another is a hole in it."""
    closed = shapely.get_dimensions(marks) == 2
    rings = np.concatenate([marks[closed], solid(merged(cells(line_segments(linework(marks[~closed])), 0.02)))])
    outer, inner = shapely.STRtree(rings).query(rings, "contains_properly")
    depth = np.bincount(inner, minlength=len(rings))
    holes = [rings[inner[(outer == ring) & (depth[inner] == depth[ring] + 1)]] for ring in range(len(rings))]
    shapes = [
        shapely.difference(ring, merged(own)) if len(own) else ring for ring, own in zip(rings, holes, strict=True)
    ]
    return np.array(shapes, dtype=object)[depth % 2 == 0]


def find_building(sketch: Sketch, roles: Any, racks: Boxes, depots: Points, unit: float) -> Building:
    """Return the building around the racks, and write into `roles` the walls and columns recognised by shape.

    `unit` is the metres per drawing unit, for notes that quote the drawing's coordinates.
    """
    drawn = sketch.text == ""
    own = [
        Obstacle(shape, kind)
        for kind in OBSTACLE_KINDS
        for shape in areas(sketch.shapes[drawn & (roles == f"own {kind}")])
    ]
    floors = areas(sketch.shapes[drawn & (roles == "own floor")])
    if len(floors):
        return Building(merged(floors), own, [], drawn=False)
    notes: list[str] = []
    columns, guessed = _columns(sketch, roles)
    labels = shapely.get_coordinates(sketch.shapes[labels_saying(sketch, roles, "room")])
    found = _enclosure(sketch, roles, racks, columns, depots, labels, notes)
    if found is None:
        floor, obstacles = _assumed_floor(sketch, roles, racks, depots, notes), []
    else:
        floor, obstacles = found.floor, list(found.obstacles)
        notes += _enclosure_notes(found, unit)
    columns = columns[shapely.dwithin(columns, floor, 0.5)]
    if guessed and len(columns):
        notes.append(f"Took {counted(len(columns), 'small free-standing shape')} for columns; see --layer column=NAME.")
    obstacles += [Obstacle(column, "column") for column in columns]
    hall = shapely.difference(floor, merged([shape for shape, kind in obstacles if kind != "column"]))
    for role, kind in (("obstacle", "room"), ("keep-clear", "keep-clear")):
        shapes = _covered(
            sketch.shapes[drawn & (roles == role) & (sketch.dimension > 0)], lines_count=role == "obstacle"
        )
        shapes = shapes[~shapely.contains(shapes, shapely.multipoints(racks.centre))] if racks.size else shapes
        shapes = polygons(shapely.intersection(shapes[shapely.area(shapes) < 0.9 * hall.area], hall))
        obstacles += [
            Obstacle(shape, "column" if kind == "room" and shape.length < 5 else kind)
            for shape in shapes
            if shape.area > 0.005
        ]
    if not racks.size:
        obstacles += _other_slabs(hall, sketch.shapes[(roles == "floor") & (sketch.dimension > 0)], depots, notes)
    return Building(floor, obstacles + own, notes, drawn=found is not None and not own)


def _other_slabs(hall: Shape, slabs: Shapes, depots: Points, notes: list[str]) -> list[Obstacle]:
    """Return as rooms the lesser parts of an empty hall beyond a floor slab's edge, which is often a step."""
    parts = polygons(shapely.difference(hall, merged(grow(linework(slabs), 0.01))))
    if len(parts) < 2 or (main := parts[shapely.area(parts).argmax()]).area < 0.6 * hall.area:
        return []
    others = polygons(opened(shapely.difference(hall, main), 1.5))
    others = others[
        (shapely.area(others) > 0.05 * hall.area) & ~shapely.intersects(others, shapely.multipoints(depots))
    ]
    if len(others):
        notes.append(
            f"{area_text(shapely.area(others).sum())} lie beyond the edge of the main floor slab and count as another "
            "room; to use them, leave out the slab's layer with --layer ignore=NAME."
        )
    return [Obstacle(other, "room") for other in others]


def _covered(marks: Shapes, lines_count: bool) -> Shapes:
    """Return the polygons that marks cover. If `lines_count`, a line that encloses nothing is a thin barrier."""
    enclosed = areas(marks)
    loose = marks[shapely.get_dimensions(marks) == 1] if lines_count else marks[:0]
    loose = loose[~shapely.covers(grow(merged(enclosed), 0.03), loose)]
    return np.concatenate(
        [
            enclosed[shapely.length(enclosed) < 5],
            polygons(merged([*enclosed[shapely.length(enclosed) >= 5], *grow(loose, 0.03)])),
        ]
    )


def _columns(sketch: Sketch, roles: Any) -> tuple[Shapes, bool]:
    """Return (footprints, whether they are guessed): the named columns, or else shapes that look like columns."""
    named = named_columns(sketch.shapes[(sketch.text == "") & (roles == "column")])
    if len(named):
        return named, False
    found = []
    for role in ("wall", UNKNOWN):
        marks = np.flatnonzero((roles == role) & (sketch.dimension > 0))
        columns, used = detached_columns(sketch.shapes[marks], repeated=role == UNKNOWN)
        roles[marks[used]] = "column"
        found.append(columns)
    return np.concatenate(found), True


def _enclosure(
    sketch: Sketch, roles: Any, racks: Boxes, columns: Shapes, depots: Points, labels: Points, notes: list[str]
) -> Enclosure | None:
    """Return the building that the named walls enclose, or None.

    If they are not enough, floor outlines are added, and then all lines without a role. Those used become walls in
    `roles`.
    """
    drawn = sketch.dimension > 0
    doors = linework(sketch.shapes[drawn & np.isin(roles, ("door", "dock", "exit"))])
    found = None
    for tier in (("wall",), ("wall", "floor"), ("wall", "floor", UNKNOWN)):
        marks: Mask = drawn & np.isin(roles, tier)
        if not (marks & (roles == tier[-1])).any():
            continue
        if UNKNOWN in tier:  # grid and dimension lines run through racks, and walls do not
            through = shapely.STRtree(racks.shapes(-0.1)).query(edges(sketch.shapes), "intersects")[0]
            marks[through[roles[through] == UNKNOWN]] = False
        walls = linework(sketch.shapes[marks | (drawn & (roles == "window"))])
        found = enclose(walls, doors, racks.centre, depots, labels)
        while found and len(tier) > 1 and (frame := bounding_frame(walls)) is not None:
            inner = lines(line_segments(walls))
            inner = inner[~shapely.covers(frame, inner)]
            within = enclose(inner, doors, racks.centre, depots, labels)
            if not within or not _holds_all(within.floor, found.floor, racks, columns):
                break
            walls, found = inner, within
        if found and (not racks.size or shapely.contains_xy(found.floor, *racks.centre.T).mean() > 0.9 or found.others):
            taken = marks & (roles != "wall") & shapely.dwithin(edges(sketch.shapes), found.floor, 1.0)
            roles[taken] = "wall"
            if UNKNOWN in tier:
                notes.append(
                    "No layer names the walls, so the floor is what the other lines enclose; see --layer wall=NAME."
                )
            break
    return found


def _holds_all(inner: Shape, outer: Shape, racks: Boxes, columns: Shapes) -> bool:
    """Return whether the floor `inner`, found inside the frame `outer`, is the building and not just a room in it."""
    contents = np.concatenate([shapely.points(racks.centre), columns])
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


def _assumed_floor(sketch: Sketch, roles: Any, racks: Boxes, depots: Points, notes: list[str]) -> Shape:
    """Return a floor for a plan without walls: a margin around the racks and depots, or else the storage area."""
    if not racks.size:
        marked = areas(sketch.shapes[(roles == "storage") & (sketch.dimension > 0)])
        if len(marked):
            notes.append(
                f"No walls are drawn, so the floor is assumed to reach {_ASSUMED_MARGIN:g} m beyond the storage area."
            )
            return grow(shapely.convex_hull(merged(marked)), _ASSUMED_MARGIN)
        raise InputError(
            "Found no walls that enclose a floor, and no racks; name their layers with --layer wall=NAME or rack=NAME."
        )
    axis = racks.along[racks.length.argmax()]
    axes = np.array([axis, (-axis[1], axis[0])])
    rows = shapely.multipolygons(racks.shapes())
    if not len(depots):
        depots = np.array(
            [depot[:2] for depot in find_depots(sketch, roles, rows.convex_hull.buffer(_DEPOT_SEARCH))[0]]
        )
    local = (np.r_[shapely.get_coordinates(rows), depots.reshape(-1, 2)] - racks.centre[0]) @ axes.T
    gaps = gaps_beside(racks, 6.0)
    margin = max(_ASSUMED_MARGIN, commonest(gaps[gaps > 1]) + 0.001 if (gaps > 1).any() else 0.0)
    box = shapely.box(*local.min(axis=0) - margin, *local.max(axis=0) + margin)
    notes.append(
        f"No walls enclose the racks, so the floor is assumed to reach {margin:.2g} m beyond racks and depots."
    )
    return shapely.transform(box, lambda points: points @ axes + racks.centre[0])
