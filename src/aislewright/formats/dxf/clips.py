"""The boundary with which XCLIP clips a block reference."""

from collections.abc import Iterable
from typing import Any

import shapely
from ezdxf import xclip
from ezdxf.math import BoundingBox2d, Vec2

from aislewright.geometry.shapes import Shape


def clip_of(insert: Any) -> tuple[Shape | None, bool]:
    """Return (the boundary that clips a reference, in its block's coordinates, or None; whether it is inverted)."""
    stored = xclip.get_spatial_filter(insert) if insert.has_extension_dict else None
    if stored is None or not stored.dxf.is_clipping_enabled:
        return None, False
    corners = _corners(stored.boundary_vertices)
    record = xclip.get_roundtrip_xrecord(stored)
    hole = _corners(tag.value for tag in record.get_section(xclip.ACAD_INVERTEDCLIP_ROUNDTRIP)) if record else []
    if hole:  # one of the two goes around the whole block, and programs differ in which
        corners = min(corners, hole, key=xclip.bbox_area)
    to_drawing = stored.transform_matrix
    to_drawing.inverse()
    in_block = (to_drawing @ stored.inverse_insert_matrix).transform_vertices(corners)
    return shapely.Polygon([(corner.x, corner.y) for corner in in_block]), bool(hole)


def _corners(points: Iterable[Any]) -> list[Vec2]:
    """Return the corners of a stored boundary. Two points are a rectangle along its own axes, not its block's."""
    corners = Vec2.list(points)
    return list(BoundingBox2d(corners).rect_vertices()) if len(corners) == 2 else corners
