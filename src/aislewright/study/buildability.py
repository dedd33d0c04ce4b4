"""What would trouble a builder or a picker: narrow aisles, dead ends, blocked docks, and bays out of reach."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats
from aislewright.geometry.dead_ends import branches_of
from aislewright.geometry.shapes import Shape, grow, left_of, lengths, lines, merged, opened, polygons, rectangles
from aislewright.model.design import Design, door_of, layout_of, under_rules
from aislewright.model.racking import LONGEST_DEAD_END, Rules
from aislewright.model.site import Layout, Part
from aislewright.travel.exits import exit_walks
from aislewright.work.locations import Locations
from aislewright.work.method import Method

KINDS = ("collision", "unreachable bay", "blocked dock", "far from an exit", "narrow aisle", "low tunnel", "dead end")
"""The kinds of finding, the gravest first."""
_SLACK = 0.05  # drawings are not more exact than this
_WIDEST_FLUE = 0.7


class _Finding(NamedTuple):
    kind: str
    name: str
    size: float
    geometry: Shape


def check(design: Design, *, truck: str | None = None, exit_distance: float | str | None = None) -> GeoDataFrame:
    """Return a row for each place that needs a second look, with its `kind`, the `name` of it, and its `size`.

    | kind | what | size |
    | --- | --- | --- |
    | collision | a bay on another, on an obstacle, or off the floor | |
    | unreachable bay | a bay that a depot cannot reach, or that one-way aisles leave no way back from | |
    | blocked dock | a dock door with less than a cross aisle free before it, or a depot that is cut off | free depth |
    | far from an exit | a bay from which the walk to the nearest exit is longer than `exit_distance` | that walk |
    | narrow aisle | a place where an aisle is not as wide as its rack type's, or as the `truck` needs | clear width |
    | low tunnel | a tunnel that the truck cannot pass under | clear height |
    | dead end | an aisle that a picker has to leave by the way in | length |

    If the plan has exits, the table's `attrs["longest_exit_walk"]` is the longest walk from a bay to one. This is a
    check of geometry against usual figures, and no certificate.
    """
    design = under_rules(design, Rules.of(truck, exit_distance))
    layout = layout_of(design)
    walks = exit_walks(layout) if design.exits and layout.bays.size else np.empty(0)
    solid = merged([*grow(layout.bays.grounded.rows()[0].footprints(), 1e-4), *layout.site.shapes("column")])
    floor = shapely.difference(layout.site.hall, solid)
    found = [
        *_collisions(design, layout),
        *_out_of_reach(design, layout),
        *_blocked_docks(design, layout, solid),
        *_narrow_aisles(design, layout, floor),
        *_far_from_an_exit(design, walks),
        *_low_tunnels(design, layout),
        *_dead_ends(design, layout),
    ]
    found.sort(key=lambda finding: KINDS.index(finding.kind))
    table = GeoDataFrame(found, columns=_Finding._fields, geometry="geometry", crs=design.floor.crs)
    table.attrs["longest_exit_walk"] = float(walks[np.isfinite(walks)].max()) if np.isfinite(walks).any() else None
    return table


def added_faults(drawn: GeoDataFrame, new: GeoDataFrame) -> list[str]:
    """Return the kinds of finding of which a new layout has one where the drawn layout has none.

    Short dead ends are allowed. So is a finding that was there before, and has not become worse.
    """
    kinds = []
    for kind, rows in new[(new["kind"] != "dead end") | (new["size"] > LONGEST_DEAD_END + _SLACK)].groupby("kind"):
        old = drawn[drawn["kind"] == kind]
        row, other = shapely.STRtree(old.geometry.to_numpy()).query(rows.geometry.to_numpy(), "dwithin", 1.0)
        change = rows["size"].to_numpy(dtype=float)[row] - old["size"].to_numpy(dtype=float)[other]
        worse = (change if kind in ("dead end", "far from an exit") else -change) > _SLACK
        if len(np.unique(row[~worse])) < len(rows):
            kinds.append(str(kind))
    return kinds


def _far_from_an_exit(design: Design, walks: Floats) -> Iterator[_Finding]:
    for bay in np.flatnonzero(np.isfinite(walks) & (walks > (design.rules.exit_distance or np.inf))):
        yield _Finding("far from an exit", design.racks["name"].iloc[bay], walks[bay], design.racks.geometry.iloc[bay])


def _low_tunnels(design: Design, layout: Layout) -> Iterator[_Finding]:
    site, bays = layout.site, layout.bays
    needed = np.array([site.rules.truck_for(kind, site.types).clear_height for kind in site.types])[bays.rack_type]
    clear = (bays.first_level - 1) * site.per_type("level_height")[bays.rack_type]
    for bay in np.flatnonzero((bays.first_level > 1) & (clear < needed - _SLACK)):
        yield _Finding("low tunnel", design.racks["name"].iloc[bay], clear[bay], design.racks.geometry.iloc[bay])


def _needed_widths(layout: Layout) -> Floats:
    """Return how wide each aisle has to be: as the rack types along it say, or as their truck needs."""
    site, aisles, bays = layout.site, layout.aisles, layout.bays
    trucks = [site.rules.given_truck(kind, site.types) for kind in site.types]
    by_part = np.c_[site.per_type("aisle_width"), site.per_type("cross_aisle_width")]
    by_part = np.c_[by_part, np.minimum(by_part.max(axis=1), site.sizes.perimeter_width)]
    for kind, truck in enumerate(trucks):
        by_part[kind] = truck.narrowest if truck else by_part[kind]
    part = np.minimum(aisles.part, Part.PERIMETER)
    if not bays.size:
        return by_part[0, part]
    along = aisles.segments[:, None, :2] + np.linspace(0.1, 0.9, 5)[:, None] * np.diff(
        aisles.segments.reshape(-1, 2, 2), axis=1
    )
    kinds = bays.rack_type[KDTree(bays.picks).query(along)[1]]
    return by_part[kinds, part[:, None]].min(axis=1)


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
    for number, dock in enumerate(design.docks, 1):
        door = door_of(design, dock)
        apron = door.buffer(site.sizes.perimeter_width - _SLACK, cap_style="flat") & site.hall
        if (blocked := apron & solid).area > _SLACK**2:
            yield _Finding("blocked dock", f"dock {number}", door.distance(blocked), apron)


def _narrow_aisles(design: Design, layout: Layout, floor: Shape) -> Iterator[_Finding]:
    """Wherever something reaches into an aisle's band, measure across the aisle: its centre line may just be off."""
    segments, widths = layout.aisles.segments, _needed_widths(layout)
    along = (segments[:, 2:] - segments[:, :2]) / lengths(segments)[:, None]
    bands = rectangles((segments[:, :2] + segments[:, 2:]) / 2, along, lengths(segments), widths - _SLACK)
    shapely.prepare(floor)
    for aisle in np.flatnonzero((layout.aisles.part != Part.LINK) & ~shapely.covers(floor, bands)):
        start, width = segments[aisle, :2], widths[aisle]
        near = shapely.clip_by_rect(floor, *grow(bands[aisle], width).bounds).buffer(0)
        near = opened(near, min(_WIDEST_FLUE, width / 2))  # a flue beside a column is no way past it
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
    """Yield the last stretch of each dead end with its whole length, unless it is a link or too short to walk into."""
    branches = branches_of(layout.aisles.segments, layout.site.depot_points)
    depth = branches.depth + lengths(branches.segments)
    long = depth > design.sizes.cross_aisle_width / 2 + 2 * design.sizes.bay_width
    tip = ~np.isin(np.arange(len(depth)), branches.parent) & (layout.aisles.part[branches.source] != Part.LINK)
    for branch in np.flatnonzero(long & tip):
        name = design.aisles["name"].iloc[branches.source[branch]]
        yield _Finding("dead end", name, depth[branch], lines(branches.segments[[branch]])[0])
