"""Name the bays of a drawing, and give them their bins, from a list with or without coordinates."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from aislewright.geometry.compiled import Ints, Points
from aislewright.layout.aisles.network import complete_network
from aislewright.model.assumptions import Assumption, Weight, assumptions_on
from aislewright.model.bays import Bays
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.site import Layout
from aislewright.model.tables import design_of
from aislewright.model.units import METRES, counted, metres_in
from aislewright.survey.bin_lists.coordinates import spots_of, tunnels_among
from aislewright.survey.bin_lists.levels import with_levels
from aislewright.survey.bin_lists.listing import BinList, Racking, in_use, per_group, places_in
from aislewright.survey.bin_lists.names import bays_and_levels, told_apart
from aislewright.survey.bin_lists.types import with_bins
from aislewright.survey.bin_lists.uses import stations_in
from aislewright.survey.choices import Choices
from aislewright.survey.matching.match import Drawn, match
from aislewright.survey.racks.facing import row_mean
from aislewright.survey.roles.rules import readable
from aislewright.survey.survey import Survey

_OFF_THE_BAY = 0.3
_MOST, _NEARLY_ALL, _MANY_LEFT_OVER = 0.8, 0.98, 0.1
_MOST_TUNNELS = 0.3


def named_from(found: Survey, bins: BinList, choices: Choices) -> Survey:
    """Return the survey with each bay that bins lie in named for them, and holding them and no others."""
    layout = layout_of(found.design)
    if not layout.bays.size:
        raise InputError(
            "the drawing has no racks for these bins; name their layer with --layer rack=NAME, or open the list alone."
        )
    if "x" in bins:
        table = _by_coordinates(layout, bins, choices)
    else:
        matched = match(bins, _drawn(found, layout), choices)
        if matched.bins.empty:
            raise InputError(
                f"none of its aisles fits the drawn racks in its count of bays, or has a label there; check that the "
                f"drawing is of this site and that {counted(layout.bays.size, 'bay')} are all of its racks, or add the "
                "columns X and Y."
            )
        layout = layout._replace(bays=layout.bays.joined(matched.tunnels))
        table = matched.bins.assign(bay=_bay_at(layout.bays, matched.bins[["x", "y"]].to_numpy()))
        found = replace(found, zones=matched.zones)
        bins.notes.extend(note for zone in matched.zones for note in zone.notes)
    return replace(found, design=_holding(layout, bins, table[table["bay"] >= 0], choices))


def _drawn(found: Survey, layout: Layout) -> Drawn:
    """Return what a survey offers for matching. Names that were only made up for its bays are no evidence."""
    bays, texts, points = layout.bays, np.empty(0, object), np.empty((0, 2))
    if found.sketch is not None and "own rack" not in found.roles:
        labels = readable(found.sketch, found.roles)
        texts, points = (
            found.sketch.text[labels],
            shapely.get_coordinates(shapely.centroid(found.sketch.shapes[labels])),
        )
        nameless = bays._replace(name=np.full(bays.size, "", object))
        is_made_up = design_of(layout._replace(bays=nameless)).racks["name"].to_numpy() == bays.name
        if is_made_up.all() and not set(texts) & set(bays.name):
            bays = nameless
    depot = layout.site.depot_points[0] if layout.site.depots else bays.centre.min(axis=0)
    return Drawn(bays, texts, points, depot, metres_in(layout.site.origin.file_units))


def _by_coordinates(layout: Layout, bins: BinList, choices: Choices) -> pd.DataFrame:
    """Return the rows of the bins that lie in a drawn bay, with that `bay`, a `level`, and `x` and `y` in metres."""
    if choices.flips or choices.bay_numbers:
        raise InputError("its coordinates say where each bin is; leave out --flip and --bay-numbers.")
    units = [bins.unit] if bins.unit else list(dict.fromkeys([layout.site.origin.file_units, *METRES]))
    found = {unit: _bay_at(layout.bays, bins.points * metres_in(unit)) for unit in units}
    unit = max(units, key=lambda unit: len(set(found[unit])))
    inside = found[unit] >= 0
    if inside.mean() < _MOST:
        raise InputError(
            f"only {inside.sum():,} of {counted(len(inside), 'bin')} lie in a drawn bay, and "
            f"{bins.names[~inside][0]!r} does not; give X and Y in the drawing's coordinates, match by the names with "
            "--column bins.x= --column bins.y=, or open the list alone."
        )
    bins.notes.append(f"Its coordinates are read in {unit}.")
    bay, own = found[unit][inside], bins.take(inside)
    spot = spots_of(own.points)[1]
    keys, named = bays_and_levels(own.names, spot)
    table = with_levels(own, layout.bays.rows(0.3)[1][bay], spot, named, metres_in(unit))
    x, y = own.points.T * metres_in(unit)
    return table.drop(columns="aisle", errors="ignore").assign(bay=bay, x=x, y=y, **{"bay name": keys})


def _holding(layout: Layout, bins: BinList, table: pd.DataFrame, choices: Choices) -> Design:
    """Return the design in which the bays hold these rows of a list, each of which has its `bay`."""
    used, bay = np.unique(table["bay"], return_inverse=True)
    table = table.assign(bay=bay, place=places_in(layout.bays.take(used), bay, table[["x", "y"]].to_numpy()))
    bays = _renamed(layout.bays, used, table, bins.partial)
    aisles = layout.aisles
    if (bays.first_level > layout.bays.first_level).any():
        aisles = complete_network(layout.site, bays, aisles)
        bins.notes.append(
            f"{counted(int((bays.first_level > 1).sum()), 'bay has', 'bays have')} no low bins, and count as tunnels."
        )
    unplaced = bins.table["name"][~bins.table["name"].isin(in_use(table)["name"])]
    bins.notes.extend(_shares(len(in_use(table)), unplaced, len(used), bays.size))
    aisle_names = (
        dict(zip(bays.name[used], per_group(table["aisle"], bay, "first"), strict=True)) if "aisle" in table else {}
    )
    origin = replace(
        layout.site.origin,
        unplaced_bins=tuple(unplaced),
        station_bins=stations_in(bins),
        aisle_names={bay: aisle for bay, aisle in aisle_names.items() if aisle} or layout.site.origin.aisle_names,
    )
    layout = layout._replace(site=replace(layout.site, origin=origin), bays=bays, aisles=aisles)
    design = with_bins(layout, Racking(bays.take(used), table, {}), choices, bins.notes)
    kept = [
        note for note in design.assumptions if len(used) < bays.size or note.key not in ("levels", "location_width")
    ]
    notes = (*kept, *assumptions_on("bins", bins.notes, "Bin list: "))
    return replace(design, origin=replace(design.origin, assumptions=notes))


def _renamed(bays: Bays, used: Ints, table: pd.DataFrame, partial: bool) -> Bays:
    """Return the bays, of which the `used` ones have the names and the levels of the table's bins."""
    names, levels, first, bay = bays.name.copy(), bays.levels.copy(), bays.first_level.copy(), table["bay"].to_numpy()
    own = per_group(table["bay name"], bay, "min")
    names[used] = np.where(pd.Series(own).duplicated(keep=False), per_group(table["name"], bay, "min"), own)
    listed_first = np.r_[used, np.setdiff1d(np.arange(len(names)), used)]
    names[listed_first] = told_apart(names[listed_first])
    alike = bays.rack_type[used] if partial else bays.take(used).rows(0.3)[1]
    top = pd.Series(per_group(table["level"], bay, "max")).groupby(alike).transform("max")
    levels[used] = np.maximum(top, levels[used]) if partial else top
    lowest = per_group(table["level"], bay, "min")
    is_tunnel = (first[used] > 1) | (bays.name[used] == "")
    if not partial:
        is_raised = tunnels_among(bays.centre[used], lowest, bays.depth[used])
        is_tunnel |= is_raised & (
            row_mean(is_raised, alike) <= _MOST_TUNNELS
        )  # under a whole row, something else stands
    first[used] = np.where(is_tunnel, np.where(first[used] > 1, np.minimum(first[used], lowest), lowest), 1)
    return bays._replace(name=names, levels=levels, first_level=first)


