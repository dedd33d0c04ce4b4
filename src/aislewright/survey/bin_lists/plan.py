"""Survey a bin list: its bays become a sketch with a floor and a depot, which is read like any drawing."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from aislewright.geometry.compiled import Points
from aislewright.geometry.modes import commonest
from aislewright.geometry.shapes import Shape, bearing, polygons
from aislewright.model.assumptions import guess
from aislewright.model.design import layout_of
from aislewright.model.errors import InputError
from aislewright.model.site import Depot
from aislewright.model.sizes import Sizes
from aislewright.model.units import metres_in
from aislewright.survey.bin_lists.block import block_of
from aislewright.survey.bin_lists.coordinates import racking_at
from aislewright.survey.bin_lists.floor import aisle_widths, floor_around, racked_area, with_wide_aisles
from aislewright.survey.bin_lists.listing import BinList, Racking, in_use
from aislewright.survey.bin_lists.types import with_bins
from aislewright.survey.bin_lists.uses import WALKWAY, depot_among, stations_in
from aislewright.survey.choices import Choices
from aislewright.survey.racks.facing import NARROWEST_AISLE
from aislewright.survey.roles.vocabulary import OWN_LAYERS
from aislewright.survey.sketch import Group, Layer, Sketch
from aislewright.survey.survey import Survey, survey


def survey_bins(bins: BinList, choices: Choices) -> Survey:
    """Return the design that a bin list stands for. Its locations are the listed bins, and no others."""
    if choices.layers or choices.flips or choices.bay_numbers:
        raise InputError("This is a bin list, and --layer, --flip and --bay-numbers are for drawings; leave them out.")
    listed = bins.names
    if "x" in bins:
        racking, unit = racking_at(_in_window(bins, choices.window), choices.drawing_units or bins.unit, choices.sizes)
    else:
        racking, unit = block_of(bins, choices.sizes), choices.drawing_units or "m"
    metres = metres_in(unit)
    depots = tuple(depot._replace(x=depot.x * metres, y=depot.y * metres) for depot in choices.depots)
    if not depots and "x" in bins and (station := depot_among(bins.others)) is not None:
        depots = (Depot(station["x"] * metres, station["y"] * metres, name=station["name"]),)
        bins.notes.append(
            guess(f"The depot is taken to be at {station['name']!r}; place it with --depot X,Y.", "depot")
        )
    sketch = _sketch(racking, bins, np.array([depot[:2] for depot in depots]).reshape(-1, 2), choices, metres)
    sizes = {name: size for name, size in choices.sizes.items() if name not in ("levels", "location_width")}
    if "levels" in choices.sizes:
        bins.notes.append("The list says which bins there are, so --levels changes nothing; see --pick-levels.")
    found = survey(sketch, replace(choices, drawing_units=None, window=(), depots=depots, sizes=sizes))
    design = with_bins(layout_of(with_wide_aisles(found.design)), racking, choices, bins.notes)
    notes = tuple(dict.fromkeys((*bins.notes, *design.assumptions)))
    origin = replace(design.origin, drawing_units=unit, file_units=unit, window=choices.window, assumptions=notes)
    left_over = listed[~pd.Index(listed).isin(in_use(racking.bins)["name"])]
    origin = replace(origin, unplaced_bins=tuple(left_over), station_bins=stations_in(bins))
    points = shapely.points(np.unique(bins.points * metres, axis=0)) if "x" in bins else np.empty(0, object)
    marks, roles = _marks([], [], points, "bins"), np.full(len(points), "rack", object)
    return Survey(replace(design, origin=origin), marks, roles, is_bin_list=True)


def _in_window(bins: BinList, window: tuple[float, ...]) -> BinList:
    if not window:
        return bins
    inside = np.asarray(((bins.points >= window[:2]) & (bins.points <= window[2:])).all(axis=1))
    if not inside.any():
        extent = ",".join(f"{value:g}" for value in (*bins.points.min(axis=0), *bins.points.max(axis=0)))
        raise InputError(f"No bin lies inside the window; choose a --window within {extent}.")
    return bins.take(inside)


def _sketch(racking: Racking, bins: BinList, depots: Points, choices: Choices, metres: float) -> Sketch:
    """Return the bays as Aislewright would draw them, on a floor that reaches one aisle beyond them."""
    bays, notes = racking.bays, bins.notes
    gaps = aisle_widths(bays)
    gaps = gaps[np.isfinite(gaps)]
    aisle = commonest(gaps) if len(gaps) else choices.sizes.get("aisle_width", Sizes.aisle_width)
    margin = max(choices.sizes.get("cross_aisle_width", aisle), NARROWEST_AISLE)
    walkways = bins.others[bins.others["use"] == WALKWAY].reindex(columns=["x", "y"]).dropna().to_numpy(float) * metres
    floor, front = floor_around(bays, depots, walkways, margin, max(aisle, margin))
    why = "Around the listed walkways," if len(walkways) else "No walls are known, so"
    notes.append(f"{why} the floor is a rectangle {margin:.3g} m beyond the racks; see --cross-aisle-width.")
    if not len(depots):
        x, y = front / metres
        sentence = f"The depot is put in the middle of the front, at {x:.6g},{y:.6g}; place it with --depot X,Y."
        notes.append(guess(sentence, "depot"))
    kinds = racking.bins.groupby("bay")["type"].first() if "type" in racking.bins else pd.Series()
    columns = bays.name, bays.levels.tolist(), bearing(bays.facing).tolist(), bays.first_level.tolist()
    attributes = [
        {"name": name, "levels": levels, "facing": facing, "first_level": first, "type": kinds.get(bay, "")}
        for bay, (name, levels, facing, first) in enumerate(zip(*columns, strict=True))
    ]
    others = [(OWN_LAYERS["floor"], floor), *(("storage", part) for part in polygons(racked_area(bays, aisle)))]
    others += [] if len(depots) else [(OWN_LAYERS["depot"], shapely.Point(front))]
    sizes = {"perimeter_width": round(margin, 4), **racking.sizes}
    return replace(_marks(others, attributes, bays.footprints(), OWN_LAYERS["rack"]), sizes=sizes)


def _marks(
    others: list[tuple[str, Shape]], attributes: list[dict[str, object]], shapes: np.ndarray, layer: str
) -> Sketch:
    """Return a sketch in metres of shapes on one layer, perhaps with attributes, and of others on their own."""
    count, blank = len(shapes) + len(others), np.full(len(shapes) + len(others), "", object)
    layers = [Layer(layer), *(Layer(name) for name, _ in others)]
    group = np.where(np.arange(count) < len(attributes), np.arange(count), -1)
    shapes = np.array([*shapes, *(shape for _, shape in others)], dtype=object)
    on = (np.arange(count) - (count - len(others)) + 1).clip(0)
    return Sketch(shapes, on, group, blank, blank, layers, list(map(Group, attributes)), "m")
