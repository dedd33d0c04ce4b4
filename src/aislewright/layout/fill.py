"""The one fill: a blueprint on a site becomes racks and aisles."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Points, Segments
from aislewright.geometry.faces import Faces, divide, select
from aislewright.geometry.planar import SNAP, components, encloses
from aislewright.geometry.shapes import NO_SEGMENTS, Shape, axes_at, lines, merged, outline, polygons
from aislewright.layout.filling.detours import around_columns
from aislewright.layout.filling.paired_rows import lay_paired_rows
from aislewright.layout.filling.room import Rows, RowSizes, scene_of
from aislewright.layout.filling.rows import lay_every_bay
from aislewright.layout.filling.trimming import trimmed
from aislewright.layout.solids import passable, solids_of
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.design import Design
from aislewright.model.site import Aisles, Layout, Origin, Part, RegionOutline, Site
from aislewright.model.sizes import Sizes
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
        self._row_sizes = [_row_sizes(kind.sizes, site) for kind in site.types]
        self.sizes = self._row_sizes[0]
        self._in_the_ring = _columns_in_the_ring(site) if site.rules.buildable else NO_SEGMENTS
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

    def within(self, sides: Segments, rack_type: int) -> "Ground":
        """Return one zone as a ground of its own, for a space to draw a blueprint in. It is not for filling."""
        zone, kind = copy(self), self.site.types[rack_type]
        zone.site = replace(self.site, sizes=kind.sizes, types=(kind,))
        zone.perimeter, zone.sizes, zone._divided = sides, self._row_sizes[rack_type], (b"", None)
        return zone

    def divide(self, cross_aisles: Segments) -> Faces:
        """Return the faces, one for each region, into which these cross aisles and the links divide the perimeter."""
        key, faces = self._divided  # a space divides the site to name its regions, and the fill asks again
        if faces is None or key != cross_aisles.tobytes():
            faces = divide(self.perimeter, np.concatenate([self.links, cross_aisles]))
            self._divided = cross_aisles.tobytes(), faces
        return faces

    def fill(self, blueprint: Blueprint) -> Layout:
        """Return the layout of a blueprint: its racks and aisles. Bays that cannot be reached are left out."""
        cross_aisles = self._cross_aisles(blueprint)
        return self.fill_between(cross_aisles, np.zeros(len(cross_aisles)), blueprint)

    def fill_between(self, segments: Segments, least_widths: Floats, blueprint: Blueprint) -> Layout:
        """Return the layout of a blueprint's regions between these cross aisles, each at least as wide as is given."""
        site, buildable = self.site, self.site.rules.buildable
        faces = self.divide(segments)
        regions = assign(blueprint, faces)
        types = np.array([site.type_named(region.rack_type) for region in regions], dtype=np.int64)
        widths = np.r_[site.per_type("cross_aisle_width")[types], 0.0][faces.face]
        given = np.r_[np.zeros(len(self.links) + 1), least_widths][(faces.source[::2] + 1).clip(0)]
        widths = np.maximum(np.maximum(widths[::2], widths[1::2]), given)
        rows = [self._rows(faces, face, region, widths) for face, region in enumerate(regions)]
        crossing = (faces.source[::2] >= len(self.links)) & (faces.face[::2] >= 0)
        cross_aisles = Aisles.of(faces.sides[::2][crossing], Part.CROSS, widths[crossing])
        aisle_counts = np.array([len(own.aisles) for own in rows], dtype=np.int64)
        picked = np.concatenate([NO_SEGMENTS, *(own.aisles for own in rows)])
        aisles = site.walkways.joined(
            passable(cross_aisles, self.solids, site, full_width=buildable),
            Aisles.of(picked, Part.PICK, site.per_type("aisle_width")[types].repeat(aisle_counts)),
        )
        reached, bays = components(aisles.segments) < len(site.walkways.part), self._bays(rows, types)
        if rows and not reached.all():
            firsts = len(reached) - len(picked) + aisle_counts.cumsum() - aisle_counts
            bays = bays.take(reached[np.concatenate([own.aisle + at for own, at in zip(rows, firsts, strict=True)])])
            aisles = aisles.take(reached)
        if buildable:
            bays, aisles = trimmed(bays, aisles, len(site.walkways.part), site.depot_points)
        bays = bays.joined(site.fixed)
        return Layout(site, bays, aisles, _Regions(regions, types, faces, bays), blueprint)

    def design(self, blueprint: Blueprint, origin: Origin, fixed_names: Sequence[str] = (), crs: Any = None) -> Design:
        """Return the design of a filled blueprint, with this origin. `fixed_names` renames the racks that stay."""
        layout = self.fill(blueprint)
        names = layout.bays.name.copy()
        names[len(names) - len(fixed_names) :] = fixed_names
        site = replace(self.site, origin=origin, crs=crs)
        return design_of(layout._replace(site=site, bays=layout.bays._replace(name=names)))

    def _cross_aisles(self, blueprint: Blueprint) -> Segments:
        """Return the blueprint's cross aisles, led around the columns if the site's rules ask for that."""
        segments = blueprint.segments
        if not self.site.rules.buildable:
            return segments
        used = [self.site.type_named(region.rack_type) for region in blueprint.regions]
        widest = self.site.per_type("cross_aisle_width")[used].max(initial=0)
        return around_columns(segments, np.full(len(segments), widest), self.solids)

    def _rows(self, faces: Faces, face: int, region: Region, widths: Floats) -> Rows:
        """Return the bays and pick aisles of one face, laid out as `region` says. Its edges have these `widths`."""
        pinned = region.pick_point is not None
        if region.pick_point is None:
            origin, offset = region.at, np.nan if region.offset is None else float(region.offset)
        else:
            origin, offset = region.pick_point, 0.0
        frame = np.array([*origin, *axes_at(region.angle % 180)[0]], dtype=float)
        own = faces.face == face
        inner = np.flatnonzero(own & (faces.source >= 0))
        crossing = np.concatenate([faces.sides[inner], self._in_the_ring])
        margins = np.full(len(crossing), float(self.site.sizes.perimeter_width))
        margins[: len(inner)] = widths[inner // 2] / 2
        scene = scene_of(faces.sides[own], crossing, margins, self.storage, self.solids, frame, self.depot, pinned)
        sizes = self._row_sizes[self.site.type_named(region.rack_type)]
        return (lay_paired_rows if self.site.rules.buildable else lay_every_bay)(scene, sizes, offset, frame)

    def _bays(self, rows: Sequence[Rows], types: Ints) -> Bays:
        """Return the bays of each region's rows, in the sizes of its rack type."""
        centre = np.concatenate([NO_BAYS.centre, *(own.centre for own in rows)])
        facing = np.concatenate([NO_BAYS.facing, *(own.facing for own in rows)])
        return new_bays(self.site, centre, facing, types.repeat([len(own.aisle) for own in rows]))


def new_bays(site: Site, centre: Points, facing: Points, rack_type: Ints) -> Bays:
    """Return bays in the sizes of their rack types."""
    sizes = [kind.sizes for kind in site.types]
    table = [
        (one.bay_width, one.location_depth, one.aisle_width / 2, one.levels, one.slots(one.bay_width)) for one in sizes
    ]
    return Bays.of(centre, facing, *np.array(table)[rack_type].T)._replace(rack_type=rack_type)


def _row_sizes(sizes: Sizes, site: Site) -> RowSizes:
    """Return what places the rows of a rack type. Where its aisle is wider than the perimeter's, it keeps off walls."""
    wall_gap = (
        sizes.aisle_width if site.rules.buildable and sizes.aisle_width > site.sizes.perimeter_width + 0.01 else 0
    )
    overhang = sizes.bay_width / sizes.slots(sizes.bay_width) / 2 - SNAP
    lengths = sizes.bay_width, sizes.location_depth, sizes.aisle_width, sizes.cross_aisle_width, sizes.pitch
    return RowSizes(*map(float, (*lengths, wall_gap, overhang)))


def _columns_in_the_ring(site: Site) -> Segments:
    """Return the edges of the columns that narrow the perimeter aisle, so that racks have to leave room for it."""
    columns, width = shapely.convex_hull(np.array(site.shapes("column"), dtype=object)), site.sizes.perimeter_width
    if not len(columns):
        return NO_SEGMENTS
    floor = shapely.difference(site.hall, merged(site.fixed.grounded.rows()[0].footprints()))
    narrowing = shapely.dwithin(columns, site.perimeter.boundary, width / 2 - 0.02)
    narrowing &= shapely.dwithin(columns, floor.boundary, width - 0.02)
    return outline(shapely.oriented_envelope(columns[narrowing]))


@dataclass(frozen=True)
class _Regions:
    """The regions that hold bays. Their outlines are made only when they are asked for, which a search never does."""

    regions: Sequence[Region]
    types: Ints
    faces: Faces
    bays: Bays

    def __iter__(self) -> Iterator[RegionOutline]:
        centres = shapely.STRtree(shapely.points(self.bays.centre))
        for shape, region, kind in zip(face_polygons(self.faces), self.regions, self.types.tolist(), strict=True):
            if len(centres.query(shape, "contains")):
                yield RegionOutline(shape, region.angle % 180, kind)


def assign(blueprint: Blueprint, faces: Faces) -> list[Region]:
    """Return the blueprint's region for each face: the first whose point is in it, or else one like the nearest."""
    assigned = []
    for face, (x, y) in enumerate(faces.inside):
        sides = select(faces.sides, faces.face, face)
        named = (region for region in blueprint.regions if encloses(sides, float(region.at[0]), float(region.at[1])))
        nearest = min(blueprint.regions, key=lambda region: (region.at[0] - x) ** 2 + (region.at[1] - y) ** 2)
        assigned.append(next(named, Region(nearest.at, nearest.angle, rack_type=nearest.rack_type)))
    return assigned


def face_polygons(faces: Faces) -> list[Shape]:
    """Return each face as a polygon."""
    pieces = polygons(shapely.polygonize(lines(faces.sides[::2])))
    return [pieces[shapely.distance(pieces, point).argmin()] for point in shapely.points(faces.inside)]
