"""The racks of a sketch: which marks draw them, how they stand, and the sizes that they show."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask, Segments
from aislewright.geometry.shapes import NO_SEGMENTS, Shape, grow
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.errors import InputError
from aislewright.model.site import Aisles, Part, Site
from aislewright.model.sizes import Sizes
from aislewright.model.units import counted
from aislewright.survey.aisles.cross_aisles import find_cross_aisles
from aislewright.survey.cells import Boxes, commonest, extents, outermost, rectangular
from aislewright.survey.racks.attributes import bay_facts
from aislewright.survey.racks.facing import reaches, stand
from aislewright.survey.racks.footprints import find_footprints, within
from aislewright.survey.roles.rules import HIDDEN, UNKNOWN
from aislewright.survey.roles.vocabulary import says
from aislewright.survey.sketch import Sketch


class Racks(NamedTuple):
    """The drawn bays, which of them stand against a wall, the cross aisles between them, and the sizes to use."""

    bays: Bays
    against_wall: Mask
    cross_aisles: Segments
    sizes: Sizes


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


def stand_racks(
    sketch: Sketch, roles: Any, boxes: Boxes, hall: Shape, known: Aisles, chosen: Mapping[str, float], notes: list[str]
) -> Racks:
    """Return bays with fronts, levels and names, and the sizes for a new layout: `chosen`, or measured, or usual."""
    given = Sizes.overruled(sketch.sizes, chosen)
    if not boxes.size:
        sizes = _sizes({}, given, notes)
        if "levels" not in given:
            notes.append(f"The plan gives no levels, so racks have {sizes.levels}; see --levels.")
        return Racks(NO_BAYS, np.zeros(0, bool), NO_SEGMENTS, sizes)
    labels = (sketch.text != "") & (roles != HIDDEN) & (roles != "own label")
    facts = bay_facts(sketch, np.isin(roles, ("rack", "own rack")), labels, boxes)
    standing = stand(boxes, hall, facts.facing)
    measured, bays = standing.measured, standing.bays
    drawn_aisle = (
        sketch.sizes.get("aisle_width") or measured.get("aisle_width") or given.get("aisle_width", Sizes.aisle_width)
    )
    bays = bays._replace(reach=reaches(standing, drawn_aisle, known.segments[known.part == Part.PICK]))
    cross_aisles = NO_SEGMENTS
    if not len(known.part):
        cross_aisles, widths = find_cross_aisles(
            bays.take(~standing.against_wall), hall, Sizes.of(measured, {"aisle_width": drawn_aisle})
        )
        if len(widths):
            measured["cross_aisle_width"] = round(float(widths.min()), 4)
    drawn_levels = np.isfinite(facts.levels)
    if drawn_levels.any() or np.isfinite(facts.stated_levels):
        measured["levels"] = commonest(facts.levels[drawn_levels]) if drawn_levels.any() else facts.stated_levels
    sizes = _sizes(measured, given, notes)
    if not drawn_levels.all() and "levels" not in given:
        if drawn_levels.any():
            told = f"No levels are given for {counted(int((~drawn_levels).sum()), 'bay')}"
        else:
            told = "A note in the plan gives the levels" if "levels" in measured else "The plan gives no levels"
        notes.append(f"{told}, so racks have {sizes.levels}; see --levels.")
    levels = np.where(drawn_levels & ("levels" not in chosen), facts.levels, sizes.levels).astype(np.int64)
    slots = np.array([sizes.slots(width) for width in bays.width.tolist()], dtype=np.int64)
    bays = bays._replace(levels=levels, slots=slots, name=np.array(facts.names, dtype=object))
    return Racks(bays, standing.against_wall, cross_aisles, sizes)


def _sizes(measured: Mapping[str, float], given: Mapping[str, float], notes: list[str]) -> Sizes:
    """Return the sizes that are given, or else measured, or else usual, and add a note on the usual ones."""
    known = {**measured, **given}
    aisle = known.get("aisle_width", Sizes.aisle_width)
    perimeter = max(aisle, min(known.get("cross_aisle_width", aisle), measured.get("perimeter_width", np.inf)))
    sizes = Sizes.of(measured, {"perimeter_width": perimeter}, given)
    if sizes.picker_width >= min(sizes.aisle_width, sizes.cross_aisle_width):
        raise InputError(
            f"A picker {sizes.picker_width:g} m wide does not fit the aisles; lower --picker-width, or widen them."
        )
    notes += sizes.assumed([*known, "levels"])
    return sizes


def rack_handles(sketch: Sketch, roles: Any, boxes: Boxes, floor: Shape) -> tuple[str, ...]:
    """Return the handles of the outermost entities that draw nothing but this building's racks, or label them."""
    shapely.prepare(floor)
    racks = (roles == "rack") & shapely.intersects(floor, sketch.shapes)
    labels = np.flatnonzero((sketch.text != "") & (roles != HIDDEN))
    racks[labels[within(sketch.shapes[labels], boxes, 0.0)]] = True
    others = ~racks & (roles != HIDDEN)
    grouped = np.flatnonzero(others & (sketch.group >= 0) & np.isin(sketch.group, sketch.group[racks]))
    others[grouped[within(sketch.shapes[grouped], boxes)]] = False  # such as pallets, on other layers of a rack's block

    def chain(group: int) -> list[str]:
        """Return the handles of a group and of the groups around it, the outermost first."""
        return [*chain(sketch.groups[group].parent), sketch.groups[group].handle] if group >= 0 else []

    mixed = {*sketch.handle[others], *(handle for group in np.unique(sketch.group[others]) for handle in chain(group))}
    pairs = set(zip(sketch.group[racks].tolist(), sketch.handle[racks], strict=True))
    handles = {next((one for one in [*chain(group), handle] if one not in mixed), "") for group, handle in pairs}
    return tuple(sorted(handles - {""}))
