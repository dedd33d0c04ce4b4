"""Exchangeable parts, built in or from plugins, found by kind and name. Each is imported only when it is needed."""

import inspect
import logging
import math
from functools import cache, partial
from pkgutil import resolve_name
from typing import Any

from aislewright.model.errors import InputError
from aislewright.model.plugins import Plugin, installed

PICTURES = (".png", ".svg", ".pdf")
"""The extensions of plan drawings."""
_TRUTHS = {"": True, "yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
TABLES = (".tsv", ".txt", ".xlsx", ".xls", ".ods", ".parquet")
"""The plans that can only be bin lists. A `.csv` may also be the log of a search."""
_BUILT_IN = {
    "metric": {
        "visibility": "travel.visibility:visibility",
        "centerline": "travel.centerline:centerline",
    },
    "router": {
        "auto": "work.routing.local_search:AutoRouter",
        "quick": "work.routing.local_search:QuickRouter",
        "exact": "work.routing.exact:ExactRouter",
        "lkh": "work.routing.lkh:LkhRouter",
        "aco": "work.routing.ants:AntRouter",
        "gsa": "work.routing.gravitational:GravitationalRouter",
        "s-shape": "work.routing.policies:SShape",
        "return": "work.routing.policies:Return",
        "midpoint": "work.routing.policies:Midpoint",
        "largest-gap": "work.routing.policies:LargestGap",
        "combined": "work.routing.policies:Combined",
        "sequence": "work.routing.sequence:InSequence",
        "aisle-by-aisle": "work.routing.policies:AisleByAisle",
    },
    "slotting": {
        "fitted": "storage.slotting.fitted:fitted",
        "spread": "storage.slotting.spread:spread",
        "turnover": "storage.slotting.policies:turnover",
        "random": "storage.slotting.policies:at_random",
        "dedicated": "storage.slotting.policies:dedicated",
        "present": "storage.slotting.policies:as_present",
        "abc": "storage.slotting.policies:by_class",
        "correlated": "storage.slotting.correlated:correlated",
        "sequential": "storage.slotting.correlated:sequential",
        "cooperative": "storage.slotting.correlated:cooperative",
        "tours": "storage.slotting.tours:by_tours",
    },
    "batching": {
        "first-come": "work.batching:Batcher",
        "savings": "work.batching:SavingsBatcher",
    },
    "optimizer": {
        "cma": "search.optimizers.cma:Cma",
        "es": "search.optimizers.es:EvolutionStrategy",
        "pso": "search.optimizers.pso:ParticleSwarm",
        "de": "search.optimizers.de:DifferentialEvolution",
        "gsa": "search.optimizers.gsa:Gsa",
        "ga": "search.optimizers.ga:GeneticAlgorithm",
        "grid": "search.optimizers.grid:Grid",
        "refined-grid": "search.optimizers.refined_grid:RefinedGrid",
    },
    "space": {
        "gabak": "search.candidates.spaces.gabak:gabak",
        "blocks": "search.candidates.spaces.blocks:blocks",
        "templates": "search.candidates.spaces.fans:fans",
        "one-cross-aisle": "search.candidates.spaces.cross_aisles:one_cross_aisle",
        "two-cross-aisles": "search.candidates.spaces.cross_aisles:two_cross_aisles",
        "free": "search.candidates.spaces.free:free",
        "x-shape": "search.candidates.spaces.x_shape:x_shape",
        "fishbone": "search.candidates.spaces.fishbone:fishbone",
    },
    "reader": {
        ".dxf": "formats.dxf.reader:read_dxf",
        ".dwg": "formats.dwg.reader:read_dwg",
        ".gpkg": "formats.gis.layers:read_layers",
        ".shp": "formats.gis.layers:read_layers",
        ".geojson": "formats.gis.geojson:read_geojson",
        ".json": "formats.gis.geojson:read_geojson",
        ".toml": "formats.blueprint:read_blueprint",
        ".csv": "search.running.log:read_log",
        **dict.fromkeys(TABLES, "formats.bins:read_bin_list"),
    },
    "writer": {
        ".dxf": "formats.dxf.writer:write_dxf",
        ".gpkg": "formats.gis.layers:write_geopackage",
        ".geojson": "formats.gis.geojson:write_geojson",
        ".toml": "formats.blueprint:write_blueprint",
        ".csv": "formats.locations:write_locations",
        ".xlsx": "formats.locations:write_locations",
        **dict.fromkeys(PICTURES, "render.plan:write_picture"),
        ".glb": "render.scene:write_scene",
        ".gltf": "render.scene:write_scene",
        ".html": "render.scene:write_scene",
    },
}


@cache
def added(kind: str) -> dict[str, Plugin]:
    """Return the parts of a kind that plugins add, by name. A plugin cannot take a name that is in use."""
    found: dict[str, Plugin] = {}
    for plugin in (one for one in installed() if one.kind == kind):
        if plugin.name in _BUILT_IN[kind] or plugin.name in found:
            logging.getLogger("aislewright").warning("Warning: %s", plugin.fault("is left out, as its name is taken"))
        else:
            found[plugin.name] = plugin
    return found


def names(kind: str) -> list[str]:
    """Return the names of all parts of a kind, the built-in ones first."""
    return [*_BUILT_IN[kind], *added(kind)]


def find(kind: str, name: str) -> Any:
    """Return the part of this kind and name."""
    if name in _BUILT_IN[kind]:
        return resolve_name(f"aislewright.{_BUILT_IN[kind][name]}")
    if name not in added(kind):
        raise InputError(f"There is no {kind} called {name!r}; use one of {', '.join(names(kind))}.")
    return added(kind)[name].load()


def configured(kind: str, spec: str) -> Any:
    """Return the part that `name` or `name:key=value,key=value` asks for, with those settings bound to it.

    A part's settings are its parameters whose default is a number, a truth value or a text.
    """
    name, _, listed = spec.partition(":")
    part = find(kind, name.strip().lower())
    defaults, settings = _defaults(part) if listed else {}, {}
    for key, _, text in (setting.partition("=") for setting in listed.split(",") if setting.strip()):
        if (key := key.strip().replace("-", "_")) not in defaults:
            raise InputError(f"The {kind} {name} has no setting {key!r}; it has {', '.join(defaults) or 'none'}.")
        settings[key] = _like(defaults[key], text.strip(), f"{key} of the {kind} {name}")
    return partial(part, **settings) if settings else part


@cache
def _defaults(part: Any) -> dict[str, float | str]:
    """Return a part's settings, each with its default."""
    return {
        key: parameter.default
        for key, parameter in inspect.signature(part).parameters.items()
        if isinstance(parameter.default, int | float | str) and key != "seed"
    }


def _like(default: float | str, text: str, what: str) -> float | str:
    """Return a text as a value of the default's type."""
    if isinstance(default, str):
        return text
    try:
        value = _TRUTHS[text.lower()] if isinstance(default, bool) else type(default)(text)
    except (KeyError, ValueError):
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f"The setting {what} cannot be {text!r}; give a value like its default, {default}.")
    return value
