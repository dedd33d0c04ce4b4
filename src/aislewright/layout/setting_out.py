"""The dimensions by which a crew finds the place of a change: from the nearest column or wall."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats
from aislewright.geometry.shapes import Shape, left_of
from aislewright.layout.difference import Difference
from aislewright.model.site import Layout

_MOST = 40
_GOLDEN = 0.618
_SHORTEST = 0.2
_OUT_OF_LINE = 2.0  # a column that stands aside counts as so many times further away


class Dimension(NamedTuple):
    """A length from `start` to `end`, on the edge of a bay. `start` is level with `reference`, on a column or wall."""

    reference: Floats
    start: Floats
    end: Floats

    @property
    def length(self) -> float:
        """In metres."""
        return float(np.hypot(*(self.end - self.start)))


def dimensions(old: Layout, new: Layout, difference: Difference) -> list[Dimension]:
    """Return where each run of touched bays begins along its row, and where each row that is all new stands across it.

    Runs that are in line share a dimension. Of more than forty, an even spread is returned.
    """
    added = new.bays.take(difference.added).rows(0.3)[0]
    opened = old.bays.take(np.r_[difference.altered[:, 0], difference.removed]).rows(0.3)[0]
    if not difference.is_small:  # the floor is cleared, so only what is new has to be found
        opened = opened.take(np.empty(0, np.int64))
    runs = added.joined(opened)
    row = new.bays.rows(np.inf)[1]
    added = new.bays.take(difference.added[~np.isin(row[difference.added], row[difference.kept[:, 1]])]).rows(0.3)[0]
    along = (
        (np.arange(added.size) * _GOLDEN % 1 - 0.5) * 0.8 * added.width
    )  # so that dimensions do not cover each other
    centres = np.r_[runs.centre, added.centre + left_of(added.facing) * along[:, None]]
    axes, sizes = np.r_[left_of(runs.facing), added.facing], np.r_[runs.width, added.depth]
    axes = axes * np.where(axes @ (1.0, 1e-3) < 0, -1, 1)[:, None]
    offsets = ((centres - centres[:1]) * axes).sum(axis=1)
    line = np.unique(np.c_[axes.round(2), (offsets * 10).round(), sizes.round(1)] + 0.0, axis=0, return_inverse=True)[1]
    walls, columns = new.site.hall.boundary, shapely.GeometryCollection(new.site.shapes("column"))
    if not len(line):
        return []
    found = []
    for number in np.unique(np.linspace(0, line.max(), _MOST).round()):
        own = np.flatnonzero(line.ravel() == number)
        ways = (
            way
            for one in own[:: len(own) // 8 + 1]
            for way in _ways(centres[one], axes[one], sizes[one], walls, columns)
        )
        found += [way for _, way in sorted(ways, key=lambda pair: pair[0])[:1]]
    return found


def _ways(centre: Floats, axis: Floats, size: float, walls: Shape, columns: Shape) -> Iterator[tuple[float, Dimension]]:
    """Yield the dimensions from each end of a run to the wall ahead and the nearest columns, with their effort."""
    for outwards in (axis, -axis):
        end = centre + outwards * size / 2
        met = shapely.get_coordinates(walls & shapely.LineString([end, end + outwards * walls.length]))
        references = [met[((met - end) @ outwards).argmin()]] if len(met) else []
        for column in sorted(columns.geoms, key=shapely.Point(end).distance)[:2]:
            corners = shapely.get_coordinates(column)
            references.append(corners[((corners - end) @ outwards).argmin()])
        for reference in references:
            length, aside = (reference - end) @ outwards, abs((reference - end) @ left_of(outwards))
            if length > _SHORTEST:
                yield length + _OUT_OF_LINE * aside, Dimension(reference, end + length * outwards, end)
