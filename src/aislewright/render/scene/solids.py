"""Triangle meshes, and batches of placed copies of them. Lengths are in metres, with z up."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints
from aislewright.geometry.shapes import Shape, direction, outline, polygons

_CORNERS = np.array([(x, y, z) for z in (0, 1) for y in (0, 1) for x in (0, 1)])
_SIDES = np.array([(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (1, 3, 7, 5), (3, 2, 6, 7), (2, 0, 4, 6)])
_HALVES = [0, 1, 2, 0, 2, 3]


class Mesh(NamedTuple):
    """Flat triangles, each counter-clockwise when seen from outside."""

    points: Floats
    triangles: Ints


class Batch(NamedTuple):
    """Copies of one mesh. Each is scaled, then turned about z, then moved."""

    name: str
    mesh: Mesh
    position: Floats
    heading: Floats
    """Degrees counter-clockwise."""
    scale: Floats
    palette: Sequence[str]
    shade: Ints
    """Each copy's colour, as an index into the palette."""
    shows_through: bool = False
    """Whether it is still seen, faintly, behind other things."""

    def placed(self, which: Ints) -> Floats:
        """Return the points of some of the copies, with the shape (copies, points, 3)."""
        x, y, z = np.moveaxis(self.mesh.points * self.scale[which, None], 2, 0)
        cos, sin = direction(self.heading[which]).T[..., None]
        return np.stack([x * cos - y * sin, x * sin + y * cos, z], axis=2) + self.position[which, None]


def stacked(*columns: Any) -> Floats:
    """Return arrays and single numbers, broadcast together and stacked along a new last axis."""
    return np.stack(np.broadcast_arrays(*columns), axis=-1).astype(float)


def copies(name: str, mesh: Mesh, colour: str, position: Floats, heading: Any = 0.0, scale: Any = 1.0) -> Batch:
    """Return a batch of copies of a mesh, all in one colour."""
    count = len(position)
    heading, scale = np.broadcast_to(heading, count), np.broadcast_to(scale, (count, 3))
    return Batch(name, mesh, position, heading, scale, [colour], np.zeros(count, np.int64))


def single(name: str, mesh: Mesh, colour: str) -> Batch:
    """Return a batch of one mesh that is already in its place."""
    return copies(name, mesh, colour, np.zeros((1, 3)))


def joined(meshes: Sequence[Mesh]) -> Mesh:
    """Return several meshes as one."""
    starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes[:-1])])
    triangles = [mesh.triangles + start for mesh, start in zip(meshes, starts, strict=True)]
    return Mesh(np.concatenate([mesh.points for mesh in meshes]), np.concatenate(triangles))


def box(x: tuple[float, float], y: tuple[float, float], z: tuple[float, float], rise: float = 0.0) -> Mesh:
    """Return a box between these limits, whose far end in y is higher by `rise`."""
    low, high = np.array([x, y, z], dtype=float).T
    points = low + _CORNERS * (high - low) + np.outer(_CORNERS[:, 1], (0, 0, rise))
    return Mesh(points, _SIDES[:, _HALVES].reshape(-1, 3))


def sheet(shape: Shape, height: float) -> Mesh:
    """Return polygons as a level mesh at this height, facing up."""
    pieces = shapely.orient_polygons(polygons(shapely.constrained_delaunay_triangles(polygons(shape))))
    corners = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3].reshape(-1, 2)
    return Mesh(stacked(*corners.T, height), np.arange(len(corners)).reshape(-1, 3))


def prism(shape: Shape, bottom: float, top: float) -> Mesh:
    """Return polygons raised into solids from `bottom` to `top`, open underneath."""
    edges = outline(shape)
    points = stacked(edges[:, [0, 2, 2, 0]], edges[:, [1, 3, 3, 1]], [bottom, bottom, top, top]).reshape(-1, 3)
    triangles = (4 * np.arange(len(edges))[:, None] + _HALVES).reshape(-1, 3)
    return joined([Mesh(points, triangles), sheet(shape, top)])


def spun(profile: Sequence[tuple[float, float]], steps: int = 24) -> Mesh:
    """Return the solid that a line of (radius, height) pairs, from the bottom up, sweeps around z."""
    radius, height = np.array(profile).T[..., None]
    cos, sin = direction(np.arange(steps) * 360 / steps).T
    ring = np.arange(len(profile) * steps).reshape(-1, steps)
    onward = np.roll(ring, -1, axis=1)
    sides = np.stack([ring[:-1], onward[:-1], onward[1:], ring[1:]], axis=-1)
    return Mesh(stacked(radius * cos, radius * sin, height).reshape(-1, 3), sides[..., _HALVES].reshape(-1, 3))
