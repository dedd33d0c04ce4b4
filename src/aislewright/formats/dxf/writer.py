"""Write a design as DXF: into its source drawing if it has one, on layers of its own."""

import json
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from ezdxf import zoom
from ezdxf.document import Drawing
from ezdxf.filemanagement import new
from ezdxf.layouts import Modelspace
from ezdxf.lldxf.const import DXF2000, DXFError

from aislewright.formats.blocks import HEADER_UNITS, shows_changes
from aislewright.formats.dxf.document import RECORD_KEY, open_document
from aislewright.formats.dxf.old_racks import hide_old_racks
from aislewright.formats.dxf.symbols import (
    Sheet,
    draw_aisles,
    draw_depots,
    draw_dimensions,
    draw_racks,
    label_aisles,
    label_zones,
)
from aislewright.formats.record import record_of
from aislewright.geometry.shapes import fingerprint, same_fingerprint
from aislewright.layout.directions import arrows_of
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.units import metres_in
from aislewright.survey.roles.vocabulary import OWN_LAYERS

_COLOURS = {
    "floor": 7, "column": 7, "wall": 7, "room": 8, "keep-clear": 40, "depot": 1, "storage": 9, "region": 9, "rack": 150,
    "pick": 8, "cross": 30, "perimeter": 30, "link": 30, "label": 7, "dimension": 3, "old": 8,
    "one-way": 7,
}  # fmt: skip
_CHUNK = 250

Extra = Callable[[Modelspace, float], None]


def write_dxf(design: Design, path: Path, three_d: bool = False, *, extra: Extra | None = None) -> None:
    """Write a design in the unit and at the position of its source. With `three_d`, bays have uprights and levels.

    `extra` is called last, with the model space and the drawing's units per metre. What it draws on layers named
    `AW-CHANGE-*` is never read, and the next export drops it.
    """
    if not design.origin.drawing:
        _draw(design, None, three_d, extra).saveas(path)
        return
    try:
        _draw(design, _source(design), three_d, extra).saveas(path)
    except (DXFError, zlib.error):
        raise InputError(
            "The source drawing is too damaged to add to; run RECOVER on it in CAD, save it, and import it again."
        ) from None


def write_overlay(design: Design, path: Path, extra: Extra) -> None:
    """Write only the building and what `extra` draws, in the unit and at the position of the design's source."""
    sheet = Sheet(_blank(design), metres_in(design.origin.drawing_units))
    _add_layers(sheet.document)
    _draw_building(sheet, design)
    draw_depots(sheet, design)
    draw_dimensions(sheet, design)
    extra(sheet.space, 1 / sheet.unit)
    sheet.document.saveas(path)


def _add_layers(document: Drawing) -> None:
    for role, colour in _COLOURS.items():
        if OWN_LAYERS[role] not in document.layers:
            document.layers.add(OWN_LAYERS[role], color=colour)
    document.layers.get(OWN_LAYERS["old"]).freeze()


def _draw_building(sheet: Sheet, design: Design) -> None:
    _outline(sheet, design.floor.geometry, ["floor"] * len(design.floor))
    _outline(sheet, design.obstacles.geometry, design.obstacles["kind"])


def _draw(design: Design, source: Drawing | None, three_d: bool, extra: Extra | None) -> Drawing:
    """Return the source drawing, or a blank one, with the design and its record added."""
    document = _blank(design) if source is None else source
    sheet = Sheet(document, metres_in(design.origin.drawing_units))
    _add_layers(document)
    if source:
        hide_old_racks(source, design, sheet.unit)
        _clear(source)
    site = [*design.floor.geometry, *design.obstacles.geometry]
    if not source or not same_fingerprint(fingerprint(site), design.origin.drawn_shell):
        _draw_building(sheet, design)
    _outline(sheet, design.storage.geometry, ["storage"] * len(design.storage))
    _outline(sheet, design.regions.geometry, ["region"] * len(design.regions))
    draw_aisles(sheet, design)
    arrows = arrows_of(design)
    _outline(sheet, arrows, ["one-way"] * len(arrows))
    draw_racks(sheet, design, three_d)
    draw_depots(sheet, design)
    label_aisles(sheet, design)
    label_zones(sheet, design)
    draw_dimensions(sheet, design)
    if extra:
        extra(sheet.space, 1 / sheet.unit)
    record = json.dumps(record_of(design, with_drawing=False))
    document.rootdict.discard(RECORD_KEY)
    document.rootdict.add_xrecord(RECORD_KEY).reset(
        [(1, record[at : at + _CHUNK]) for at in range(0, len(record), _CHUNK)]
    )
    return document


def _source(design: Design) -> Drawing | None:
    """Return the drawing that the design was read from, as DXF 2000 or later; None if it cannot be opened."""
    opened = open_document(zlib.decompress(design.origin.drawing))
    if opened is None:
        return None
    document, _ = opened
    if document.dxfversion < DXF2000:  # older versions have no place for the record
        document.dxfversion = DXF2000
    return document


def _blank(design: Design) -> Drawing:
    """Return an empty drawing in the design's unit, zoomed to its floor."""
    unit = design.origin.drawing_units
    document = new("R2010", units=next((code for code, name in HEADER_UNITS.items() if name == unit), 0))
    low, high = design.floor.total_bounds.reshape(2, 2) / metres_in(unit)
    margin = 0.08 * (high - low).max()
    zoom.window(document.modelspace(), (low - margin).tolist(), (high + margin).tolist())
    document.modelspace().reset_extents((*low, 0), (*high, 0))
    return document


def _clear(document: Drawing) -> None:
    """Remove what an earlier export added."""
    earlier = set(OWN_LAYERS.values()) - {OWN_LAYERS["old"]}
    space: Any = document.modelspace()
    for one in [one for one in space if one.dxf.is_supported("layer")]:
        if one.dxf.layer.upper() in earlier or shows_changes(one.dxf.layer):
            one.destroy()
    space.purge()
    for name in [layer.dxf.name for layer in document.layers if shows_changes(layer.dxf.name)]:
        document.layers.remove(name)


def _outline(sheet: Sheet, shapes: Any, roles: Any) -> None:
    """Add each ring of each shape as a closed polyline, on the layer of the shape's role."""
    for shape, role in zip(shapes, roles, strict=True):
        for ring in shapely.get_rings(shapely.get_parts(shape)):
            corners = sheet.scaled(np.asarray(ring.coords)[:-1])
            sheet.space.add_lwpolyline(corners, close=True, dxfattribs={"layer": OWN_LAYERS[role]})
