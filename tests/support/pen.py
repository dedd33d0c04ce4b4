"""Draw in metres, into a DXF layout of any version, unit and position."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from ezdxf.acis import api as acis
from ezdxf.render import MeshBuilder
from habits import UNITS, Habits

_DOWN = {"extrusion": (0, 0, -1)}


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


@dataclass(frozen=True)
class Pen:
    layout: Any
    habits: Habits
    turn: float = 0.0
    origin: tuple[float, float] = (0.0, 0.0)
    layer: str = "0"

    def on(self, layer):
        if layer not in self.layout.doc.layers:
            self.layout.doc.layers.add(layer)
        return replace(self, layer=layer)

    def for_(self, thing):
        return self.on(self.habits.layer(thing))

    def aside(self, layer):
        """A pen for something that is no part of the warehouse, on its own layer if the drafter uses layers."""
        return self.on("0" if self.habits.layer("wall") == "0" else layer.replace(" ", "_"))

    def block(self, name, base=(0.0, 0.0)):
        """A pen for a new block, which is anonymous if it has no name."""
        blocks, point = self.layout.doc.blocks, tuple(map(self.size, base))
        layout = blocks.new(name, point) if name else blocks.new_anonymous_block("U", point)
        return Pen(layout, self.habits, origin=base)

    def size(self, metres):
        return metres / UNITS[self.habits.unit][0]

    def metres(self, point):
        cos, sin = math.cos(math.radians(self.turn)), math.sin(math.radians(self.turn))
        return self.origin[0] + cos * point[0] - sin * point[1], self.origin[1] + sin * point[0] + cos * point[1]

    def at(self, point):
        """Drawing coordinates, rounded to a micrometre or less as CAD programs write them."""
        return tuple(round(self.size(value), 6) for value in self.metres(point))

    @property
    def style(self):
        return {"layer": self.layer}

    def line(self, start, end):
        self.layout.add_line(self.at(start), self.at(end), self.style)

    def lines(self, points, closed=False):
        for start, end in pairwise(points + points[:closed]):
            self.line(start, end)

    def polyline(self, points, closed=False, width=0.0, bulges=None):
        way, plane = (-1, _DOWN) if "extrusion" in self.habits.clutter else (1, {})
        rows = [(way * x, y, way * (bulges or {}).get(index, 0)) for index, (x, y) in enumerate(map(self.at, points))]
        if closed and "repeated point" in self.habits.clutter:
            rows, closed = [*rows, rows[0]], False
        if self.habits.version == "R12":
            widths = dict.fromkeys(("default_start_width", "default_end_width"), self.size(width))
            self.layout.add_polyline2d(rows, "xyb", close=closed, dxfattribs=self.style | plane | widths)
        else:
            widths = {"const_width": self.size(width)}
            self.layout.add_lwpolyline(rows, "xyb", close=closed, dxfattribs=self.style | plane | widths)

    def circle(self, centre, radius):
        way, plane = (-1, _DOWN) if "extrusion" in self.habits.clutter else (1, {})
        x, y = self.at(centre)
        self.layout.add_circle((way * x, y), self.size(radius), self.style | plane)

    def arc(self, centre, radius, start, end):
        self.layout.add_arc(self.at(centre), self.size(radius), start + self.turn, end + self.turn, True, self.style)

    def spline(self, points):
        self.layout.add_spline([self.at(point) for point in points], dxfattribs=self.style)

    def point(self, point):
        self.layout.add_point(self.at(point), self.style)

    def text(self, text, point, height=0.25):
        place = {"insert": self.at(point), "rotation": self.turn}
        if self.habits.version in ("R2013", "R2018"):
            self.layout.add_mtext(rf"{{\fArial|b1;{text}}}", self.style | place | {"char_height": self.size(height)})
        else:
            self.layout.add_text(text, height=self.size(height), dxfattribs=self.style | place)

    def hatch(self, *rings):
        hatch = self.layout.add_hatch(dxfattribs=self.style)
        for ring in rings:
            hatch.paths.add_polyline_path([self.at(point) for point in ring])

    def solid(self, corners):
        self.layout.add_solid([self.at(corners[index]) for index in (0, 1, 3, 2)], self.style)

    def mline(self, points, thickness, closed):
        """Two lines, with the points on the left one."""
        style = self.style | {"scale_factor": self.size(thickness), "justification": 0}
        self.layout.add_mline([self.at(point) for point in points], close=closed, dxfattribs=style)

    def prism(self, corners, height, kind):
        low, high = ([(*self.at(corner), self.size(z)) for corner in corners] for z in (0, height))
        mesh = MeshBuilder()
        for face in (low[::-1], high, *([low[i - 1], low[i], high[i], high[i - 1]] for i in range(4))):
            mesh.add_face(face)
        if kind == "bodies":
            acis.export_dxf(self.layout.add_3dsolid(self.style), [acis.body_from_mesh(mesh)])
        else:
            render = {"faces": mesh.render_3dfaces, "polyfaces": mesh.render_polyface, "meshes": mesh.render_mesh}
            render[kind](self.layout, dxfattribs=self.style)

    def insert(self, name, point, along=(1, 0), back=(0, 1), extruded=False, scale=(1, 1)):
        """A block with its x axis `along` and its y axis towards `back`, which may take a mirror."""
        (x, y), angle = self.at(point), self.turn + math.degrees(math.atan2(along[1], along[0]))
        way = along[0] * back[1] - along[1] * back[0]
        style = self.style | {"xscale": scale[0], "yscale": scale[1]}
        if way < 0 and extruded:
            return self.layout.add_blockref(name, (-x, y), style | _DOWN | {"rotation": 180 - angle})
        return self.layout.add_blockref(name, (x, y), style | {"rotation": angle, "yscale": way * scale[1]})
