"""The blocks, labels and dimensions with which a design is drawn."""

from typing import Any

import numpy as np
import shapely
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.lldxf.const import BYBLOCK
from ezdxf.render import forms

from aislewright.formats.dxf.document import RECORD_KEY
from aislewright.formats.dxf.encoding import literal
from aislewright.geometry.shapes import bearing, direction, left_of, main_angle, outline
from aislewright.model.design import Design, bays_of
from aislewright.survey.roles.vocabulary import BAY_BLOCK, OWN_LAYERS

_DEPOT_BLOCK, _DIMENSION_STYLE, _TEXT_STYLE = "AW-DEPOT", "AW-DIMENSIONS", "AW-TEXT"
_DEPOT_RADIUS, _LETTERS, _STEEL = 0.6, 0.6, 0.08
_CENTRED = TextEntityAlignment.MIDDLE_CENTER
_INVISIBLE = 1
_TYPE_COLOURS = (112, 202, 32, 72, 232)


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

    def insert(self, block: str, at: Any, angle: float, role: str, values: dict[str, Any], height: float) -> Any:
        """Add and return a block reference with attributes. Only its name shows, if the `height` is above zero."""
        layer, point = OWN_LAYERS[role], self.scaled(at)
        reference = self.space.add_blockref(block, point, {"layer": layer, "rotation": angle})
        for tag, value in values.items():
            flags = 0 if tag == "NAME" and height else _INVISIBLE
            look = self.lettering(height or _LETTERS, angle, layer=layer, flags=flags)
            reference.add_attrib(tag, literal(value), dxfattribs=look).set_placement(point, align=_CENTRED)
        return reference

    def dimension(self, start: Any, end: Any, distance: float, layer: str) -> None:
        """Add the length between two points, so far to their left; or with no distance on their line, and upright."""
        if 90.1 < bearing(end - start) <= 270.1 and not distance:
            start, end = end, start
        look = {"dimstyle": _DIMENSION_STYLE, "dxfattribs": {"layer": layer}}
        self.space.add_aligned_dim(*self.scaled([start, end]), self.scaled(distance), **look).render()

    def label(
        self, text: str, at: Any, angle: float = 0.0, height: float = _LETTERS, layer: str = OWN_LAYERS["label"]
    ) -> None:
        """Add a text, centred on a point."""
        look = self.lettering(height, angle, layer=layer)
        self.space.add_text(literal(text), dxfattribs=look).set_placement(self.scaled(at), align=_CENTRED)


def draw_aisles(sheet: Sheet, design: Design) -> None:
    """Add the centre line of each aisle, with its width and whether it is one-way as extended data."""
    if RECORD_KEY not in sheet.document.appids:
        sheet.document.appids.add(RECORD_KEY)
    aisles = design.aisles
    for line, part, width, one_way in zip(
        aisles.geometry, aisles["part"], aisles["width"], aisles["one_way"], strict=True
    ):
        drawn = sheet.space.add_line(*sheet.scaled(line.coords), dxfattribs={"layer": OWN_LAYERS[part]})
        drawn.set_xdata(RECORD_KEY, [(1000, f"width={float(width)!r}"), (1000, f"one_way={bool(one_way)}")])


def draw_racks(sheet: Sheet, design: Design, three_d: bool) -> None:
    """Add a block reference for each bay, with its name, type and levels. A block is picked from its +y side."""
    bays, blocks = bays_of(design), set()
    for bay, height in enumerate(design.racks["height"]):
        width, depth, levels, first = bays.width[bay], bays.depth[bay], bays.levels[bay], bays.first_level[bay]
        size = f"{round(width * 1000, 2):g}x{round(depth * 1000, 2):g}"
        block = f"{BAY_BLOCK}-{size}{f'-FROM{first}' if first > 1 else ''}-{levels}L"
        if three_d:
            block += f"{height * 1000:.0f}"
        if block not in blocks:
            blocks.add(block)
            _define_bay(sheet, sheet.block(block), width, depth, range(first, levels + 1), height if three_d else None)
        name, kind = bays.name[bay], bays.rack_type[bay]
        values = {"NAME": name, "LEVELS": levels, "TYPE": design.rack_types[kind].name, "FIRST_LEVEL": first}
        angle, letters = float(bearing(bays.facing[bay]) - 90) % 360, min(0.3 * depth, 0.9 * width / max(len(name), 8))
        reference = sheet.insert(block, bays.centre[bay], angle, "rack", values, letters)
        if kind:
            reference.dxf.color = _TYPE_COLOURS[(kind - 1) % len(_TYPE_COLOURS)]


def _define_bay(sheet: Sheet, block: Any, width: float, depth: float, levels: range, height: float | None) -> None:
    """Draw a bay into a block: its outline, a cross if it is a tunnel and, given a `height`, its uprights and beams."""
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    outer = corners * (width / 2, depth / 2)
    block.add_lwpolyline(sheet.scaled(outer), close=True, dxfattribs={"color": BYBLOCK})
    if levels.start > 1:
        for diagonal in (outer[::2], outer[1::2]):
            block.add_line(*sheet.scaled(diagonal), dxfattribs={"color": BYBLOCK})
    for tag in ("NAME", "LEVELS", "TYPE", "FIRST_LEVEL"):
        look = sheet.lettering(0.25 * depth, flags=0 if tag == "NAME" else _INVISIBLE)
        block.add_attdef(tag, dxfattribs=look).set_placement((0, 0), align=_CENTRED)
    if height is None:
        return
    inner = np.array([width - _STEEL, depth - _STEEL]) / 2
    uprights = [((*corner * inner, height / 2), (_STEEL, _STEEL, height)) for corner in corners]
    beams = [
        ((0, side * inner[1], (level - 1) * height / levels[-1]), (width - 2 * _STEEL, _STEEL, 1.5 * _STEEL))
        for level in levels
        if level > 1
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


def label_zones(sheet: Sheet, design: Design) -> None:
    """Write the name of its rack type along the upper edge of each zone, if there are several types."""
    zones = design.zones
    if len(design.rack_types) < 2:
        return
    for shape, name in zip(zones.geometry, zones["type"], strict=True):
        inside = shape.point_on_surface()
        above = shape & shapely.LineString([inside, (inside.x, shape.bounds[3])])
        sheet.label(name, (inside.x, above.bounds[3] + _LETTERS))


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
    bays = bays_of(design)
    for region in design.regions.geometry:
        inside = np.flatnonzero(shapely.contains_xy(region, *bays.centre.T))
        for bay in inside[np.argsort(shapely.distance(region.centroid, shapely.points(bays.centre[inside])))[:1]]:
            face = (
                bays.centre[bay] + bays.facing[bay] * bays.depth[bay] / 2 + left_of(bays.facing[bay]) * bays.width[bay]
            )
            spans.append((face, face + 2 * bays.reach[bay] * bays.facing[bay], 0.0))
    for start, end, distance in spans:
        sheet.dimension(start, end, distance, OWN_LAYERS["dimension"])
