"""Make one block of racks from bins that have names and no coordinates."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.bays import Bays
from aislewright.model.errors import InputError
from aislewright.model.racking import USUAL_FOR_SHELVING, is_shelving
from aislewright.model.sizes import Sizes
from aislewright.model.units import counted
from aislewright.survey.bin_lists.addresses import addressed, in_order
from aislewright.survey.bin_lists.listing import BinList, Racking, per_group, places_along, widths_of_bays
from aislewright.survey.bin_lists.names import counted_densely, told_apart
from aislewright.survey.roles.vocabulary import says

_MOST_PLACES, _MOST_LEVELS = 1000, 30
_SHELF, _HIGHEST_SHELF = {"bay_width": 1.0, "location_depth": 0.5}, 0.7


def block_of(bins: BinList, chosen: Mapping[str, float]) -> Racking:
    """Return parallel aisles along y in the order of their names, with odd bays on the left and even on the right."""
    table = addressed(bins)
    aisles = in_order(table["aisle"].unique())
    aisle, number = pd.Index(aisles).get_indexer(table["aisle"]), counted_densely(table["bay"].to_numpy())
    has_side = table["side"].to_numpy() >= 0
    place, right = np.where(has_side, number, (number - 1) // 2), np.where(has_side, table["side"], (number - 1) % 2)
    place = place - per_group(place, pd.factorize(table["zone"])[0], "min")[pd.factorize(table["zone"])[0]]
    if place.max() > _MOST_PLACES or table["level"].max() > _MOST_LEVELS:
        raise InputError(
            f"Names such as {table['name'].iloc[0]!r} do not read as aisle, bay and level; add the columns Aisle, Bay "
            "and Level, or X and Y."
        )
    address, bay = np.unique(np.c_[aisle, right, place], axis=0, return_inverse=True)
    table = table.assign(bay=bay.ravel())
    table["place"] = (places_along(table) - 0.5) * (1 - 2 * right)
    sizes = [_sizes_of(table[aisle == one], chosen) for one in range(len(aisles))]
    top = per_group(per_group(table["level"], table["bay"], "max"), address[:, 0], "max")[address[:, 0]]
    bays = _bays(address, sizes, top)._replace(name=told_apart(per_group(table["bay name"], table["bay"], "first")))
    facing = "each side as it is listed" if has_side.any() else "odd and even bays facing each other"
    sentence = (
        f"The list has no coordinates, so it is laid out as one block of {counted(len(aisles), 'aisle')} with "
        f"{facing}. The real floor may differ; add its drawing, or X and Y."
    )
    bins.notes.append(Assumption(sentence, "bins", Weight.WARNING))
    usual = sizes[np.bincount(address[:, 0]).argmax()]
    listed = (size for column, size in (("width", "location_width"), ("depth", "location_depth")) if column in table)
    bins.notes.extend(usual.assumed({*chosen, *listed, "levels", "level_height", "picker_width"}))
    return Racking(bays, table, {"flue": usual.flue, "aisle_width": usual.aisle_width})


def _sizes_of(bins: pd.DataFrame, chosen: Mapping[str, float]) -> Sizes:
    """Return the sizes of one aisle's racks: as chosen, or else as its bins are listed, or else the usual ones."""
    listed = {"bay_width": widths_of_bays(bins).median(), "location_depth": bins.get("depth", pd.Series()).median()}
    listed = {name: round(float(size), 3) for name, size in listed.items() if size > 0}
    if "location_width" in chosen:
        abreast = int(bins.groupby(["bay", "level"]).size().median())
        listed["bay_width"] = chosen["location_width"] * abreast
    has_shelves = bins.get("height", pd.Series()).median() < _HIGHEST_SHELF or says(
        " ".join(bins.get("type", pd.Series()).unique()), "shelving"
    )
    depth = listed.get("location_depth", _SHELF["location_depth"] if has_shelves else Sizes.location_depth)
    usual = USUAL_FOR_SHELVING | _SHELF if is_shelving(depth) else {}
    return Sizes.of(usual, listed, chosen)


def _bays(address: Ints, sizes: list[Sizes], top: Ints) -> Bays:
    """Return the bays at these addresses of aisle, side and place. `sizes` has an entry for each aisle."""

    def per_bay(size: str) -> Floats:
        return np.array([getattr(one, size) for one in sizes])[address[:, 0]]

    side, pitches = 2.0 * address[:, 1] - 1, np.array([one.pitch for one in sizes])
    middle = (pitches.cumsum() - pitches / 2)[address[:, 0]] - sizes[0].flue / 2
    x = middle + side * (per_bay("aisle_width") + per_bay("location_depth")) / 2
    y = max(one.cross_aisle_width for one in sizes) + (address[:, 2] + 0.5) * per_bay("bay_width")
    return Bays.of(np.c_[x, y], np.c_[-side, 0 * side], per_bay("bay_width"), per_bay("location_depth"), levels=top)
