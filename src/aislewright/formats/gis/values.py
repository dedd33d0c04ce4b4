"""The values of features, as a GIS shows them."""

from typing import Any

import pandas as pd
from geopandas import GeoDataFrame

from aislewright.model.assumptions import Assumption, Weight
from aislewright.survey.roles.vocabulary import says


def feature_values(table: GeoDataFrame) -> list[dict[str, Any]]:
    """Return each feature's filled values, by the names of their columns in lower case."""
    rows: list[dict[str, Any]] = [{} for _ in range(len(table))]
    for name, column in _columns(table).items():
        for row, value in zip(rows, _as_stored(column), strict=True):
            if pd.api.types.is_scalar(value) and pd.notna(value):
                row[name] = value
    return rows


def notes_on_dates(layer: str, table: GeoDataFrame) -> list[Assumption]:
    """Return a note for each column of names that is stored as dates. The names' own spelling is lost in such a one."""
    return [
        Assumption(
            f"The column {name} of {layer} is stored as dates, and is read as names such as "
            f"{_as_stored(column.dropna())[0]}; if they are spelt otherwise, store them as text.",
            "plan",
            Weight.GUESS,
        )
        for name, column in _columns(table).items()
        if column.dtype.kind == "M" and column.notna().any() and says(name, "name")
    ]


def _columns(table: GeoDataFrame) -> dict[str, Any]:
    """Return the columns without the geometry, by their names in lower case. Of two with one name, the first."""
    columns: dict[str, Any] = {}
    for name, column in table.items():
        if name != table.geometry.name:
            columns.setdefault(str(name).lower(), column)
    return columns


def _as_stored(column: Any) -> list[Any]:
    """Return a column's values. pandas gives whole numbers decimals if any is missing, and gives dates a time."""
    filled = column.dropna()
    if column.dtype.kind == "f" and (filled % 1 == 0).all():
        return [None if pd.isna(value) else int(value) for value in column.tolist()]
    if column.dtype.kind == "M" and (filled == filled.dt.normalize()).all():
        return list(column.dt.strftime("%Y-%m-%d"))
    return list(column.tolist())
