"""Restate the contents of a DWG file as a DXF document: its layers, blocks, lines and texts."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import chain, repeat
from typing import Any

import shapely
from ezdxf.document import Drawing
from ezdxf.entities import factory
from ezdxf.filemanagement import new
from ezdxf.lldxf.const import BLK_XREF, DXFError

from aislewright.formats.blocks import HEADER_UNITS
from aislewright.formats.dwg.contents import MODEL_SPACE, Contents, Entity
from aislewright.formats.dxf.encoding import decoded
from aislewright.formats.dxf.entities import ANNOTATIONS, TRUE_NAME

_PLACEMENT = ("insert", "xscale", "yscale", "zscale", "rotation", "extrusion")
_LETTERING = ("text", "insert", "align_point", "height", "rotation", "width", "halign", "valign", "extrusion")
_ATTRIBUTES = {
    "ARC": ("center", "radius", "start_angle", "end_angle", "extrusion"),
    "ATTDEF": ("tag", *_LETTERING),
    "ATTRIB": ("tag", *_LETTERING),
    "CIRCLE": ("center", "radius", "extrusion"),
    "INSERT": (*_PLACEMENT, "column_count", "row_count", "column_spacing", "row_spacing"),
    "LINE": ("start", "end"),
    "MTEXT": ("insert", "char_height", "attachment_point", "text_direction", "extrusion"),
    "POINT": ("location",),
    "TEXT": _LETTERING,
}


def restated(contents: Contents) -> tuple[Drawing, Mapping[str, Counter[str]]]:
    """Return (the document; for each of its blocks, by name, how many entities of each type had to be left out)."""
    return _Restating(contents).result()


class _Restating:
    """Fills a new document with the model space, and with each block as it is first referred to."""

    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self.document = new("R2010", units=contents.units if contents.units in HEADER_UNITS else 0)
        self.document.appids.add(TRUE_NAME)
        self.layers = {layer["handle"]: self._layer(name, layer) for name, layer in contents.layers.items()}
        self.names: dict[int, str] = {}
        self.waiting: list[tuple[int, Any]] = [(MODEL_SPACE, self.document.modelspace())]

    def result(self) -> tuple[Drawing, Mapping[str, Counter[str]]]:
        """Return what `restated` does."""
        left_out: defaultdict[str, Counter[str]] = defaultdict(Counter)
        while self.waiting:
            owner, layout = self.waiting.pop()
            for entity in self.contents.entities.get(owner, ()):
                if entity.kind in ANNOTATIONS or entity.values.get("invisible"):
                    continue
                try:
                    self._add(entity, layout)
                except (DXFError, LookupError, TypeError, ValueError):
                    left_out[layout.block_record.dxf.name][entity.kind] += 1
        return self.document, left_out

    def _layer(self, name: str, values: Mapping[str, Any]) -> str:
        """Add a layer, and return its name in the document."""
        name, layers = _lawful(name), self.document.layers
        layer = layers.get(name) if name in layers else layers.add(name)
        colour = abs(values.get("color_index") or 7)
        layer.dxf.color = (colour if colour < 256 else 7) * (-1 if values["off"] else 1)
        if values["frozen"]:
            layer.freeze()
        return name

    def _add(self, entity: Entity, layout: Any) -> None:
        """Add the DXF entities that draw a DWG entity."""
        parts = self._parts(entity)
        if entity.kind.endswith("INSERT"):
            parts[0].dxf.name = self._block(entity)
        for part in parts:
            layout.add_entity(part)
        if entity.kind.endswith("INSERT"):
            for attribute in self.contents.entities.get(entity.handle, ()):
                look = self._parts(attribute)[0].dxfattribs()
                parts[0].add_attrib(look["tag"], look.get("text", ""), look["insert"], look)

    def _parts(self, entity: Entity) -> list[Any]:
        """Return the DXF entities of a DWG entity, on its layer and in its colour."""
        if not entity.values:
            raise ValueError(entity.kind)
        parts, colour = (
            _entities(entity.kind.replace("MINSERT", "INSERT"), entity.values),
            entity.values.get("color_index"),
        )
        for part in parts:
            part.dxf.layer = self.layers.get(entity.values.get("layer_handle"), "0")
            if colour in range(256):
                part.dxf.color = colour
        return parts

    def _block(self, reference: Entity) -> str:
        """Return the name in the document of a reference's block, which is defined if it is new."""
        handle, blocks = self.contents.referred.get(reference.handle), self.document.blocks
        if handle is None:
            return _lawful(reference.values["name"])
        if handle not in self.names:
            values = self.contents.blocks[handle]
            name, base = _lawful(values["name"]), values["base_point"]
            anonymous = values["name"].startswith("*") or name in blocks
            block = blocks.new_anonymous_block("U", base) if anonymous else blocks.new(name, base)
            if original := self.contents.originals.get(handle):
                block.block_record.set_xdata(TRUE_NAME, [(1000, _lawful(self.contents.blocks[original]["name"]))])
            if "xref" in values["losses"] and block.block is not None:
                block.block.dxf.flags |= BLK_XREF
            self.names[handle] = block.name
            self.waiting.append((handle, block))
        return self.names[handle]


