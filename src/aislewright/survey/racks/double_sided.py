"""Split shelving that is picked from both sides into two bays, back to back."""

import numpy as np

from aislewright.geometry.compiled import Mask
from aislewright.geometry.shapes import bearing, left_of
from aislewright.model.racking import is_shelving
from aislewright.survey.cells import Boxes
from aislewright.survey.racks.attributes import BayFacts
from aislewright.survey.racks.facing import Standing
from aislewright.survey.racks.runs import SHALLOWEST

_WIDEST_SHELF = 1.55


def double_sided(standing: Standing, facts: BayFacts, said: bool, shelving: bool) -> Mask:
    """Return a mask of the bays that have an aisle on each side, and are two shelves deep.

    They are, if the drawing has `said` that some are; or if they are as narrow as shelves and too deep for one, and
    are either twice as deep as other shelves or called `shelving`.
    """
    bays = standing.bays
    possible = standing.open_behind & np.isnan(facts.facing) & (bays.depth >= 2 * SHALLOWEST)
    single = np.unique(bays.depth[~standing.open_behind & is_shelving(bays.depth)].round(2))
    twice = (np.abs(bays.depth[:, None] / (2 * single) - 1) < 0.15).any(axis=1)
    narrow = bays.width <= _WIDEST_SHELF
    if (possible & narrow & twice).any():
        return possible & narrow & twice
    return possible & (narrow & (said | (shelving & ~is_shelving(bays.depth))) | (said & ~narrow.any()))


def halved(standing: Standing, facts: BayFacts, double: Mask) -> tuple[Boxes, BayFacts]:
    """Return the footprints and their facts, with each double-sided bay as two that face away from each other."""
    source = np.r_[np.arange(len(double)), np.flatnonzero(double)]
    bays, facts, split = standing.bays.take(source), facts.take(source), double[source]
    facing = np.where(np.arange(len(source))[:, None] < len(double), bays.facing, -bays.facing)
    depth = np.where(split, bays.depth / 2, bays.depth)
    centre = bays.centre + facing * np.where(split, depth / 2, 0)[:, None]
    names = [
        f"{name}{'A' if bay < len(double) else 'B'}" if name and split[bay] else name
        for bay, name in enumerate(facts.names)
    ]
    facts = facts._replace(names=names, facing=np.where(split, bearing(facing), facts.facing))
    return Boxes(centre, left_of(facing), bays.width, depth), facts
