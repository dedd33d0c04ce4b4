"""A design's own tables in a GIS file, and whether they are still as Aislewright wrote them."""

import zlib
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyproj
import shapely
from geopandas import GeoDataFrame

from aislewright.formats.record import DAMAGED, record_of
from aislewright.formats.systems import converted_back, is_on_earth
from aislewright.geometry.shapes import fingerprint, same_fingerprint
from aislewright.model.design import TABLES, Design
from aislewright.model.errors import InputError
from aislewright.model.racking import PLAIN_TYPE
from aislewright.model.site import OBSTACLE_KINDS, Part
from aislewright.model.typed import FARTHEST

Tables = Mapping[str, GeoDataFrame]

_COUNT, _LENGTH, _ANGLE, _PLACE = range(1, 1001), (0.0, 1e4), (0.0, 360.0), (-FARTHEST, FARTHEST)
COLUMNS: dict[str, dict[str, Any]] = {
    "obstacles": {"kind": list(OBSTACLE_KINDS)},
    "depots": {"name": str, "share": (1e-12, 1.0)},
    "regions": {"angle": _ANGLE, "type": str},
    "aisles": {
        "name": str, "kind": ["pick", "cross"], "part": [one.name.lower() for one in Part], "width": _LENGTH,
        "one_way": [False, True],
    },
    "racks": {
        "name": str, "aisle": str, "levels": _COUNT, "height": _LENGTH, "slots": _COUNT, "width": _LENGTH,
        "depth": _LENGTH, "facing": _ANGLE, "reach": _LENGTH, "fixed": [False, True], "type": str,
        "first_level": _COUNT,
    },
    "locations": {
        "name": str, "aisle": str, "bay": str, "level": _COUNT, "z": _LENGTH, "pick_x": _PLACE, "pick_y": _PLACE,
    },
}  # fmt: skip
"""What each column holds: text, a number between two bounds, or one of some values."""
_NEW_IN_VERSION_2: dict[str, dict[str, Any]] = {
    "regions": {"type": PLAIN_TYPE},
    "aisles": {"one_way": False},
    "racks": {"type": PLAIN_TYPE, "first_level": 1},
}


def tables_of(design: Design) -> dict[str, GeoDataFrame]:
    """Return a design's tables by name."""
    return {name: getattr(design, name) for name in TABLES}


def table_record(design: Design, with_drawing: bool) -> dict[str, Any]:
    """Return a design's record with its CRS and a digest, by which a reader tells if the tables were edited."""
    crs = design.floor.crs
    more = {"crs": None if crs is None else crs.to_wkt(), "digest": _digest(tables_of(design))}
    return record_of(design, with_drawing) | more


def parse_table_record(record: Mapping[str, Any]) -> tuple[Any, list[float]]:
    """Return (the CRS that a design is measured in or None, the digest or fingerprint that its tables had)."""
    try:
        crs = pyproj.CRS.from_wkt(record["crs"]) if record["crs"] else None
        return crs, list(map(float, record["digest" if "digest" in record else "fingerprint"]))
    except (KeyError, OverflowError, TypeError, ValueError, pyproj.exceptions.CRSError):
        raise InputError(DAMAGED) from None


def own_tables(tables: Tables, crs: Any, version: int) -> dict[str, GeoDataFrame]:
    """Return the tables in the design's CRS, with an empty one for each that the file lacks, and with all columns."""
    if version == 1:
        tables = {name: table.assign(**_NEW_IN_VERSION_2.get(name, {})) for name, table in tables.items()}
    blank = {name: GeoDataFrame(dict.fromkeys(COLUMNS.get(name, ()), ()), geometry=[], crs=crs) for name in TABLES}
    return blank | {
        name: converted_back(table, crs) if crs and is_on_earth(table.crs) else table.set_crs(crs, allow_override=True)
        for name, table in tables.items()
        if len(table)
    }


