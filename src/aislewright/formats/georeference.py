"""Place a design on the earth, given the reference system of its drawing's coordinates."""

from dataclasses import replace

import pyproj

from aislewright.model.design import TABLES, Design
from aislewright.model.errors import InputError

_BEYOND_AREA = 3.0  # degrees; a zone is often used a little beyond its edge
_TRUE_TO_SCALE = 0.01


def georeferenced(design: Design, name: str) -> Design:
    """Return the design with this reference system, counted in metres. No coordinate changes."""
    crs = _in_metres(_projected(name))
    if design.floor.crs is not None:
        if not design.floor.crs.equals(crs):
            raise InputError(f"The file has its own reference system, {design.floor.crs.name}; leave out --crs.")
        return design
    tables = {table: getattr(design, table).set_crs(crs) for table in TABLES}
    notes = (*design.assumptions, *_doubts(design, crs, name))
    return replace(design, **tables, origin=replace(design.origin, assumptions=notes))


def _projected(name: str) -> pyproj.CRS:
    """Return the plane reference system of this name."""
    try:
        crs = pyproj.CRS.from_user_input(name).to_2d()
    except pyproj.exceptions.CRSError:
        raise InputError(f"--crs {name} is no known reference system; give a code such as EPSG:25832.") from None
    if not crs.is_projected:
        raise InputError(f"--crs {name} is not projected, as a drawing's coordinates are; give one such as EPSG:25832.")
    return crs


def _in_metres(crs: pyproj.CRS) -> pyproj.CRS:
    """Return the same projection with axes in metres, as a design's coordinates are."""
    if crs.axis_info[0].unit_conversion_factor == 1:
        return crs
    definition = (crs.source_crs if crs.is_bound and crs.source_crs else crs).to_json_dict()
    for axis in definition["coordinate_system"]["axis"]:
        axis["unit"] = "metre"
    definition.pop("id", None)
    return pyproj.CRS.from_json_dict(definition | {"name": f"{crs.name} in metres"})


def _doubts(design: Design, crs: pyproj.CRS, name: str) -> list[str]:
    """Return a note if the building lies where the reference system is not used, or is not true to scale."""
    x, y = design.floor.total_bounds[:2]
    lons, lats = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform([x, x + 100], [y, y])
    if not abs(lats[0]) <= 90:
        raise InputError(f"In --crs {name} the drawing's coordinates are not on the earth; check it and the unit.")
    area, ellipsoid = crs.area_of_use, crs.get_geod()
    if area and not (
        area.south - _BEYOND_AREA <= lats[0] <= area.north + _BEYOND_AREA
        and (lons[0] - area.west + _BEYOND_AREA) % 360 <= ((area.east - area.west) % 360 or 360) + 2 * _BEYOND_AREA
    ):
        return [
            f"--crs {name} puts the building at latitude {lats[0]:.2f}, longitude {lons[0]:.2f}, where that system "
            "is not used; the drawing may have an origin of its own."
        ]
    if ellipsoid and abs((scale := ellipsoid.line_length(lons, lats) / 100) - 1) > _TRUE_TO_SCALE:
        return [f"A metre of --crs {name} is {scale:.2f} m on the ground here; lengths are taken as they are drawn."]
    return []
