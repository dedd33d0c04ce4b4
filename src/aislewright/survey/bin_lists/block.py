"""Make one block of racks from bins that have names and no coordinates."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from aislewright.model.bays import Bays
from aislewright.model.bin_names import ordinal, parts_of
from aislewright.model.errors import InputError
from aislewright.model.sizes import Sizes
from aislewright.model.units import counted
from aislewright.survey.bin_lists.levels import counted_from_one
from aislewright.survey.bin_lists.listing import BinList, Racking, per_group
from aislewright.survey.bin_lists.names import fields_of, numbers_in, told_apart

_CURE = "add the columns Aisle, Bay and Level, or X and Y."
_MOST_PLACES, _MOST_LEVELS = 1000, 30


def block_of(bins: BinList, chosen: Mapping[str, float]) -> Racking:
    """Return parallel aisles along y in the order of their names, with odd bays on the left and even on the right."""
    sizes = Sizes.of(chosen)
    table = _addresses(bins)
    aisles = sorted(set(table["aisle"]), key=lambda name: ([ordinal(part) for part in parts_of(name)], name))
    number = table["bay"].to_numpy()
    number = number // max(int(np.gcd.reduce(number)), 1) if not (number % 5).any() else number
    place, right = np.divmod(number - 1, 2)
    place -= place.min()
    if place.max() > _MOST_PLACES or table["level"].nunique() > _MOST_LEVELS:
        raise InputError(f"Names such as {table['name'].iloc[0]!r} do not read as aisle, bay and level; {_CURE}")
    address = np.c_[pd.Index(aisles).get_indexer(table["aisle"]), right, place]
    address, bay = np.unique(address, axis=0, return_inverse=True)
    table = table.assign(bay=bay.ravel(), level=counted_from_one(table["level"].to_numpy()))
    abreast = table.sort_values("name").groupby(["bay", "level"])["name"]
    table["place"] = ((abreast.cumcount() + 0.5) / abreast.transform("size") - 0.5) * (1 - 2 * right)
    width = max(sizes.bay_width, sizes.location_width * int(abreast.size().median()) * ("location_width" in chosen))

    side = 2.0 * address[:, 1] - 1
    x = (address[:, 0] + 0.5) * sizes.pitch + side * (sizes.aisle_width + sizes.location_depth) / 2 - sizes.flue / 2
    y = sizes.cross_aisle_width + (address[:, 2] + 0.5) * width
    top = pd.Series(per_group(table["level"], table["bay"], "max")).groupby(address[:, 0]).transform("max")
    bays = Bays.of(np.c_[x, y], np.c_[-side, 0 * side], width, sizes.location_depth, levels=top.to_numpy())
    bays = bays._replace(name=told_apart(per_group(table["bay name"], table["bay"], "first")))
    last = table.iloc[-1]
    bins.notes.append(
        f"The list has no coordinates, so it is laid out as one block of {counted(len(aisles), 'aisle')} with odd and "
        f"even bays facing each other: {last['name']} is in aisle {last['aisle']}, bay {number[-1]}, on level "
        f"{last['level']}."
    )
    bins.notes.extend(sizes.assumed({*chosen, "levels", "level_height", "picker_width"}))
    return Racking(bays, table, {"flue": sizes.flue, "aisle_width": sizes.aisle_width})


def _addresses(bins: BinList) -> pd.DataFrame:
    """Return the table with each bin's `aisle`, `bay name`, and `bay` and `level` as numbers: from columns or names."""
    if "aisle" in bins and "bay" in bins:
        table = bins.table.assign(**{"bay name": bins.table["aisle"] + "-" + bins.table["bay"]})
        table["bay"] = numbers_in(table["bay"])
        if "level" not in table:
            table["level"] = table.sort_values("name").groupby("bay name").cumcount()
        return table
    fields = max(fields_of(bins.names), key=len)
    table = bins.table.loc[fields.index]
    if (fields.map(len) == 1).all(axis=None):
        fields = _unpacked(fields)
    if len(fields) < 0.8 * len(bins.names) or fields.shape[1] < 2 or not table["name"].str.contains(r"\d").all():
        raise InputError(f"Names such as {bins.names[0]!r} do not read as aisle, bay and level; {_CURE}")
    if others := sorted(set(bins.names) - set(table["name"])):
        bins.notes.append(f"Left out {counted(len(others), 'bin')} named in another way, such as {others[0]!r}.")
    counts = fields.nunique().to_numpy()
    last_is_bay = len(counts) < 3 or counts[-1] > max(12, counts[1:-1].max())
    bay = len(counts) - 1 if last_is_bay else 1 + int(counts[1:-1].argmax())
    level = bay + 1 if not last_is_bay else bay - 1 if bay > 1 and counts[bay - 1] <= 8 else None
    aisle = fields[[column for column in range(bay) if column != level]].sum(axis=1)
    levels = table.get("level", 1 if level is None else numbers_in(fields[level]))
    return table.assign(aisle=aisle, bay=numbers_in(fields[bay]), level=levels, **{"bay name": aisle + fields[bay]})


def _unpacked(letters: pd.DataFrame) -> pd.DataFrame:
    """Return names such as `A0502` or `A1119504` as an aisle, two digits for the bay, a level, and any rest."""
    size, lead = letters.shape[1], next((n for n in letters if letters[n].str.isdecimal().all()), letters.shape[1])
    aisle = lead if lead and size - lead < 5 else lead + 2
    level = aisle + 2 + (1 if (size - aisle) % 2 else 2)
    counts_bays = size - aisle == 3 and letters[size - 1].nunique() == 10  # no rack has the levels 0 to 9
    cuts = [0, *(cut for cut in ((aisle,) if counts_bays else (aisle, aisle + 2, level)) if cut < size), size]
    parts = [letters.iloc[:, low:high].sum(axis=1) for low, high in pairwise(cuts)]
    return pd.concat(parts, axis=1)
