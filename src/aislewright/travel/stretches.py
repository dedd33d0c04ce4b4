"""The stretches of aisle between junctions, each as a band of floor: where traffic has a direction, or no room."""

from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, inner_kernel, kernel
from aislewright.geometry.planar import SNAP
from aislewright.geometry.shapes import left_of
from aislewright.model.site import Layout, Part

X, Y, ALONG_X, ALONG_Y, LENGTH, HALF_WIDTH, FIRST_SKEW, LAST_SKEW = range(8)
"""The columns of a band: where its centre line begins, its direction and size, and the slant of its two ends."""
NO_BANDS: Floats = np.empty((0, 8))
_CROSSING = 0.25  # the sine of the least angle at which an aisle crosses another, rather than continues it


class Stretches(NamedTuple):
    """Parts of aisles without the junctions at their ends. Each points the way that its aisle does."""

    bands: Floats
    aisle: Ints
    """An index into the layout's aisles."""

    def take(self, which: Ints | Mask) -> "Stretches":
        """Return some of the stretches."""
        return Stretches(self.bands[which], self.aisle[which])


def stretches_of(layout: Layout, breaks: Points | None = None) -> Stretches:
    """Return the stretches of a layout's aisles. Each ends at the side of the aisle that crosses it."""
    aisles = layout.aisles
    points, edges, source = aisles.graph(breaks)
    bands = bands_along(points, edges, aisles.widths(layout.site.sizes)[source])
    _trim(bands, edges, aisles.part[source] != Part.LINK)
    return Stretches(bands, source).take(bands[:, LENGTH] > SNAP)


def bands_along(points: Points, edges: Ints, widths: Floats) -> Floats:
    """Return a rectangular band for each edge, from its first point to its last."""
    run = points[edges[:, 1]] - points[edges[:, 0]]
    length = np.hypot(*run.T)
    return np.ascontiguousarray(np.c_[points[edges[:, 0]], run / length[:, None], length, widths / 2, 0 * run])


def corners_of(bands: Floats, margin: float = 0.0) -> Floats:
    """Return the four corners of each band, `margin` outside it, as an array of bands by corners by x and y."""
    across = (bands[:, [HALF_WIDTH]] + margin) * (-1, -1, 1, 1)
    along = across * bands[:, [FIRST_SKEW, LAST_SKEW, LAST_SKEW, FIRST_SKEW]]
    along += (bands[:, [LENGTH]] + 2 * margin) * (0, 1, 1, 0) - margin
    axis = bands[:, None, ALONG_X : ALONG_Y + 1]
    return bands[:, None, : Y + 1] + along[..., None] * axis + across[..., None] * left_of(axis)


@kernel
def _trim(bands: Floats, edges: Ints, counts: Mask) -> None:
    """Cut each band back at both ends, to the side of the counted aisle that reaches furthest into it."""
    for edge in range(len(edges)):
        band = bands[edge]
        for end in range(2):
            most = 0.0
            for other in range(len(edges)):
                if counts[other] and (edges[other, 0] == edges[edge, end] or edges[other, 1] == edges[edge, end]):
                    along, across = _turned(bands, edge, bands[other, ALONG_X], bands[other, ALONG_Y])
                    if abs(across) > _CROSSING and bands[other, HALF_WIDTH] / abs(across) > most:
                        most, band[FIRST_SKEW + end] = bands[other, HALF_WIDTH] / abs(across), along / across
            band[LENGTH] -= most
            if end == 0:
                band[X], band[Y] = band[X] + most * band[ALONG_X], band[Y] + most * band[ALONG_Y]


@inner_kernel
def _turned(bands: Floats, band: int, dx: float, dy: float) -> tuple[float, float]:
    """Return a vector as (along a band, to its left)."""
    ux, uy = bands[band, ALONG_X], bands[band, ALONG_Y]
    return dx * ux + dy * uy, dy * ux - dx * uy


@inner_kernel
def advance(bands: Floats, band: int, dx: float, dy: float) -> float:
    """Return how far a move leads in the direction of a band."""
    return _turned(bands, band, dx, dy)[0]


@inner_kernel
def _clipped(low: float, high: float, room: float, change: float) -> tuple[float, float]:
    """Return the part of the shares from `low` to `high` at which `room` + share × `change` is positive."""
    if abs(change) < 1e-12:
        return (low, high) if room > 0 else (1.0, 0.0)
    return (max(low, -room / change), high) if change > 0 else (low, min(high, -room / change))


@inner_kernel
def within(bands: Floats, band: int, x: float, y: float, dx: float, dy: float) -> tuple[float, float]:
    """Return the shares of a straight move at which it enters and leaves a band; the first is greater if it misses."""
    along, across = _turned(bands, band, x - bands[band, X], y - bands[band, Y])
    ahead, aside = _turned(bands, band, dx, dy)
    half, first, last = bands[band, HALF_WIDTH], bands[band, FIRST_SKEW], bands[band, LAST_SKEW]
    if min(across, across + aside) >= half or max(across, across + aside) <= -half:
        return 1.0, 0.0
    low, high = _clipped(0.0, 1.0, half - across, -aside)
    low, high = _clipped(low, high, half + across, aside)
    low, high = _clipped(low, high, along - first * across, ahead - first * aside)
    return _clipped(low, high, bands[band, LENGTH] + last * across - along, last * aside - ahead)


@inner_kernel
def wrong_way(bands: Floats, x: float, y: float, dx: float, dy: float) -> bool:
    """Return whether a straight move goes backwards inside any of the bands."""
    for band in range(len(bands)):
        back = -advance(bands, band, dx, dy)
        if back > SNAP:
            low, high = within(bands, band, x, y, dx, dy)
            if (high - low) * back > SNAP:
                return True
    return False


@kernel
def wrong_ways(bands: Floats, starts: Points, ends: Points) -> Mask:
    """Return `wrong_way` for each of many moves."""
    wrong = np.empty(len(starts), np.bool_)
    for move in range(len(starts)):
        x, y = starts[move, 0], starts[move, 1]
        wrong[move] = wrong_way(bands, x, y, ends[move, 0] - x, ends[move, 1] - y)
    return wrong
