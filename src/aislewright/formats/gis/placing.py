"""Bring the layers of a GIS file into one reference system that counts true metres."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely
from geopandas import GeoDataFrame, GeoSeries

from aislewright.formats.gis.own_tables import Tables
from aislewright.formats.gis.strays import Parts, without_strays
from aislewright.formats.systems import LON_LAT, ground_metres, is_on_earth, lon_lat
from aislewright.geometry.compiled import Points
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.errors import InputError
from aislewright.model.units import counted
from aislewright.survey.roles.vocabulary import role_of

_WGS_84, _WEB_MERCATOR = "EPSG:4326", "EPSG:3857"
_TRUE_TO_SCALE = 2e-3
_LARGEST_IN_DEGREES = 0.5
_ESSENTIAL = ("floor", "wall", "rack")


class Placed(NamedTuple):
    """A file's layers, ready to be measured."""

    tables: Tables
    notes: tuple[str, ...] = ()
    source: Any = None
    """The system of the file's own coordinates, which is that of its first layer that has one; or None."""
    crs: Any = None
    """The system that the tables are in now, or None."""


def placed(tables: Tables, window: tuple[float, ...], unit: str | None) -> Placed:
    """Return the layers in one system, without features that are far off. A `window` says which site is meant.

    If no layer has a system, none is given one; unless they can only be in degrees, and no `unit` says otherwise.
    """
    systems = _believed_systems(tables)
    notes: list[str] = []
    if not systems and unit in (None, "m") and _only_degrees_fit(_parts(tables.values(), pyproj.CRS(_WGS_84))):
        systems = dict.fromkeys(tables, pyproj.CRS(_WGS_84))
        notes.append(_guessed(tables, pyproj.CRS(_WGS_84)))
    if not systems:
        return _unplaced(tables, window, ())
    source = next(iter(systems.values()))
    known = Parts.joined(*(Parts.of(tables[name], crs) for name, crs in systems.items()))
    middle = _middle_of_site(known, source, window)
    site = known.take(known.near(middle))

    unknown = {name: table for name, table in tables.items() if name not in systems}
    if unknown:
        candidates = [*systems.values(), pyproj.CRS(_WGS_84), _utm_zone(middle), pyproj.CRS(_WEB_MERCATOR)]
        for name in list(unknown):
            if crs := _likeliest_system(unknown[name], dict.fromkeys(candidates), site, middle):
                systems[name] = crs
                notes.append(_guessed([name], crs))
                del unknown[name]
    if _drawn(unknown.values()) > _drawn(tables[name] for name in systems):
        return _unplaced(unknown, window, (_apart(systems, unknown),))
    if unknown:
        notes.append(_apart(unknown, unknown))

    labelled = {name: tables[name].set_crs(systems[name], allow_override=True) for name in tables if name in systems}
    kept, lost = without_strays(labelled, middle)
    kept = {name: table for name, table in kept.items() if len(table)}
    if lost and not window:
        notes.append(note_on_strays(lost))
    crs = next((table.crs for table in kept.values() if _true_to_scale(table)), None) or _utm_zone(middle)
    if others := dict.fromkeys(table.crs.name for table in kept.values() if table.crs != crs):
        which = "Part of the file" if any(table.crs == crs for table in kept.values()) else "The file"
        notes.append(f"{which} is in {' and '.join(others)}, and is measured in {crs.name}.")
    return Placed({name: table.to_crs(crs) for name, table in kept.items()}, tuple(notes), source, crs)


def note_on_strays(lost: Mapping[str, int]) -> Assumption:
    """Return the note on shapes that were left out as far off, given how many each layer lost."""
    sentence = (
        f"Left out {counted(sum(lost.values()), 'shape')} of {', '.join(lost)}, far from the rest or never "
        "placed; if any belongs to the building, move it there in a GIS."
    )
    return Assumption(sentence, "plan", Weight.GUESS)


def _unplaced(tables: Tables, window: tuple[float, ...], notes: tuple[str, ...]) -> Placed:
    """Return layers with no system, and without strays unless a window says what to read."""
    bare = {name: table.set_crs(None, allow_override=True) for name, table in tables.items()}
    if window:
        return Placed(bare, notes)
    kept, lost = without_strays(bare, *_parts(bare.values(), None).core())
    return Placed(kept, (*notes, note_on_strays(lost)) if lost else notes)


