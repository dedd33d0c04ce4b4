"""The change drawing in a DXF: what stays, goes, is altered and is new, each on a layer of its own."""

from typing import Any

import numpy as np
import shapely
from ezdxf.layouts import Modelspace

from aislewright.formats.dxf.symbols import Sheet
from aislewright.geometry.shapes import bearing
from aislewright.layout.difference import Difference
from aislewright.layout.setting_out import dimensions
from aislewright.model.site import Layout

_LETTERS = 0.25
_COLOURS = {"STAYS": 8, "REMOVE": 1, "ALTER": 30, "NEW": 3, "DIMENSIONS": 6}


def draw_changes(old: Layout, new: Layout, difference: Difference, space: Modelspace, per_metre: float) -> None:
    """Add the outline of each bay, named if it is touched and crossed out if it goes, and the dimensions."""
    sheet = Sheet(space.doc, 1 / per_metre)
    layers = {role: f"AW-CHANGE-{role}" for role in _COLOURS}
    for role, name in layers.items():
        sheet.document.layers.add(name, color=_COLOURS[role])
    groups = {
        "STAYS": old.bays.take(difference.kept[:, 0]),
        "REMOVE": old.bays.take(difference.removed),
        "ALTER": old.bays.take(difference.altered[:, 0]),
        "NEW": new.bays.take(difference.added),
    }
    for role, bays in groups.items():
        look: dict[str, Any] = {"layer": layers[role]}
        outlines = shapely.get_coordinates(bays.footprints()).reshape(-1, 5, 2)[:, :4]
        for corners, name, angle in zip(outlines, bays.name, bearing(bays.facing) + 90, strict=True):
            if role != "STAYS":
                sheet.label(name, corners.mean(axis=0), angle, _LETTERS, layers[role])
            space.add_lwpolyline(sheet.scaled(corners), close=True, dxfattribs=look)
            if role == "REMOVE":
                for diagonal in ([0, 2], [1, 3]):
                    space.add_lwpolyline(sheet.scaled(corners[diagonal]), dxfattribs=look)
    for reference, start, end in dimensions(old, new, difference):
        sheet.dimension(start, end, 0.0, layers["DIMENSIONS"])
        if not np.allclose(reference, start, rtol=0, atol=0.01):
            space.add_lwpolyline(sheet.scaled([reference, start]), dxfattribs={"layer": layers["DIMENSIONS"]})
