"""Name the bays of a drawing, and give them their bins, from a list with coordinates."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from aislewright.geometry.compiled import Ints, Points
from aislewright.model.assumptions import assumptions_on
from aislewright.model.bays import Bays
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.tables import design_of
from aislewright.model.units import METRES, counted, metres_in
from aislewright.survey.bin_lists.coordinates import spots_of
from aislewright.survey.bin_lists.levels import with_levels
from aislewright.survey.bin_lists.listing import BinList, Racking, per_group, places_in
from aislewright.survey.bin_lists.names import bays_and_levels, told_apart
from aislewright.survey.bin_lists.plan import with_bins

_OFF_THE_BAY = 0.3
_MOST = 0.8


def named_from(design: Design, bins: BinList) -> Design:
    """Return the design with each bay that bins lie in named for them, and holding them and no others."""
    if "x" not in bins:
        raise InputError("the bins have no coordinates, so nothing says which bay each is in; add the columns X and Y.")
    layout = layout_of(design)
    units = [bins.unit] if bins.unit else list(dict.fromkeys([design.origin.file_units, *METRES]))
    found = {unit: _bay_at(layout.bays, bins.points * metres_in(unit)) for unit in units}
    unit = max(units, key=lambda unit: len(set(found[unit])))
    inside = found[unit] >= 0
    if inside.mean() < _MOST:
        raise InputError(
            f"only {inside.sum():,} of {counted(len(inside), 'bin')} lie in a drawn bay, and "
            f"{bins.names[~inside][0]!r} does not; give X and Y in the drawing's coordinates, or open the list alone."
        )
    if not inside.all():
        bins.notes.append(
            f"Left out {counted(int((~inside).sum()), 'bin')} in no bay, such as {bins.names[~inside][0]!r}."
        )
    (used, bay), bins = np.unique(found[unit][inside], return_inverse=True), bins.take(inside)
    spot, bays = spots_of(bins.points)[1], layout.bays.take(used)
    keys, named = bays_and_levels(bins.names, spot)
    table = with_levels(bins, bays.rows(0.3)[1][bay], spot, named, metres_in(unit))
    table = table.assign(bay=bay, place=places_in(bays, bay, bins.points * metres_in(unit)))

    names, levels, first = layout.bays.name.copy(), layout.bays.levels.copy(), layout.bays.first_level.copy()
    own = per_group(keys, bay, "min")
    names[used] = np.where(pd.Series(own).duplicated(keep=False), per_group(bins.names, bay, "min"), own)
    listed_first = np.r_[used, np.setdiff1d(np.arange(len(names)), used)]
    names[listed_first] = told_apart(names[listed_first])
    top = pd.Series(per_group(table["level"], bay, "max")).groupby(bays.rack_type).transform("max")
    levels[used] = np.maximum(top, levels[used]) if bins.partial else top
    first[used] = np.minimum(first[used], per_group(table["level"], bay, "min"))
    renamed = layout.bays._replace(name=names, levels=levels, first_level=first)
    note = f"{counted(len(bay), 'bin')}, read in {unit}, name {len(used):,} of the {counted(len(names), 'bay')}"
    bins.notes.append(f"{note}{', and the others keep their drawn locations' if len(used) < len(names) else ''}.")
    design = with_bins(design_of(layout._replace(bays=renamed)), Racking(renamed.take(used), table, {}), bins.notes)
    kept = [note for note in design.assumptions if len(used) < len(names) or note.key != "levels"]
    notes = (*kept, *assumptions_on("bins", bins.notes, "Bin list: "))
    return replace(design, origin=replace(design.origin, assumptions=notes))


def _bay_at(bays: Bays, points: Points) -> Ints:
    """Return the bay that each point lies in or just beside, or -1."""
    distinct, spot = spots_of(points)
    tree, bay = shapely.STRtree(bays.footprints()), np.full(len(distinct), -1)
    near, nearest = tree.query_nearest(shapely.points(distinct), max_distance=_OFF_THE_BAY, all_matches=False)
    bay[near] = nearest
    return bay[spot]
