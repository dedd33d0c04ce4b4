"""The plan of a project whose building no file draws."""

from dataclasses import replace

import shapely

from aislewright.formats.project.file import Building
from aislewright.layout.aisles.links import link_depots
from aislewright.layout.building import FRONT_MIDDLE, building, check_bay_count, depots_around
from aislewright.layout.new import new
from aislewright.model.bays import NO_BAYS
from aislewright.model.design import layout_of, under_rules
from aislewright.model.errors import InputError
from aislewright.model.racking import PLAIN_TYPE, RackType
from aislewright.model.site import Layout, Origin, Part
from aislewright.model.sizes import Sizes
from aislewright.model.tables import design_of
from aislewright.survey.building.depots import stepped_in
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey
from aislewright.travel.visibility import walkable

EMPTY = "empty"
_DEPOT_STEP = 1.5


def survey_building(planned: Building, choices: Choices) -> Survey:
    """Return a building with its template in the chosen sizes. It does not follow depots that are placed."""
    if choices.layers or choices.window or choices.bins or choices.floor_at or choices.no_floor_at or choices.crs:
        raise InputError("A new building has no drawing to read; give it only sizes, depots and a rack type.")
    own = choices.rack_type(PLAIN_TYPE)
    given = choices.rules.for_new({**choices.sizes, **own.sizes})
    if planned.template == EMPTY:
        layout = _empty(planned, Sizes.of(given), Origin(assumptions=Sizes.of(given).assumed(given)))
    else:
        layout = layout_of(new(planned.template, width=planned.width, depth=planned.depth, **given))  # type: ignore[arg-type]
    site, aisles, notes = layout.site, layout.aisles, list[str]()
    if choices.depots:
        depots, notes = stepped_in(list(choices.depots), site.walkable, _DEPOT_STEP)
        site = replace(site, depots=tuple(depots))
        if not shapely.intersects_xy(site.floor, *site.depot_points.T).all():
            raise InputError("A depot lies outside the building; move it in with --depot.")
        aisles = link_depots(aisles.take(aisles.part != Part.LINK), site.depot_points, walkable(site, layout.bays))
    origin = replace(site.origin, assumptions=(*site.origin.assumptions, *notes))
    site = replace(site, types=(RackType(own.name or PLAIN_TYPE, site.sizes, own.pick_levels),), origin=origin)
    return Survey(under_rules(design_of(layout._replace(site=site, aisles=aisles)), choices.rules, keep_aisle=True))


def _empty(planned: Building, sizes: Sizes, origin: Origin) -> Layout:
    _, width, depth = planned
    check_bay_count(width, depth, sizes)
    site = building(width, depth, depots_around([(FRONT_MIDDLE, 1.0)], width, depth, sizes), sizes, origin)
    return Layout(site, NO_BAYS, site.walkways)