def _lawful(name: str) -> str:
    """Return a name without the signs that DXF forbids in one. The bar of an xref becomes what binding makes of it."""
    return re.sub(r'[<>/\\":;?*=`,\x00-\x1f]', "_", decoded(name).replace("|", "$0$")) or "_"


def _entities(kind: str, values: Mapping[str, Any]) -> list[Any]:
    """Return the DXF entities that draw a DWG entity. Filled areas become their outlines."""
    plane = {"extrusion": values.get("extrusion") or (0, 0, 1)}
    if kind in _ATTRIBUTES:
        known = {name: values[name] for name in _ATTRIBUTES[kind] if values.get(name) is not None}
        known |= {name: " ".join(known[name].split()) for name in ("text", "tag") if name in known}
        entity: Any = factory.new(kind, known | ({"flags": values["attribute_flags"]} if "tag" in known else {}))
        if kind == "MTEXT":
            entity.text = re.sub(r"[\\{}]", r"\\\g<0>", decoded(values["text"])).replace("\n", r"\P")
        return [entity]
    if kind == "ELLIPSE":
        shape = {"ratio": values["axis_ratio"], "start_param": values["start_angle"], "end_param": values["end_angle"]}
        return [factory.new(kind, {"center": values["center"], "major_axis": values["major_axis"], **shape, **plane})]
    if kind == "HATCH":
        return [_polyline(boundary["points"], (), True, plane) for boundary in values["paths"] if boundary["points"]]
    if kind == "POLYLINE_PFACE":
        return [_hull(values["vertices"], {})]
    points = values["points"]
    if kind in ("SOLID", "TRACE", "3DFACE"):  # their corners may come in either order
        return [_hull(points, {} if kind == "3DFACE" else plane)]
    look = {**plane, "const_width": _width(values)} if kind in ("LWPOLYLINE", "POLYLINE_2D") else {}
    return [_polyline(points, values.get("bulges") or (), bool(values.get("closed")), look)]


def _width(values: Mapping[str, Any]) -> float:
    """Return the width of a polyline if it has the same one throughout, and otherwise 0."""
    widths = {width for pair in (values.get("widths") or ())[:-1] for width in pair}
    return float(values.get("const_width") or (widths.pop() if len(widths) == 1 else 0.0))


def _hull(points: Any, plane: dict[str, Any]) -> Any:
    """Return a DXF polyline around the convex hull of the points."""
    return _polyline(shapely.get_coordinates(shapely.multipoints(points).convex_hull), (), False, plane)


def _polyline(points: Any, bulges: Any, closed: bool, plane: dict[str, Any]) -> Any:
    polyline: Any = factory.new("LWPOLYLINE", plane)
    polyline.set_points(
        [(point[0], point[1], bulge) for point, bulge in zip(points, chain(bulges, repeat(0.0)), strict=False)], "xyb"
    )
    polyline.closed = closed
    return polyline
