"""The blocks, labels and dimensions with which a design is drawn."""

import re
from typing import Any

import numpy as np
import shapely
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.render import forms

from aislewright.geometry.shapes import bearing, direction, left_of, main_angle, outline
from aislewright.model.design import Design, bays_of
from aislewright.survey.roles.vocabulary import BAY_BLOCK, OWN_LAYERS

_DEPOT_BLOCK, _DIMENSION_STYLE, _TEXT_STYLE = "AW-DEPOT", "AW-DIMENSIONS", "AW-TEXT"
_DEPOT_RADIUS, _LETTERS, _STEEL = 0.6, 0.6, 0.08
_CENTRED = TextEntityAlignment.MIDDLE_CENTER
_INVISIBLE = 1


class Sheet:
    """A drawing's model space, with lengths given in metres."""

    def __init__(self, document: Drawing, unit: float) -> None:
        self.document, self.unit = document, unit
        self.space: Any = document.modelspace()
        if _TEXT_STYLE not in document.styles:
            document.styles.add(_TEXT_STYLE, font="arial.ttf")

    def scaled(self, metres: Any) -> Any:
        """Return lengths or points in the drawing's unit, as plain numbers or lists."""
        return (np.asarray(metres, dtype=float) / self.unit).tolist()

    def block(self, name: str) -> Any:
        """Return the block of this name, newly made or emptied."""
        block = self.document.blocks.get(name) if name in self.document.blocks else self.document.blocks.new(name)
        block.delete_all_entities()
        return block

    def lettering(self, height: float, angle: float = 0.0, **more: Any) -> dict[str, Any]:
        """Return the DXF attributes of a text `height` metres high that runs at `angle` degrees, never upside down."""
        return {"height": height / self.unit, "rotation": (angle + 89.9) % 180 - 89.9, "style": _TEXT_STYLE, **more}

    def insert(self, block: str, at: Any, angle: float, role: str, values: dict[str, Any], height: float) -> None:
        """Add a block reference with attributes. Only its name shows, and only if the `height` is above zero."""
        layer, point = OWN_LAYERS[role], self.scaled(at)
        reference = self.space.add_blockref(block, point, {"layer": layer, "rotation": angle})
        for tag, value in values.items():
            flags = 0 if tag == "NAME" and height else _INVISIBLE
            look = self.lettering(height or _LETTERS, angle, layer=layer, flags=flags)
            reference.add_attrib(tag, _one_line(value), dxfattribs=look).set_placement(point, align=_CENTRED)

    def label(self, text: str, at: Any, angle: float = 0.0) -> None:
        """Add a text on the layer of labels."""
        look = self.lettering(_LETTERS, angle, layer=OWN_LAYERS["label"])
        self.space.add_text(_one_line(text), dxfattribs=look).set_placement(self.scaled(at), align=_CENTRED)


def _one_line(value: Any) -> str:
    """Return a value as text that DXF can hold: no control characters, and at most 255 characters."""
    return re.sub(r"[\x00-\x1f\x7f]", " ", str(value))[:255]


def draw_racks(sheet: Sheet, design: Design, three_d: bool) -> None:
    """Add a block reference for each bay, with its name and levels. A block is picked from its +y side."""
    bays, blocks = bays_of(design.racks), set()
    columns = bays.centre, bays.facing, bays.width, bays.depth, bays.levels, bays.name, design.racks["height"]
    for centre, facing, width, depth, levels, name, height in zip(*columns, strict=True):
        size = f"{round(width * 1000, 2):g}x{round(depth * 1000, 2):g}"
        block = f"{BAY_BLOCK}-{size}-{levels}L"
        if three_d:
            block += f"{height * 1000:.0f}"
        letters = min(0.3 * depth, 0.9 * width / max(len(name), 8))
        if block not in blocks:
            blocks.add(block)
            _define_bay(sheet, sheet.block(block), width, depth, (levels, height) if three_d else None)
        sheet.insert(
            block, centre, float(bearing(facing) - 90) % 360, "rack", {"NAME": name, "LEVELS": levels}, letters
        )


