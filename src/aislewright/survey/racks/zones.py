"""Divide the storage area into zones of one rack type each, along straight borders between the racks."""

from collections.abc import Iterator

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats
from aislewright.geometry.shapes import Shape, Shapes, bearing, left_of, merged, polygons, rectangles
from aislewright.model.bays import Bays

_SMALLEST_ZONE = 6  # bays
_MOST_CUTS = 5
_MOST_DIRECTIONS = 4
_TOUCHING = 2e-3


def zoned(areas: Shapes, bays: Bays) -> Shapes:
    """Return the areas, with each that holds several rack types divided between them."""
    pieces = []
    for area in areas:
        own = bays.take(shapely.contains_xy(area, *bays.centre.T))
        leaves = list(_leaves(area, own, _MOST_CUTS)) if len(np.unique(own.rack_type)) > 1 else [(area, 0)]
        kinds = dict.fromkeys(kind for _, kind in leaves)
        zones = [merged([shape for shape, other in leaves if other == kind]) for kind in kinds]
        pieces += [area] if len(kinds) == 1 else list(polygons(shapely.simplify(zones, 1e-6)))
    return np.array(pieces, dtype=object)


def _leaves(area: Shape, bays: Bays, cuts: int) -> Iterator[tuple[Shape, int]]:
    """Yield (a part of the area, its commonest rack type), cutting for as long as that parts the types."""
    headings = np.r_[bearing(bays.facing), bearing(bays.facing) + 90].round(2) % 180
    _, first, counts = np.unique(headings, return_index=True, return_counts=True)
    normals = np.r_[bays.facing, left_of(bays.facing)][first[np.argsort(-counts)[:_MOST_DIRECTIONS]]]
    gain, _, normal, place = max((_best_cut(bays, normal) for normal in normals), key=lambda cut: cut[:2])
    if not cuts or gain < _SMALLEST_ZONE:
        yield area, int(np.bincount(bays.rack_type).argmax())
        return
    size, on_the_line = area.length, bays.centre[0] + normal * (place - bays.centre[0] @ normal)
    for side in (-1, 1):
        half = rectangles((on_the_line + side * normal * size / 2)[None], normal[None], size, 2 * size)[0]
        yield from _leaves(area & half, bays.take(side * (bays.centre @ normal - place) > 0), cuts - 1)


def _best_cut(bays: Bays, normal: Floats) -> tuple[float, float, Floats, float]:
    """Return (fall in impurity, width of the gap, the normal, the place) of the best line that meets no bay."""
    half = (np.abs(bays.facing @ normal) * bays.depth + np.abs(left_of(bays.facing) @ normal) * bays.width) / 2
    middle = bays.centre @ normal
    order = np.argsort(middle - half)
    low, high = (middle - half)[order][1:], np.maximum.accumulate((middle + half)[order])[:-1]
    counts = np.eye(bays.rack_type.max() + 1)[bays.rack_type[order]].cumsum(axis=0)
    gain = (_impurity(counts[-1:]) - _impurity(counts[:-1]) - _impurity(counts[-1] - counts[:-1])).round(6)
    gain[low < high - _TOUCHING] = 0.0
    if not len(gain):
        return 0.0, 0.0, normal, 0.0
    best = np.lexsort((low - high, gain))[-1]
    return float(gain[best]), float(low[best] - high[best]), normal, float(low[best] + high[best]) / 2


def _impurity(counts: Floats) -> Floats:
    """Return Gini's impurity of each row of counts, times its number of bays."""
    total = counts.sum(axis=1)
    return total - (counts**2).sum(axis=1) / total
