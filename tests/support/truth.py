"""Compare an imported design with the site that was drawn."""

import math
from dataclasses import replace

import numpy as np
import shapely
from known_site import MACHINE

from aislewright.layout.fill import Ground
from aislewright.layout.standing import blueprints_of, ground_of
from aislewright.model.design import layout_of
from aislewright.model.racking import Rules
from aislewright.work.locations import Locations
from aislewright.work.method import Method

_RACK_CURES = ("--layer rack=", "Left out")
_CURES = {
    "unit": ("--drawing-units",),
    "floor area": ("--layer wall=", "--layer ignore=", "--floor-at", "floor is assumed"),
    "columns": ("--layer column=",),
    "depot": ("--depot",),
    "bays": _RACK_CURES,
    "rack area": _RACK_CURES,
}


def says(design, words):
    return any(words in note for note in design.assumptions)


def unreachable(design):
    """How many locations the depots cannot reach, under each metric."""
    layout = layout_of(design)
    return [len(design.locations) - len(Locations(layout, Method(metric))) for metric in ("visibility", "centerline")]


def laid_out_again(design):
    """The share of its bays that a design keeps when its own blueprint is filled bay by bay, as these plans are drawn.

    An installer's rules would give up the lone bays and those that crowd a column, however well the plan is read.
    """
    site = ground_of(design).site
    ground = Ground(replace(site, rules=Rules(buildable=False)))
    kept = max(ground.fill(blueprint).bays.size for blueprint in blueprints_of(layout_of(design), ground))
    return kept / len(design.racks)


def faults(design, drawing):
    """Each measure in which the design differs from the truth, as found and as wanted."""
    measures = [*_building(design, drawing), *_racks(design, drawing)]
    return {name: (found, wanted) for name, found, wanted, slack in measures if not abs(1 * found - wanted) <= slack}


def unwarned(design, found):
    """Those of the faults `found` that no assumption warns of, by naming the option that puts them right."""
    if says(design, "Two readings are close") or ("unit" in found and says(design, "--drawing-units")):
        return []
    causes = [name for name in found if name in _CURES] or list(found)  # other measures follow from these
    return [name for name in causes if not any(says(design, cure) for cure in _CURES.get(name, ()))]


def _building(design, drawing):
    site, habits = drawing.site, drawing.habits
    yield "unit", design.origin.drawing_units == habits.unit, True, 0
    yield "unit in doubt", says(design, "--drawing-units"), habits.header != habits.unit, 0
    yield "xref reported", says(design, "xref"), "xref" in habits.clutter, 0
    yield "buildings reported", says(design, "--window"), habits.buildings > 1, 0
    yield "floor assumed", says(design, "floor is assumed"), habits.walls == "none", 0
    if habits.walls != "none":
        yield "floor area", design.floor_area, site.floor_area, 0.01 * site.floor_area
    if site.machine:
        middles = [drawing.place(shapely.box(*MACHINE).centroid.coords[0], one) for one in range(habits.buildings)]
        yield "machine", design.obstacles.intersects(shapely.MultiPoint(middles)).any(), True, 0
    if habits.depot != "docks" or habits.walls != "none":
        yield "docks", len(design.origin.docks), 3 * (habits.depot == "docks"), 0
    yield "columns", int((design.obstacles["kind"] == "column").sum()), len(site.columns), 0
    yield "depots", len(design.depots), 1, 0
    depot, slack = ((site.depot[0], 0.0), 1.0) if habits.depot == "docks" else (site.depot, 0.01)
    places = [drawing.place(depot, building) for building in range(habits.buildings)]
    for found in shapely.get_coordinates(design.depots.geometry):
        yield "depot", min(math.dist(found, place) for place in places), 0, slack


def _racks(design, drawing):
    site, habits, sizes = drawing.site, drawing.habits, design.sizes
    area = site.bays * math.prod(site.bay)
    yield "rack area", design.racks.area.sum(), area, 0.01 * area
    if habits.racks == "rows" and site.bays:  # the rows do not show their bays
        yield "bays guessed", says(design, "--location-width"), True, 0
    else:
        yield "bays", len(design.racks), site.bays, 0
    if not site.bays or design.racks.empty:
        return
    yield "aisle width", sizes.aisle_width, site.aisle, 0.01
    yield "flue", sizes.flue, site.flue, 0.01
    yield "angle", np.abs((design.regions["angle"] - habits.turn) % 180 - 90).max(), 0, 0.05
    if habits.walls != "none":
        fixed = design.racks[design.racks["fixed"]]["width"].sum()
        yield "wall racks", fixed, sum(row.bays for row in site.wall_rows) * site.bay[0], 0.1
        yield "regions", len(design.regions), 2 if site.cross_aisle else 1, 0
    if site.cross_aisle:
        yield "cross aisle", sizes.cross_aisle_width, site.cross_aisle, 0.01
    yield "levels", design.racks["levels"].mean(), site.levels if habits.facts else 4, 0
    if habits.facts and habits.racks != "rows":
        yield "names", int(design.racks["name"].str.fullmatch(r"\d\d-\d\d").sum()), site.bays, 0
    if len(design.depots):
        yield "unreachable", sum(unreachable(design)), 0, 0
