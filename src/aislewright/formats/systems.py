"""What a reference system says of a place, and conversions between systems that can be undone exactly."""

import math
import warnings
from functools import lru_cache
from typing import Any, NamedTuple, Self

import numpy as np
import pyproj
import shapely
from geopandas import GeoDataFrame
from pyproj.transformer import TransformerGroup

from aislewright.geometry.compiled import Points
from aislewright.geometry.shapes import Shapes

LON_LAT = "OGC:CRS84"
_CORRECTIONS = 2
_SAME_ANGLE = 1e-11  # in degrees, which is a thousandth of a millimetre
_MOST_DRIFT = 1.0  # in metres; a round trip that ends further off has left the area where the systems are defined


def is_on_earth(crs: Any) -> bool:
    """Return whether a system places coordinates on the earth. A GeoPackage has two `Undefined` ones that do not."""
    return crs is not None and (crs.is_projected or crs.is_geographic) and not crs.name.lower().startswith("undefined")


def lon_lat(crs: pyproj.CRS, points: Points) -> Points:
    """Return points in degrees from Greenwich and the equator, on the system's own datum. Some count in grads."""
    geodetic: Any = crs.geodetic_crs
    angles = _converted(_transformer(crs, geodetic), points)
    meridian = geodetic.prime_meridian.longitude * geodetic.prime_meridian.unit_conversion_factor
    return np.degrees(angles * geodetic.axis_info[0].unit_conversion_factor + (meridian, 0.0))


def ground_metres(crs: pyproj.CRS, x: float, y: float) -> float:
    """Return the metres on the ground in one unit of a projected system at a point; NaN if that is not on the earth."""
    ellipsoid: Any = crs.get_geod()
    ends = lon_lat(crs, np.array([[x, y], [x + 70, y + 70]]))
    return float(ellipsoid.line_length(*ends.T)) / math.hypot(70, 70)


class Conversion(NamedTuple):
    """One way from a system to another. PROJ would choose one for each point, and tear a site where two ways meet."""

    transformer: pyproj.Transformer

    @classmethod
    def at(cls, source: pyproj.CRS, target: Any, x: float, y: float) -> Self:
        """Return the conversion that PROJ finds best at a point of the source system."""
        all_ways = _transformer(source, target)
        all_ways.transform(x, y)
        try:
            return cls(all_ways.get_last_used_operation())
        except pyproj.exceptions.ProjError:  # no way leads from that point, or the systems are the same
            return cls(all_ways)

    @classmethod
    def through(cls, source: pyproj.CRS, x: float, y: float, lon: float, lat: float) -> Self:
        """Return the conversion that takes a point to a longitude and latitude; the best one if none here does."""

        def fits(transformer: pyproj.Transformer) -> bool:
            return math.dist(transformer.transform(x, y), (lon, lat)) < _SAME_ANGLE

        best = cls.at(source, LON_LAT, x, y)
        if fits(best.transformer):
            return best
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # it remarks on grid files that are not installed
            ways = TransformerGroup(source, LON_LAT, always_xy=True).transformers
        return next(map(cls, filter(fits, ways)), best)

    def forward(self, shapes: Shapes) -> Shapes:
        """Return shapes of the source system in the target system."""
        return shapely.transform(shapes, lambda points: _converted(self.transformer, points))

    def undone(self, table: GeoDataFrame, source: pyproj.CRS) -> GeoDataFrame:
        """Return a table of the target system with the coordinates that it had in the source system."""
        shapes = shapely.transform(table.geometry.to_numpy(), self._back)
        return table.set_crs(None, allow_override=True).set_geometry(shapes, crs=source)

    @np.errstate(invalid="ignore")
    def _back(self, points: Points) -> Points:
        """Return the points that `forward` takes to these.

        The way back through a datum shift, or through some projections, misses by up to millimetres. That miss is
        measured by making the round trip again, and is taken off.
        """
        first = found = _converted(self.transformer, points, "INVERSE")
        for _ in range(_CORRECTIONS):
            miss = _converted(self.transformer, _converted(self.transformer, found), "INVERSE") - first
            found = found - np.where(np.abs(miss) < _MOST_DRIFT, miss, 0.0)
        return found


def converted_back(table: GeoDataFrame, crs: pyproj.CRS) -> GeoDataFrame:
    """Return a table in the system `crs`, as it was before PROJ converted it from there point by point."""
    return table if table.crs == crs else Conversion(_transformer(crs, table.crs)).undone(table, crs)


@lru_cache
def _transformer(source: pyproj.CRS, target: Any) -> pyproj.Transformer:
    """Return the conversion between two systems. Finding it takes PROJ far longer than using it."""
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def _converted(transformer: pyproj.Transformer, points: Points, direction: str = "FORWARD") -> Points:
    x, y = points.T.tolist()
    return np.column_stack(transformer.transform(x, y, direction=direction))
