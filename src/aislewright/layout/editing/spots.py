"""Where bays can be installed among drawn racks: at the ends of rows, in cross aisles, and on free floor."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from aislewright.geometry.compiled import Ints, Mask
from aislewright.geometry.shapes import Shape, grow, left_of, line_numbers, lines
from aislewright.layout.editing.alterations import Alterations
from aislewright.layout.editing.floor import SLACK, bands, cores, have_room, touching, with_aisles
from aislewright.layout.fill import Ground
from aislewright.layout.standing import blueprints_of
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.blueprint import Blueprint
from aislewright.model.site import Layout, Part

_LONGEST_EXTENSION, _MOST_CLOSED, _MOST_REFILLED = 30, 4, 6
_FREE = -1


class Spots:
    """The places in the storage area where a bay can stand without any drawn bay moving."""

    def __init__(self, drawn: Layout, ground: Ground, within: Shape | None = None) -> None:
        """They may be limited to some floor `within` that area."""
        self._drawn, self._ground = drawn, ground
        storage = grow(ground.site.storage, SLACK / 2)
        self._floor = storage if within is None else storage & within
        shapely.prepare(self._floor)
        self._packed, pinned = blueprints_of(drawn, ground)
        ends = self._row_ends()
        filled = ground.fill(pinned).bays
        filled = filled.take(~filled.fixed & self._has_room(filled, drawn.bays.joined(ends)))
        filled = filled.take(~touching(cores(filled), bands(drawn, drawn.aisles.part == Part.CROSS)))
        rows = filled.rows()[1]
        self.bays = ends.joined(filled.take(np.bincount(rows)[rows] > 1))
        """Row by row, each beginning next to the racks that stand."""
        crossing = np.flatnonzero(drawn.aisles.part == Part.CROSS)
        self.closes = np.full(self.bays.size, _FREE)
        """The cross aisle that each would close, or -1."""
        aisle, spot = shapely.STRtree(cores(self.bays)).query(bands(drawn, crossing), "intersects")
        self.closes[spot] = line_numbers(drawn.aisles.segments[crossing])[aisle]

    def closings(self) -> list[Bays]:
        """Return, for the few cross aisles that have the most room, the bays that close each."""
        counts = np.bincount(self.closes[self.closes != _FREE])
        return [self.bays.take(self.closes == line) for line in np.argsort(-counts)[:_MOST_CLOSED] if counts[line]]

    def making_up(self, short: Ints, edits: Alterations) -> Iterator[Bays]:
        """Yield ways to install so many locations of each rack type: on free floor, or else closing a cross aisle."""
        clear = ~touching(
            cores(self.bays), shapely.buffer(lines(edits.cuts.segments), edits.cuts.width / 2, cap_style="flat")
        )
        free = self._enough(np.flatnonzero(clear & (self.closes == _FREE)), short)
        if self._covers(free, short):
            yield self.bays.take(free)
            return
        for line in np.unique(self.closes[self.closes != _FREE])[:_MOST_CLOSED]:
            closing = np.flatnonzero(clear & (self.closes == line))
            rest = short - np.bincount(self.bays.rack_type[closing], self.bays.counts[closing], len(short))
            chosen = np.r_[closing, self._enough(free, rest.astype(np.int64))]
            if self._covers(chosen, short):
                yield self.bays.take(chosen)

    def refills(self) -> Iterator[tuple[Alterations, str]]:
        """Yield the edits that refill one region and leave the rest, if there are several, each with its name."""
        drawn, regions = self._drawn, list(self._drawn.regions)
        if len(regions) < 2:
            return
        for number, (shape, angle, kind) in enumerate(regions[:_MOST_REFILLED]):
            what = f"zone {drawn.site.types[kind].name}" if len(drawn.site.types) > 1 else f"block {number + 1}"
            for turn, how in ((90, "turned"), (0, "refilled")):
                filled = self._ground.fill(self._with_angle(shape, angle + turn))
                yield _refill(drawn, shape, filled.bays), f"{what} {how}"

    def _with_angle(self, shape: shapely.Geometry, angle: float) -> Blueprint:
        regions = [
            replace(one, angle=angle % 180, offset=None) if shapely.intersects_xy(shape, *one.at) else one
            for one in self._packed.regions
        ]
        return replace(self._packed, regions=tuple(regions))

    def _enough(self, spots: Ints, short: Ints) -> Ints:
        """Return the first of some spots that hold so many locations of each type, and no run of a single new bay."""
        kinds, counts = self.bays.rack_type[spots], self.bays.counts[spots]
        taken = np.zeros(len(spots), bool)
        for kind, lacking in enumerate(short):
            taken[kinds == kind] = counts[kinds == kind].cumsum() - counts[kinds == kind] < lacking
        rows = self._drawn.bays.joined(self.bays.take(spots[taken])).rows(0.3)[1]
        alone = np.flatnonzero(taken)[(np.bincount(rows)[rows] == 1)[self._drawn.bays.size :]]
        taken[np.minimum(alone + 1, len(spots) - 1)] = True
        return spots[taken]

    def _covers(self, spots: Ints, short: Ints) -> bool:
        return bool((np.bincount(self.bays.rack_type[spots], self.bays.counts[spots], len(short)) >= short).all())

    def _row_ends(self) -> Bays:
        """Return the bays that continue each row as far as there is room, those far from the depot first."""
        drawn, found = self._drawn.bays, NO_BAYS
        ends = drawn.take(~drawn.fixed & (drawn.first_level == 1))
        ends = ends._replace(name=np.full(ends.size, "", object))
        ends, sides = ends.joined(ends), np.repeat([1, -1], ends.size)
        for _ in range(_LONGEST_EXTENSION):
            ends = ends._replace(centre=ends.centre + left_of(ends.facing) * (sides * ends.width)[:, None])
            room = np.flatnonzero(self._has_room(ends, drawn.joined(found)))
            one, other = shapely.STRtree(cores(ends.take(room))).query(with_aisles(ends.take(room)), "intersects")
            room = np.delete(room, np.maximum(one, other)[one != other])
            if not len(room):
                break
            ends, sides = ends.take(room), sides[room]
            backs = ends.centre - ends.facing * ends.depth[:, None] / 2  # so that rows back to back grow together
            found = found.joined(ends.take(np.argsort(-np.hypot(*(backs - self._ground.depot).T), kind="stable")))
        return found

    def _has_room(self, new: Bays, standing: Bays) -> Mask:
        """Return whether each new bay is in the storage area, in nobody's way, and has its own aisle free."""
        drawn, site, own = self._drawn, self._ground.site, cores(new)
        clear = shapely.covers(self._floor, own) & ~touching(own, with_aisles(standing))
        clear &= ~touching(with_aisles(new), np.array([*cores(standing), *site.shapes("column", "wall", "room")]))
        return clear & ~touching(own, bands(drawn, np.isin(drawn.aisles.part, (Part.PICK, Part.LINK))))


def _refill(layout: Layout, region: Shape, filled: Bays) -> Alterations:
    """Return the edits that replace the bays of a region by those of a fill, as far as the others leave them room."""
    bays, new = layout.bays, filled.take(~filled.fixed & shapely.contains_xy(region, *filled.centre.T))
    inside = (
        shapely.contains_xy(region, *bays.centre.T)
        & ~bays.fixed
        & np.isin(bays.rack_type, filled.rack_type[~filled.fixed])
    )
    return Alterations(removed=np.flatnonzero(inside), added=new.take(have_room(new, bays.take(~inside))))
