"""The one fill: a blueprint on a site becomes racks and aisles."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Segments
from aislewright.geometry.faces import Faces, divide, select
from aislewright.geometry.planar import SNAP, components, encloses
from aislewright.geometry.shapes import Shape, axes_at, lines, outline, polygons
from aislewright.layout.rows import Rows, RowSizes, fill_region
from aislewright.layout.solids import passable, solids_of
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.design import Design
from aislewright.model.site import Aisles, Layout, Origin, Part, Site
from aislewright.model.tables import design_of


class Ground:
    """A site made ready for many fills, which then touch only arrays."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.solids = solids_of(site, site.fixed)
        self.perimeter = outline(site.perimeter)
        self.storage = outline(site.storage)
        self.links = site.walkways.segments[site.walkways.part == Part.LINK]
        if len(self.links):  # a step from the perimeter to a wall rack's aisle takes no bays
            in_the_way = shapely.dwithin(lines(self.links), site.storage, 0.99 * self.site.clearance)
            at_depot = shapely.dwithin(lines(self.links), shapely.multipoints(self.site.depot_points), SNAP)
            self.links = self.links[in_the_way | at_depot]
        sizes = site.sizes
        lengths = sizes.bay_width, sizes.location_depth, sizes.aisle_width, sizes.cross_aisle_width, sizes.pitch
        self.sizes = RowSizes(*map(float, lengths))
        self._divided: tuple[bytes, Faces | None] = b"", None

    @property
    def shell(self) -> Site:
        """The site, by its other public name."""
        return self.site

    @cached_property
    def depot(self) -> Floats:
        """The mean position of the depots, or the middle of the floor's lower edge if there is none."""
        if self.site.depots:
            return self.site.shares @ self.site.depot_points
        left, bottom, right, _ = self.site.floor.bounds
        return np.array([(left + right) / 2, bottom])

    def divide(self, cross_aisles: Segments) -> Faces:
        """Return the faces, one for each region, into which these cross aisles and the links divide the perimeter."""
        key, faces = self._divided  # a space divides the site to name its regions, and the fill asks again
        if faces is None or key != cross_aisles.tobytes():
            faces = divide(self.perimeter, np.concatenate([self.links, cross_aisles]))
            self._divided = cross_aisles.tobytes(), faces
        return faces

    def fill(self, blueprint: Blueprint) -> Layout:
        """Return the layout of a blueprint: its racks and aisles. Bays that cannot be reached are left out."""
        faces = self.divide(blueprint.segments)
        regions = [self._rows(faces, face, region) for face, region in enumerate(assign(blueprint, faces))]
        crossing = (faces.source[::2] >= len(self.links)) & (faces.face[::2] >= 0)
        aisles = self.site.walkways.joined(
            passable(Aisles.of(faces.sides[::2][crossing], Part.CROSS), self.solids, self.site),
            *(Aisles.of(rows.aisles, Part.PICK) for rows in regions),
        )
        reached = components(aisles.segments) < len(self.site.walkways.part)
        centre = np.concatenate([NO_BAYS.centre, *(rows.centre for rows in regions)])
        facing = np.concatenate([NO_BAYS.facing, *(rows.facing for rows in regions)])
        if regions and not reached.all():
            counts = np.array([len(rows.aisles) for rows in regions])
            firsts = len(reached) - counts.sum() + counts.cumsum() - counts
            kept = reached[np.concatenate([rows.aisle + first for rows, first in zip(regions, firsts, strict=True)])]
            centre, facing = centre[kept], facing[kept]
        bays = self._bays(centre, facing).joined(self.site.fixed)
        return Layout(self.site, bays, aisles.take(reached), _Regions(blueprint, faces, bays), blueprint)

    def design(self, blueprint: Blueprint, origin: Origin, fixed_names: Sequence[str] = (), crs: Any = None) -> Design:
        """Return the design of a filled blueprint, with this origin. `fixed_names` renames the racks that stay."""
        layout = self.fill(blueprint)
        names = layout.bays.name.copy()
        names[len(names) - len(fixed_names) :] = fixed_names
        site = replace(self.site, origin=origin, crs=crs)
        return design_of(layout._replace(site=site, bays=layout.bays._replace(name=names)))

    def _rows(self, faces: Faces, face: int, region: Region) -> Rows:
        """Return the bays and pick aisles of one face, laid out as `region` says."""
        pinned = region.pick_point is not None
        if region.pick_point is None:
            origin, offset = region.at, np.nan if region.offset is None else float(region.offset)
        else:
            origin, offset = region.pick_point, 0.0
        frame = np.array([*origin, *axes_at(region.angle % 180)[0]], dtype=float)
        sides = select(faces.sides, faces.face, face)
        crossing = select(faces.sides, np.where(faces.source >= 0, faces.face, -1), face)
        return fill_region(sides, crossing, self.storage, self.solids, self.sizes, frame, self.depot, offset, pinned)

    def _bays(self, centre: Floats, facing: Floats) -> Bays:
        """Return bays of the site's sizes with these centres and facings."""
        sizes = self.site.sizes
        slots = sizes.slots(sizes.bay_width)
        return Bays.of(
            centre, facing, sizes.bay_width, sizes.location_depth, sizes.aisle_width / 2, sizes.levels, slots
        )


@dataclass(frozen=True)
class _Regions:
    """The regions that hold bays. Their outlines are made only when they are asked for, which a search never does."""

    blueprint: Blueprint
    faces: Faces
    bays: Bays

    def __iter__(self) -> Iterator[tuple[Shape, float]]:
        centres = shapely.STRtree(shapely.points(self.bays.centre))
        for shape, region in zip(face_polygons(self.faces), assign(self.blueprint, self.faces), strict=True):
            if len(centres.query(shape, "contains")):
                yield shape, region.angle % 180


def assign(blueprint: Blueprint, faces: Faces) -> list[Region]:
    """Return the blueprint's region for each face: the first whose point is in it, or else the nearest's angle."""
    assigned = []
    for face, (x, y) in enumerate(faces.inside):
        sides = select(faces.sides, faces.face, face)
        named = (region for region in blueprint.regions if encloses(sides, float(region.at[0]), float(region.at[1])))
        nearest = min(blueprint.regions, key=lambda region: (region.at[0] - x) ** 2 + (region.at[1] - y) ** 2)
        assigned.append(next(named, Region(nearest.at, nearest.angle)))
    return assigned


def face_polygons(faces: Faces) -> list[Shape]:
    """Return each face as a polygon."""
    pieces = polygons(shapely.polygonize(lines(faces.sides[::2])))
    return [pieces[shapely.distance(pieces, point).argmin()] for point in shapely.points(faces.inside)]
