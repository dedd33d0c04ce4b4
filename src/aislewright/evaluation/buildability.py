"""What would trouble a builder or a picker: narrow aisles, dead ends, blocked docks, and bays out of reach."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame

from aislewright.geometry.compiled import Floats
from aislewright.geometry.planar import cut
from aislewright.geometry.shapes import Shape, grow, left_of, lengths, lines, merged, polygons, rectangles
from aislewright.model.design import Design, door_of, layout_of
from aislewright.model.site import Layout, Part
from aislewright.picking.locations import Locations
from aislewright.picking.method import Method

KINDS = ("collision", "unreachable bay", "blocked dock", "narrow aisle", "dead end")
"""The kinds of finding, the gravest first."""
_SLACK = 0.05  # drawings are not more exact than this


class _Finding(NamedTuple):
    kind: str
    name: str
    size: float
    geometry: Shape


def check(design: Design) -> GeoDataFrame:
    """Return a row for each place that needs a second look, with its `kind`, the `name` of it, and its `size`.

    | kind | what | size |
    | --- | --- | --- |
    | collision | a bay on another, on an obstacle, or off the floor | |
    | unreachable bay | a bay that a depot cannot reach; it needs a depot | |
    | blocked dock | a dock door with less than a cross aisle free before it, or a depot that is cut off | free depth |
    | narrow aisle | a place where an aisle is not as wide as the design's sizes say | clear width |
    | dead end | an aisle that a picker has to leave by the way in | length |
    """
    layout = layout_of(design)
    solid = merged([*grow(layout.bays.rows()[0].footprints(), 1e-4), *layout.site.shapes("column")])
    floor = shapely.difference(layout.site.hall, solid)
    found = [
        *_collisions(design, layout),
        *_out_of_reach(design, layout),
        *_blocked_docks(design, layout, solid),
        *_narrow_aisles(design, layout, floor),
        *_dead_ends(design, layout),
    ]
    found.sort(key=lambda finding: KINDS.index(finding.kind))
    return GeoDataFrame(found, columns=_Finding._fields, geometry="geometry", crs=design.floor.crs)


def _collisions(design: Design, layout: Layout) -> Iterator[_Finding]:
    racks = design.racks.geometry.to_numpy()
    cores = grow(racks, -_SLACK)
    one, other = shapely.STRtree(cores).query(cores, "intersects")
    on_obstacle = shapely.STRtree(cores).query(design.obstacles.geometry.to_numpy(), "intersects")[1]
    outside = np.flatnonzero(~shapely.is_empty(cores) & ~shapely.covers(layout.site.floor, cores))
    for bay in np.unique(np.r_[one[one != other], on_obstacle, outside]):
        yield _Finding("collision", design.racks["name"].iloc[bay], np.nan, racks[bay])


def _out_of_reach(design: Design, layout: Layout) -> Iterator[_Finding]:
    if not (layout.site.depots and layout.bays.size):
        return
    locations = Locations(layout, Method())
    if (depot := locations.stranded_depot()) is not None:
        yield _Finding("blocked dock", design.depots["name"].iloc[depot], 0.0, design.depots.geometry.iloc[depot])
        return
    for bay in np.unique(np.delete(layout.bays.locations().bay, locations.reached)):
        yield _Finding("unreachable bay", design.racks["name"].iloc[bay], np.nan, design.racks.geometry.iloc[bay])


def _blocked_docks(design: Design, layout: Layout, solid: Shape) -> Iterator[_Finding]:
    site = layout.site
    for number, dock in enumerate(design.origin.docks, 1):
        door = door_of(design, dock)
        apron = door.buffer(site.sizes.perimeter_width - _SLACK, cap_style="flat") & site.hall
        if (blocked := apron & solid).area > _SLACK**2:
            yield _Finding("blocked dock", f"dock {number}", door.distance(blocked), apron)


def _narrow_aisles(design: Design, layout: Layout, floor: Shape) -> Iterator[_Finding]:
    """Wherever something reaches into an aisle's band, measure across the aisle: its centre line may just be off."""
    segments, widths = layout.aisles.segments, design.aisles["width"].to_numpy(dtype=float)
    along = (segments[:, 2:] - segments[:, :2]) / lengths(segments)[:, None]
    bands = rectangles((segments[:, :2] + segments[:, 2:]) / 2, along, lengths(segments), widths - _SLACK)
    shapely.prepare(floor)
    for aisle in np.flatnonzero((layout.aisles.part != Part.LINK) & ~shapely.covers(floor, bands)):
        start, width = segments[aisle, :2], widths[aisle]
        near = shapely.clip_by_rect(floor, *grow(bands[aisle], width).bounds).buffer(0)
        for intruder in polygons(shapely.difference(bands[aisle], near)):
            places = (shapely.get_coordinates(intruder) - start) @ along[aisle]
            low, high = max(places.min(), width / 2), min(places.max(), lengths(segments)[aisle] - width / 2)
            points = start + np.linspace(low, high, 9)[1:-1, None] * along[aisle]
            clear = [_clear_width(near, point, left_of(along[aisle]), width) for point in points] if low < high else []
            if clear and min(clear) < width - _SLACK:
                mark = shapely.intersection(bands[aisle], grow(intruder, width / 2))
                yield _Finding("narrow aisle", design.aisles["name"].iloc[aisle], min(clear), mark)


def _clear_width(floor: Shape, point: Floats, across: Floats, width: float) -> float:
    """Return the widest stretch of open floor, square to an aisle, that reaches into it."""
    gaps = shapely.get_parts(floor & shapely.LineString([point - 1.5 * width * across, point + 1.5 * width * across]))
    return float(shapely.length(gaps[shapely.distance(gaps, shapely.Point(point)) < width / 2 - _SLACK]).max(initial=0))


def _dead_ends(design: Design, layout: Layout) -> Iterator[_Finding]:
    """Yield edges of the aisle network with a loose end, unless they are links or too short to walk into."""
    graph = cut(layout.aisles.segments)
    loose = (np.bincount(graph.edges.ravel(), minlength=len(graph.points)) == 1)[graph.edges]
    edges = graph.points[graph.edges].reshape(-1, 4)
    long = lengths(edges) > design.sizes.cross_aisle_width / 2 + 2 * design.sizes.bay_width
    for edge in np.flatnonzero(loose.any(axis=1) & long & (layout.aisles.part[graph.source] != Part.LINK)):
        line = lines(edges[[edge]])[0]
        yield _Finding("dead end", design.aisles["name"].iloc[graph.source[edge]], line.length, line)
