"""A small hall in millimetres, to which a test adds racks in its own way."""

import ezdxf

BAY = [(0, 0), (2700, 0), (2700, 1100), (0, 1100)]
PLACES = [(5000 + 2700 * bay, y) for y in (6000, 10100, 11500, 15600) for bay in range(6)]
"""The lower left corners of 24 bays, along two aisles of 3 m."""


def corners(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def add_hall(space, left=0, walls="WALLS"):
    space.add_lwpolyline(corners(left, 0, left + 28_000, 22_000), close=True, dxfattribs={"layer": walls})
    space.add_point((left + 14_000, 2000), dxfattribs={"layer": "DEPOT"})


def hall(version="R2010", walls="WALLS"):
    """A document with the walls, a depot, and a block called BAY that nothing refers to yet."""
    document = ezdxf.new(version, units=4)
    add_hall(document.modelspace(), walls=walls)
    document.blocks.new("BAY").add_lwpolyline(BAY, close=True)
    return document


def add_bays(layout, block="BAY", layer="RACKS"):
    return [layout.add_blockref(block, place, {"layer": layer}) for place in PLACES]
