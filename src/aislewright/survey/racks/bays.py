"""Which marks of a sketch draw racks."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Ints, Mask
from aislewright.geometry.shapes import Shape, Shapes, grow
from aislewright.model.bays import Bays
from aislewright.model.racking import is_shelving
from aislewright.model.site import Site
from aislewright.model.units import counted
from aislewright.survey.cells import Boxes, clusters, extents, outermost, rectangular
from aislewright.survey.racks.facing import row_mean
from aislewright.survey.racks.footprints import find_footprints, overlapping, within
from aislewright.survey.racks.runs import PALLET
from aislewright.survey.roles.rules import HIDDEN, UNKNOWN
from aislewright.survey.roles.vocabulary import says
from aislewright.survey.sketch import Sketch

_SEAT = (0.35, 0.9)


class RackSet(NamedTuple):
    """Bays that the same evidence speaks for, so that they are racks together or not at all."""

    source: str
    """`ruled` by the user or an export, `named` by the drafter, `unnamed`, or on a layer for `furniture`."""
    bays: Boxes
    marks: Ints
    notes: list[str]


def find_racks(sketch: Sketch, roles: Any, ruled: Mask, bay_width: float | None) -> list[RackSet]:
    """Return the sets of bays that may be racks, the surest first. Only the first can be without bays."""
    drawn = sketch.dimension > 0
    own = np.flatnonzero(drawn & (roles == "own rack"))
    boxes, which = rectangular(sketch.shapes[own], least=0.99)
    boxes = boxes.take(outermost(boxes))
    rest = np.setdiff1d(own, own[which])
    marks = np.r_[np.flatnonzero(drawn & (roles == "rack")), rest[~within(sketch.shapes[rest], boxes)]]
    found = find_footprints(sketch.shapes[marks], True, bay_width)
    known, notes = boxes.joined(found.bays), found.notes
    if len(marks) and not known.size:
        layer = sketch.layers[sketch.layer[marks[0]]].name
        notes = [f"The layer {layer!r} is named for racks, but no bay could be made out on it."]
    sets = [RackSet("ruled" if len(own) or ruled[marks].any() else "named", known, marks, notes)]
    if len(own):
        return sets
    furnishing = np.array([says(layer.name, "furnishing") for layer in sketch.layers], bool)[sketch.layer]
    pools = {
        "unnamed": (roles == UNKNOWN) | (furnishing & (roles == "storage")),
        "furniture": furnishing & (roles == "ignore"),
    }
    for source, pool in pools.items():
        marks = np.flatnonzero(drawn & pool & ~ruled)
        marks = marks[~overlapping(sketch.shapes[marks], known)]
        found = find_footprints(sketch.shapes[marks], False, bay_width)
        bays = found.bays.take(~_seated(found.bays, sketch.shapes[drawn & (pool | (roles == "ignore"))]))
        if known.size:  # beside racks, rows of pallets are goods on the floor
            bays = bays.take((bays.length > PALLET) | is_shelving(bays.depth))
        if bays.size:
            note = (
                f"No layer names {counted(bays.size, 'bay') if known.size else 'the racks'}, so rows of equal "
                "rectangles are taken for them; see --layer rack=NAME."
            )
            sets.append(RackSet(source, bays, marks[_draws(sketch.shapes[marks], bays)], [note, *found.notes]))
            known = known.joined(bays)
    return sets


def _seated(boxes: Boxes, marks: Shapes) -> Mask:
    """Return a mask of the rectangles that have seats beside them, as most of their group and their size do: desks."""
    if not boxes.size:
        return np.zeros(0, bool)
    size, tree = extents(marks), shapely.STRtree(boxes.shapes())
    seats = marks[(size > _SEAT[0]) & (size < _SEAT[1])]
    seats = shapely.centroid(seats[shapely.area(shapely.convex_hull(seats)) > 0.08])
    seats = np.delete(seats, tree.query(seats, "intersects")[0])
    desks = tree.query_nearest(seats, max_distance=_SEAT[1], all_matches=False)[1]
    seated = np.bincount(desks, minlength=boxes.size) > 0
    alike = np.unique(np.c_[boxes.length, boxes.depth].round(2), axis=0, return_inverse=True)[1].ravel()
    return np.asarray((row_mean(seated, clusters(boxes.shapes(), 0.1)) > 0.6) & (row_mean(seated, alike) > 0.5))


def rows_of(boxes: Boxes) -> Boxes:
    """Return the unbroken rows that these bays form."""
    facing = boxes.along[:, ::-1] * (-1, 1) * np.where(boxes.along @ (1, 0.31) < 0, -1, 1)[:, None]
    rows = Bays.of(boxes.centre, facing, boxes.length, boxes.depth).rows(0.3)[0]
    return Boxes(rows.centre, rows.facing[:, ::-1] * (1, -1), rows.width, rows.depth)


def _draws(marks: Any, boxes: Boxes) -> Mask:
    """Return a mask of the marks that lie wholly on the rows that these bays form."""
    rows = rows_of(boxes)
    on_racks = within(marks, rows, 0.06)
    rest = np.flatnonzero(~on_racks & (extents(marks) > 1.0))
    zone = grow(shapely.union_all(grow(rows.shapes(), 0.32)), -0.26)  # with the flues, for lines across two rows
    shapely.prepare(zone)
    on_racks[rest] = shapely.covers(zone, marks[rest])
    return on_racks


def on_floor(boxes: Boxes, site: Site, notes: list[str]) -> Boxes:
    """Return the bays whose centre is in the hall, and add a note if any are left out."""
    inside = shapely.contains_xy(site.hall, *boxes.centre.T)
    if not inside.all():
        notes.append(f"Left out {counted(int((~inside).sum()), 'bay')} outside the floor or in a closed room.")
    return boxes.take(inside)


def rack_handles(sketch: Sketch, roles: Any, boxes: Boxes, floor: Shape) -> tuple[str, ...]:
    """Return the handles of the outermost entities that draw nothing but this building's racks, or label them."""
    shapely.prepare(floor)
    racks = (roles == "rack") & shapely.intersects(floor, sketch.shapes)
    labels = np.flatnonzero((sketch.text != "") & (roles != HIDDEN))
    racks[labels[within(sketch.shapes[labels], boxes, 0.0)]] = True
    others = ~racks & (roles != HIDDEN)
    drawn = set(sketch.handle[racks])
    others &= [handle not in drawn for handle in sketch.handle] | shapely.intersects(floor, sketch.shapes)  # next door
    grouped = np.flatnonzero(others & (sketch.group >= 0) & np.isin(sketch.group, sketch.group[racks]))
    others[grouped[within(sketch.shapes[grouped], boxes)]] = False  # such as pallets, on other layers of a rack's block

    def chain(group: int) -> list[str]:
        """Return the handles of a group and of the groups around it, the outermost first."""
        return [*chain(sketch.groups[group].parent), sketch.groups[group].handle] if group >= 0 else []

    mixed = {*sketch.handle[others], *(handle for group in np.unique(sketch.group[others]) for handle in chain(group))}
    pairs = set(zip(sketch.group[racks].tolist(), sketch.handle[racks], strict=True))
    handles = {next((one for one in [*chain(group), handle] if one not in mixed), "") for group, handle in pairs}
    return tuple(sorted(handles - {""}))