def _parts(tables: Iterable[GeoDataFrame], crs: pyproj.CRS | None) -> Parts:
    return Parts.joined(*(Parts.of(table, crs) for table in tables))


def _drawn(tables: Iterable[GeoDataFrame]) -> int:
    """Return how many features of some tables are lines or areas."""
    return sum(int((shapely.get_dimensions(table.geometry.to_numpy()) > 0).sum()) for table in tables)


def _believed_systems(tables: Tables) -> dict[str, pyproj.CRS]:
    """Return the system of each layer whose coordinates fit the one that it states. GeoJSON always states one."""
    stated = defaultdict(list)
    for table in tables.values():
        if is_on_earth(table.crs):
            stated[table.crs].append(table)
    believed = [crs for crs, own in stated.items() if _can_be_in(_parts(own, crs), crs)]
    return {name: table.crs for name, table in tables.items() if table.crs in believed}


def _can_be_in(parts: Parts, crs: pyproj.CRS) -> bool:
    """Return whether some parts can be a site in this system. Metres taken for degrees span whole countries."""
    middle = parts.middle()
    if middle is None or crs.is_projected:
        return middle is not None
    parts = parts.distinct()
    if (parts.on_globe & (parts.span < _LARGEST_IN_DEGREES)).all():
        return True
    near = parts.near(middle)
    return bool(near.sum() > (parts.drawn & ~near).sum())


def _only_degrees_fit(parts: Parts) -> bool:
    """Return whether some parts are a site in degrees, and too far from 0, 0 to be one in large units."""
    middle = parts.middle()
    return middle is not None and np.abs(middle).max() > 1 and _can_be_in(parts, pyproj.CRS(_WGS_84))


def _middle_of_site(parts: Parts, source: pyproj.CRS, window: tuple[float, ...]) -> Points:
    """Return the longitude and latitude of the site: of the parts that the window has, if it has any."""
    middle: Any = None
    if window:
        low, high = lon_lat(source, np.reshape(window, (2, 2)))
        middle = parts.take(((parts.corners >= low) & (parts.corners <= high)).all(axis=(1, 2))).middle()
    return np.asarray(parts.middle() if middle is None else middle)


def _likeliest_system(
    table: GeoDataFrame, candidates: Iterable[pyproj.CRS], site: Parts, middle: Points
) -> pyproj.CRS | None:
    """Return the first of the systems that put a layer closest to the site, or None if none puts any of it in reach."""
    around, gaps = shapely.multipoints(site.corners.reshape(-1, 2)).envelope, {}
    for crs in candidates:
        parts = Parts.of(table, crs)
        if (near := parts.near(middle)).any():
            gaps[crs] = np.median(shapely.distance(around, shapely.points(parts.corners[near].mean(axis=1))))
    return min(gaps, key=gaps.__getitem__, default=None)


def _guessed(names: Iterable[str], crs: pyproj.CRS) -> Assumption:
    sentence = (
        f"Took {', '.join(names)} to be in {crs.name}, since the file states no reference system that fits; "
        "if that is wrong, assign the true one in a GIS."
    )
    return Assumption(sentence, "plan", Weight.GUESS)


def _apart(left_out: Iterable[str], unknown: Iterable[str]) -> Assumption:
    """Return the warning on layers that cannot be joined to the rest. Raise InputError if a plan needs one of them."""
    cause = f"No reference system is known that puts {', '.join(unknown)} with the other layers"
    cure = "assign each layer its true one in a GIS"
    if any(role_of(name) in _ESSENTIAL for name in left_out):
        raise InputError(f"{cause}; {cure}.")
    return Assumption(f"{cause}. Left out {', '.join(left_out)}; {cure}.", "plan", Weight.WARNING)


def _true_to_scale(table: GeoDataFrame) -> bool:
    """Return whether a unit of the table's system is a metre on the ground, to within 0.2%."""
    return bool(table.crs.is_projected and abs(ground_metres(table.crs, *table.total_bounds[:2]) - 1) < _TRUE_TO_SCALE)


def _utm_zone(middle: Points) -> pyproj.CRS:
    """Return the UTM zone of a longitude and latitude."""
    place = shapely.Point((middle[0] + 180) % 360 - 180, middle[1])
    try:
        return GeoSeries([place], crs=LON_LAT).estimate_utm_crs()
    except RuntimeError:
        raise InputError(
            f"The file's reference system puts the plan at latitude {middle[1]:.0f}, where it cannot be measured; "
            "assign the true one in a GIS."
        ) from None
