"""What a reference system says of a place, and conversions between systems that can be undone exactly."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import pyproj
import shapely
from geopandas import GeoDataFrame

from aislewright.geometry.compiled import Points

LON_LAT = "OGC:CRS84"
_CORRECTIONS = 2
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


def converted_back(table: GeoDataFrame, crs: pyproj.CRS) -> GeoDataFrame:
    """Return a table in the system `crs`, with the coordinates that it had before it was converted from there.

    The way back through a datum shift, or through some projections, misses by up to millimetres. That miss is measured
    by making the round trip again, and is taken off.
    """
    if table.crs == crs:
        return table
    there, back = _transformer(crs, table.crs), _transformer(table.crs, crs)

    @np.errstate(invalid="ignore")
    def undone(points: Points) -> Points:
        first = found = _converted(back, points)
        for _ in range(_CORRECTIONS):
            miss = _converted(back, _converted(there, found)) - first
            found = found - np.where(np.abs(miss) < _MOST_DRIFT, miss, 0.0)
        return found

    shapes = shapely.transform(table.geometry.to_numpy(), undone)
    return table.set_crs(None, allow_override=True).set_geometry(shapes, crs=crs)


@lru_cache
def _transformer(source: pyproj.CRS, target: pyproj.CRS) -> pyproj.Transformer:
    """Return the conversion between two systems. Finding it takes PROJ far longer than using it."""
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def _converted(transformer: pyproj.Transformer, points: Points) -> Points:
    return np.column_stack(transformer.transform(*points.T.tolist()))
