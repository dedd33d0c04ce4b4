"""GeoJSON: one collection, in which each feature names its table."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd
import pyproj
import shapely
from geopandas import GeoDataFrame

from aislewright.formats.gis.edits import NO_TABLE, likely_table, named_table
from aislewright.formats.gis.features import read_features
from aislewright.formats.gis.layers import read_layers
from aislewright.formats.gis.own_tables import parse_table_record, table_record, tables_of
from aislewright.formats.record import DAMAGED, check_version
from aislewright.formats.systems import LON_LAT, Conversion
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.units import counted
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey

_RECORD = "aislewright"
_ANCHOR = "anchor"
"""In the record: x, y, longitude and latitude of one point, which tell how the file was converted."""


def write_geojson(design: Design, path: Path) -> None:
    """Write longitude and latitude if the design has a CRS, as RFC 7946 asks; otherwise metres, which the file says."""
    record, conversion, features = table_record(design, with_drawing=False), None, []
    if design.floor.crs is not None:
        x, y = design.floor.total_bounds[:2].tolist()
        conversion = Conversion.at(design.floor.crs, LON_LAT, x, y)
        record[_ANCHOR] = [x, y, *conversion.transformer.transform(x, y)]
    for name, table in tables_of(design).items():
        shapes = table.geometry.to_numpy()
        shapes = shapely.orient_polygons(conversion.forward(shapes) if conversion else shapes)
        values = pd.DataFrame(table.drop(columns=table.geometry.name)).assign(table=name).astype(object)
        for row, shape in zip(
            values.where(values.notna(), None).to_dict("records"), shapely.to_geojson(shapes), strict=True
        ):
            features.append(f'{{"type":"Feature","properties":{_json(row)},"geometry":{shape}}}')
    head: dict[str, Any] = {"type": "FeatureCollection", _RECORD: record}
    if design.floor.crs is None:  # without this, GDAL and QGIS would take metres for degrees
        head["crs"] = {"type": "name", "properties": {"name": 'LOCAL_CS["Floor plan",UNIT["metre",1]]'}}
    path.write_text(_json(head)[:-1] + ',"features":[\n' + ",\n".join(features) + "\n]}\n", encoding="utf-8")


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=str)


def read_geojson(path: Path, choices: Choices) -> Survey:
    """Read a design that Aislewright wrote, or survey any other GeoJSON."""
    try:
        collection = json.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError("GeoJSON has to be in UTF-8, and this file is not; save it again as UTF-8.") from None
    except (RecursionError, ValueError):
        raise InputError("This is not GeoJSON, or it is cut off; export it again.") from None
    record = collection.get(_RECORD) if isinstance(collection, dict) else None
    if not isinstance(record, dict):
        _check_features(collection.get("features") if isinstance(collection, dict) else None)
        return read_layers(path, choices)
    try:
        features: dict[str, list[Any]] = {}
        guessed: Counter[str] = Counter()
        for feature in collection["features"]:
            values = feature.get("properties") or {}
            if (name := named_table(values)) is None:
                name = likely_table(values, (feature["geometry"] or {}).get("type", ""))
                guessed[name] += name != NO_TABLE
            values.pop("table", None)
            features.setdefault(name, []).append(feature | {"properties": values})
        crs = LON_LAT if record.get("crs") else None
        tables = {name: GeoDataFrame.from_features(own, crs=crs) for name, own in features.items()}
    except (AttributeError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError):
        raise InputError("A feature is damaged; mend it, or export the design again.") from None
    found = read_features(tables, record, choices, _conversion_in(record))
    for name, count in (+guessed).items():
        found = found.noting(
            f"Took {counted(count, 'feature')} with no known `table` for {name}; if that is wrong, fill it in."
        )
    return found


def _conversion_in(record: dict[str, Any]) -> Conversion | None:
    """Return the conversion that gave a design its longitudes and latitudes, or None if the record does not tell."""
    if _ANCHOR not in record:
        return None
    check_version(record.get("version"))
    crs, _ = parse_table_record(record)
    try:
        return Conversion.through(crs, *map(float, record[_ANCHOR])) if crs else None
    except (OverflowError, TypeError, ValueError, pyproj.exceptions.ProjError):
        raise InputError(DAMAGED) from None


def _check_features(features: Any) -> None:
    """Refuse what GDAL would skip without a word."""
    if not isinstance(features, list):
        return
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or feature.get("type", "Feature") != "Feature":
            raise InputError(f'Feature {number} is not an object with "type": "Feature"; mend it, or export again.')
