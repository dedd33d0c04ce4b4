"""GeoPackage, the native file, and other layers that GDAL reads."""

import json
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio
import pyproj
import shapely
from geopandas import GeoDataFrame

from aislewright.formats.gis.features import read_features
from aislewright.formats.gis.names import readable, writable
from aislewright.formats.gis.own_tables import table_record, tables_of
from aislewright.formats.systems import is_on_earth
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.survey.choices import Choices
from aislewright.survey.roles.vocabulary import role_of
from aislewright.survey.survey import Survey

_RECORD, _SYNCHRONOUS = "aislewright", "OGR_SQLITE_SYNCHRONOUS"
_GEOMETRY_TYPES = {"depots": "Point", "aisles": "LineString", "locations": "Point"}
_UNTYPED = (".geojson", ".json")
"""Formats whose columns have no types."""
_GDAL_ERRORS = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError)


def read_layers(path: Path, choices: Choices) -> Survey:
    """Return the plan in a GeoPackage; or in a Shapefile, with those beside it that are named for a role."""
    try:
        tables = read_tables(path)
        record = _stored_record(path)
        beside = {name: table for other in _companions(path) for name, table in read_tables(other).items()}
    except (*_GDAL_ERRORS, LookupError, TypeError, ValueError):
        raise InputError("This is not a GIS file that can be read, or it is damaged; export it again.") from None
    found = read_features(tables | beside, record, choices)
    return found.noting(f"Also read the Shapefiles beside it: {', '.join(beside)}.") if beside else found


def _stored_record(path: Path) -> Any:
    """Return what Aislewright recorded in a file that it wrote, or else None."""
    with readable(path) as plain:
        if _RECORD not in [name for name, _ in pyogrio.list_layers(plain)]:
            return None
        return json.loads(pyogrio.read_dataframe(plain, layer=_RECORD)["record"].iloc[0])


def _companions(path: Path) -> list[Path]:
    """Return the Shapefiles beside one. Each holds one kind of feature, so a plan is several in a folder."""
    if path.suffix.lower() != ".shp" or not role_of(path.stem):
        return []
    others = (other for other in sorted(path.parent.iterdir()) if other.suffix.lower() == ".shp" and other != path)
    return [other for other in others if role_of(other.stem) not in (None, "ignore")]


def read_tables(path: Path) -> dict[str, GeoDataFrame]:
    """Return every layer of a file that has geometry."""
    with readable(path) as plain, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL remarks on whatever it repairs
        read = _read_untyped if path.suffix.lower() in _UNTYPED else pyogrio.read_dataframe
        return {name: read(plain, layer=name) for name, kind in pyogrio.list_layers(plain) if kind}


def _read_untyped(path: Path, layer: str) -> GeoDataFrame:
    """Return a layer with its text as written. GDAL would take 01-02-03 for a date, and pyogrio 1.10 for a number."""
    about, _, shapes, columns = pyogrio.raw.read(path, layer=layer, DATE_AS_STRING="YES")
    values = dict(zip(about["fields"], columns, strict=True))
    return GeoDataFrame(values, geometry=shapely.from_wkb(shapes), crs=about["crs"])


def stated_system(path: Path) -> Any:
    """Return the reference system of a file's coordinates: that of its first layer that has one, or else None."""
    for file in (path, *_companions(path)):
        with readable(file) as plain:
            for name, _ in pyogrio.list_layers(plain):
                stated = pyogrio.read_info(plain, layer=name)["crs"]
                if stated and is_on_earth(crs := pyproj.CRS(stated)):
                    return crs
    return None


def write_geopackage(design: Design, path: Path) -> None:
    """Write one layer for each table, and a record of the format version, the sizes and the source drawing."""
    record: Any = pd.DataFrame({"record": [json.dumps(table_record(design, with_drawing=True))]})
    try:
        with writable(path) as plain, _synchronized_once(plain), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            for name, table in tables_of(design).items():
                kind = _GEOMETRY_TYPES.get(name, "Polygon") if table.empty else None
                pyogrio.write_dataframe(
                    table, plain, layer=name, driver="GPKG", geometry_type=kind, dataset_options={"VERSION": "1.3"}
                )
                _check_written(plain, name, len(table))
            pyogrio.write_dataframe(record, plain, layer=_RECORD, driver="GPKG")
    except (*_GDAL_ERRORS, pyogrio.errors.FeatureError) as error:
        raise OSError(str(error)) from None


@contextmanager
def _synchronized_once(path: Path) -> Iterator[None]:
    """Wait for the disk when a file is whole. SQLite would do so many times for each layer, which doubles the time."""
    before = pyogrio.get_gdal_config_option(_SYNCHRONOUS)
    pyogrio.set_gdal_config_options({_SYNCHRONOUS: "OFF"})
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options({_SYNCHRONOUS: before})
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _check_written(path: Path, layer: str, count: int) -> None:
    """GDAL finishes a layer as it closes the file, and does not say if the disk fills up then."""
    found = pyogrio.read_info(path, layer=layer)
    if found["features"] != count or not found["capabilities"]["fast_spatial_filter"]:
        raise OSError(f"the layer {layer} is incomplete")
