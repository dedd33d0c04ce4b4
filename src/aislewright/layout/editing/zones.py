"""Lay a template into each zone of a draft. A zone is the floor that one rack type has."""

from dataclasses import replace

import numpy as np

from aislewright.geometry.faces import select
from aislewright.geometry.shapes import grow, merged
from aislewright.layout.editing.cross_aisles import MEETING, CrossAisle, chained, pieces_of
from aislewright.layout.editing.draft import Draft, bays_in, faces_between
from aislewright.layout.editing.refilling import cleared, refilled
from aislewright.layout.fill import Ground, assign
from aislewright.layout.frame import Frame
from aislewright.layout.templates import template
from aislewright.model.blueprint import Blueprint, Point, Region
from aislewright.model.errors import InputError
from aislewright.model.site import Depot, RegionOutline


def with_template(draft: Draft, name: str, at: Point | None) -> Draft:
    """Return the draft with a template in each zone, which faces a depot `at` a point, or else the site's depots.

    A zone that is too small for it stays as it is.
    """
    template(name)
    site = draft.ground.site
    facing = Ground(replace(site, depots=draft.layout.site.depots if at is None else (Depot(*at),)))
    kinds, too_small = sorted({region.rack_type for region in draft.regions}), []
    for kind in kinds:
        try:
            draft = _with_template_for(draft, kind, name, facing)
        except InputError:
            too_small.append(site.types[kind].name)
    if len(too_small) == len(kinds):
        raise InputError(f"No bay fits into a {name} layout here; choose another, or narrower aisles.")
    notes = [f"The zone of {kind} is too small for this template, and stays as it is." for kind in too_small]
    return replace(draft, original=draft.layout.bays, notes=(*draft.notes, *notes))


def _with_template_for(draft: Draft, kind: int, name: str, facing: Ground) -> Draft:
    """Return the draft with a template in the zones of one rack type."""
    ground, own = draft.ground, [region for region in draft.regions if region.rack_type == kind]
    others = [region for region in draft.regions if region.rack_type != kind]
    zone = RegionOutline(grow(merged([grow(region.shape, MEETING / 10) for region in own]), -MEETING / 10), 0.0, kind)
    whole = replace(draft, regions=(zone, *others))
    bare = replace(cleared(whole, zone.shape, bays_in(zone, draft.layout.bays)), notes=draft.notes)

    faces, width = facing.divide(pieces_of(bare.cross_aisles).segments), ground.site.types[kind].sizes.cross_aisle_width
    cross_aisles, wanted = list(bare.cross_aisles), list[Region]()
    for face in (face for face, inside in enumerate(faces.inside) if bare.region_at(inside) == 0):
        floor = facing.within(select(faces.sides, faces.face, face), kind)
        drawn = template(name)(Frame.facing_depot(floor))
        parts = floor.divide(drawn.segments)
        pieces = parts.sides[::2][(parts.source[::2] >= len(floor.links)) & (parts.face[::2] >= 0)]
        lines = chained(pieces, np.full(len(pieces), width), 0.0)
        cross_aisles += [CrossAisle.between(line.ends, width, ground)._replace(is_laid=False) for line in lines]
        angles = (region.angle % 180 for region in assign(drawn, parts))
        wanted += [Region((x, y), angle) for (x, y), angle in zip(parts.inside.tolist(), angles, strict=True)]

    faces, regions = ground.divide(pieces_of(cross_aisles).segments), []
    laid_out = assign(Blueprint((), tuple(wanted)), faces)
    for shape, inside, region in zip(faces_between(cross_aisles, ground), faces.inside, laid_out, strict=True):
        old = bare.regions[bare.region_at(inside)]
        regions.append(old._replace(shape=shape, angle=region.angle if old is zone else old.angle))
    divided = replace(bare, cross_aisles=tuple(cross_aisles), regions=tuple(regions))
    return refilled(divided, [region for region in regions if region.rack_type == kind], draft.layout)
