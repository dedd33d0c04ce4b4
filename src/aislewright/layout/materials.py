"""The steel that a change frees and needs: frames, beams and shelves."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Ints, Points
from aislewright.geometry.shapes import left_of
from aislewright.layout.difference import Difference
from aislewright.model.site import Layout

_SAME_FRAME = 0.25  # bays that are drawn this far apart share the frame between them


class Piece(NamedTuple):
    """Pieces that agree in all of this can take each other's place. Lengths are in metres."""

    type: str
    part: str
    """`frame`, `beam` or `shelf`."""
    length: float
    """The height of a frame, and the width of the bay for the others."""
    depth: float
    """Zero for a beam."""


def bill_of_materials(old: Layout, new: Layout, difference: Difference) -> pd.DataFrame:
    """Return a row for each kind of `Piece`, with how many `stay` where they are, are `reused`, `spare` and `to_buy`.

    A row of n bays has n + 1 frames. A pallet bay has two beams under each level above the floor, and a bay of
    shelving a shelf for each level.
    """
    (old_at, old_frames), (new_at, new_frames) = _frames(old), _frames(new)
    nearest = KDTree(old_at).query(new_at, distance_upper_bound=_SAME_FRAME)[1] if len(old_at) else ()
    stay = Counter(own for own, at in zip(new_frames, nearest, strict=False) if old_frames[at : at + 1] == [own])
    for was, now in np.r_[difference.kept, difference.altered].tolist():
        stay += _levels(old, was) & _levels(new, now)
    had, needed = Counter(old_frames), Counter(new_frames)
    for layout, pieces in ((old, had), (new, needed)):
        for bay in range(layout.bays.size):
            pieces.update(_levels(layout, bay))
    rows = []
    for piece in sorted(had | needed):
        freed, lacking = max(had[piece] - stay[piece], 0), needed[piece] - stay[piece]
        reused = min(freed, lacking)
        rows.append((*piece, stay[piece], reused, freed - reused, lacking - reused))
    return pd.DataFrame(rows, columns=[*Piece._fields, "stay", "reused", "spare", "to_buy"])


def _levels(layout: Layout, bay: int) -> Counter[Piece]:
    """Return the beams or shelves of a bay."""
    bays = layout.bays
    kind, width = layout.site.types[bays.rack_type[bay]], round(float(bays.width[bay]), 2)
    top, lowest = int(bays.levels[bay]), int(bays.first_level[bay])
    if kind.is_shelving:
        return Counter({Piece(kind.name, "shelf", width, round(float(bays.depth[bay]), 2)): top - lowest + 1})
    return +Counter({Piece(kind.name, "beam", width, 0.0): 2 * (top - max(lowest, 2) + 1)})


def _frames(layout: Layout) -> tuple[Points, list[Piece]]:
    """Return where each frame stands, and what it is. Between two bays it is as high as the higher."""
    bays, site = layout.bays, layout.site
    half = left_of(bays.facing) * bays.width[:, None] / 2
    ends, bay = np.r_[bays.centre - half, bays.centre + half], np.tile(np.arange(bays.size), 2)
    order: Ints = np.argsort(-bays.levels[bay], kind="stable")
    ends, bay = ends[order], bay[order]
    pairs = KDTree(ends).query_pairs(min(_SAME_FRAME, bays.depth.min(initial=1.0) / 2), output_type="ndarray")
    ends, bay = np.delete(ends, pairs[:, 1], axis=0), np.delete(bay, pairs[:, 1])
    heights = (bays.levels * site.per_type("level_height")[bays.rack_type]).round(2)[bay].tolist()
    sizes = zip(bays.rack_type[bay].tolist(), heights, bays.depth[bay].round(2).tolist(), strict=True)
    return ends, [Piece(site.types[kind].name, "frame", height, depth) for kind, height, depth in sizes]
