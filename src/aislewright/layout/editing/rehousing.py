"""Put the racks of a layout that was found earlier onto its site as that is now."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Ints, Points
from aislewright.layout.aisles.network import complete_network
from aislewright.layout.editing.alterations import tunnel_levels
from aislewright.layout.fill import new_bays
from aislewright.layout.naming import same_places
from aislewright.model.bays import Bays
from aislewright.model.racking import RackType
from aislewright.model.site import Aisles, Layout, Part, RegionOutline
from aislewright.model.sizes import ROW_SIZES


class Arrangement(NamedTuple):
    """The racks and aisles of a layout without its building, and the rack types and depots that they were laid for."""

    bays: Bays
    aisles: Aisles
    regions: tuple[RegionOutline, ...]
    types: tuple[RackType, ...]
    depots: Points

    @classmethod
    def of(cls, layout: Layout) -> "Arrangement":
        """Return the arrangement of a layout."""
        return cls(layout.bays, layout.aisles, tuple(layout.regions), layout.site.types, layout.site.depot_points)


def rehoused(found: Arrangement, today: Layout) -> Layout:
    """Return an arrangement on today's site. Its rows stay as they are, and follow today's levels and depots.

    A tunnel that no level can stay over any more becomes a gap, and so does a bay where a depot now is.
    """
    site = today.site
    now = np.array([_same_type(kind, site.types) for kind in found.types], dtype=np.int64)
    types = list(site.types)
    for kind, number in zip(found.types, now.tolist(), strict=True):
        own = {name: getattr(kind.sizes, name) for name in (*ROW_SIZES, "perimeter_width")}
        types[number] = types[number]._replace(sizes=replace(types[number].sizes, **own))
    site = site.with_types(tuple(types))
    bays = _with_todays_levels(found, today, now)
    aisles = found.aisles
    if not np.array_equal(found.depots, site.depot_points):
        bays = bays.take(
            ~shapely.dwithin(bays.footprints(), shapely.multipoints(site.depot_points), site.clearance / 2)
        )
        aisles = complete_network(site, bays, aisles.take(aisles.part != Part.LINK))
    regions = [region._replace(rack_type=int(now[region.rack_type])) for region in found.regions]
    return Layout(site, bays, aisles, regions)


def _same_type(kind: RackType, types: tuple[RackType, ...]) -> int:
    """Return the index of the type of the same name, or if it was renamed, of the one nearest in size."""
    return min(
        range(len(types)),
        key=lambda one: (
            types[one].name != kind.name,
            abs(types[one].depth - kind.depth) + abs(types[one].width - kind.width),
        ),
    )


def _with_todays_levels(found: Arrangement, today: Layout, now: Ints) -> Bays:
    """Return the bays in the types that they have `now`. Where a type's levels or slots have changed, theirs follow."""
    site, bays = today.site, found.bays._replace(rack_type=now[found.bays.rack_type])
    usual, first_level = new_bays(site, bays.centre, bays.facing, bays.rack_type), tunnel_levels(site)[bays.rack_type]
    was, own = same_places(today.bays, bays).T
    usual.levels[own], usual.slots[own] = today.bays.levels[was], today.bays.slots[was]
    first_level[own] = np.where(today.bays.first_level[was] > 1, today.bays.first_level[was], first_level[own])
    has_changed = np.array(
        [
            (old.levels, old.sizes.location_width) != (new.levels, new.sizes.location_width)
            for old, new in zip(found.types, (site.types[number] for number in now), strict=True)
        ]
    )[found.bays.rack_type]
    bays = bays._replace(
        levels=np.where(has_changed, usual.levels, bays.levels),
        slots=np.where(has_changed, usual.slots, bays.slots),
        first_level=np.where(bays.first_level > 1, first_level, 1),
    )
    return bays.take(bays.first_level <= bays.levels)
