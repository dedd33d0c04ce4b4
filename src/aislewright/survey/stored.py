"""What a search needs from a design: its site, and its layout as a blueprint."""

import numpy as np
import shapely

from aislewright.geometry.shapes import bearing, direction, left_of, merged
from aislewright.layout.fill import Ground
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.design import Design, bays_of, layout_of, shell_of
from aislewright.model.site import Part, Site
from aislewright.survey.aisles.storage import site_around
from aislewright.survey.cells import commonest


def site_of(design: Design) -> Site:
    """All of a design that a new layout has to leave as it is."""
    fixed = bays_of(design.racks[design.racks["fixed"].to_numpy(dtype=bool)])
    return site_around(shell_of(design), merged(design.storage.geometry.to_numpy()), fixed)


def blueprints_of(design: Design, ground: Ground) -> tuple[Blueprint, Blueprint]:
    """A design's own cross aisles, angles and aisle positions: with its rows packed anew, and with its bays pinned."""
    layout = layout_of(design)
    bays = layout.bays.take(~design.racks["fixed"].to_numpy(dtype=bool))
    sizes, angles = design.sizes, (bearing(bays.facing) + 90).round(6) % 180
    picks = bays.centre + bays.facing * (sizes.aisle_width + bays.depth[:, None]) / 2
    packed, pinned = [], []
    for shape, angle in zip(design.regions.geometry, design.regions["angle"], strict=True):
        own = shapely.contains_xy(shape, *bays.centre.T) & (np.abs((angles - angle + 90) % 180 - 90) < 0.1)
        if not own.any():
            continue
        at = bays.centre[own][own.sum() // 2]
        across = (picks[own] - at) @ left_of(direction(angle))
        phase = (across - across[0] + 0.005) % sizes.pitch
        typical = int(np.abs(phase - commonest(phase, tolerance=0.0)).argmin())
        packed.append(Region((at[0], at[1]), angle, offset=float(across[typical])))
        pinned.append(Region((at[0], at[1]), angle, pick_point=(picks[own][typical, 0], picks[own][typical, 1])))
    segments = layout.aisles.segments[layout.aisles.part == Part.CROSS].tolist()
    cross_aisles = tuple(((x0, y0), (x1, y1)) for x0, y0, x1, y1 in segments)
    unnamed = (Region((ground.depot[0], ground.depot[1]), 90.0),)
    return Blueprint(cross_aisles, tuple(packed) or unnamed, "as drawn"), Blueprint(
        cross_aisles, tuple(pinned) or unnamed, "as drawn"
    )
