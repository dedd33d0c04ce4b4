"""The edits of the search, where a person points: cut, close, tunnel and refill. All other bays stay as they are."""

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.shapes import Shape, left_of, lines, rectangles
from aislewright.layout.difference import difference
from aislewright.layout.editing.alterations import Alterations, edited, opening, tunnel_levels
from aislewright.layout.editing.floor import SLACK, bands, cores, touching, with_aisles
from aislewright.layout.editing.gates import Gates, least_widths
from aislewright.layout.editing.spots import Spots, refill
from aislewright.layout.fill import Ground, new_bays
from aislewright.layout.naming import same_places
from aislewright.layout.standing import with_aisles_laid
from aislewright.model.blueprint import Blueprint
from aislewright.model.errors import InputError
from aislewright.model.site import Aisles, Layout, Part

_SQUARE = 0.999
_ON_THE_LINE = 0.1


def with_cut(layout: Layout, ends: Points) -> Layout:
    """Return the layout with a cross aisle between two points, and without the bays in its way.

    One that is square to the rows is moved sideways and widened to whole bays.
    """
    bays, length = layout.bays, float(np.hypot(*(ends[1] - ends[0])))
    along, standing = (ends[1] - ends[0]) / length, bays.first_level == 1
    crossed = np.flatnonzero(shapely.intersects(bays.footprints(), shapely.LineString(ends)) & standing)
    if not len(crossed):
        raise InputError("No bay stands in the way of this cross aisle; drag it across the racks.")
    width, first = least_widths(layout)[bays.rack_type[crossed]].max(), crossed[0]
    if abs(bays.facing[first] @ along) > _SQUARE:
        count, aside = np.ceil((width - SLACK / 2) / bays.width[first]), (bays.centre[first] - ends[0]) @ left_of(along)
        aside -= np.copysign((count - 1) % 2 * bays.width[first] / 2, aside)
        ends, width = ends + aside * left_of(along), count * bays.width[first]
    way = rectangles(ends.mean(axis=0)[None], along[None], length, width - SLACK)
    cut = Aisles.of(ends.reshape(1, 4), Part.CROSS, width)
    return edited(layout, Alterations(removed=np.flatnonzero(touching(cores(bays), way) & standing), cuts=cut))


def without_cross_aisle(layout: Layout, ends: Points, drawn: Layout, ground: Ground) -> Layout:
    """Return the layout with a cross aisle closed: by the drawn bays that stood there, or else by new ones."""
    aisles, line = layout.aisles, shapely.LineString(ends).buffer(_ON_THE_LINE)
    crossing, own = aisles.part == Part.CROSS, shapely.covers(line, lines(aisles.segments))
    if not (crossing & own).any():
        raise InputError("This is the border of two zones, and no aisle; turn or refill a zone instead.")

    def in_it(shapes: Shape) -> Mask:
        return touching(shapes, bands(layout, crossing & own)) & ~touching(shapes, bands(layout, crossing & ~own))

    back = drawn.bays.take(difference(drawn.bays, layout.bays).removed)
    back = back.take(in_it(cores(back)) & ~touching(cores(back), with_aisles(layout.bays)))
    closed = _grounded(layout._replace(aisles=aisles.take(~(crossing & own))), in_it(cores(layout.bays)))
    if not back.size and closed.bays.capacity == layout.bays.capacity:
        back = Spots(layout, ground).bays
        back = back.take(in_it(cores(back)))
    return with_aisles_laid(edited(closed, Alterations(added=back)))


def with_tunnel_toggled(layout: Layout, point: Floats) -> Layout:
    """Return the layout with the bay at a point, and the one behind it, made a tunnel; or closed, if they are one."""
    bays = layout.bays
    distances = shapely.distance(bays.footprints(), shapely.Point(point))
    if distances.min(initial=np.inf) > _ON_THE_LINE:
        raise InputError("There is no bay here; click the one that is to become a tunnel.")
    bay = int(distances.argmin())
    if bays.first_level[bay] > 1:
        near = shapely.dwithin(bays.footprints(), bays.footprints()[bay], bays.reach[bay])
        return with_aisles_laid(_grounded(layout, near))
    if tunnel_levels(layout.site)[bays.rack_type[bay]] > bays.levels[bay]:
        raise InputError("These racks are too low to leave a level over a tunnel; draw a cross aisle instead.")
    gates = Gates(layout)
    through = [gate for gate, opened in enumerate(gates.bays) if bay in opened]
    if not through:
        raise InputError("A tunnel here would meet a wall or a column, or leave one bay alone; click another bay.")
    return edited(layout, gates.edits([(through[0],)], tunnels=True))


def with_region_refilled(layout: Layout, region: Shape, blueprint: Blueprint, ground: Ground) -> Layout:
    """Return the layout with one region as a blueprint fills it."""
    filled = ground.fill(blueprint)
    if len(blueprint.regions) == 1:
        return filled
    changed = edited(layout, refill(layout, region, filled.bays))
    return with_aisles_laid(changed._replace(regions=list(filled.regions)))


def carried_over(layout: Layout, drawn: Layout, redrawn: Layout) -> Layout | None:
    """Return the edits from a drawn layout to another, made on the same drawing read again; None if its bays moved."""
    same, changes = same_places(drawn.bays, redrawn.bays), difference(drawn.bays, layout.bays)
    if not len(same) == drawn.bays.size == redrawn.bays.size:
        return None
    now: Ints = np.empty(drawn.bays.size, np.int64)
    now[same[:, 0]] = same[:, 1]
    added = layout.bays.take(changes.added)
    added = added._replace(levels=new_bays(redrawn.site, added.centre, added.facing, added.rack_type).levels)
    cuts = layout.aisles.take(layout.aisles.part == Part.CROSS)
    tunnels = opening(redrawn, now[changes.altered[:, 0]], cuts, tunnels=True)
    edits = tunnels._replace(removed=np.r_[tunnels.removed, now[changes.removed]], added=added)
    start = redrawn._replace(aisles=redrawn.aisles.take(redrawn.aisles.part != Part.CROSS), regions=layout.regions)
    return with_aisles_laid(edited(start, edits))


def _grounded(layout: Layout, bays: Mask) -> Layout:
    """Return the layout with some bays built down to the floor."""
    return layout._replace(bays=layout.bays._replace(first_level=np.where(bays, 1, layout.bays.first_level)))
