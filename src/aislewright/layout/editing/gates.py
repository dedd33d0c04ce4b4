"""Where a way can be opened through drawn racks. A cut is a series of such gates, from one aisle to the next."""

from collections.abc import Sequence
from copy import copy
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import left_of, lengths, rectangles
from aislewright.layout.editing.alterations import Alterations, opening
from aislewright.model.bays import Bays
from aislewright.model.site import Aisles, Layout, Part

Cut = tuple[int, ...]
"""Gates in the order in which they are walked."""

NO_GATE = -1
DEEPEST = 8.0
"""The longest way through a row and the row behind it, in metres."""
_SLACK, _ELBOW_ROOM = 0.05, 0.1
_STEP = 0.3  # gates that are less out of line than this make a straight cut


class Gates:
    """Every way through a row and the row behind it that is wide enough for the truck, and free of columns.

    Each is listed in both directions: gate `n ^ 1` is gate `n` the other way round.
    """

    def __init__(self, layout: Layout, pinned: Ints | None = None) -> None:
        """No gate opens one of the `pinned` bays."""
        self.layout = layout
        start, end, width, step, opened = _gates(layout, np.empty(0, np.int64) if pinned is None else pinned)
        self.entry: Points = np.stack([start, end], axis=1).reshape(-1, 2)
        """Where each gate leaves an aisle's centre line."""
        self.exit: Points = self.entry[np.arange(len(self.entry)) ^ 1]
        self.length: Floats = lengths(np.c_[self.entry, self.exit])
        self.bays: list[Ints] = [own for own in opened for _ in range(2)]
        """The bays that each gate opens."""
        self._width, self._step = width.repeat(2), step.repeat(2)
        self._along = (self.exit - self.entry) / self.length[:, None]
        self._tree = KDTree(np.c_[self.entry, 100 * self._along])

    def __len__(self) -> int:
        return len(self.bays)

    def following(self, gates: Ints, step: int = 0) -> Ints:
        """Return the gate across the aisle from each of these, so many bays to the left; or the nearest to that."""
        return self._near(gates, self.exit[gates], step, 1.6)

    def beside(self, gates: Ints, steps: int | Ints) -> Ints:
        """Return the gate through the same rows that is so many bays to the left of each, or NO_GATE."""
        return self._near(gates, self.entry[gates], steps, 0.6)

    def _near(self, gates: Ints, points: Points, steps: int | Ints, tolerance: float) -> Ints:
        along, step = self._along[gates], self._step[gates]
        gap, found = self._tree.query(np.c_[points + left_of(along) * (steps * step)[:, None], 100 * along])
        onward = np.abs(((self.entry[found] - points) * along).sum(axis=1)) < _STEP
        return np.where((gap < tolerance * step) & onward & (gates != NO_GATE), found, NO_GATE)

    def opened(self, cuts: Sequence[Cut]) -> Ints:
        """Return the bays that some cuts open."""
        return np.unique(np.concatenate([np.empty(0, np.int64), *(self.bays[gate] for cut in cuts for gate in cut)]))

    def steps(self, cuts: Sequence[Cut]) -> int:
        """Return how often the cuts step aside from one row to the next."""
        pairs = np.array([pair for cut in cuts for pair in pairwise(cut)], dtype=np.int64).reshape(-1, 2)
        return int((np.hypot(*(self.exit[pairs[:, 0]] - self.entry[pairs[:, 1]]).T) > _STEP).sum())

    def edits(self, cuts: Sequence[Cut], tunnels: bool) -> Alterations:
        """Return the edits that make these cuts. Gates that are in line become one aisle."""
        segments: list[Floats] = []
        widths: list[float] = []
        for gate in (gate for cut in cuts for gate in cut):
            if (
                segments
                and np.abs(segments[-1][2:] - self.entry[gate]).max() < 1e-6
                and widths[-1] == self._width[gate]
            ):
                segments[-1][2:] = self.exit[gate]
            else:
                segments.append(np.r_[self.entry[gate], self.exit[gate]])
                widths.append(self._width[gate])
        return opening(self.layout, self.opened(cuts), Aisles.of(np.array(segments), Part.CROSS, widths), tunnels)


def least_widths(layout: Layout) -> Floats:
    """Return how wide a cut through each rack type has to be: what its truck needs, and room for the picker."""
    site = layout.site
    trucks = np.array([site.rules.truck_for(kind, site.types).narrowest for kind in site.types])
    return np.maximum(trucks, np.minimum(site.sizes.picker_width + _ELBOW_ROOM, site.per_type("aisle_width")))


def _gates(layout: Layout, pinned: Ints) -> tuple[Points, Points, Floats, Floats, list[Ints]]:
    """Return each gate's two ends, its clear width, the width of its bays, and the bays that it opens."""
    site, bays = layout.site, layout.bays
    needed = least_widths(layout)[bays.rack_type]
    width = np.ceil((needed - _SLACK / 2) / bays.width) * bays.width
    aside = left_of(bays.facing) * ((width - bays.width) / 2)[:, None]
    behind = cast(layout.aisles.segments[layout.aisles.part != Part.LINK], bays.centre + aside, -bays.facing, DEEPEST)[
        0
    ]
    own = np.flatnonzero(np.isfinite(behind) & (bays.first_level == 1) & _leaves_runs(bays, aside, width))
    start, end = (bays.picks + aside)[own], (bays.centre + aside)[own] - bays.facing[own] * behind[own, None]
    ways = rectangles((start + end) / 2, bays.facing[own], np.hypot(*(end - start).T), width[own] - 2 * _SLACK)
    shapely.prepare(hall := copy(site.hall))  # threads share the site's own, and a prepared shape is not safe in them
    clear = shapely.covers(hall, ways)
    clear[shapely.STRtree(ways).query(np.array(site.shapes("column"), dtype=object), "intersects")[1]] = False
    grounded = np.flatnonzero(bays.first_level == 1)
    way, bay = shapely.STRtree(bays.take(grounded).footprints()).query(ways, "intersects")
    clear[way[np.isin(grounded[bay], pinned)]] = False
    opened = np.split(grounded[bay], np.searchsorted(way, np.arange(1, len(ways))))
    distinct = list({frozenset(opened[gate].tolist()): gate for gate in np.flatnonzero(clear)}.values())
    kept = np.array(distinct, dtype=np.int64)
    return start[kept], end[kept], width[own][kept].round(4), bays.width[own][kept], [opened[gate] for gate in kept]


def _leaves_runs(bays: Bays, aside: Points, width: Floats) -> Mask:
    """Return whether a gap that begins with each bay lies within its row, and leaves no single bay standing."""
    rows, row = bays.rows(0.3)
    offset = np.abs(((bays.centre + aside - rows.centre[row]) * left_of(bays.facing)).sum(axis=1))
    left = (rows.width[row] / 2 - offset - width / 2) / bays.width
    return (left > 1.5) | (np.abs(left) < 0.1)
