"""DXF entities as strokes and inserts."""

import math
import re
import struct
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import shapely
from ezdxf import path
from ezdxf.acis import api as acis
from ezdxf.entities import DXFTagStorage
from ezdxf.lldxf.const import DXFError
from ezdxf.math import Vec3
from ezdxf.render import MeshBuilder
from ezdxf.tools.text import fast_plain_mtext

from aislewright.formats.blocks import Block, Insert, Stroke, shows_changes
from aislewright.formats.dxf.attributes import add_attribute
from aislewright.formats.dxf.clips import clip_of
from aislewright.formats.dxf.document import RECORD_KEY
from aislewright.formats.dxf.encoding import decoded
from aislewright.geometry.shapes import bearing
from aislewright.survey.roles.vocabulary import BAY_BLOCK

ANNOTATIONS = frozenset({
    "ACAD_TABLE", "ARC_DIMENSION", "DIMENSION", "IMAGE", "LARGE_RADIAL_DIMENSION", "LEADER", "LIGHT",
    "MULTILEADER", "MLEADER", "OLE2FRAME", "RAY", "SEQEND", "TOLERANCE", "VIEWPORT", "WIPEOUT", "XLINE",
})  # fmt: skip
TRUE_NAME, _COPY_OF = "AcDbDynamicBlockTrueName", "AcDbBlockRepBTag"
_CURVES = frozenset({"ARC", "CIRCLE", "ELLIPSE", "HELIX", "LWPOLYLINE", "POLYLINE", "SOLID", "SPLINE", "TRACE"})
_FAULTS = (
    DXFError, acis.AcisException, struct.error, ArithmeticError, AttributeError, LookupError, TypeError, ValueError,
)  # fmt: skip
_SAG = 1e-3  # how far a chord may stray from its curve, as a share of the curve's size


@np.errstate(invalid="ignore", over="ignore")  # impossible coordinates are counted when blocks are expanded
def block_of(entities: Iterable[Any]) -> Block:
    """Return the strokes and inserts that the entities of a block, or of the model space, draw."""
    block = Block()
    for entity in entities:
        kind = entity.dxftype()
        if kind in ANNOTATIONS:
            continue
        try:
            look = entity.graphic_properties() if isinstance(entity, DXFTagStorage) else entity.dxf
            layer = decoded(look.get("layer", "0"))
            if not look.get("invisible", 0) and not shows_changes(layer):
                _add(block, entity, kind, layer)
        except _FAULTS:
            block.unreadable[kind] += 1
    return block


def true_name(record: Any) -> str:
    """Return the name that CAD shows for a block. A changed dynamic block is stored as an anonymous copy."""
    if record.dxf.name.startswith("*") and record.has_xdata(_COPY_OF):
        original = record.doc.entitydb.get(record.get_xdata(_COPY_OF).get_first_value(1005, ""))
        if original is not None and original.dxftype() == "BLOCK_RECORD":
            record = original
    if record.dxf.name.startswith("*") and record.has_xdata(TRUE_NAME):
        return decoded(record.get_xdata(TRUE_NAME).get_first_value(1000, record.dxf.name))
    return decoded(record.dxf.name)


def _add(block: Block, entity: Any, kind: str, layer: str) -> None:
    handle = entity.dxf.handle
    if kind == "INSERT":
        attributes: dict[str, str] = {}
        for attribute in entity.attribs:
            add_attribute(attributes, attribute)
        name, matrix = decoded(entity.dxf.name), np.array(list(entity.matrix44())).reshape(4, 4)
        if name.startswith(BAY_BLOCK):  # such a block is picked from its +y side, however a drafter has turned it
            attributes["facing"] = str(bearing(matrix[1, :2]))
            if levels := re.search(r"-(\d+)L\d*$", name):  # for CAD programs that drop attributes when they save
                attributes.setdefault("levels", levels[1])
            if first := re.search(r"-FROM(\d+)-", name):
                attributes.setdefault("first_level", first[1])
        block.inserts.append(Insert(name, layer, handle, matrix, attributes, *_array(entity), *clip_of(entity)))
    elif kind == "ATTDEF":
        if entity.is_const:
            add_attribute(block.constants, entity)
    elif kind in ("TEXT", "MTEXT"):
        point = entity.dxf.insert if kind == "MTEXT" else entity.ocs().to_wcs(entity.get_placement()[1])
        words = fast_plain_mtext(decoded(entity.text)) if kind == "MTEXT" else decoded(entity.plain_text())
        if text := " ".join(str(words).split()):
            block.strokes.append(Stroke([point.xyz], layer, handle, text))
    else:
        width, values = _width(entity, kind), _own_values(entity)
        block.strokes += [Stroke(chain, layer, handle, "", width, values) for chain in _chains(entity, kind) if chain]


