"""Place a design on the earth, given the reference system of its drawing's coordinates."""

import math
from dataclasses import replace

import numpy as np
import pyproj

from aislewright.formats.systems import ground_metres, lon_lat
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.design import TABLES, Design
from aislewright.model.errors import InputError
from aislewright.model.units import drawing_unit, metres_in, unit_words

_BEYOND_AREA = 3.0  # degrees; a zone is often used a little beyond its edge
_TRUE_TO_SCALE = 0.01
_SAME_NAME = 1e-4  # the feet of all countries differ by less, as a share, and so do their yards and metres
_NOTICEABLE = 0.01  # metres


def unit_of_system(design: Design, name: str) -> str | None:
    """Return the unit to read a drawing in again, if the system counts in another kind of its unit; otherwise None.

    A survey foot is two millionths longer than an international one. That is metres, so far from a system's origin.
    """
    if design.floor.crs is not None:
        return None
    counted_in = _projected(name).axis_info[0].unit_conversion_factor
    return (
        drawing_unit(f"{counted_in:.12g}m") if _shift(design, metres_in(design.origin.file_units), counted_in) else None
    )


def note_on_unit(unit: str, name: str) -> Assumption:
    """Return the note that a drawing is read in the unit that `unit_of_system` gave."""
    crs = _projected(name)
    sentence = f"{crs.name} counts in the {crs.axis_info[0].unit_name}, so the drawing is read in {unit_words(unit)}."
    return Assumption(sentence, "plan")


def _shift(design: Design, unit: float, other: float) -> float:
    """Return the metres by which a design moves if its unit is the other; 0 if that is hardly any, or no kind of it."""
    share = abs(other / unit - 1)
    metres = share * math.hypot(*design.floor.total_bounds[:2])
    return metres if share < _SAME_NAME and metres > _NOTICEABLE else 0.0


def georeferenced(design: Design, name: str) -> Design:
    """Return the design with this reference system, counted in metres. No coordinate changes."""
    crs = _in_metres(_projected(name))
    if design.floor.crs is not None:
        if not design.floor.crs.equals(crs):
            raise InputError(f"The file has its own reference system, {design.floor.crs.name}; leave out --crs.")
        return design
    tables = {table: getattr(design, table).set_crs(crs) for table in TABLES}
    notes = tuple(dict.fromkeys((*design.assumptions, *_doubts(design, crs, name), *_doubts_on_unit(design, name))))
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
    lon, lat = lon_lat(crs, np.array([[x, y]]))[0]
    if not abs(lat) <= 90:
        raise InputError(f"In --crs {name} the drawing's coordinates are not on the earth; check it and the unit.")
    area = crs.area_of_use
    if area and not (
        area.south - _BEYOND_AREA <= lat <= area.north + _BEYOND_AREA
        and (lon - area.west + _BEYOND_AREA) % 360 <= ((area.east - area.west) % 360 or 360) + 2 * _BEYOND_AREA
    ):
        return [
            f"--crs {name} puts the building at latitude {lat:.2f}, longitude {lon:.2f}, where that system "
            "is not used; the drawing may have an origin of its own."
        ]
    if abs((scale := ground_metres(crs, x, y)) - 1) > _TRUE_TO_SCALE:
        return [f"A metre of --crs {name} is {scale:.2f} m on the ground here; lengths are taken as they are drawn."]
    return []


def _doubts_on_unit(design: Design, name: str) -> list[Assumption]:
    """Return a note if the design was measured in another kind of the system's foot, or in inches of another kind."""
    axis, unit = _projected(name).axis_info[0], design.origin.drawing_units
    inch = axis.unit_conversion_factor / 12
    if shift := _shift(design, metres_in(unit), axis.unit_conversion_factor):
        sentence = (
            f"The design was measured in {unit_words(unit)} and --crs {name} counts in the {axis.unit_name}, so it "
            f"lies {shift:.2f} m off on a map; import its drawing again with --crs."
        )
        return [Assumption(sentence, "plan", Weight.WARNING)]
    if shift := _shift(design, metres_in(unit), inch):
        sentence = (
            f"An inch is taken as 25.4 mm. If the drawing has twelve to the {axis.unit_name} of {name}, it lies "
            f"{shift:.2f} m off on a map; then import it with --drawing-units {inch:.10g}m."
        )
        return [Assumption(sentence, "plan", Weight.GUESS)]
    return []
