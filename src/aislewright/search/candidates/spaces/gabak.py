"""The encoding of Ozden, Smith and Gue (Table 6): every design class in one space."""

import zlib
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from aislewright.geometry.faces import Faces, select
from aislewright.geometry.planar import SNAP
from aislewright.geometry.shapes import axes_at
from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.model.blueprint import Blueprint, Point, Region
from aislewright.model.errors import InputError
from aislewright.search.candidates.spaces.space import Bounds, Space, Values, Variable, angle

Link = tuple[int, int]

_MOST_NODES = 9  # a link is named by one digit for each end


@dataclass(frozen=True)
class Gabak:
    """Nodes on the perimeter and inside it, links between them, and an angle and two adjusters for each region.

    A link exists if its variable `pc` is above a half; with `chance`, `pc` is the probability that it does. Links
    that cross a likelier one or run along a wall, and interior nodes with one link, are dropped. With `pack`, which
    is not searched, the rows ignore the adjusters and slide to where they hold the most.
    """

    exterior: int = 4
    interior: int = 1
    chance: bool = False
    name = "gabak"

    @cached_property
    def links(self) -> list[Link]:
        """Every pair of nodes. Nodes count from 1, the exterior ones first."""
        return list(combinations(range(1, self.exterior + self.interior + 1), 2))

    @property
    def _regions(self) -> int:
        return max(2 * self.exterior + 2 * self.interior - 2, 1)

    @cached_property
    def variables(self) -> list[Variable]:
        """The variables of Table 6, with angles in degrees."""
        inner = [""] if self.interior == 1 else range(1, self.interior + 1)
        regions = range(1, self._regions + 1)
        names = [f"e{node}" for node in range(1, self.exterior + 1)] + [
            f"{axis}{node}" for node in inner for axis in ("ix", "iy")
        ]
        adjusters = [f"{kind}{region}" for kind in ("ha", "va") for region in regions]
        return [
            *(Variable(name, 0.0, 1.0) for name in names),
            *(angle(f"angle{region}") for region in regions),
            *(Variable(name, 0.0, 1.0) for name in (*adjusters, *(f"pc{one}{other}" for one, other in self.links))),
            Variable("pack", 0.0, 0.0),
        ]

    def finished(self, values: Values, bounds: Bounds) -> Values:
        """Return a finalist's values with `pack` on, unless the user's bounds say where the rows stand."""
        pinned = any(name.startswith(("ha", "va", "pack")) for name in bounds)
        return values if pinned else {**values, "pack": 1.0}

    def blueprint(self, values: Values, ground: Ground) -> Blueprint:
        """Return the blueprint of an encoding, named by its class: exterior nodes, interior nodes, segments."""
        frame = Frame.upright(ground)
        inner = [""] if self.interior == 1 else range(1, self.interior + 1)
        nodes = [frame.on_edge(values[f"e{node}"]) for node in range(1, self.exterior + 1)]
        shares = [(values[f"ix{node}"], 1 - values[f"iy{node}"]) for node in inner]
        nodes += [(min(max(x, 0.01), 0.99) * frame.width, min(max(y, 0.01), 0.99) * frame.depth) for x, y in shares]
        links = self._valid_links(values, nodes, frame)
        used = sorted({node for link in links for node in link})
        outer = [values[f"e{node}"] % 1 for node in used if node <= self.exterior]
        ends = frame.world(np.array([nodes[node - 1] for link in links for node in link]).reshape(-1, 2)).reshape(-1, 4)
        faces = ground.divide(ends)
        count = self._regions
        regions = tuple(
            _region(faces, face, frame, *(values[f"{name}{number % count + 1}"] for name in ("angle", "ha", "va")))
            for number, face in enumerate(_region_order(faces, frame, outer))
        )
        if values.get("pack", 0) > 0.5:
            regions = tuple(Region(region.at, region.angle) for region in regions)
        cross_aisles = tuple(((x0, y0), (x1, y1)) for x0, y0, x1, y1 in ends.tolist())
        return Blueprint(cross_aisles, regions, f"class {len(outer)}-{len(used) - len(outer)}-{len(links)}")

    def _valid_links(self, values: Values, nodes: list[Point], frame: Frame) -> list[Link]:
        """Return the links that `pc` asks for, less those that cross a likelier one, follow a wall or end loose."""
        wishes = np.array([values[f"pc{one}{other}"] for one, other in self.links])
        hurdles = np.random.default_rng(zlib.crc32(wishes.tobytes())).random(len(wishes)) if self.chance else 0.5
        kept: list[Link] = []
        for index in sorted(np.flatnonzero(wishes > hurdles).tolist(), key=lambda index: -wishes[index]):
            start, end = (nodes[node - 1] for node in self.links[index])
            crosses = any(_conflict(start, end, nodes[one - 1], nodes[other - 1]) for one, other in kept)
            if not crosses and not _along_a_wall(start, end, frame):
                kept.append(self.links[index])
        while loose := {node for node, degree in Counter(sum(kept, ())).items() if node > self.exterior and degree < 2}:
            kept = [link for link in kept if not loose & set(link)]
        return sorted(kept)


