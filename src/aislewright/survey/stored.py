"""What a search needs from a design: its site, and its layout as a blueprint."""

import numpy as np
import shapely

from aislewright.geometry.shapes import bearing, direction, left_of
from aislewright.layout.fill import Ground
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.design import Design, site_of
from aislewright.model.errors import InputError
from aislewright.model.site import DRAWN, Layout, Part
from aislewright.survey.aisles.storage import with_walkways
from aislewright.survey.cells import commonest


def ground_of(design: Design) -> Ground:
    """Return a design's site, ready to be filled with other layouts."""
    if design.storage.empty:
        raise InputError(
            "No floor is left for a new layout; mark where racks may stand with --layer storage=NAME, or narrow "
            "the aisles."
        )
    return Ground(with_walkways(site_of(design)))


def blueprints_of(layout: Layout, ground: Ground) -> tuple[Blueprint, Blueprint]:
    """Return a layout's own blueprint twice: with its rows packed anew, and with its bays pinned where they are."""
    bays = layout.bays.take(~layout.bays.fixed)
    sizes, angles = layout.site.sizes, (bearing(bays.facing) + 90).round(6) % 180
    picks = bays.centre + bays.facing * (sizes.aisle_width + bays.depth[:, None]) / 2
    packed, pinned = [], []
    for shape, angle in layout.regions:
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
    return (
        Blueprint(cross_aisles, tuple(packed) or unnamed, DRAWN),
        Blueprint(cross_aisles, tuple(pinned) or unnamed, DRAWN),
    )
