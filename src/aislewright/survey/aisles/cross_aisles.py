"""Recover the cross aisles of drawn racks.

Where a cross aisle cuts the rows, each row ends and another begins beyond it. The middles of those gaps, the gates,
lie near one straight line.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Mask, Points, Segments
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import NO_SEGMENTS, Shape, bearing, direction, grow, left_of, lines, merged, outline
from aislewright.model.bays import Bays
from aislewright.model.sizes import Sizes
from aislewright.survey.racks.facing import NARROWEST_AISLE

_FEWEST_GATES = 3
_PARTNERS = 8


def find_cross_aisles(bays: Bays, floor: Shape, sizes: Sizes) -> tuple[Segments, Floats]:
    """Return (centre lines, widths in metres) of the cross aisles, run on until they meet a rack or leave the floor."""
    if not bays.size:
        return NO_SEGMENTS, np.empty(0)
    perimeter = grow(shapely.convex_hull(floor), sizes.pitch)
    rows = bays.rows(NARROWEST_AISLE)[0]
    shapes = rows.footprints()
    gates, heading = _gates(rows, sizes)
    room = shapely.difference(perimeter, merged(grow(shapes, NARROWEST_AISLE / 2)))
    corners = shapely.get_coordinates(shapely.get_exterior_ring(shapes))
    found, widths, served = NO_SEGMENTS, [], []
    waiting = np.ones(len(gates), bool)
    for start, along in _candidates(gates, heading, sizes):
        near = waiting & _near(gates, heading, start, along, sizes)
        if near.sum() < _FEWEST_GATES:
            continue
        for stretch in _stretches(gates, near, along, sizes):
            centre, way, width = _widest_strip(gates[stretch], along, corners, sizes)
            chord = _chord(room, centre, way)
            passed = _near(gates, heading, centre, way, sizes, max(width, sizes.aisle_width) / 2 + sizes.bay_width)
            passed &= shapely.dwithin(chord, shapely.points(gates), width / 2 + sizes.bay_width)
            if (
                width >= max(NARROWEST_AISLE, sizes.picker_width)
                and (passed & stretch & waiting).sum() >= _FEWEST_GATES
            ):
                found = np.r_[found, shapely.get_coordinates(chord)[[0, -1]].reshape(1, 4)]
                widths.append(width)
                served.append(gates[passed & waiting])
                waiting &= ~passed
    found = _trimmed(found, served, perimeter, sizes)
    real = shapely.length(lines(found)) > 1e-3
    return found[real], np.array(widths)[real]


def _gates(rows: Bays, sizes: Sizes) -> tuple[Points, Points]:
    """Return (gates, their rows' directions). A gate is the middle of the gap from a row's end to a rack close by."""
    along = np.concatenate([left_of(rows.facing), -left_of(rows.facing)])
    ends = np.tile(rows.centre, (2, 1)) + along * (np.tile(rows.width, 2) / 2 + 0.01)[:, None]
    gap, _ = cast(outline(rows.footprints()), ends, along, 3 * sizes.aisle_width + 2 * sizes.bay_width)
    real = np.isfinite(gap) & (gap > NARROWEST_AISLE)
    gates = ends[real] + along[real] * gap[real, None] / 2
    first = np.unique((gates - gates[:1]).round(1), axis=0, return_index=True)[1]
    return gates[first], along[real][first]


def _near(
    gates: Points, heading: Points, start: Points, along: Points, sizes: Sizes, within: float | None = None
) -> Mask:
    """Return a mask of the gates whose rows a line crosses `within` this distance, by default half an aisle."""
    off = np.abs((gates - start) @ left_of(along))
    limit = sizes.aisle_width / 2 if within is None else within
    return np.asarray((off <= limit) & (np.abs(heading @ along) < 0.95))


def _candidates(gates: Points, heading: Points, sizes: Sizes) -> list[tuple[Points, Points]]:
    """Return lines through pairs of gates as (point, direction), those that pass the most gates closely first."""
    if len(gates) < _FEWEST_GATES:
        return []
    partners = KDTree(gates).query(gates, min(_PARTNERS + 1, len(gates)))[1][:, 1:]
    starts, vectors = gates.repeat(partners.shape[1], axis=0), (gates[partners] - gates[:, None]).reshape(-1, 2)
    ways = vectors / np.hypot(*vectors.T)[:, None] * np.where(vectors @ (1, 0.31) < 0, -1, 1)[:, None]
    offsets = ((starts - gates[0]) * left_of(ways)).sum(axis=1)
    distinct = np.sort(np.unique(np.c_[bearing(ways), offsets].round(2), axis=0, return_index=True)[1])
    pairs = list(zip(starts[distinct], ways[distinct], strict=True))

    def merit(pair: tuple[Points, Points]) -> float:
        off = np.abs((gates[_near(gates, heading, *pair, sizes)] - pair[0]) @ left_of(pair[1]))
        return float((off - sizes.aisle_width / 2).sum())

    return sorted(pairs, key=merit)


def _stretches(gates: Points, near: Mask, along: Points, sizes: Sizes) -> list[Mask]:
    """Return the gates `near` a line as a mask for each group. A row without a gate ends a group."""
    members = np.flatnonzero(near)
    place = gates[members] @ along
    order = np.argsort(place)
    groups = np.split(members[order], np.flatnonzero(np.diff(place[order]) > 2.2 * sizes.pitch) + 1)
    return [np.isin(np.arange(len(gates)), group) for group in groups if len(group) >= _FEWEST_GATES]


def _widest_strip(gates: Points, along: Points, corners: Points, sizes: Sizes) -> tuple[Points, Points, float]:
    """Return (middle, direction, width) of the widest strip along these gates that is free of rack corners."""
    middle = gates.mean(axis=0)
    place = (gates - middle) @ along
    if np.ptp(place) > 0:
        along = along + left_of(along) * np.polyfit(place, (gates - middle) @ left_of(along), 1)[0]
    along = along / np.hypot(*along)
    local = (corners - middle) @ np.array([along, left_of(along)]).T
    local = local[(np.abs(local[:, 0] - (place.min() + place.max()) / 2) <= np.ptp(place) / 2 + sizes.location_depth)]
    local = local[np.abs(local[:, 1]) < 2 * sizes.aisle_width + 2 * sizes.bay_width]
    above, below = local[local[:, 1] > 0], local[local[:, 1] <= 0]
    if not len(above) or not len(below):
        return middle, along, 0.0
    turn = 0.0
    for spread in (10.0, 0.5, 0.025, 0.001, 5e-5):
        turns = turn + np.linspace(-spread, spread, 41)
        tops, bottoms = (left_of(direction(turns)) @ side.T for side in (above, below))
        best = int((tops.min(axis=1) - bottoms.max(axis=1)).round(9).argmax())
        turn, top, bottom = turns[best], tops[best].min(), bottoms[best].max()
    way = direction(round(float(bearing(along) + turn), 5))
    return middle + left_of(way) * (top + bottom) / 2, way, float(top - bottom)


def _chord(room: Shape, centre: Points, way: Points) -> Shape:
    """Return the piece inside `room`, and nearest to `centre`, of the line through `centre` in the direction `way`."""
    reach = room.length
    pieces = shapely.get_parts(
        shapely.intersection(shapely.linestrings([centre - reach * way, centre + reach * way]), room)
    )
    pieces = pieces[shapely.length(pieces) > 0]
    return pieces[shapely.distance(pieces, shapely.points(centre)).argmin()] if len(pieces) else shapely.LineString()


def _trimmed(found: Segments, served: list[Points], perimeter: Shape, sizes: Sizes) -> Segments:
    """Return the cross aisles, each ending at the first other one past its last gate, or half an aisle from a rack."""
    trimmed = found.copy()
    for index, (segment, gates) in enumerate(zip(found, served, strict=True)):
        for end, other_end in ((0, 2), (2, 0)):
            tip, outwards = segment[end : end + 2], segment[end : end + 2] - segment[other_end : other_end + 2]
            outwards = outwards / np.hypot(*outwards)
            beyond = float(((tip - gates) @ outwards).min())
            last = tip - outwards * beyond
            to_other = cast(np.delete(found, index, axis=0), last[None], outwards[None], max(beyond, 0.0))[0][0]
            if np.isfinite(to_other):
                trimmed[index, end : end + 2] = last + outwards * to_other
            elif not shapely.dwithin(perimeter.boundary, shapely.points(tip), 1e-3):
                trimmed[index, end : end + 2] = tip - outwards * max(
                    (sizes.aisle_width - NARROWEST_AISLE) / 2 - 1e-4, 0
                )
    return trimmed
