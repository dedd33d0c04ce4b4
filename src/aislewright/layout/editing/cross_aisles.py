"""Cross aisles as a person sees them: each whole, from the aisle where it begins to the aisle where it ends."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Points, Segments
from aislewright.geometry.shapes import NO_SEGMENTS, Shape, left_of, lengths, lines
from aislewright.layout.fill import Ground
from aislewright.layout.filling.detours import around_columns
from aislewright.layout.standing import run_to_the_perimeter, zone_borders
from aislewright.model.blueprint import Point
from aislewright.model.site import NO_AISLES, Aisles, Layout, Part

MEETING = 0.05
"""Lines that are no further apart than this, in metres, meet."""
_STRAIGHT_ON = math.cos(math.radians(40))  # a detour around a column turns less than this


class CrossAisle(NamedTuple):
    """A centre line that divides the storage area. It is straight, but for detours around columns."""

    corners: tuple[Point, ...]
    width: float
    is_laid: bool = True
    """Whether it is among the layout's aisles. The border of two zones is none until one of them is filled again."""

    @classmethod
    def through(cls, corners: Points, width: float, is_laid: bool = True) -> "CrossAisle":
        """Return the cross aisle through some points."""
        return cls(tuple((x, y) for x, y in corners.tolist()), float(width), is_laid)

    @classmethod
    def between(cls, ends: Points, width: float, ground: Ground) -> "CrossAisle":
        """Return the cross aisle from one point to another, which keeps its width past every column."""
        pieces = around_columns(ends.reshape(1, 4), np.array([width]), ground.solids)
        corners = np.r_[pieces[:1, :2], pieces[:, 2:]]
        return cls.through(corners, width)

    @property
    def ends(self) -> Points:
        """Its first and last point."""
        return np.array([self.corners[0], self.corners[-1]])

    @property
    def line(self) -> Shape:
        """Its centre line."""
        return shapely.LineString(self.corners)

    @property
    def pieces(self) -> Aisles:
        """Its straight pieces."""
        corners = np.array(self.corners)
        return Aisles.of(np.c_[corners[:-1], corners[1:]], Part.CROSS, self.width)


def pieces_of(cross_aisles: Sequence[CrossAisle]) -> Aisles:
    """Return the straight pieces of some cross aisles."""
    return NO_AISLES.joined(*(one.pieces for one in cross_aisles))


def cross_aisles_of(layout: Layout, ground: Ground) -> tuple[CrossAisle, ...]:
    """Return a layout's cross aisles and the borders of its zones, each run on to the ground's perimeter."""
    site, own = layout.site, layout.aisles.take(layout.aisles.part == Part.CROSS)
    borders = zone_borders(layout)
    middles = shapely.points((borders[:, :2] + borders[:, 2:]) / 2)
    borders = borders[~shapely.dwithin(shapely.multilinestrings(lines(own.segments)), middles, MEETING)]
    widest = np.full(len(borders), site.per_type("cross_aisle_width").max())
    found: list[CrossAisle] = []
    for segments, widths, is_laid in ((own.segments, own.widths(site.sizes), True), (borders, widest, False)):
        longer = np.reshape(run_to_the_perimeter(segments, layout, ground), (-1, 4))
        found += [one._replace(is_laid=is_laid) for one in chained(longer, widths, ground.sizes.pitch)]
    return tuple(found)


def chained(pieces: Segments, widths: Floats, gap: float) -> list[CrossAisle]:
    """Return pieces as whole cross aisles. One continues another where they meet, or in line across this `gap`."""
    left, whole = np.flatnonzero(lengths(pieces) > MEETING).tolist(), []
    while left:
        members = [left.pop(0)]
        corners = pieces[members[0]].reshape(2, 2)
        for _ in ("forwards", "backwards"):
            while step := _next_piece(corners, pieces, left, gap):
                members.append(step[0])
                left.remove(step[0])
                corners = np.r_[corners, step[1]]
            corners = corners[::-1]
        straightened = shapely.get_coordinates(shapely.simplify(shapely.linestrings(corners), MEETING / 100))
        whole.append(CrossAisle.through(straightened, widths[members].min()))
    return whole


def _next_piece(corners: Points, pieces: Segments, left: list[int], gap: float) -> tuple[int, Points] | None:
    """Return the one of the pieces `left` that goes on from the last corner, with the corners that it adds."""
    tip, heading = corners[-1], (corners[-1] - corners[-2]) / math.dist(corners[-1], corners[-2])
    offers = []
    for piece in left:
        for start, end in (pieces[piece].reshape(2, 2), pieces[piece].reshape(2, 2)[::-1]):
            onward = float((end - start) @ heading) / math.dist(start, end)
            in_line = np.abs((np.array([start, end]) - tip) @ left_of(heading)).max() < MEETING
            ahead = float((start - tip) @ heading)
            if onward > _STRAIGHT_ON and (math.dist(start, tip) < MEETING or (in_line and 0 < ahead <= gap)):
                offers.append((math.dist(start, tip) - onward, piece, end))
    if not offers:
        return None
    _, piece, end = min(offers, key=lambda offer: offer[:2])
    return piece, end[None]


def crossings(start: Floats, along: Floats, segments: Segments) -> Floats:
    """Return the signed distances from `start` at which an endless line in the direction `along` meets segments."""
    one, other = ((segments[:, ends] - start) @ left_of(along) for ends in (slice(0, 2), slice(2, 4)))
    met = (np.minimum(one, other) < MEETING) & (np.maximum(one, other) > -MEETING) & (np.abs(one - other) > MEETING)
    share = (one[met] / (one - other)[met]).clip(0, 1)[:, None]
    return (segments[met, :2] * (1 - share) + segments[met, 2:] * share - start) @ along


def as_aisles(cross_aisles: Sequence[CrossAisle], layout: Layout, ground: Ground) -> Aisles:
    """Return cross aisles as aisles of a layout. Those that end on the ground's perimeter end on the layout's own."""
    ring = np.concatenate([NO_SEGMENTS, layout.aisles.segments[layout.aisles.part == Part.PERIMETER]])
    edge, reach = ground.site.perimeter.boundary, 2 * layout.site.per_type("aisle_width").max()
    laid = []
    for cross_aisle in cross_aisles:
        corners = np.array(cross_aisle.corners)
        for end, inner in ((0, 1), (-1, -2)):
            length = math.dist(corners[end], corners[inner])
            outwards = (corners[end] - corners[inner]) / length
            shifts = crossings(corners[end], outwards, ring)
            shifts = shifts[(np.abs(shifts) < reach) & (shifts > MEETING - length)]
            if len(shifts) and shapely.dwithin(edge, shapely.Point(corners[end]), MEETING):
                corners[end] += outwards * shifts[np.abs(shifts).argmin()]
        laid.append(CrossAisle.through(corners, cross_aisle.width))
    return pieces_of(laid)