def _shares(placed: int, unplaced: pd.Series, named: int, bays: int) -> list[str]:
    """Return a sentence on the bins that name bays, and one on any that are left over."""
    told = f"{counted(placed, 'bin')} name {named:,} of the {counted(bays, 'bay')}"
    told += ", and the others keep their drawn locations, which count as empty." if named < bays else "."
    notes: list[str] = [Assumption(told, "bins", Weight.WARNING if named < _NEARLY_ALL * bays else Weight.DETAIL)]
    if len(unplaced):
        share = len(unplaced) / (placed + len(unplaced))
        sentence = (
            f"Left out {counted(len(unplaced), 'bin')} in no bay, such as {unplaced.iloc[0]!r}: {share:.1%} of all."
        )
        sentence += " If their names are misread, see --bin-names." if share > 0.5 else ""
        notes.append(Assumption(sentence, "bins", Weight.WARNING if share > _MANY_LEFT_OVER else Weight.DETAIL))
    return notes


def _bay_at(bays: Bays, points: Points) -> Ints:
    """Return the bay that each point lies in or just beside, or -1."""
    distinct, spot = spots_of(points)
    tree, bay = shapely.STRtree(bays.footprints()), np.full(len(distinct), -1)
    near, nearest = tree.query_nearest(shapely.points(distinct), max_distance=_OFF_THE_BAY, all_matches=False)
    bay[near] = nearest
    return bay[spot]
