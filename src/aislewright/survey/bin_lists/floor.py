"""What a bin list leaves unsaid: the floor around its racks, the depot, and the aisles."""

import numpy as np
import pandas as pd
import shapely

from aislewright.geometry.compiled import Floats, Points, Segments
from aislewright.geometry.modes import commonest
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import Shape, bearing, closed, left_of, merged, outline
from aislewright.layout.aisles.network import complete_network
from aislewright.layout.aisles.walkways import front_lines
from aislewright.model.bays import Bays
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.site import Aisles, Part
from aislewright.model.tables import design_of
from aislewright.survey.racks.facing import NARROWEST_AISLE, ROW_GAP

_FARTHEST_DEPOT, _LOOK = 300.0, 15.0
_WIDEST = 4.0
"""How many usual aisles wide the gap between two facing rows may be, and still be one aisle."""


def aisle_widths(bays: Bays) -> Floats:
    """Return the gap from each bay's row to a row that faces it, or NaN."""
    rows, row = bays.rows(ROW_GAP)
    fronts = bays.centre + bays.facing * (bays.depth / 2 + 0.01)[:, None]
    gap, side = cast(outline(rows.footprints()), fronts, bays.facing, _LOOK)
    facing = (
        np.isfinite(gap)
        & (gap >= NARROWEST_AISLE - 0.02)
        & ((rows.facing[side // 4] * bays.facing).sum(axis=1) < -0.999)
    )
    return pd.Series(np.where(facing, gap + 0.01, np.nan)).groupby(row).transform("median").to_numpy().round(4)


def floor_around(bays: Bays, depots: Points, walkways: Points, at_ends: float, at_sides: float) -> tuple[Shape, Points]:
    """Return (a rectangle around the bays, the depots and any walkways; the middle of the front).

    The front is the cross aisle at that end of the main rows where the names begin. It lies before any row across it.
    """
    heading = bearing(bays.facing).round(3) % 180
    is_main = heading == commonest(heading, tolerance=0.0)
    across = bays.facing[is_main][0]
    axes, origin, margins = np.array([left_of(across), across]), bays.centre[0], np.array([at_ends, at_sides])
    corners = ((shapely.get_coordinates(bays.footprints()) - origin) @ axes.T).reshape(bays.size, -1, 2)
    low, high = corners.min(axis=(0, 1)) - margins, corners.max(axis=(0, 1)) + margins
    (start, left), (stop, right) = corners[is_main].min(axis=(0, 1)), corners[is_main].max(axis=(0, 1))
    first = (bays.centre[is_main][np.argmin(bays.name[is_main])] - origin) @ axes[0]
    end, outwards = (start, -1) if first - start <= stop - first else (stop, 1)
    beyond = (corners[~is_main, :, 0] - end) * outwards
    strip = min(at_ends, beyond[beyond > NARROWEST_AISLE].min(initial=np.inf))
    front = origin + np.array([end + outwards * strip / 2, (left + right) / 2]) @ axes
    cells = (walkways - origin) @ axes.T
    low, high = np.r_[[low], cells].min(axis=0), np.r_[[high], cells].max(axis=0)
    points = (depots - origin) @ axes.T
    if (np.maximum(low - points, points - high) > _FARTHEST_DEPOT).any():
        raise InputError("The depot lies far from all bins; give --depot X,Y in the list's own coordinates and unit.")
    low, high = np.r_[[low], points - at_ends / 2].min(axis=0), np.r_[[high], points + at_ends / 2].max(axis=0)
    return shapely.transform(shapely.box(*low, *high), lambda local: origin + local @ axes), front


def racked_area(bays: Bays, aisle: float) -> Shape:
    """Return the racks with the aisles between them, the wide ones too."""
    return closed(merged(bays.rows(ROW_GAP)[0].footprints()), _WIDEST * aisle)


def with_wide_aisles(design: Design) -> Design:
    """Return a design in which rows that face each other across a wide gap share one centre line."""
    layout = layout_of(design)
    bays, gaps = layout.bays, aisle_widths(layout.bays)
    wide = (gaps > 2 * bays.reach + 0.01) & (gaps <= _WIDEST * design.sizes.aisle_width)
    if not wide.any():
        return design
    bays = bays._replace(reach=np.where(wide, gaps / 2, bays.reach))
    others = layout.aisles.take(np.isin(layout.aisles.part, (Part.CROSS, Part.PERIMETER)))
    middles = bays.take(wide)._replace(width=bays.width[wide] + 2 * design.sizes.aisle_width)
    others = others.joined(_run_on(others, front_lines(middles), float(gaps[wide].max()) / 2))
    return design_of(layout._replace(bays=bays, aisles=complete_network(layout.site, bays, others)))


def _run_on(aisles: Aisles, targets: Segments, limit: float) -> Aisles:
    """Return the pieces that lead straight on from the ends of aisles to some lines, if those are within a limit."""
    starts, ends = (
        np.r_[aisles.segments[:, :2], aisles.segments[:, 2:]],
        np.r_[aisles.segments[:, 2:], aisles.segments[:, :2]],
    )
    ways = (ends - starts) / np.hypot(*(ends - starts).T)[:, None]
    run = cast(targets, ends, ways, limit)[0]
    short = np.isfinite(run) & (run > 0.01)
    return Aisles.of(np.c_[ends[short], ends[short] + ways[short] * run[short, None]], Part.CROSS)
