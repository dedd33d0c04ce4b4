"""Size a new building so that its layout just holds a number of locations."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from aislewright.layout.building import building, depots_around
from aislewright.layout.fill import Ground
from aislewright.model.bays import Bays
from aislewright.model.blueprint import Blueprint
from aislewright.model.site import Layout, Origin
from aislewright.model.sizes import Sizes

Drawer = Callable[[Ground], Blueprint]

_MOST_STEPS = 30


class Builder(NamedTuple):
    """Builds one kind of layout in rectangles of any size."""

    draw: Drawer
    sizes: Sizes
    depots: Sequence[tuple[float, float]]
    """Pairs of position around the perimeter aisle and share."""
    origin: Origin = Origin()

    def build(self, width: float, depth: float) -> Layout:
        """Return the layout in a building of this width and depth, in metres."""
        depots = depots_around(self.depots, width, depth, self.sizes)
        ground = Ground(building(width, depth, depots, self.sizes, self.origin))
        return ground.fill(self.draw(ground))

    def fit(self, locations: int, aspect: float, tolerance: float = 5e-4) -> Layout:
        """Return the layout in the smallest building, of depth `aspect` × width, that holds the locations.

        The width is found to within a share `tolerance` of itself.
        Locations grow nearly in step with the storage area, which guides the search until the width is bracketed.
        Slanted rows gain their bays one by one, so with those it is enough that hardly any are spare.
        """
        sizes, margin = self.sizes, 2 * self.sizes.perimeter_width

        def width_for(storage: float) -> float:
            """Return the width of the building whose storage area is this many square metres."""
            half = margin * (1 + aspect) / (2 * aspect)
            return half + math.sqrt(half**2 + (storage - margin**2) / aspect)

        each = sizes.pitch * sizes.bay_width / (2 * sizes.levels * sizes.slots(sizes.bay_width))
        width, small, large, best = width_for(1.12 * each * locations), width_for(0.0), math.inf, None
        for _ in range(_MOST_STEPS):
            layout = self.build(width, aspect * width)
            held = layout.bays.capacity
            if held >= locations:
                large, best = width, layout
            else:
                small = width
            slack = 0.0 if _is_square(layout.bays) else 2 * tolerance * locations
            if (best is not None and large - small <= tolerance * large) or 0 <= held - locations < slack:
                break
            ratio = min(max((locations + slack / 2) / max(held, 1), 0.5), 2.0)
            guess = width_for((width - margin) * (aspect * width - margin) * ratio)
            step = min(tolerance * width * (4 if best is None else 1), (large - small) / 2)
            guess = min(guess, width - step) if held >= locations else max(guess, width + step)
            width = (
                guess if small + step / 2 < guess < large - step / 2 and held != locations else _between(small, large)
            )
        return layout if best is None else best

    def trim(self, layout: Layout, locations: int) -> Layout:
        """Return the layout in a building cut down to fit its racks, or unchanged if that holds too few locations."""
        bays, margin = layout.bays, 2 * self.sizes.perimeter_width + 1e-6
        if not bays.size or not _is_square(bays):
            return layout
        half = (np.abs(bays.facing) * bays.depth[:, None] + np.abs(bays.facing[:, ::-1]) * bays.width[:, None]) / 2
        width, depth = (bays.centre + half).max(axis=0) - (bays.centre - half).min(axis=0) + margin
        trimmed = self.build(width, depth)
        return trimmed if trimmed.bays.capacity >= locations else layout


def _is_square(bays: Bays) -> bool:
    """Return whether all bays stand square to the walls."""
    return float(np.abs(bays.facing[:, 0]) @ np.abs(bays.facing[:, 1])) < 1e-6


def _between(small: float, large: float) -> float:
    """Return the next width to try: halfway, but at most 1.5% below `large`, which is known to be enough."""
    return max((small + large) / 2, 0.985 * large)
