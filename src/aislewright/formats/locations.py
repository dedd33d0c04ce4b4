"""The list of locations, for a warehouse management system."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from aislewright.formats.stock_lists import stock_by_bin
from aislewright.formats.tables import write_table
from aislewright.geometry.compiled import Ints, Mask
from aislewright.model.bays import PICK_FACE, RESERVE_BIN
from aislewright.model.bins import Bins
from aislewright.model.design import Design, layout_of
from aislewright.model.inventory import Inventory
from aislewright.survey.bin_lists.listing import SIZES
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.sequences import usual_sequence


def write_locations(
    design: Design,
    path: Path,
    skus: Sequence[str | float] | None = None,
    sequence: Ints | None = None,
    stock: Inventory | None = None,
    is_face: Mask | None = None,
) -> None:
    """Write a row for each location, with coordinates in metres, and with its entries in `skus` and `sequence`.

    A `stock` gives the SKUs instead, with their quantities. Without a `sequence`,
    the walk sequence is one for lists that pick evenly from all locations. Without `is_face`, the pick faces are
    those that the design itself has. Roles and sizes are written only where some are known.
    """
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
    numbers = _usual(design) if sequence is None else sequence
    table = pd.DataFrame(columns).assign(sku=held, type=types, sequence=numbers)
    if stock is not None:
        cells = stock_by_bin(stock).reindex(locations["name"], fill_value="").set_axis(table.index)
        table = table.assign(**{name: cells[name] for name in cells})
    write_table(table.assign(**_roles_and_sizes(design, is_face)), path)


def _roles_and_sizes(design: Design, is_face: Mask | None) -> dict[str, Any]:
    """Return the column `role` if some bins are reserve, and a column for each size that a bin list has given."""
    is_face = Bins(layout_of(design)).is_face if is_face is None else is_face
    columns: dict[str, Any] = {} if is_face.all() else {"role": np.where(is_face, PICK_FACE, RESERVE_BIN)}
    sizes = {one.name: one.size for bins in design.origin.bins.values() for one in bins if one.size}
    for number, name in enumerate(SIZES):
        if own := {bin_name: size[number] for bin_name, size in sizes.items() if size[number]}:
            columns[f"{name} (m)"] = design.locations["name"].map(own)
    return columns


def _usual(design: Design) -> Ints | None:
    """Return a walk sequence from 1 that needs no orders; None if no depot reaches the racks."""
    if design.depots.empty or design.locations.empty:
        return None
    locations = Locations(layout_of(design), Method())
    return usual_sequence(locations) + 1 if len(locations) else None
