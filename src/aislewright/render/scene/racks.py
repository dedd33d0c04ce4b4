"""Racks as batches: upright frames, beams, pallets and loads.

Each mesh is one unit in size, with x along the bay's face and y across it, and is stretched to fit its bay.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import shapely

from aislewright.geometry.compiled import Floats, Ints, Points
from aislewright.geometry.shapes import bearing, left_of
from aislewright.model.bays import Bays
from aislewright.model.design import Design
from aislewright.model.racking import is_shelving
from aislewright.render.scene.colours import EMPTY
from aislewright.render.scene.solids import Batch, Mesh, box, copies, joined, stacked

PAINTED = ("#2b5c9a", "#ee7b22", "#a8865a")
"""The colours of uprights, beams and pallets."""
GREY = ("#6b7785", "#9aa5b1", "#b9b4a8")
"""The same, where the colours of the loads carry meaning."""

_WHOLE, _UP = (-0.5, 0.5), (0.0, 1.0)
_BLOCK = box(_WHOLE, _WHOLE, _UP)
_BEAMS = joined([box(_WHOLE, y, _UP) for y in ((-0.49, -0.44), (0.44, 0.49))])
_PALLET = joined(
    [box(_WHOLE, _WHOLE, (0.7, 1.0)), *(box((x, x + 0.12), _WHOLE, (0.0, 0.7)) for x in (-0.5, -0.06, 0.38))]
)
_POST = 0.09
_PALLET_PITCH, _CARTON_PITCH = 1.3, 0.45
_SHEET_STEEL = "#aeb7c0"
_BEAM, _DECK, _LOAD = 0.08, 0.09, 0.66  # shares of a level's height; the rest is room to lift
_THICKEST = 2.0  # beams and pallets get no thicker in levels that are higher than this


def steel(bays: Bays, height: Floats, colours: Sequence[str], detailed: bool) -> Iterator[Batch]:
    """Yield a frame at each end of every bay, shared between neighbours, and beams or a shelf on every level."""
    along = left_of(bays.facing)
    heading, post = bearing(along), _post(bays.width)
    bay = np.tile(np.arange(bays.size), 2)
    half = along * bays.width[:, None] / 2
    ends = np.concatenate([bays.centre - half, bays.centre + half])
    distinct = ~pd.DataFrame(stacked(*ends.T, bays.depth[bay], height[bay]).round(2)).duplicated().to_numpy()
    shelving = is_shelving(bays.depth)
    panels = distinct & shelving[bay]
    size = stacked(post / 2, bays.depth, height)[bay[panels]]
    yield copies("shelf sides", _BLOCK, _SHEET_STEEL, stacked(*ends[panels].T, 0), heading[bay[panels]], size)
    for levels in np.unique(bays.levels):
        chosen = distinct & ~panels & (bays.levels[bay] == levels)
        size = stacked(post, bays.depth, height)[bay[chosen]]
        frame = _frame(levels if detailed else 0)
        yield copies("uprights", frame, colours[0], stacked(*ends[chosen].T, 0), heading[bay[chosen]], size)
    bay, level = _numbered(bays.levels - bays.first_level + 1)  # a top on shelving would hide its colours
    rise = height / bays.levels
    size = stacked(bays.width - post, bays.depth, _BEAM * np.minimum(rise, _THICKEST))[bay]
    places = stacked(*bays.centre[bay].T, (level + bays.first_level[bay] - 1) * rise[bay])
    for name, mesh, colour, own in (
        ("beams", _BEAMS, colours[1], ~shelving[bay]),
        ("shelves", _BLOCK, _SHEET_STEEL, shelving[bay]),
    ):
        yield copies(name, mesh, colour, places[own], heading[bay[own]], size[own])


def stock(
    design: Design, bays: Bays, origin: Points, wood: str, palette: Sequence[str], shade: Ints, detailed: bool
) -> Iterator[Batch]:
    """Yield loaded pallets or cartons for each stocked location: as many as fit abreast, or one if not `detailed`."""
    racks, locations, shade = design.racks, design.locations[shade != EMPTY], shade[shade != EMPTY]
    bay = pd.Index(racks["name"]).get_indexer(locations["bay"])
    slot = (bays.width / bays.slots)[bay]
    pitch = np.where(is_shelving(bays.depth), _CARTON_PITCH, _PALLET_PITCH)[bay]
    count = np.maximum(slot // pitch, 1).astype(np.int64) if detailed else np.ones(len(slot), np.int64)
    location, number = _numbered(count)
    bay, pitch = bay[location], (slot / count)[location]
    along = left_of(bays.facing)[bay]
    centre = shapely.get_coordinates(locations.geometry.to_numpy())[location] - origin
    x, y = (centre + along * ((number + 0.5) * pitch - slot[location] / 2)[:, None]).T
    rise = (racks["height"].to_numpy(dtype=float) / bays.levels)[bay]
    beam, deck = np.multiply.outer((_BEAM, _DECK), np.minimum(rise, _THICKEST))
    z = (locations["level"].to_numpy()[location] - 1) * rise + beam
    width, depth, heading = pitch - 2 * _post(pitch), 0.96 * bays.depth[bay], bearing(along)
    if detailed:
        own = ~is_shelving(bays.depth[bay])
        yield copies("pallets", _PALLET, wood, stacked(x, y, z)[own], heading[own], stacked(width, depth, deck)[own])
        z = z + deck * own
    size = stacked(0.94 * width, 0.94 * depth, _LOAD * rise)
    yield Batch("loads", _BLOCK, stacked(x, y, z), heading, size, palette, shade[location])


def _post(width: Floats) -> Floats:
    """Return the thickness in metres of an upright, which is less in small shelving."""
    return np.minimum(_POST, 0.07 * width)


def _frame(braces: int) -> Mesh:
    """Return a mesh of two posts with a zigzag of braces between them."""
    parts = [box(_WHOLE, y, _UP) for y in ((-0.5, -0.43), (0.43, 0.5))]
    for brace in range(braces):
        start, end = (np.array([0.1, 0.9] if brace % 2 else [0.9, 0.1]) + brace) / braces
        parts.append(box((-0.2, 0.2), (-0.43, 0.43), (start, start + 0.04 / braces), end - start))
    return joined(parts)


def _numbered(counts: Ints) -> tuple[Ints, Ints]:
    """Return (each index repeated by its count, a counter for its repeats): [2, 1] gives [0, 0, 1] and [0, 1, 0]."""
    index = np.arange(len(counts)).repeat(counts)
    return index, np.arange(len(index)) - (counts.cumsum() - counts)[index]
