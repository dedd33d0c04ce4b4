"""Find where most of a file's features are, and leave out those that lie far from there."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from aislewright.formats.systems import lon_lat
from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.shapes import Shapes

REACH = 0.1
"""How far from its middle a site reaches at most, in degrees. That is some 10 km."""
_LEAP = 1000
"""Without a system: how many times further from the middle than most parts a stray is."""


class Parts(NamedTuple):
    """The single points, lines and areas of some features."""

    shapes: Shapes
    row: Ints
    """The feature that each belongs to."""
    corners: Floats
    """The lower left and the upper right corner of each, as an array of n × 2 × 2; in degrees if there is a system."""

    @classmethod
    def of(cls, table: GeoDataFrame, crs: Any) -> Self:
        """Return the parts of a table's features, if their coordinates are in this system, which may be None."""
        shapes, row = shapely.get_parts(table.geometry.to_numpy(), return_index=True)
        filled = ~shapely.is_empty(shapes)
        corners = shapely.bounds(shapes[filled]).reshape(-1, 2)
        if crs is not None:
            corners = lon_lat(crs, corners)
        return cls(shapes[filled], row[filled], corners.reshape(-1, 2, 2))

    @classmethod
    def joined(cls, *parts: Self) -> Self:
        """Return the parts of several tables as one."""
        columns: list[Any] = [np.concatenate(column) for column in zip(*parts, strict=True)]
        return cls(*columns)

    def take(self, which: Ints | Mask) -> Self:
        """Return the parts that indices or a mask select."""
        return self._replace(shapes=self.shapes[which], row=self.row[which], corners=self.corners[which])

    def distinct(self) -> Self:
        """Return the parts without those that lie on an earlier one, as features that were never placed do."""
        return self.take(~pd.DataFrame(shapely.bounds(self.shapes)).duplicated().to_numpy())

    @property
    def drawn(self) -> Mask:
        """Whether each is a line or an area."""
        return np.asarray(shapely.get_dimensions(self.shapes) > 0)

    @property
    def on_globe(self) -> Mask:
        """Whether each has a longitude and a latitude."""
        return np.asarray((np.abs(self.corners) <= (360, 90)).all(axis=(1, 2)))

    @property
    @np.errstate(invalid="ignore")
    def span(self) -> Floats:
        """The longer side of each, in degrees."""
        return np.asarray(np.ptp(self.corners, axis=1).max(axis=1))

    def near(self, middle: Points, reach: float = REACH) -> Mask:
        """Return a mask of the parts that are wholly within reach of a point."""
        return np.asarray((np.abs(self.corners - middle) <= reach).all(axis=(1, 2)))

    def middle(self) -> Points | None:
        """Return the longitude and latitude at which most lines and areas are; None if no part fits on a site.

        Between equals, the number of points decides, and then the distance from the coordinates 0, 0.
        """
        parts = self.take(self.on_globe & (self.span <= REACH)).distinct()
        if not len(parts.shapes):
            return None
        centres = parts.corners.mean(axis=1)
        _, cell = np.unique(np.round(centres / REACH), axis=0, return_inverse=True)
        cell = cell.ravel()
        from_zero = np.bincount(cell, np.abs(shapely.bounds(parts.shapes)).max(axis=1))
        best = np.lexsort((from_zero, np.bincount(cell), np.bincount(cell, parts.drawn)))[-1]
        return np.asarray(np.median(centres[cell == best], axis=0))

    def core(self) -> tuple[Points, float]:
        """Return (the middle of most lines and areas, the reach beyond which a part is a stray), in any unit."""
        parts = self.take(self.drawn).distinct()
        if not len(parts.shapes):
            return np.zeros(2), np.inf
        middle = np.median(parts.corners.mean(axis=1), axis=0)
        distances = np.sort(np.abs(parts.corners - middle).max(axis=(1, 2)))
        return middle, float(_LEAP * distances[len(distances) // 2])


def without_strays(
    tables: Mapping[str, GeoDataFrame], middle: Points, reach: float = REACH
) -> tuple[dict[str, GeoDataFrame], dict[str, int]]:
    """Return (the tables without the parts that are out of reach of `middle`, how many each lost if it lost any)."""
    kept, lost = {}, {}
    for name, table in tables.items():
        parts = Parts.of(table, table.crs)
        near = parts.near(middle, reach)
        if near.all():
            kept[name] = table
            continue
        lost[name] = int((~near).sum())
        shapes = table.geometry.to_numpy().copy()
        for row in np.intersect1d(parts.row[near], parts.row[~near]):
            shapes[row] = shapely.GeometryCollection(list(parts.shapes[near & (parts.row == row)]))
        kept[name] = table.set_geometry(shapes, crs=table.crs).iloc[np.unique(parts.row[near])]
    return kept, lost