def _define_bay(sheet: Sheet, block: Any, width: float, depth: float, upwards: tuple[int, float] | None) -> None:
    """Draw a bay into a block: its outline and, if `upwards` gives (levels, height), its uprights and beams."""
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    block.add_lwpolyline(sheet.scaled(corners * (width / 2, depth / 2)), close=True)
    for tag, flags in (("NAME", 0), ("LEVELS", _INVISIBLE)):
        block.add_attdef(tag, dxfattribs=sheet.lettering(0.25 * depth, flags=flags)).set_placement(
            (0, 0), align=_CENTRED
        )
    if upwards is None:
        return
    levels, height = upwards
    inner = np.array([width - _STEEL, depth - _STEEL]) / 2
    uprights = [((*corner * inner, height / 2), (_STEEL, _STEEL, height)) for corner in corners]
    beams = [
        ((0, side * inner[1], level * height / levels), (width - 2 * _STEEL, _STEEL, 1.5 * _STEEL))
        for level in range(1, levels)
        for side in (-1, 1)
    ]
    for centre, size in uprights + beams:
        forms.cube().scale(*sheet.scaled(size)).translate(*sheet.scaled(centre)).render_polyface(block)


def draw_depots(sheet: Sheet, design: Design) -> None:
    """Add a block reference for each depot, with its name and its share of the tours."""
    block = sheet.block(_DEPOT_BLOCK)
    block.add_point((0, 0))
    block.add_circle((0, 0), sheet.scaled(_DEPOT_RADIUS))
    for tag in ("NAME", "SHARE"):
        block.add_attdef(tag, dxfattribs=sheet.lettering(_LETTERS, flags=_INVISIBLE))
    for point, name, share in zip(design.depots.geometry, design.depots["name"], design.depots["share"], strict=True):
        sheet.insert(_DEPOT_BLOCK, point.coords[0], 0.0, "depot", {"NAME": name, "SHARE": repr(float(share))}, 0.0)
        sheet.label(name, (point.x, point.y - _DEPOT_RADIUS - _LETTERS))


def label_aisles(sheet: Sheet, design: Design) -> None:
    """Write its name beside each pick aisle."""
    picked = design.aisles[design.aisles["kind"] == "pick"]
    for line, name in zip(picked.geometry, picked["name"], strict=True):
        start, end = np.asarray(line.coords)
        along = (end - start) / line.length
        sheet.label(name, (start + end) / 2 + left_of(along) * _LETTERS, float(bearing(along)))


def _define_dimensions(sheet: Sheet) -> None:
    document, size = sheet.document, sheet.scaled(_LETTERS)
    look = {"dimtxt": size, "dimtsz": size / 3, "dimexe": size / 3, "dimexo": size / 3, "dimgap": size / 4}
    look |= {"dimscale": 1.0, "dimlfac": 1.0, "dimdec": 0 if sheet.unit < 0.005 else 2}
    if _DIMENSION_STYLE not in document.dimstyles:
        text = {"dimtad": 1, "dimzin": 8, "dimdsep": ord("."), "dimtxsty": _TEXT_STYLE}
        document.dimstyles.add(_DIMENSION_STYLE, dxfattribs=look | text)
    if not any(block.query("DIMENSION") for block in document.blocks):  # LibreCAD draws them all as the header says
        for name, value in look.items():
            document.header[f"${name.upper()}"] = value


def draw_dimensions(sheet: Sheet, design: Design) -> None:
    """Dimension the floor, and one aisle of each region."""
    _define_dimensions(sheet)
    edges = outline(design.floor.geometry.to_numpy())
    axis = direction(main_angle(edges))
    axes = np.array([axis, left_of(axis)])
    local = (edges[:, :2] - edges[0, :2]) @ axes.T
    (left, bottom), (right, top) = local.min(axis=0), local.max(axis=0)
    low_left, low_right, top_left = np.array([(left, bottom), (right, bottom), (left, top)]) @ axes + edges[0, :2]
    spans = [(low_left, low_right, -5 * _LETTERS), (low_left, top_left, 4 * _LETTERS)]
    bays = bays_of(design.racks)
    for region in design.regions.geometry:
        inside = np.flatnonzero(shapely.contains_xy(region, *bays.centre.T))
        for bay in inside[np.argsort(shapely.distance(region.centroid, shapely.points(bays.centre[inside])))[:1]]:
            face = (
                bays.centre[bay] + bays.facing[bay] * bays.depth[bay] / 2 + left_of(bays.facing[bay]) * bays.width[bay]
            )
            spans.append((face, face + 2 * bays.reach[bay] * bays.facing[bay], 0.0))
    for start, end, distance in spans:
        if bearing(end - start) > 90.1 and bearing(end - start) <= 270.1 and not distance:
            start, end = end, start
        points = sheet.scaled([start, end])
        layer = {"layer": OWN_LAYERS["dimension"]}
        sheet.space.add_aligned_dim(
            *points, sheet.scaled(distance), dimstyle=_DIMENSION_STYLE, dxfattribs=layer
        ).render()
