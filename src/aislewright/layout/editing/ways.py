"""Edits of one place: a tunnel through a row, and the direction of an aisle."""

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import direction, lines, rectangles
from aislewright.layout.aisles.network import complete_network
from aislewright.layout.directions import aisle_at, directed
from aislewright.layout.editing.alterations import altered, tunnel_levels
from aislewright.layout.editing.draft import Draft
from aislewright.layout.editing.floor import SLACK, bands_of, cores, touching
from aislewright.layout.editing.gates import DEEPEST, Gates
from aislewright.layout.editing.refilling import outside
from aislewright.model.bays import Bays
from aislewright.model.blueprint import Point
from aislewright.model.errors import InputError
from aislewright.model.site import Layout, Part


def bay_at(layout: Layout, point: Point, reach: float, among: Mask | bool = True) -> int:
    """Return the index of the bay nearest to a point, `among` some and within a `reach` in metres."""
    away = np.where(among, shapely.distance(layout.bays.footprints(), shapely.Point(point)), np.inf)
    if away.min(initial=np.inf) > reach:
        raise InputError("There is no bay here that can be opened or closed; choose a point on one.")
    return int(away.argmin())


def with_tunnel(draft: Draft, at: Point) -> Draft:
    """Return the draft with the bay nearest to a point, and the one behind it, made a tunnel."""
    layout, bays = draft.layout, draft.layout.bays
    bay = bay_at(layout, at, layout.site.per_type("aisle_width").max())
    if bays.first_level[bay] > 1:
        return draft
    if tunnel_levels(layout.site)[bays.rack_type[bay]] > bays.levels[bay]:
        raise InputError("These racks are too low to leave a level over a tunnel; draw a cross aisle instead.")
    gates = Gates(layout)
    through = [gate for gate, opened in enumerate(gates.bays) if bay in opened]
    if not through:
        raise InputError("A tunnel here would meet a wall or a column, or leave one bay alone; choose another bay.")
    return draft.having(altered(layout, gates.edits([(through[0],)], tunnels=True)))


def without_tunnel(draft: Draft, at: Point) -> Draft:
    """Return the draft with the tunnel nearest to a point built down to the floor, from one aisle to the next."""
    layout, bays, aisles = draft.layout, draft.layout.bays, draft.layout.aisles
    tunnel = bays.take(np.array([bay_at(layout, at, layout.site.per_type("aisle_width").max(), bays.first_level > 1)]))
    way = _way_under(tunnel, layout)
    others = outside(aisles.take(aisles.part == Part.CROSS), way)
    is_needed = touching(cores(bays), bands_of(others._replace(width=others.widths(layout.site.sizes))))
    closed = shapely.intersects(way, cores(bays)) & ~is_needed
    if not (closed & (bays.first_level > 1)).any():
        raise InputError("Another way leads under these bays too; close that one first.")
    bays = bays._replace(first_level=np.where(closed, 1, bays.first_level))
    aisles = aisles.take(aisles.part != Part.CROSS).joined(others)
    return draft.having(layout._replace(bays=bays, aisles=complete_network(layout.site, bays, aisles)))


def _way_under(tunnel: Bays, layout: Layout) -> shapely.Polygon:
    """Return the floor of the way under one tunnel bay, which may be as wide as several."""
    aisles = layout.aisles
    behind = cast(aisles.segments[aisles.part != Part.LINK], tunnel.centre, -tunnel.facing, DEEPEST)[0]
    start, end = tunnel.picks[0], tunnel.centre[0] - tunnel.facing[0] * min(behind[0], DEEPEST / 2)
    middle, width = (start + end) / 2, tunnel.width[0]
    crossing = aisles.take(aisles.part == Part.CROSS)
    away = shapely.distance(lines(crossing.segments), shapely.Point(tunnel.centre[0]))
    if away.min(initial=np.inf) < (widths := crossing.widths(layout.site.sizes)).max(initial=0) / 2:
        foot = shapely.shortest_line(lines(crossing.segments)[away.argmin()], shapely.Point(middle)).coords[0]
        middle, width = np.array(foot), widths[away.argmin()]
    return rectangles(middle[None], tunnel.facing, float(np.hypot(*(end - start))), width - SLACK)[0]


def with_one_way(draft: Draft, at: Point, angle: float) -> Draft:
    """Return the draft with the aisle at a point one-way, in the direction nearer to an angle in degrees."""
    aisles = draft.layout.aisles
    aisle = aisle_at(draft.layout, at, angle)
    onward = (aisles.segments[aisle, 2:] - aisles.segments[aisle, :2]) @ direction(angle)
    way = np.where(np.arange(len(aisles.part)) == aisle, 1.0 if onward > 0 else -1.0, 0.0)
    return draft.having(draft.layout._replace(aisles=directed(aisles, way)))


def with_two_way(draft: Draft, at: Point) -> Draft:
    """Return the draft with the aisle at a point open in both directions."""
    aisles = draft.layout.aisles
    one_way = aisles.one_way & (np.arange(len(aisles.part)) != aisle_at(draft.layout, at))
    return draft.having(draft.layout._replace(aisles=aisles._replace(one_way=one_way)))
