"""Read a DWG drawing through ezdwg. Its entities are restated as DXF entities, so one code draws both."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import ezdwg
import shapely
from ezdxf.entities import factory
from ezdxf.lldxf.const import DXFError

from aislewright.formats.blocks import HEADER_UNITS, Block, Expansion, Stroke, shows_changes
from aislewright.formats.dxf.entities import ANNOTATIONS, block_of
from aislewright.model.errors import InputError
from aislewright.model.site import Origin
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey, survey

_MODEL_SPACE, _PAPER_SPACE = 2, 1
_STRUCTURE = ("ATTRIB", "BLOCK", "ENDBLK", "VERTEX", "OLEFRAME", "LONG_TRANSACTION")
_PLACEMENT = ("insert", "xscale", "yscale", "zscale", "rotation", "extrusion")
_ATTRIBUTES = {
    "ARC": ("center", "radius", "start_angle", "end_angle", "extrusion"),
    "CIRCLE": ("center", "radius", "extrusion"),
    "INSERT": (*_PLACEMENT, "column_count", "row_count", "column_spacing", "row_spacing"),
    "LINE": ("start", "end"),
    "POINT": ("location",),
}


def read_dwg(path: Path, choices: Choices) -> Survey:
    """Survey everything in the model space, with blocks expanded."""
    with path.open("rb") as stream:
        if b"SECTION" in stream.read(64):
            raise InputError("This is a DXF file with the wrong extension; rename it to end in .dxf.")
    try:
        document = ezdwg.read(str(path))
        layers, unit = document.layers(), HEADER_UNITS.get(document.insunits or 0)
        entities = [(entity, document.entity_placement(entity.handle)) for entity in document.entities().query()]
        blocks = {block["name"]: block for block in ezdwg.raw.decode_write_blocks(str(path))}
    except BaseException as error:  # a panic in ezdwg's compiled core is no Exception
        if isinstance(error, KeyboardInterrupt | MemoryError):
            raise
        raise InputError(
            "This DWG file is damaged, or of a version that cannot be read; save it from CAD as DXF."
        ) from None
    finally:
        ezdwg.clear_decode_caches()
    names = {layer["handle"]: name for name, layer in layers.items()}
    model = [block["handle"] for name, block in blocks.items() if name.casefold() == "*model_space"]
    owned, attributes = defaultdict(list), defaultdict(dict)  # type: ignore[var-annotated]
    for entity, placement in entities:
        mode, owner = placement or (_MODEL_SPACE, None)
        if entity.dxftype == "ATTRIB":
            attributes[entity.dxf.get("owner_handle")][str(entity.dxf.get("tag")).lower()] = entity.dxf.get("text", "")
        if mode != _PAPER_SPACE and not entity.dxftype.startswith(_STRUCTURE) and entity.dxftype not in ANNOTATIONS:
            owned[None if mode == _MODEL_SPACE or owner in model else owner].append(entity)

    def load(name: str) -> Block | None:
        if name not in blocks or not owned[blocks[name]["handle"]]:
            return None
        return _block(owned[blocks[name]["handle"]], names, attributes, blocks)

    frozen, off = ({name.casefold() for name, layer in layers.items() if layer[state]} for state in ("frozen", "off"))
    expansion = Expansion(load, frozen, off)
    sketch = expansion.sketch(_block(owned[None], names, attributes, blocks))
    return survey(replace(sketch, unit=unit, origin=Origin(assumptions=expansion.notes())), choices)


def _block(entities: list[Any], layers: dict[int, str], attributes: dict[int, Any], blocks: dict[str, Any]) -> Block:
    """Return the strokes and inserts that DWG entities draw, with a count of those that cannot be read."""
    block = Block()
    for entity in entities:
        values, layer = entity.dxf, layers.get(entity.dxf.get("layer_handle"), "0")
        if values.get("invisible") or shows_changes(layer):
            continue
        try:
            part = (
                _label(values) if entity.dxftype in ("TEXT", "MTEXT") else block_of(_restated(entity.dxftype, values))
            )
            for insert in part.inserts:
                name, matrix = values["name"], insert.matrix.copy()
                matrix[3, :3] -= blocks.get(name, {}).get("base_point", (0, 0, 0)) @ matrix[:3, :3]
                own = attributes[entity.handle]
                block.inserts.append(insert._replace(block=name, layer=layer, matrix=matrix, attributes=own))
        except (DXFError, LookupError, TypeError, ValueError):
            block.unreadable[entity.dxftype] += 1
        else:
            block.strokes += [stroke._replace(layer=layer, width=_width(values)) for stroke in part.strokes]
            block.unreadable += part.unreadable
    return block


def _label(values: dict[str, Any]) -> Block:
    """Return a block with a text entity's label, or an empty one if the text is blank."""
    text = " ".join(values["text"].split())
    return Block([Stroke([values["insert"]], "", "", text)] if text else [])


def _width(values: dict[str, Any]) -> float:
    """Return the width of a polyline if it has the same one throughout, and otherwise 0."""
    widths = {width for pair in (values.get("widths") or ())[:-1] for width in pair}
    return float(values.get("const_width") or (widths.pop() if len(widths) == 1 else 0.0))


def _restated(kind: str, values: dict[str, Any]) -> list[Any]:
    """Return the DXF entities that draw a DWG entity."""
    kind, plane = kind.replace("MINSERT", "INSERT"), {"extrusion": values.get("extrusion") or (0, 0, 1)}
    if kind in _ATTRIBUTES:
        known = {name: values[name] for name in _ATTRIBUTES[kind] if values.get(name) is not None}
        return [factory.new(kind, known | ({"name": "block"} if kind == "INSERT" else {}))]
    if kind == "ELLIPSE":
        shape = {"ratio": values["axis_ratio"], "start_param": values["start_angle"], "end_param": values["end_angle"]}
        return [factory.new(kind, {"center": values["center"], "major_axis": values["major_axis"], **shape, **plane})]
    if kind == "HATCH":
        return [_polyline(boundary["points"], (), True, plane) for boundary in values["paths"]]
    if kind == "POLYLINE_PFACE":
        return [_hull(values["vertices"], {})]
    points = values["points"]
    if kind in ("SOLID", "TRACE", "3DFACE"):  # their corners may come in either order
        return [_hull(points, {} if kind == "3DFACE" else plane)]
    flat = kind in ("LWPOLYLINE", "POLYLINE_2D")
    return [_polyline(points, values.get("bulges") or (), bool(values.get("closed")), plane if flat else {})]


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
