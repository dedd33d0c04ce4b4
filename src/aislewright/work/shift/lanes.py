"""Where two pickers cannot pass each other."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.shapes import grow, left_of, merged
from aislewright.model.site import Layout, Part
from aislewright.travel.stretches import ALONG_X, ALONG_Y, HALF_WIDTH, LENGTH, Y, stretches_of

_SLACK = 0.01
_ALONG, _ASIDE = np.linspace(0.1, 0.9, 5), np.linspace(-0.5, 0.5, 9)


class Lanes(NamedTuple):
    """The stretches of aisle, from junction to junction, that are too narrow for two."""

    bands: Floats
    aisle: Ints
    """An index into the layout's aisles."""
    headway: Floats
    """How much of its length one picker takes: a bay, or more for a truck that is wider than that."""


def picker_widths(layout: Layout) -> Floats:
    """Return how much of an aisle's width a picker takes at each rack type: their own, or their truck's."""
    site = layout.site
    trucks = [site.rules.given_truck(kind, site.types) for kind in site.types]
    return np.maximum(site.sizes.picker_width, [truck.passing_width if truck else 0.0 for truck in trucks])


def lanes_of(layout: Layout, ends: Points) -> Lanes:
    """Return the lanes of a layout. Pickers also pass each other at `ends`, where tours begin and end."""
    bands, aisle = stretches_of(layout, ends)
    bays, axis = layout.bays, bands[:, None, ALONG_X : ALONG_Y + 1]
    samples = bands[:, None, : Y + 1] + axis * (bands[:, [LENGTH]] * _ALONG)[..., None]
    nearest = KDTree(bays.picks).query(samples[:, len(_ALONG) // 2])[1]
    width = picker_widths(layout)[bays.rack_type[nearest]]
    narrow = (2 * bands[:, HALF_WIDTH] < 2 * width - _SLACK) & (layout.aisles.part[aisle] != Part.LINK)
    narrow[narrow] = ~_open_beside(layout, samples[narrow], left_of(axis[narrow]), 2 * width[narrow] - _SLACK)
    return Lanes(bands[narrow], aisle[narrow], np.maximum(bays.width[nearest], width)[narrow])


def _open_beside(layout: Layout, samples: Floats, across: Floats, needed: Floats) -> Mask:
    """Return a mask of the stretches at most of whose sample points the floor is as wide as needed after all."""
    floor = shapely.difference(layout.site.hall, merged(grow(layout.bays.grounded.rows()[0].footprints(), 1e-4)))
    shapely.prepare(floor)
    shares = _ASIDE[:, None, None] + np.array([[-0.5], [0.5]])
    probes = samples[:, :, None, None] + (across * needed[:, None, None])[:, :, None, None] * shares
    return shapely.covers(floor, shapely.linestrings(probes)).any(axis=2).mean(axis=1) > 0.5
