"""Tables of GIS features as a design, if Aislewright wrote them, and otherwise as a sketch to survey."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyproj
import shapely

from aislewright.formats.gis.edits import own_bin_names, with_aisle_names
from aislewright.formats.gis.own_tables import Tables, is_unchanged, own_tables, parse_table_record, tables_of
from aislewright.formats.gis.placing import note_on_strays, placed
from aislewright.formats.gis.strays import Parts, without_strays
from aislewright.formats.gis.values import feature_values, notes_on_dates
from aislewright.formats.record import Record, parse_record
from aislewright.formats.systems import Conversion, is_on_earth
from aislewright.geometry.compiled import Mask
from aislewright.model.design import TABLES, Design
from aislewright.model.errors import InputError
from aislewright.model.site import Origin
from aislewright.model.sizes import Sizes
from aislewright.model.typed import FARTHEST
from aislewright.model.units import counted, unit_name
from aislewright.survey.choices import Choices
from aislewright.survey.roles.vocabulary import OWN_LAYERS, role_of
from aislewright.survey.sketch import Group, Layer, Sketch
from aislewright.survey.survey import Survey, survey

_LAYER_COLUMNS = (
    "layer",
    "table",
    "role",
    "kind",
    "type",
    "class",
    "category",
    "feature",
    "building",
    "indoor",
    "name",
)
_OWN_TABLES = {"floor": "floor", "depots": "depot", "storage": "storage", "regions": "region", "racks": "rack"}
_OWN_COLUMNS = {"obstacles": "kind", "aisles": "part"}
_IDLE_OPTIONS = (
    "--drawing-units, --layer, --floor-at and --window are for drawings, and change nothing in a stored design."
)
_EDITED = "The file was edited after Aislewright wrote it; its aisles and locations are worked out again."


def read_features(
    tables: Tables, record: Mapping[str, Any] | None, choices: Choices, conversion: Conversion | None = None
) -> Survey:
    """Return the survey of some tables. An unedited design that Aislewright wrote comes back exactly as written.

    `conversion` is the one that took such a design from its own system to that of the tables, if it is known.
    """
    if record is None:
        return survey_layers(tables, choices)
    stored = parse_record(record)
    crs, written = parse_table_record(record)
    choices = _projected(choices, next((table.crs for table in tables.values() if is_on_earth(table.crs)), None), crs)
    if choices.drawing_units or choices.layers or choices.window or choices.floor_at or choices.no_floor_at:
        stored = _noting(stored, _IDLE_OPTIONS)
    for name in sorted(tables.keys() - TABLES):
        if lost := len(tables[name]):
            cure = "to use them, move them to a table such as obstacles or racks"
            stored = _noting(
                stored, f"Left out {counted(lost, 'feature')} of {name}, which is no table of a design; {cure}."
            )
    if conversion:
        tables = {name: conversion.undone(table, crs) for name, table in tables.items()}
    own = own_tables({name: tables[name] for name in TABLES if name in tables}, crs, stored.version)
    if not is_unchanged(own, written, stored.origin.bins):
        found = _survey_edited(own, _noting(stored, _EDITED), crs, choices)
    elif stored.version == 1 and len(own["racks"][["width", "depth", "levels"]].round(2).drop_duplicates()) > 1:
        found = _survey_own(own, stored, choices)  # version 1 had no rack types
    else:
        sizes = Sizes.of(stored.sizes)
        design = Design(**own, sizes=sizes, origin=stored.origin, rack_types=stored.types, rules=stored.rules)
        found = revised(design, choices)
    return Survey(stored.migrated(found.design))


def _survey_edited(tables: Tables, record: Record, crs: Any, choices: Choices) -> Survey:
    """Survey a design's own tables, without any feature that was added far from the building."""
    middle = Parts.joined(*(Parts.of(table, crs) for table in tables.values())).middle() if crs else None
    if middle is None:
        return _survey_own(tables, record, choices)
    kept, lost = without_strays(tables, middle)
    return _survey_own(kept, _noting(record, note_on_strays(lost)) if lost else record, choices)


def _noting(record: Record, note: str) -> Record:
    notes = tuple(dict.fromkeys((*record.origin.assumptions, note)))
    return record._replace(origin=replace(record.origin, assumptions=notes))


def revised(design: Design, choices: Choices) -> Survey:
    """Return the survey of a design with the chosen depots and sizes; of the design itself if they change nothing."""
    record = Record.of(design)
    resized = any(record.sizes[name] != value for name, value in choices.sizes.items()) or _uneven(design, choices)
    if not (choices.depots or choices.rack_types or resized):
        return Survey(design)
    return _survey_own(tables_of(design), record, choices)


def _uneven(design: Design, choices: Choices) -> bool:
    """Return whether levels are chosen, and some bay of the commonest type has another number of them."""
    levels = design.racks["levels"][design.racks["type"] == design.rack_types[0].name]
    return "levels" in choices.sizes and bool((levels != choices.sizes["levels"]).any())