def is_unchanged(tables: Tables, written: list[float], listed: Collection[str]) -> bool:
    """Return whether the tables can be used as they are, given their record's digest and its bays with listed bins."""
    racks = tables["racks"]
    return (
        all(name in tables[table] and _holds(tables[table][name], what) for table, name, what in _all_columns())
        and (_same_digest(tables, written) if len(written) == 2 else _same_sums(tables, written))
        and (shapely.get_type_id(tables["locations"].geometry.to_numpy()) == shapely.GeometryType.POINT).all()
        and (racks["slots"] * (racks["levels"] - racks["first_level"] + 1))[~racks["name"].isin(list(listed))].sum()
        == (~tables["locations"]["bay"].isin(list(listed))).sum()
        and np.allclose(racks.area, racks["width"] * racks["depth"], rtol=1e-3)
    )


def _all_columns() -> list[tuple[str, str, Any]]:
    """Return (table, column, what it must hold) for every column in `COLUMNS`."""
    return [(table, name, what) for table, columns in COLUMNS.items() for name, what in columns.items()]


def _holds(column: Any, what: Any) -> bool:
    """Return whether all of a column's values are as its entry in `COLUMNS` demands."""
    if what is str:
        return all(isinstance(value, str) for value in column.tolist())
    if isinstance(what, tuple):
        return bool(column.empty or (column.dtype.kind in "iuf" and column.between(*what).all()))
    return all(value in what for value in column.tolist())


def _digest(tables: Tables) -> list[float]:
    """Return two numbers that change with any feature's shape or values, but not with rounding or the order of rows.

    All that a feature holds is mixed into one angle. The numbers are the sums of these angles' cosines and sines.
    """
    total = 0j
    for name in TABLES:
        table, shapes = tables[name], tables[name].geometry.to_numpy()
        corners, owner = shapely.get_coordinates(shapes, return_index=True)
        waves = np.sin(corners @ [[0.83, 0.29], [-0.37, 0.71]] + 1).sum(axis=1)
        waves[np.unique(owner, return_index=True)[1]] *= 1.6  # so that a line's direction counts
        angles = np.bincount(owner, waves, len(table)) + _angle(name)
        for column, what in COLUMNS.get(name, {}).items():
            if isinstance(what, tuple | range):
                angles += table[column].to_numpy(dtype=float) * (1 + _angle(column))
            else:
                values = table[column].tolist()
                known = {one: _angle(f"{column}={one if isinstance(one, str) else bool(one)}") for one in set(values)}
                angles += [known[one] for one in values]
        total += np.exp(1j * angles).sum()
    return [float(total.real), float(total.imag)]


def _angle(text: str) -> float:
    return zlib.crc32(text.encode(errors="replace")) / 2**32 * 2 * np.pi


def _same_digest(tables: Tables, written: list[float]) -> bool:
    with np.errstate(invalid="ignore"):
        return bool(np.allclose(_digest(tables), written, rtol=0, atol=2e-5))


def _same_sums(tables: Tables, written: list[float]) -> bool:
    """Return whether the tables have the sums that format version 1 recorded, and locations that fit their bays."""
    shapes = [value for name in TABLES[:-1] for value in fingerprint(tables[name].geometry.to_numpy())]
    counts = (pd.to_numeric(tables["racks"][column]).sum() for column in ("levels", "slots", "facing"))
    if not same_fingerprint([*shapes, *map(float, counts), len(tables["locations"])], written):
        return False
    racks, locations = tables["racks"], tables["locations"]
    middles = shapely.bounds(locations.geometry.to_numpy())[:, :2]
    by_bay = pd.DataFrame(middles).groupby(locations["bay"].to_numpy())
    found = by_bay.mean().assign(count=by_bay.size()).reindex(racks["name"]).to_numpy()
    bounds = shapely.bounds(racks.geometry.to_numpy())
    expected = np.c_[(bounds[:, :2] + bounds[:, 2:]) / 2, racks["slots"] * racks["levels"]]
    return bool(np.allclose(found, expected, rtol=0, atol=2e-3))
