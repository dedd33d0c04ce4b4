"""The floor that bays and aisles take, for telling what is in whose way."""

import numpy as np
import shapely

from aislewright.geometry.compiled import Ints, Mask
from aislewright.geometry.shapes import Shapes, lengths, rectangles
from aislewright.model.bays import Bays
from aislewright.model.site import Aisles, Layout

SLACK = 0.06


def cores(bays: Bays) -> Shapes:
    """Return the footprints, a little smaller, so that neighbours do not touch."""
    return bays._replace(width=bays.width - SLACK, depth=bays.depth - SLACK).footprints()


def with_aisles(bays: Bays) -> Shapes:
    """Return the cores together with the stretch of aisle before each."""
    return cores(
        bays._replace(centre=bays.centre + bays.facing * bays.reach[:, None], depth=bays.depth + 2 * bays.reach)
    )


def have_room(new: Bays, standing: Bays) -> Mask:
    """Return a mask of the new bays that neither stand in the aisle of a standing one, nor have one in their own."""
    return ~touching(with_aisles(new), cores(standing)) & ~touching(cores(new), with_aisles(standing))


def bands(layout: Layout, which: Mask | Ints) -> Shapes:
    """Return the floor that some of a layout's aisles take."""
    aisles = layout.aisles.take(which)
    return bands_of(aisles._replace(width=aisles.widths(layout.site.sizes)))


def bands_of(aisles: Aisles) -> Shapes:
    """Return the floor that aisles of known widths take."""
    start, end, length = aisles.segments[:, :2], aisles.segments[:, 2:], lengths(aisles.segments)
    return rectangles((start + end) / 2, (end - start) / length[:, None], length, aisles.width - SLACK)


def touching(shapes: Shapes, others: Shapes) -> Mask:
    """Return a mask of the shapes that meet any of the others."""
    return np.isin(np.arange(len(shapes)), shapely.STRtree(others).query(shapes, "intersects")[0])
