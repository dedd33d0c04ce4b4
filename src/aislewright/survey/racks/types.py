"""Sort drawn bays into rack types, and name those."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Ints, Mask
from aislewright.geometry.modes import commonest
from aislewright.model.bays import Bays
from aislewright.model.racking import PLAIN_TYPE, is_shelving
from aislewright.survey.racks.facing import NARROWEST_AISLE, ROW_GAP, Standing, row_mean
from aislewright.survey.roles.vocabulary import BAY_BLOCK, OWN_LAYERS, says
from aislewright.survey.sketch import Sketch

_DEPTH_TOLERANCE, _WIDTH_TOLERANCE, _AISLE_TOLERANCE = 0.08, 0.12, 0.25
_FEWEST_ROWS = 4
_SAMPLE = 50


def sort_into_types(standing: Standing, levels: Ints) -> Ints:
    """Return a number for each bay, the same for bays of one size and height on aisles of one width.

    Bays of another width that complete a row count as that row's type.
    """
    bays = standing.bays
    row, kind = bays.rows(ROW_GAP)[1], np.full(bays.size, -1)
    while (left := kind < 0).any():
        alike = left & (levels == np.bincount(levels[left]).argmax())
        alike &= np.abs(bays.depth / commonest(bays.depth[alike]) - 1) <= _DEPTH_TOLERANCE
        same = alike & (np.abs(bays.width / commonest(bays.width[alike]) - 1) <= _WIDTH_TOLERANCE)
        completing = alike & ~same & np.isin(row, row[same])
        same |= completing & (row_mean(completing, row) < row_mean(same, row))
        kind[same] = kind.max() + 1
        kind[_on_other_aisles(standing, same, row)] = kind.max() + 1
    return kind


def _on_other_aisles(standing: Standing, own: Mask, row: Ints) -> Mask:
    """Return a mask of the bays, among those of one size, that fill a block with aisles of another width."""
    bays, front = standing.bays, standing.front
    aisled = own & front.row & own[front.other] & (front.gap >= NARROWEST_AISLE)
    other = np.zeros(bays.size, bool)
    if aisled.any():
        other = aisled & (np.abs(np.log(np.maximum(front.gap, 0.01) / commonest(front.gap[aisled]))) > _AISLE_TOLERANCE)
    if other.any():
        other &= np.abs(front.gap / commonest(front.gap[other]) - 1) < _AISLE_TOLERANCE / 2
    in_a_block = other & standing.back.row & np.isin(row[standing.back.other], row[other])
    if len(np.unique(row[in_a_block])) < _FEWEST_ROWS or other.sum() < 0.1 * own.sum():
        return np.zeros(bays.size, bool)
    decided = np.flatnonzero(other | (aisled & (np.abs(front.gap / commonest(front.gap[aisled]) - 1) < 0.1)))
    return own & other[decided[KDTree(bays.centre[decided]).query(bays.centre)[1]]]


def name_types(sketch: Sketch, racks: Mask, bays: Bays, stated: Sequence[str], taken: Sequence[str]) -> list[str]:
    """Return a name for each type of the bays, unlike the others and those `taken`.

    It is what the bays' attribute `type` says, or the name of their block, or of their layer, whichever tells the types
    apart. Failing that, a size is added.
    """
    marks, count = np.flatnonzero(racks & (sketch.dimension > 0)), int(bays.rack_type.max()) + 1
    samples = [np.flatnonzero(bays.rack_type == kind) for kind in range(count)]
    samples = [own[:: len(own) // _SAMPLE + 1] for own in samples]
    tree, sources = shapely.STRtree(sketch.shapes[marks]), []
    for own in samples:
        layers = [sketch.layers[layer] for layer in sketch.layer[marks[tree.nearest(shapely.points(bays.centre[own]))]]]
        texts = (
            [stated[bay] for bay in own.tolist()],
            [layer.around[0] if layer.around else "" for layer in layers],
            [layer.name for layer in layers],
        )
        sources.append([_commonest_name(names) for names in texts])
    firsts = bays.take(np.array([own[0] for own in samples]))
    names = []
    for kind, offered in enumerate(sources):
        telling = [name for way, name in enumerate(offered) if [one[way] for one in sources].count(name) == 1]
        plain = "shelving" if is_shelving(firsts.depth[kind]) else "pallet rack"
        names.append(next(filter(None, telling), plain if count > 1 or taken else PLAIN_TYPE))
    return _told_apart(names, firsts, taken)


def _commonest_name(names: Sequence[str]) -> str:
    """Return the name that most bays have, unless a program made it up, or it is a tunnel's."""
    name, times = Counter(names).most_common(1)[0]
    made_up = name.startswith(("*", "A$", BAY_BLOCK)) or name == "0" or name in OWN_LAYERS.values()
    return "" if made_up or 2 * times <= len(names) or says(name, "tunnel") else name.rsplit("|", 1)[-1]


def _told_apart(names: list[str], bays: Bays, taken: Sequence[str]) -> list[str]:
    """Return the names, each that repeats with the first size that differs, or else with a number."""
    details = (
        [f"{levels} levels" for levels in bays.levels],
        [f"{width:.3g} × {depth:.3g} m" for width, depth in zip(bays.width, bays.depth, strict=True)],
    )
    result: list[str] = []
    for kind, name in enumerate(names):
        namesakes = [other for other, same in enumerate(names) if same == name]
        telling = [texts[kind] for texts in details if [texts[one] for one in namesakes].count(texts[kind]) == 1]
        own = f"{name} {telling[0]}" if telling and (len(namesakes) > 1 or name in taken) else name
        numbered = (f"{name} {number}" for number in range(2, len(names) + len(taken) + 2))
        result.append(next(one for one in (own, *numbered) if one not in result and one not in taken))
    return result