def _own_values(entity: Any) -> dict[str, str] | None:
    """Return the values that Aislewright attached to an entity, such as an aisle's width."""
    if entity.xdata is None or not entity.has_xdata(RECORD_KEY):
        return None
    return dict(str(tag.value).partition("=")[::2] for tag in entity.get_xdata(RECORD_KEY))


def _array(insert: Any) -> tuple[tuple[int, int], Any]:
    """Return a block reference's ((columns, rows), vectors from one column and one row to the next, or None)."""
    if insert.mcount == 1:
        return (1, 1), None
    dxf, ocs = insert.dxf, insert.ocs()
    ways = ((0, dxf.column_spacing, dxf.column_count), (90, dxf.row_spacing, dxf.row_count))
    steps = [ocs.to_wcs(Vec3.from_deg_angle(dxf.rotation + turn, spacing)).xyz for turn, spacing, _ in ways]
    columns, rows = (max(count, 1) if spacing else 1 for _, spacing, count in ways)
    return (columns, rows), np.array(steps)


def _chains(entity: Any, kind: str) -> Iterator[list[Any]]:
    """Yield the chains of (x, y, z) points that draw an entity. Raise ValueError for a kind that is not known."""
    if kind == "LINE":
        yield [entity.dxf.start.xyz, entity.dxf.end.xyz]
    elif kind == "POINT":
        yield [entity.dxf.location.xyz]
    elif kind == "3DFACE":
        yield [corner.xyz for corner in entity.wcs_vertices(close=True)]
    elif kind == "MESH":
        yield from _footprint([MeshBuilder.from_mesh(entity)])
    elif kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh):
        yield from _footprint([MeshBuilder.from_polyface(entity)])
    elif kind in ("3DSOLID", "BODY", "REGION"):
        yield from _footprint([mesh for body in acis.load_dxf(entity) for mesh in _flat_faced(body)])
    elif kind in ("HATCH", "MPOLYGON"):
        yield from (_flat(part) for boundary in path.from_hatch(entity) for part in boundary.sub_paths())
    elif kind == "LWPOLYLINE" and not entity.has_arc:
        corners = [corner.xyz for corner in entity.vertices_in_wcs()]
        if corners and entity.lwpoints[0][2] == 0 < entity.lwpoints[0][3]:  # an arrow that was drawn from its tip
            corners.reverse()
        yield corners + corners[:1] if entity.closed else corners
    elif kind in _CURVES:
        yield _flat(path.make_path(entity))
    elif kind in ("MLINE", "ACAD_PROXY_ENTITY") or isinstance(entity, DXFTagStorage):
        chains = [stroke.points for stroke in block_of(entity.virtual_entities()).strokes if not stroke.text]
        if not chains:  # an object of another program, such as AEC_WALL, that was saved without a picture
            raise ValueError(kind)
        yield from chains
    else:
        raise ValueError(kind)


def _flat(curve: path.Path) -> list[Any]:
    """Return a curve as a chain of points, which is empty if the curve's size is zero or not finite."""
    controls = curve.control_vertices()
    size = max((point.distance(controls[0]) for point in controls), default=0.0)
    return [point.xyz for point in curve.flattening(size * _SAG, segments=2)] if 0 < size < math.inf else []


def _width(entity: Any, kind: str) -> float:
    """Return the width of a polyline if it has the same one throughout, and otherwise 0."""
    if kind == "LWPOLYLINE":
        usual, pieces = entity.dxf.const_width, [point[2:4] for point in entity.lwpoints]
    elif kind == "POLYLINE" and entity.is_2d_polyline:
        usual, pieces = entity.dxf.default_start_width, [vertex.format("se") for vertex in entity.vertices]
    else:
        return 0.0
    widths = {width or usual for piece in pieces[:-1] for width in piece}
    return float(widths.pop()) if len(widths) == 1 else 0.0


def _flat_faced(body: Any) -> list[Any]:
    """Return the meshes of a 3D body. Raise ValueError if they lack a face, as they do any that is not flat."""
    meshes = acis.mesh_from_body(body)
    faces = sum(len(shell.faces()) for lump in body.lumps() for shell in lump.shells())
    if sum(len(mesh.faces) for mesh in meshes) < faces:
        raise ValueError("curved faces")
    return meshes


def _footprint(meshes: list[Any]) -> Iterator[list[Any]]:
    """Yield the rings of the outline of 3D bodies seen from above."""
    faces = [{point.xyz[:2]: None for point in face} for mesh in meshes for face in mesh.faces_as_vertices()]
    if not faces:
        raise ValueError("no flat faces")
    distinct = {frozenset(face): list(face) for face in faces if len(face) > 2}  # a box leaves just one
    areas = [area for area in map(shapely.Polygon, distinct.values()) if area.is_valid]
    for ring in shapely.get_rings(shapely.get_parts(shapely.union_all(areas))):
        yield [(x, y, 0.0) for x, y in shapely.get_coordinates(ring).tolist()]