def _survey_own(tables: Tables, record: Record, choices: Choices) -> Survey:
    """Survey a design's own tables as if they were a drawing on Aislewright's layers, and keep its origin."""
    layered = {}
    for name, table in tables.items():
        if name in _OWN_TABLES:
            layered[name] = table.assign(layer=OWN_LAYERS[_OWN_TABLES[name]])
        elif name in _OWN_COLUMNS:
            fallback = OWN_LAYERS["room" if name == "obstacles" else "cross"]
            kinds = table.get(_OWN_COLUMNS[name], [None] * len(table))
            layered[name] = table.assign(layer=[OWN_LAYERS.get(kind, fallback) for kind in kinds])
    if record.version == 1:
        layered["racks"] = layered["racks"].drop(columns="type")
    bin_names = {**record.origin.bin_names, **own_bin_names(tables["locations"])}
    origin = Origin(assumptions=record.origin.assumptions, bin_names=bin_names, bins=record.origin.bins)
    sketch = replace(sketch_of(layered), unit="m", origin=origin)
    sketch = replace(sketch, sizes=record.sizes, types=record.types, rules=record.rules)
    found = survey(sketch, replace(choices, drawing_units=None, layers=(), window=(), floor_at=(), no_floor_at=()))
    origin = replace(record.origin, assumptions=found.design.assumptions, bin_names=bin_names)
    return Survey(with_aisle_names(replace(found.design, origin=origin), tables["aisles"]))


def survey_layers(tables: Tables, choices: Choices, unit: str | None = None) -> Survey:
    """Recognise a warehouse in GeoDataFrames, by layer name. Without a CRS, `unit` is the one that the file states."""
    usable = {name: _is_finite(table.geometry.to_numpy()) for name, table in tables.items()}
    tables = {name: table[usable[name]] for name, table in tables.items() if usable[name].any()}
    lost = sum(int((~own).sum()) for own in usable.values())
    notes: tuple[str, ...] = (f"Left out {counted(lost, 'feature')} with no readable geometry.",) if lost else ()
    if not tables:
        raise InputError("The file has no features with geometry; export the floor and the racks again.")
    layers = placed(tables, choices.window, choices.drawing_units or unit)
    dates = [note for name, table in layers.tables.items() for note in notes_on_dates(name, table)]
    sketch = replace(sketch_of(layers.tables), origin=Origin(assumptions=(*notes, *layers.notes, *dates)))
    if layers.crs is None:
        return survey(replace(sketch, unit=unit_name(unit) if unit else None), choices)
    choices = _projected(choices, layers.source, layers.crs)
    return survey(replace(sketch, unit="m"), replace(choices, drawing_units=None))


def _projected(choices: Choices, source: Any, crs: Any) -> Choices:
    """Return the choices with their coordinates converted from the file's CRS, `source`, to the design's `crs`."""
    if source is None or crs is None or source == crs:
        return choices
    project = pyproj.Transformer.from_crs(source, crs, always_xy=True)
    choices = choices.moved(lambda x, y: project.transform(x, y) if abs(y) <= 90 or source.is_projected else (x, y))
    if not choices.window:
        return choices
    left, bottom, right, top = choices.window
    return replace(choices, window=project.transform_bounds(left, bottom, right, top))


def sketch_of(tables: Tables) -> Sketch:
    """Return a sketch with a mark for each part of each feature, on a layer named by a column or else by its table."""
    layers: dict[Layer, int] = {}
    groups: list[Group] = []
    shapes, layer, group = [], [], []
    for name, table in tables.items():
        rows = feature_values(table)
        parts, row = _parts(table.geometry.to_numpy())
        ids = np.array([layers.setdefault(_layer_of(name, values), len(layers)) for values in rows], dtype=np.int64)
        shapes.append(parts)
        layer.append(ids[row])
        group.append(row + len(groups))
        groups += [Group({column: str(value) for column, value in values.items()}) for values in rows]
    blank = np.full(sum(map(len, shapes)), "", dtype=object)
    crs = next(iter(tables.values())).crs
    return Sketch(
        np.concatenate(shapes),
        np.concatenate(layer),
        np.concatenate(group),
        blank,
        blank,
        list(layers),
        groups,
        crs=crs,
    )


def _layer_of(table: str, values: Mapping[str, Any]) -> Layer:
    """Return a feature's layer, named by the first usual column that suggests a role, or else the first it has."""
    names = [values[column] for column in _LAYER_COLUMNS if isinstance(values.get(column), str)]
    if role_of(table) not in (None, "floor", "obstacle") and "layer" not in values:
        return Layer(table)
    own = names[:1] if names[:1] and names[0] in OWN_LAYERS.values() else []
    fallback = names[0] if len(names) > isinstance(values.get("name"), str) else table
    name = next(iter(own or [name for name in names if role_of(name)]), fallback)
    return Layer(name, () if name == table else ("", table))


def _is_finite(geometries: Any) -> Mask:
    """Return a mask of the geometries that are not missing or empty, and whose coordinates are usable numbers."""
    corners, owner = shapely.get_coordinates(geometries, return_index=True)
    wild = np.bincount(owner, ~(np.abs(corners) < FARTHEST).all(axis=1), len(geometries))
    return (shapely.get_num_coordinates(geometries) > 0) & (wild == 0)


def _parts(geometries: Any) -> tuple[Any, Any]:
    """Return (single, valid, 2D geometries with closed lines as polygons; the index of the feature of each)."""
    finite = _is_finite(geometries)
    parts, row = shapely.force_2d(geometries[finite]), np.flatnonzero(finite)
    parts = np.where(shapely.is_valid(parts), parts, shapely.make_valid(parts))
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, owner = shapely.get_parts(parts, return_index=True)
        row = row[owner]
    ring = shapely.is_ring(parts)
    parts[ring] = [shapely.Polygon(line.coords) for line in parts[ring]]
    return parts[~shapely.is_empty(parts)], row[~shapely.is_empty(parts)]
