"""Lay the aisle network of drawn racks, and find their regions."""

import numpy as np
import pandas as pd
import shapely

from aislewright.geometry.compiled import Mask, Segments
from aislewright.geometry.modes import commonest
from aislewright.geometry.planar import components
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import NO_SEGMENTS, Shapes, bearing, left_of, lengths, lines, outline
from aislewright.layout.aisles.links import link_depots, link_parts
from aislewright.layout.aisles.walkways import front_lines
from aislewright.layout.solids import passable, solids_of
from aislewright.model.bays import Bays
from aislewright.model.site import Aisles, Part, RegionOutline, Site
from aislewright.travel.visibility import walkable

_ON_THE_LINE = 0.01
_DEEPEST_TUNNEL = 8.0


def complete_network(site: Site, bays: Bays, known: Aisles) -> Aisles:
    """Return the open parts of the known aisles, a pick aisle for each bay without one, and links to join them."""
    solids = solids_of(site, bays)
    links = known.take(known.part == Part.LINK)  # these graze corners on purpose, so they get no margin
    aisles = passable(known.take(known.part != Part.LINK), solids, site)
    aisles = aisles.joined(passable(links, solids._replace(picker_width=1e-3), site))
    picked = aisles.segments[aisles.part == Part.PICK]
    unserved = bays.take(~_on(picked, shapely.points(bays.picks)))
    crossings = aisles.segments[np.isin(aisles.part, (Part.CROSS, Part.PERIMETER))]  # a link may touch a row's very end
    added = _pick_aisles(front_lines(unserved), crossings, site)
    aisles = aisles.joined(passable(Aisles.of(added, Part.PICK), solids, site))
    aisles = _with_pick_widths(aisles, bays)
    aisles = aisles.joined(passable(_through_tunnels(bays, aisles), solids, site))
    picks = shapely.points(bays.locations().pick)
    used = np.isin(
        np.arange(len(aisles.part)), shapely.STRtree(picks).query(lines(aisles.segments), "dwithin", _ON_THE_LINE)[0]
    )
    kept = (used | (aisles.part != Part.PICK)) & (lengths(aisles.segments) > 1e-4)
    aisles, used = aisles.take(kept), used[kept]
    if bays.size:  # a scrap of cross aisle that leads to no location is not worth a link
        part = components(aisles.segments)
        aisles = aisles.take(np.isin(part, part[used]))
    floor = walkable(site, bays)
    return link_depots(link_parts(aisles, floor) if bays.size else aisles, site.depot_points, floor)


def _with_pick_widths(aisles: Aisles, bays: Bays) -> Aisles:
    """Return the aisles, with each pick aisle of no known width as wide as the bays along it stand apart."""
    unknown = np.flatnonzero((aisles.part == Part.PICK) & np.isnan(aisles.width))
    aisle, bay = shapely.STRtree(shapely.points(bays.picks)).query(
        lines(aisles.segments[unknown]), "dwithin", _ON_THE_LINE
    )
    width, usual = aisles.width.copy(), pd.Series(2 * bays.reach[bay]).groupby(unknown[aisle]).median().round(4)
    width[usual.index] = usual
    return aisles._replace(width=width)


def _through_tunnels(bays: Bays, aisles: Aisles) -> Aisles:
    """Return a cross aisle under each tunnel that has none, from the aisle before it to the aisle behind it."""
    tunnels = bays.take(bays.first_level > 1)
    crossed = shapely.STRtree(lines(aisles.segments)).query(tunnels.footprints(), "intersects")[0]
    tunnels = tunnels.take(~np.isin(np.arange(tunnels.size), crossed))
    behind = cast(aisles.segments, tunnels.centre, -tunnels.facing, _DEEPEST_TUNNEL)[0]
    tunnels, behind = tunnels.take(np.isfinite(behind)), behind[np.isfinite(behind)]
    segments = np.c_[tunnels.picks, tunnels.centre - tunnels.facing * behind[:, None]]
    clear = ~_on(outline(bays.grounded.rows()[0].footprints()), lines(segments))
    middles = shapely.points((segments[:, :2] + segments[:, 2:]) / 2)
    one, other = shapely.STRtree(middles).query(middles, "dwithin", 0.3)  # the two tunnels of a double row share one
    clear[one[(other < one) & clear[other]]] = False
    return Aisles.of(segments[clear], Part.CROSS, tunnels.width[clear])


def _on(segments: Segments, points: Shapes) -> Mask:
    """Return a mask of the points, or other shapes, that touch one of the segments."""
    on = np.zeros(len(points), bool)
    on[shapely.STRtree(lines(segments)).query(points, "dwithin", _ON_THE_LINE)[0]] = True
    return on


def _pick_aisles(fronts: Segments, crossings: Segments, site: Site) -> Segments:
    """Return the lines in front of rows, run on to the next cross aisle at both ends and merged where they overlap."""
    if not len(fronts):
        return NO_SEGMENTS
    along = (fronts[:, 2:] - fronts[:, :2]) / lengths(fronts)[:, None]
    left, bottom, right, top = site.floor.bounds
    for end, way in ((slice(0, 2), -along), (slice(2, 4), along)):
        run, _ = cast(crossings, fronts[:, end], way, right - left + top - bottom)
        fronts[:, end] += way * np.where(np.isfinite(run), run, 0.0)[:, None]
    heading = (bearing(along) + 44.3) % 180
    facing = left_of(along) * np.where(np.abs((bearing(along) + 44.3) % 360 - heading) < 1, 1, -1)[:, None]
    as_bays = Bays.of((fronts[:, :2] + fronts[:, 2:]) / 2, facing, lengths(fronts), 0.0)
    return front_lines(as_bays, gap=-0.01)


def regions_of(areas: Shapes, bays: Bays) -> list[RegionOutline]:
    """Return each area that holds bays, with the commonest angle of their pick aisles and their commonest type."""
    area, bay = shapely.STRtree(shapely.points(bays.centre)).query(areas, "contains")
    angles, regions = (bearing(bays.facing) + 90).round(6) % 180, []
    for index in np.unique(area):
        own = bay[area == index]
        kind = int(np.bincount(bays.rack_type[own]).argmax())
        regions.append(RegionOutline(areas[index], commonest(angles[own], tolerance=1e-4), kind))
    return regions
