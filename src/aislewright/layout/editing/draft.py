"""A layout in the course of being edited."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Mask
from aislewright.geometry.modes import commonest
from aislewright.geometry.shapes import Shape, bearing, grow, main_angle, merged
from aislewright.layout.aisles.walkways import tidy, with_walkways
from aislewright.layout.editing.cross_aisles import CrossAisle, cross_aisles_of, pieces_of
from aislewright.layout.editing.floor import SLACK
from aislewright.layout.fill import Ground, face_polygons
from aislewright.layout.standing import site_to_fill
from aislewright.model.bays import Bays
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.racking import RackType
from aislewright.model.site import Layout, RegionOutline, Site

_SAME_ANGLE = 0.05  # degrees


@dataclass(frozen=True, eq=False)
class Draft:
    """A layout, with the cross aisles and regions that an edit can name. An edit returns a new draft."""

    layout: Layout
    ground: Ground
    """It has no depots, so that moving one changes nothing that an edit has laid out."""
    cross_aisles: tuple[CrossAisle, ...]
    regions: tuple[RegionOutline, ...]
    """One for each part of the storage area between the cross aisles, with or without bays."""
    original: Bays
    """The bays of the plan, or of its last template. They come back wherever an edit makes room for them again."""
    notes: tuple[str, ...] = ()
    """What the last edit had to do beyond what it named."""

    @classmethod
    def of(cls, layout: Layout, ground: Ground, original: Bays) -> Self:
        """Return a layout, ready for its first edit."""
        layout = layout._replace(regions=list(layout.regions), blueprint=None)
        cross_aisles = cross_aisles_of(layout, ground)
        regions = tuple(_region_in(face, layout, ground) for face in faces_between(cross_aisles, ground))
        return cls(layout, ground, cross_aisles, regions, original)

    def region_at(self, point: Sequence[float]) -> int:
        """Return the index of the region at a point."""
        away = shapely.distance([region.shape for region in self.regions], shapely.Point(point))
        if away.min(initial=np.inf) > self.ground.sizes.pitch:
            raise InputError("There is no room for racks at this point; choose one in the storage area.")
        return int(away.argmin())

    def cross_aisle_at(self, point: Sequence[float]) -> int:
        """Return the index of the cross aisle at a point."""
        away = shapely.distance([one.line for one in self.cross_aisles], shapely.Point(point))
        if not len(away) or away.min() > self.cross_aisles[away.argmin()].width + self.ground.sizes.bay_width:
            raise InputError("There is no cross aisle at this point; choose one on its centre line.")
        return int(away.argmin())

    def having(self, layout: Layout, *notes: str) -> Self:
        """Return the draft with other bays and aisles. The layout's regions are those of the draft that hold bays."""
        racked = [region for region in self.regions if bays_in(region, layout.bays).any()]
        return replace(self, layout=layout._replace(regions=racked), notes=(*self.notes, *filter(None, notes)))


def ground_to_edit(design: Design) -> Ground:
    """Return a design's site without its depots, ready for edits."""
    return _ground(replace(site_to_fill(design), depots=()))


def ground_with(ground: Ground, types: tuple[RackType, ...]) -> Ground:
    """Return a ground for edits with other sizes of racks and aisles."""
    return ground if types == ground.site.types else _ground(ground.site.with_types(types))


def _ground(site: Site) -> Ground:
    """Return a site as a ground on which new racks keep a whole aisle from the walls."""
    floor = shapely.difference(site.hall, merged(site.fixed.rows(0.3)[0].footprints()))
    if not grow(floor, SLACK - site.sizes.perimeter_width).covers(site.storage):
        site = replace(site, storage=tidy(site.storage & grow(floor, -site.sizes.perimeter_width)))
    if site.storage.is_empty:
        raise InputError("No floor is left for racks between aisles this wide; lower --aisle-width.")
    return Ground(with_walkways(site))


def faces_between(cross_aisles: Sequence[CrossAisle], ground: Ground) -> list[Shape]:
    """Return the parts into which cross aisles divide the storage area."""
    return face_polygons(ground.divide(pieces_of(cross_aisles).segments))


def bays_in(region: RegionOutline, bays: Bays) -> Mask:
    """Return a mask of the bays that belong to a region: those of its rack type that stand in it and may move."""
    return shapely.contains_xy(region.shape, *bays.centre.T) & (bays.rack_type == region.rack_type) & ~bays.fixed


def angles_of(bays: Bays) -> Floats:
    """Return the direction of each bay's aisle, in degrees from 0 up to 180."""
    return (bearing(bays.facing) + 90).round(6) % 180


def is_parallel(angles: Floats | float, angle: float) -> Mask:
    """Return whether aisles at some angles run as those at another do."""
    return np.abs((np.asarray(angles) - angle + 90) % 180 - 90) < _SAME_ANGLE


def _region_in(face: Shape, layout: Layout, ground: Ground) -> RegionOutline:
    """Return a face with the commonest rack type and angle of its bays. An empty one is like the nearest region."""
    zoned = [region.rack_type for region in layout.regions]
    bays = layout.bays
    bays = bays.take(shapely.contains_xy(face, *bays.centre.T) & ~bays.fixed & np.isin(bays.rack_type, zoned))
    if bays.size:
        kind = int(np.bincount(bays.rack_type).argmax())
        return RegionOutline(face, commonest(angles_of(bays)[bays.rack_type == kind], tolerance=1e-4), kind)
    nearest = min(layout.regions, key=lambda region: region.shape.distance(face.point_on_surface()), default=None)
    return nearest._replace(shape=face) if nearest else RegionOutline(face, (main_angle(ground.perimeter) + 90) % 180)