def _along_a_wall(start: Point, end: Point, frame: Frame) -> bool:
    walls = (0, 0.0), (0, frame.width), (1, 0.0), (1, frame.depth)
    return any(abs(start[axis] - wall) + abs(end[axis] - wall) < SNAP for axis, wall in walls)


def _conflict(a: Point, b: Point, c: Point, d: Point) -> bool:
    """Return whether the segments a-b and c-d cross, or lie on each other."""

    def side(start: Point, end: Point, point: Point) -> float:
        area = (end[0] - start[0]) * (point[1] - start[1]) - (end[1] - start[1]) * (point[0] - start[0])
        return area if abs(area) > SNAP else 0.0

    sides = side(a, b, c), side(a, b, d), side(c, d, a), side(c, d, b)
    if not any(sides):
        return max(min(a, b), min(c, d)) < min(max(a, b), max(c, d))
    return sides[0] * sides[1] < 0 and sides[2] * sides[3] < 0


def _region_order(faces: Faces, frame: Frame, outer: list[float]) -> list[int]:
    """Return the faces in GABAK's order: by their first stretch of wall. A wall that a node divides goes last."""
    stretches = [(0.0, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 1.0)]
    for position in outer:
        for start, end in [stretch for stretch in stretches if stretch[0] <= position < stretch[1]]:
            stretches.remove((start, end))
            stretches += [(start, position), (position, end)]
    inner = faces.face >= 0
    sides, face = faces.sides[inner], faces.face[inner]
    middles = frame.world(np.array([frame.on_edge((start + end) / 2) for start, end in stretches if start < end]))
    vectors, offsets = sides[:, 2:] - sides[:, :2], middles[:, None] - sides[:, :2]
    share = ((offsets * vectors).sum(axis=2) / (vectors * vectors).sum(axis=1)).clip(0, 1)
    gaps = ((offsets - share[..., None] * vectors) ** 2).sum(axis=2)
    return list(dict.fromkeys([*(face[gaps.argmin(axis=1)].tolist() if len(face) else ()), *range(len(faces.area))]))


def _region(faces: Faces, face: int, frame: Frame, degrees: float, across: float, along: float) -> Region:
    """Return a face's region, pinned by the adjusters from one corner of the face's bounding box along its aisles.

    `across` places the first aisle, as a share of the pitch, and `along` the first pick point, as a share of a bay.
    """
    sizes, degrees = frame.ground.sizes, (frame.angle + degrees) % 180
    (x, y), (cos, sin) = faces.inside[face].tolist(), axes_at(degrees)[0].tolist()
    corners = [(side[0] - x, side[1] - y) for side in select(faces.sides, faces.face, face).tolist()]
    u = max(dx * cos + dy * sin for dx, dy in corners) - along * sizes.bay_width
    v = max(dy * cos - dx * sin for dx, dy in corners) - across * sizes.pitch
    return Region((x, y), degrees, (x + u * cos - v * sin, y + u * sin + v * cos))


def gabak(exterior: int = 4, interior: int = 1, chance: bool = False) -> list[Space]:
    """Return the one space with this many exterior and interior nodes."""
    if exterior + interior > _MOST_NODES:
        raise InputError(f"The space gabak takes at most {_MOST_NODES} nodes; lower exterior or interior.")
    return [Gabak(exterior, interior, chance)]
