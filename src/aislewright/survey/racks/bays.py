"""Which marks of a sketch draw racks."""

from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask
from aislewright.geometry.shapes import Shape, grow
from aislewright.model.bays import Bays
from aislewright.model.site import Site
from aislewright.model.units import counted
from aislewright.survey.cells import Boxes, extents, outermost, rectangular
from aislewright.survey.racks.footprints import find_footprints, within
from aislewright.survey.roles.rules import HIDDEN, UNKNOWN
from aislewright.survey.roles.vocabulary import says
from aislewright.survey.sketch import Sketch


def find_racks(sketch: Sketch, roles: Any, bay_width: float | None, notes: list[str]) -> Boxes:
    """Return the footprint of each bay. Unnamed marks that turn out to draw racks get that role in `roles`."""
    drawn = sketch.dimension > 0
    own = np.flatnonzero(drawn & (roles == "own rack"))
    boxes, which = rectangular(sketch.shapes[own], least=0.99)
    boxes = boxes.take(outermost(boxes))
    rest = np.setdiff1d(own, own[which])
    marks = np.r_[np.flatnonzero(drawn & (roles == "rack")), rest[~within(sketch.shapes[rest], boxes)]]
    found = find_footprints(sketch.shapes[marks], True, bay_width)
    if len(marks) and not found.bays.size and not boxes.size:
        layer = sketch.layers[sketch.layer[marks[0]]].name
        notes.append(f"The layer {layer!r} is named for racks, but no bay could be made out on it.")
    furnishing = np.array([says(layer.name, "furnishing") for layer in sketch.layers], bool)[sketch.layer]
    for candidates in (roles == UNKNOWN, furnishing & np.isin(roles, ("ignore", "storage"))):
        if found.bays.size or boxes.size:
            break
        marks = np.flatnonzero(drawn & candidates)
        found = find_footprints(sketch.shapes[marks], False, bay_width)
        if found.bays.size:
            roles[marks[_draws(sketch.shapes[marks], found.bays)]] = "rack"
            notes.append(
                "No layer names the racks, so rows of equal rectangles are taken for them; see --layer rack=NAME."
            )
    notes += found.notes
    return boxes.joined(found.bays)


def _draws(marks: Any, boxes: Boxes) -> Mask:
    """Return a mask of the marks that lie wholly on the rows that these bays form."""
    facing = boxes.along[:, ::-1] * (-1, 1) * np.where(boxes.along @ (1, 0.31) < 0, -1, 1)[:, None]
    rows = Bays.of(boxes.centre, facing, boxes.length, boxes.depth).rows(0.3)[0]
    on_racks = within(marks, Boxes(rows.centre, rows.facing[:, ::-1] * (1, -1), rows.width, rows.depth), 0.06)
    rest = np.flatnonzero(~on_racks & (extents(marks) > 1.0))
    zone = grow(shapely.union_all(grow(rows.footprints(), 0.32)), -0.26)  # with the flues, for lines across two rows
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
