"""Keep what a user gave a stored design in a GIS: features without a table, and names of their own."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from aislewright.formats.gis.own_tables import COLUMNS
from aislewright.model.design import TABLES, Design

NO_TABLE = "(no table)"
_TABLES_BY_SHAPE = {
    "Point": ("depots", "locations"),
    "LineString": ("aisles",),
    "Polygon": ("obstacles", "regions", "racks"),
}


def named_table(values: Mapping[str, Any]) -> str | None:
    """Return the table that a feature's values name, in any case and in the singular too; or None."""
    name = str(values.get("table")).strip().lower()
    return next((table for table in TABLES if table in (name, f"{name}s")), None)


def likely_table(values: Mapping[str, Any], shape: str) -> str:
    """Return the table that has most of a feature's filled columns. An area with none is an obstacle."""
    filled = {column for column, value in values.items() if value not in (None, "")}
    tables = _TABLES_BY_SHAPE.get(shape.removeprefix("Multi"), ())
    scores = {table: len(filled & COLUMNS[table].keys() - {"name"}) for table in tables}
    best = max(scores, key=scores.__getitem__, default=NO_TABLE)
    return best if scores.get(best) or best == "obstacles" else NO_TABLE


def own_bin_names(locations: GeoDataFrame) -> dict[str, str]:
    """Return the names that do not follow from a location's bay, level and slot, each by the name that would."""
    if not {"name", "bay", "level"} <= set(locations):
        return {}
    rows = locations.dropna(subset=["name", "bay", "level"])
    places, names = rows.groupby(["bay", "level"], sort=False), {}
    for name, bay, level, slot, slots in zip(
        rows["name"], rows["bay"], rows["level"], places.cumcount(), places["name"].transform("size"), strict=True
    ):
        usual = f"{bay}-{str(level).removesuffix('.0')}"
        if not re.fullmatch(rf"{re.escape(usual)}(-\d+)?", str(name)):
            names[usual + (f"-{slot + 1}" if slots > 1 else "")] = str(name)
    repeated = set(rows["name"][rows["name"].duplicated()])
    return {usual: name for usual, name in names.items() if name not in repeated}


def with_aisle_names(design: Design, stored: GeoDataFrame) -> Design:
    """Return a design whose aisles have the names that the user gave to the same lines in the table `stored`."""
    if "name" not in stored:
        return design
    own = stored[[isinstance(name, str) and not re.fullmatch(r"[ACPL]\d\d+|", name) for name in stored["name"]]]
    apart = shapely.hausdorff_distance(design.aisles.geometry.to_numpy()[:, None], own.geometry.to_numpy())
    names = {design.aisles["name"].iloc[new]: own["name"].iloc[old] for new, old in np.argwhere(apart < 0.01)}

    def renamed(table: GeoDataFrame, column: str) -> GeoDataFrame:
        return table.assign(**{column: table[column].replace(names)})

    racks, locations = renamed(design.racks, "aisle"), renamed(design.locations, "aisle")
    return replace(design, aisles=renamed(design.aisles, "name"), racks=racks, locations=locations)
