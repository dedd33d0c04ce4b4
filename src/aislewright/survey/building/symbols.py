"""Recognise lights, sprinklers and other symbols on the ceiling, by where they lie. All lengths are metres."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, Segments
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import Shapes, left_of, outline
from aislewright.survey.cells import Boxes, near_values

_FEWEST_DENSE, _FEWEST_IN_AISLES, _MANY_IN_AISLES = 9, 4, 6
_LEAST_SPAN, _USUAL_SPAN = 4.7, 8.5
"""The metres between the columns of a hall: at least, and in one direction of most halls."""
_LARGEST_HEAD = 0.075  # square metres, of the circle that stands for a sprinkler
_WIDEST_AISLE = 5.5
_OFF_THE_RACK, _INTO_THE_RACK = 0.2, 0.15
_WIDEST_FLUE, _WALKWAY = 0.8, 1.3
_MOST, _MANY, _SOME, _FEW = 0.55, 0.35, 0.15, 0.08
"""Shares of those shapes of a kind that lie among racks."""


class Places(NamedTuple):
    """Where some shapes lie among the racks."""

    over_rack: Mask
    among_racks: Mask
    """Over a rack, in a flue, in the place of a bay or in an aisle."""
    in_the_way: Mask
    """In an aisle, or where one walks around the racks."""
    aisle: Ints
    """A number for the aisle that each lies in, clear of the racks on both sides; or -1."""


def places_of(shapes: Shapes, racks: Boxes) -> Places:
    """Return where the middle of each shape lies. A row is taken to go on where a bay is left out of it."""
    aisle = np.full(len(shapes), -1)
    if not racks.size or not len(shapes):
        return Places(aisle >= 0, aisle >= 0, aisle >= 0, aisle)
    middles = shapely.centroid(shapes)
    square = racks.length < 1.35 * racks.depth  # its row may run either way
    rows = racks._replace(length=np.where(square, 1, 2.2) * racks.length).shapes()
    (_, nearest), gap = shapely.STRtree(rows).query_nearest(middles, return_distance=True, all_matches=False)
    points, across, faces = shapely.get_coordinates(middles), left_of(racks.along[nearest]), outline(rows)
    turned = square[nearest] & np.isnan(_to_the_middle(points, across, faces))
    across[turned] = left_of(across[turned])
    across *= np.where(across @ (1, 0.31) < 0, -1, 1)[:, None]
    offset = _to_the_middle(points, across, faces)

    inside = np.isfinite(offset) & (gap > _OFF_THE_RACK)
    centre_line = ((points - racks.centre[0]) * across).sum(axis=1) + offset
    aisle[inside] = near_values(centre_line[inside], 1.0)
    over = shapely.STRtree(middles).query(racks.shapes(-_INTO_THE_RACK), "intersects")[1]
    beside = (gap > _WIDEST_FLUE / 2) & (gap < _WALKWAY)
    over_rack, among_racks = np.bincount(over, minlength=len(shapes)) > 0, inside | (gap <= _WIDEST_FLUE / 2)
    return Places(over_rack, among_racks, inside | beside, aisle)


def _to_the_middle(points: Points, across: Points, faces: Segments) -> Floats:
    """Return how far each point lies, in the direction `across`, from the middle of its aisle; NaN if it is in none."""
    ahead, behind = (cast(faces, points, way * across, _WIDEST_AISLE)[0] for way in (1, -1))
    width = ahead + behind
    return ahead - np.where((width > _WIDEST_FLUE) & (width <= _WIDEST_AISLE), width / 2, np.nan)


def on_the_ceiling(shapes: Shapes, kind: Ints, columnar: Mask, places: Places) -> Mask:
    """Return a mask of the shapes whose kind lies where nothing can stand.

    That is in aisles throughout, or over aisles and racks alike, or, of those that are `columnar` in shape, closer
    together than columns stand.
    """
    found = np.zeros(len(shapes), bool)
    for number in np.flatnonzero(np.bincount(kind) >= _FEWEST_IN_AISLES):
        own = kind == number
        if _block_the_aisles(shapes[own], Places(*(column[own] for column in places))):
            found |= own
        elif _dense(shapes[own & columnar]):
            found |= own & columnar
    return found


def _block_the_aisles(shapes: Shapes, places: Places) -> bool:
    """Return whether more of some shapes lie in aisles than a planner would put up with if they were columns.

    One line of columns may well fall in an aisle, and so may a few that stand apart from the grid.
    """
    aisles, among = places.aisle[places.aisle >= 0], places.among_racks.sum()
    if places.in_the_way.sum() < _FEWEST_IN_AISLES or not among:
        return False
    share, several = len(aisles) / among, len(aisles) >= _FEWEST_IN_AISLES and len(np.unique(aisles)) > 1
    if places.over_rack.sum() > _FEW * among:
        close = places.in_the_way.sum() > _SOME * among and _spacing(shapes, 3) < _USUAL_SPAN
        return bool(close or (several and share > _MANY))
    return bool(several and share > (_MANY if len(aisles) >= _MANY_IN_AISLES else _MOST))


def _dense(shapes: Shapes) -> bool:
    """Return whether many shapes lie closer together, in both directions, than the columns of a hall."""
    if len(shapes) < _FEWEST_DENSE:
        return False
    area, girth = np.median(shapely.area(shapes)), np.median(shapely.length(shapes))
    disc = area < _LARGEST_HEAD and 4 * np.pi * area > 0.9 * girth**2  # those over racks may be missing
    return _spacing(shapes, 2 if disc else 3) < _LEAST_SPAN


def _spacing(shapes: Shapes, neighbours: int) -> float:
    """Return the median distance within which a shape has so many neighbours."""
    points = shapely.get_coordinates(shapely.centroid(shapes))
    return float(np.median(KDTree(points).query(points, neighbours + 1)[0][:, -1]))
