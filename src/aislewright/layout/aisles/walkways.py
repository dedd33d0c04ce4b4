"""The aisles that every layout of a site shares: around the storage area, to the depots, and along fixed racks."""

from dataclasses import replace

import numpy as np
import shapely

from aislewright.geometry.compiled import Segments
from aislewright.geometry.shapes import Shape, grow, left_of, lengths, outline
from aislewright.layout.aisles.links import link_depots, link_parts
from aislewright.layout.aisles.perimeter import centred
from aislewright.layout.solids import passable, solids_of
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.site import Aisles, Part, Site
from aislewright.travel.visibility import walkable

SLIVER = 1e-3


def tidy(shape: Shape) -> Shape:
    """Return the shape without the tiny steps that rounding leaves. An offset would turn each into a bevel."""
    return shapely.simplify(shape, SLIVER / 20)


def front_lines(bays: Bays, gap: float = 0.3) -> Segments:
    """Return the aisle centre line in front of each row. Bays that are at most `gap` apart form a row."""
    rows = bays.rows(gap)[0]
    half = left_of(rows.facing) * rows.width[:, None] / 2
    return np.c_[rows.picks - half, rows.picks + half]


def with_walkways(site: Site, drawn: Bays = NO_BAYS) -> Site:
    """Return the site with a perimeter aisle around its storage area, and ways to the depots and the fixed racks.

    With `drawn` racks, it is the aisle as it runs around those.
    """
    storage, fixed = site.storage, site.fixed
    perimeter = tidy(grow(storage, site.sizes.perimeter_width / 2))
    ring = Aisles.of(outline(perimeter), Part.PERIMETER)
    if drawn.size:
        perimeter, ring = centred(site, perimeter, drawn)
        storage = shapely.intersection(storage, grow(perimeter, -site.clearance - SLIVER))
    aisles = ring.joined(Aisles.of(front_lines(fixed), Part.PICK))
    aisles = passable(aisles, solids_of(site, fixed), site)
    aisles = aisles.take(lengths(aisles.segments) > SLIVER)
    floor = walkable(site, fixed)
    aisles = link_parts(aisles, shapely.difference(floor, grow(storage, site.clearance)))
    return replace(site, perimeter=perimeter, walkways=link_depots(aisles, site.depot_points, floor))
