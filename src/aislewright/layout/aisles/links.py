"""Join depots and detached aisles to the rest of the network by the shortest walk."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Points, Segments
from aislewright.geometry.planar import SNAP, components
from aislewright.geometry.shapes import NO_SEGMENTS, Shape, lengths, lines, merged, polygons
from aislewright.model.site import Aisles, Part
from aislewright.travel.paths import table
from aislewright.travel.visibility import open_floor_paths
from aislewright.travel.walks import walk

_MOST_SAMPLES = 600
_SIDESTEP = 1.0
_FEW_CORNERS, _FIRST_REACH = 200, 15.0
_MOST_WAYS, _WAYS_APART = 4, 15.0


def link_depots(aisles: Aisles, depots: Points, floor: Shape) -> Aisles:
    """Return the aisles, with a link to the nearest one from each depot that is on none."""
    network = shapely.multilinestrings(lines(aisles.segments))
    apart = depots[~shapely.dwithin(network, shapely.points(depots), SNAP)] if len(aisles.part) else depots[:0]
    ways = [_shortest(floor, depot[None], _samples(aisles.segments, depot[None])) for depot in apart]
    return aisles.joined(Aisles.of(np.concatenate([NO_SEGMENTS, *ways]), Part.LINK))


def link_parts(aisles: Aisles, floor: Shape) -> Aisles:
    """Return the aisles with links between their disconnected parts, from the longest outwards, where possible."""
    hopeless = np.zeros(len(aisles.part), bool)
    while not hopeless.all():
        part = components(aisles.segments)
        main = part == np.bincount(part, lengths(aisles.segments) * ~hopeless).argmax()
        others = aisles.segments[~main & ~hopeless]
        ends = others.reshape(-1, 2)
        way = _shortest(floor, _samples(others), _samples(aisles.segments[main], ends[:40])) if len(others) else others
        if len(way):
            aisles, hopeless = aisles.joined(Aisles.of(way, Part.LINK)), np.r_[hopeless, np.zeros(len(way), bool)]
        if not len(way) or len(set(components(aisles.segments))) == len(set(part)):
            hopeless[: len(main)] |= main
            hopeless[len(main) :] = True
    return aisles


def _samples(segments: Segments, abreast_of: Points | None = None) -> Points:
    """Return points on segments: their ends, even steps, and the points nearest to those in `abreast_of`."""
    step = max(1.0, lengths(segments).sum() / _MOST_SAMPLES)
    points = [shapely.get_coordinates(shapely.segmentize(lines(segments), step))]
    if abreast_of is not None:
        feet = shapely.shortest_line(lines(segments)[:, None], shapely.points(abreast_of))
        nearest = np.take_along_axis(feet, np.argsort(shapely.length(feet), axis=0)[:4], axis=0)
        points.insert(0, shapely.get_coordinates(nearest)[::2])
    return np.concatenate(points)


def _shortest(floor: Shape, sources: Points, targets: Points) -> Segments:
    """Return what `_ways` finds. A floor with many corners is searched in a growing area around the nearest pair."""
    if shapely.get_num_coordinates(floor) <= _FEW_CORNERS:
        return _ways(floor, sources, targets)
    parts = polygons(floor)
    shapely.prepare(parts)
    for stops in (sources, targets):
        parts = parts[shapely.dwithin(parts, shapely.multipoints(stops), _SIDESTEP)]
    apart = KDTree(targets).query(sources)[0]
    reach, floor = 1.3 * apart.min() + _FIRST_REACH, shapely.multipolygons(parts)
    while len(parts):
        near = sources[apart <= reach]
        around = merged(shapely.box(*(near - reach).T, *(near + reach).T))
        within = targets[shapely.intersects_xy(around, *targets.T)]
        ways = _ways(merged(polygons(shapely.intersection(floor, around))), near, within)
        if len(ways) or around.covers(floor):
            return ways
        reach *= 2
    return NO_SEGMENTS


def _ways(floor: Shape, sources: Points, targets: Points) -> Segments:
    """Return the segments of the shortest walk from any source to any target, and of a few distant, nearly as short."""
    stops = np.concatenate([sources, targets])
    paths, count = open_floor_paths(floor, stops, _SIDESTEP), len(sources)
    distances = table(paths, np.arange(count), np.arange(count, len(stops)))
    distances = (distances + 1e3 * (paths.step[:count, None] + paths.step[count:])).round(6)
    ways, longest = [NO_SEGMENTS], 1.3 * distances.min() + 1
    while len(ways) <= _MOST_WAYS and distances.min() < longest:
        source, target = divmod(int(distances.argmin()), len(targets))
        corners = np.array([sources[source], *walk(paths, source, count + target), targets[target]])
        corners = shapely.get_coordinates(shapely.simplify(shapely.linestrings(corners), SNAP / 2))
        ways.append(np.c_[corners[:-1], corners[1:]])
        distances[np.hypot(*(sources - sources[source]).T) < _WAYS_APART] = np.inf
    found = np.concatenate(ways)
    return found[lengths(found) > SNAP / 10]
