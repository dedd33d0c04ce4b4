"""The list of locations, for a warehouse management system."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from aislewright.formats.tables import write_table
from aislewright.model.design import Design


def write_locations(design: Design, path: Path, skus: Sequence[str | float] | None = None) -> None:
    """Write a row for each location, with coordinates in metres, and with its entry in `skus` if it has one."""
    locations = design.locations
    columns = {
        "location": locations["name"],
        **{name: locations[name] for name in ("aisle", "bay", "level")},
        "x": locations.geometry.x.round(4),
        "y": locations.geometry.y.round(4),
        **{name: locations[name].round(4) for name in ("z", "pick_x", "pick_y")},
    }
    held = pd.Series("" if skus is None else list(skus), locations.index, object).fillna("")
    types = locations["bay"].map(design.racks.set_index("name")["type"])
    write_table(pd.DataFrame(columns).assign(sku=held, type=types), path)
