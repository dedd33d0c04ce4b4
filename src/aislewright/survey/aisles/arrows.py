"""Find the arrows in a drawing, and make the aisles in which they lie one-way."""

from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Mask, Points, Segments
from aislewright.geometry.planar import SNAP
from aislewright.geometry.shapes import Shape, left_of, lengths, lines
from aislewright.layout.directions import directed
from aislewright.model.site import Aisles, Part
from aislewright.model.sizes import Sizes
from aislewright.model.units import counted
from aislewright.survey.building.columns import hulls
from aislewright.survey.cells import clusters
from aislewright.survey.sketch import Sketch

_TOUCH = 0.05
_SYMMETRIC = 0.04  # as a share of an arrow's length
_ALONG = 0.95  # the cosine of the angle up to which an arrow points along an aisle


def with_arrows(aisles: Aisles, sketch: Sketch, roles: Any, sizes: Sizes, notes: list[str]) -> Aisles:
    """Return the aisles with the directions that the arrows give them, and add what was made of those to `notes`.

    In a drawing that Aislewright wrote, only the arrows on its own layer count, and an aisle without one is two-way.
    """
    is_own = np.isin(roles, ("own pick", "own cross", "own perimeter")).any()
    drawn = (roles == ("own one-way" if is_own else "one-way")) & (sketch.dimension > 0)
    marks, before = sketch.shapes[drawn], aisles.one_way
    if is_own and (sketch.origin.drawing or len(marks)):
        aisles = aisles._replace(one_way=np.zeros(len(before), bool))
    if not (len(marks) and len(before)):
        return aisles
    group = np.arange(len(marks)) if is_own else clusters(marks, _TOUCH)
    placed = [
        _placed(hull, marks[group == number], aisles, sizes, before) for number, hull in enumerate(hulls(marks, group))
    ]
    aisles = _directed_by(aisles, np.array([arrow for arrow in placed if arrow]).reshape(-1, 3))
    if not is_own and aisles.one_way.any():
        layers = sorted({sketch.layers[layer].name for layer in sketch.layer[drawn]})
        stray = f" ({counted(placed.count(None), 'mark')} there point along no aisle)" if None in placed else ""
        notes.append(
            f"The arrows on {', '.join(layers)} make {counted(int(aisles.one_way.sum()), 'aisle')} one-way{stray}; "
            "if they mean something else, give --layer ignore=NAME."
        )
    return aisles


def _placed(hull: Shape, marks: Any, aisles: Aisles, sizes: Sizes, likely: Mask) -> tuple[int, float, float] | None:
    """Return (the aisle of an arrow, how far along that it lies, 1 or -1 for its way); None if it is along none."""
    middle, segments = hull.centroid, lines(aisles.segments)
    ways = _ways_of(hull, marks) @ ((aisles.segments[:, 2:] - aisles.segments[:, :2]).T / lengths(aisles.segments))
    agreed = (ways * (np.abs(ways) > _ALONG)).sum(axis=0)
    away = shapely.distance(segments, middle)
    fits = (np.abs(agreed) > _ALONG) & (away <= aisles.widths(sizes) / 2)
    if not fits.any():
        return None
    aisle = int(np.lexsort((aisles.part, ~likely, away.round(2), (aisles.part == Part.LINK) & ~likely, ~fits))[0])
    return aisle, float(shapely.line_locate_point(segments[aisle], middle)), float(np.sign(agreed[aisle]))


def _ways_of(hull: Shape, marks: Any) -> Points:
    """Return the directions in which a shape may point: to a corner that it is symmetric about, and heavier towards.

    One with two heads points both ways. A bare line points from its first point to its last.
    """
    corners = shapely.get_coordinates(hull.simplify(_SYMMETRIC / 4 * hull.length / 2))
    if shapely.get_dimensions(hull) < 2 or hull.area < 1e-3 * hull.length**2:
        run = np.diff(shapely.get_coordinates(marks[0])[[0, -1]], axis=0)
        return run / max(float(np.hypot(*run[0])), SNAP)
    corners = corners[:-1] - shapely.get_coordinates(hull.centroid)
    reach, slack = np.hypot(*corners.T), _SYMMETRIC * hull.length / 2
    ways, tips = corners / reach[:, None], []
    for way, ahead in zip(ways, reach, strict=True):
        local = corners @ np.array([way, left_of(way)]).T
        mirrored = np.abs(local[:, None] - local * (1, -1)).max(axis=2).min(axis=1).max() < slack
        tails = -local[(np.abs(local[:, 1]) < slack) & (local[:, 0] < 0), 0]
        tips.append(mirrored and (tails > ahead - slack).all())
    return ways[tips]


def _directed_by(aisles: Aisles, arrows: Floats) -> Aisles:
    """Return the aisles directed by rows of `_placed`. One whose arrows disagree is cut at its junctions."""
    aisle, count = arrows[:, 0].astype(np.int64), len(aisles.part)
    forwards, backwards = (np.bincount(aisle[arrows[:, 2] == way], minlength=count) > 0 for way in (1, -1))
    disputed = forwards & backwards
    found = [directed(aisles, 1.0 * forwards - backwards).take(~disputed)]
    for number in np.flatnonzero(disputed):
        segments, way = _pieces(aisles.segments[number], aisles.graph().points, arrows[aisle == number])
        found.append(directed(aisles.take(np.full(len(way), number))._replace(segments=segments), way))
    return found[0].joined(*found[1:])


def _pieces(segment: Floats, junctions: Points, arrows: Floats) -> tuple[Segments, Floats]:
    """Return (the parts of an aisle, the way of each): that of its own arrows if they agree, or else of the nearest."""
    line, points = shapely.LineString(segment.reshape(2, 2)), shapely.points(junctions)
    inner = shapely.line_locate_point(line, points[shapely.dwithin(line, points, 10 * SNAP)])
    cuts = np.r_[0, np.sort(inner[(inner > _TOUCH) & (inner < line.length - _TOUCH)]), line.length]
    away = np.maximum(cuts[:-1, None] - arrows[:, 1], arrows[:, 1] - cuts[1:, None]).clip(0)
    nearest = away == away.min(axis=1, keepdims=True)
    way = 1.0 * (nearest & (arrows[:, 2] > 0)).any(axis=1) - (nearest & (arrows[:, 2] < 0)).any(axis=1)
    changes = np.r_[True, np.diff(way) != 0, True]
    ends = shapely.get_coordinates(shapely.line_interpolate_point(line, cuts[changes]))
    return np.c_[ends[:-1], ends[1:]], way[changes[:-1]]
