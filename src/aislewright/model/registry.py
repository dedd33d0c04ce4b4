"""Exchangeable parts, found by kind and name. A part is imported only when it is asked for."""

from pkgutil import resolve_name
from typing import Any

from aislewright.model.errors import InputError

_BUILT_IN = {
    "metric": {
        "visibility": "travel.visibility:visibility",
        "centerline": "travel.centerline:centerline",
    },
    "router": {
        "auto": "routing.local_search:AutoRouter",
        "quick": "routing.local_search:QuickRouter",
        "exact": "routing.exact:ExactRouter",
    },
    "slotting": {
        "turnover": "slotting.policies:turnover",
        "random": "slotting.policies:at_random",
        "present": "slotting.policies:as_present",
    },
    "optimizer": {
        "cma": "search.optimizers.cma:Cma",
    },
    "reader": {
        ".dxf": "formats.dxf.reader:read_dxf",
        ".dwg": "formats.dwg:read_dwg",
        ".gpkg": "formats.gis:read_layers",
        ".shp": "formats.gis:read_layers",
        ".geojson": "formats.geojson:read_geojson",
        ".json": "formats.geojson:read_geojson",
        ".toml": "formats.blueprint:read_blueprint",
    },
    "writer": {
        ".dxf": "formats.dxf.writer:write_dxf",
        ".gpkg": "formats.gis:write_geopackage",
        ".geojson": "formats.geojson:write_geojson",
        ".toml": "formats.blueprint:write_blueprint",
        ".csv": "formats.locations:write_locations",
        ".xlsx": "formats.locations:write_locations",
        ".png": "render.plan:write_picture",
        ".svg": "render.plan:write_picture",
        ".pdf": "render.plan:write_picture",
    },
}


def names(kind: str) -> list[str]:
    """The names of all parts of a kind."""
    return list(_BUILT_IN[kind])


def find(kind: str, name: str) -> Any:
    """The part of this kind and name."""
    if name not in _BUILT_IN[kind]:
        raise InputError(f"There is no {kind} called {name!r}; use one of {', '.join(names(kind))}.")
    return resolve_name(f"aislewright.{_BUILT_IN[kind][name]}")
