"""The whole survey: a sketch and the user's choices become a design, with every guess stated."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from aislewright.geometry.compiled import Mask
from aislewright.geometry.faces import divide
from aislewright.geometry.shapes import Shape, fingerprint, grow, line_segments, merged, outline
from aislewright.layout.aisles.network import complete_network, regions_of
from aislewright.layout.aisles.walkways import with_walkways
from aislewright.layout.fill import face_polygons
from aislewright.model.assumptions import assumptions_on
from aislewright.model.bays import Bays
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.progress import doing
from aislewright.model.site import NO_AISLES, OBSTACLE_KINDS, Aisles, Depot, Layout, Part, Site
from aislewright.model.sizes import SIZE_NAMES, Sizes
from aislewright.model.tables import design_of
from aislewright.model.units import area_text, counted
from aislewright.survey.aisles.arrows import with_arrows
from aislewright.survey.aisles.storage import find_storage
from aislewright.survey.building.depots import find_depots, stepped_in
from aislewright.survey.building.docks import find_docks
from aislewright.survey.building.exits import find_exits
from aislewright.survey.building.shell import furnish
from aislewright.survey.cells import Boxes, areas
from aislewright.survey.choices import Choices
from aislewright.survey.matching.account import ZoneMatch
from aislewright.survey.racks.attributes import number_in
from aislewright.survey.racks.bays import on_floor, rack_handles
from aislewright.survey.racks.standing import Racks, stand_racks
from aislewright.survey.racks.zones import zoned
from aislewright.survey.readings.rivals import Rival, note_on, rivals_of
from aislewright.survey.readings.weighing import weigh
from aislewright.survey.roles.drafting import ignore_drafting
from aislewright.survey.roles.rules import EXCLUDED, UNKNOWN, check_rules, roles_of
from aislewright.survey.roles.vocabulary import ROLES, role_of
from aislewright.survey.sketch import Sketch, linework

_GIVEN_DEPOT_STEP, _FOUND_DEPOT_STEP = 1.5, 9.0
_LEAST_FLOOR = 1.0
_OWN_OBSTACLES = [f"own {kind}" for kind in OBSTACLE_KINDS]
_NO_RULES = ("ignore", "floor")
"""As rules, these say more than a name does."""


class LayerRow(NamedTuple):
    """The roles that the survey gave to the marks of one layer."""

    name: str
    roles: dict[str, int]
    """How many of its marks have each role, the commonest first."""
    choice: str
    """The role that its name gives it, or `auto` if the geometry has to tell."""


@dataclass(frozen=True)
class Survey:
    """A design and, if it was read from a drawing, the drawing's marks and the role of each."""

    design: Design
    sketch: Sketch | None = None
    """In metres."""
    roles: Any = None
    source: Sketch | None = None
    """The sketch as it was parsed. It is kept if the file can be read with other choices by surveying this again."""
    rivals: tuple[Rival, ...] = ()
    """If two readings were close: the one that was taken, and the other."""
    zones: tuple[ZoneMatch, ...] = ()
    """How the zones of a bin list without coordinates were matched to the racks."""
    is_bin_list: bool = False
    """Whether the plan is a list of bins, so that its floor is assumed and the sizes say how it is read."""

    def layers(self) -> list[LayerRow]:
        """Return a row for each layer of the source, sorted by name."""
        if self.sketch is None:
            return []
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for (layer, role), count in Counter(zip(self.sketch.layer.tolist(), self.roles, strict=True)).items():
            counts[self.sketch.layers[layer].name][role] += count
        rows = []
        for name, roles in sorted(counts.items(), key=lambda item: item[0].casefold()):
            named = role_of(name)
            plain = named in ROLES and named not in _NO_RULES and {named} == set(roles)
            rows.append(LayerRow(name, dict(roles.most_common()), str(named) if plain else "auto"))
        return rows

    def noting(self, note: str) -> Self:
        """Return the survey with `note` added to its design's assumptions."""
        origin = replace(self.design.origin, assumptions=(*self.design.assumptions, note))
        return replace(self, design=replace(self.design, origin=origin))


@doing("Recognising the plan")
def survey(sketch: Sketch, choices: Choices) -> Survey:
    """Recognise a warehouse in a sketch: its racks, the building around them, the depots, and then the aisles."""
    check_rules(sketch, choices.layers)
    choices = choices.over(Choices(layers=sketch.origin.layers, window=sketch.origin.window))
    sketch = _in_window(sketch, choices.window)
    roles, ruled = roles_of(sketch, choices.layers)
    ignore_drafting(sketch, roles)
    readings = weigh(sketch, roles, ruled, choices)
    best, rivals = readings[0], rivals_of(readings)
    sketch, roles, boxes, unit = best.sketch, best.roles, best.bays, best.unit.name
    notes = [*best.unit.notes, *note_on(rivals), *best.notes]
    floor, obstacles = furnish(sketch, roles, boxes, best.shell, best.given, notes)
    site = Site(floor, tuple(obstacles), (), Sizes())
    if site.hall.area < _LEAST_FLOOR:
        raise InputError("Obstacles cover the whole floor; leave out what only outlines it with --layer ignore=NAME.")
    boxes = on_floor(boxes, site, notes)
    known = _drawn_aisles(sketch, roles)
    racks = stand_racks(sketch, roles, boxes, site.hall, known, choices, notes)
    site = replace(site, sizes=racks.types[0].sizes, types=racks.types, rules=sketch.rules)

    site = replace(site, depots=_depots(sketch, roles, site, boxes, choices, best.given.unit, notes))
    storage, fixed = _storage(sketch, roles, site, racks, notes)
    if choices.depots:
        known = known.take(known.part != Part.LINK)
    bays = racks.bays._replace(fixed=fixed)
    site = replace(site, storage=storage, fixed=bays.take(fixed))
    if len(known.part):
        outlines = areas(_marks(sketch, roles, "own region"))
    else:
        known, outlines = _first_aisles(with_walkways(site, bays.take(~fixed)), racks)
    pointed = choices.floor_at or choices.no_floor_at
    as_drawn = best.shell.source == "walls" and not pointed and not np.isin(roles, _OWN_OBSTACLES).any()
    aisles = with_arrows(complete_network(site, bays, known), sketch, roles, site.sizes, notes)
    origin = replace(
        sketch.origin,
        drawing_units=unit,
        file_units=unit,
        assumptions=tuple(dict.fromkeys([*_still_assumed(sketch.origin.assumptions, choices, site.sizes), *notes])),
        rack_handles=rack_handles(sketch, roles, boxes, site.floor) if sketch.origin.drawing else (),
        drawn_shell=fingerprint([site.floor, *(shape for shape, _ in site.obstacles)]) if as_drawn else (),
        layers=choices.layers,
        window=choices.window,
    )
    docks = find_docks(sketch, roles, site.floor) or sketch.origin.docks
    exits = find_exits(sketch, roles, site.hall) or sketch.origin.exits
    site = replace(site, origin=origin, crs=sketch.crs, docks=docks, exits=exits)
    movable = bays.take(~fixed)
    regions = regions_of(zoned(outlines, movable), movable)
    design = design_of(Layout(site, bays, aisles, regions))
    return Survey(design, sketch, np.where(roles == EXCLUDED, "ignore", roles), rivals=rivals)


def _depots(
    sketch: Sketch, roles: Any, site: Site, racks: Boxes, choices: Choices, scale: float, notes: list[str]
) -> tuple[Depot, ...]:
    """Return the depots that are given, or else found, each where a picker can stand."""
    if choices.depots:
        given = [depot._replace(x=depot.x * scale, y=depot.y * scale) for depot in choices.depots]
        depots, moves = stepped_in(given, site.walkable, _GIVEN_DEPOT_STEP)
    else:
        bays = racks.shapes()
        found, guesses, marks = find_depots(sketch, roles, site.hall, np.r_[bays, site.shapes("room")])
        roles[marks & (roles == UNKNOWN)] = "depot"
        places = shapely.multipoints(np.reshape([depot[:2] for depot in found], (-1, 2)))
        near = bays[shapely.dwithin(bays, places, 2 * _FOUND_DEPOT_STEP) & bool(guesses)]
        depots, moves = stepped_in(found, site.walkable - merged(grow(near, site.clearance)), _FOUND_DEPOT_STEP)
        notes += guesses
    notes += moves
    return tuple(depots)


def _still_assumed(earlier: tuple[str, ...], choices: Choices, sizes: Sizes) -> Iterator[str]:
    """Yield the assumptions that a file recorded, without those that the user's choices now answer."""
    settled = {*choices.sizes, "depot"} if choices.depots else {*choices.sizes}
    for assumption in assumptions_on("plan", earlier):
        asked = set(assumption.answered_by)
        if not asked & settled:
            yield assumption
        elif assumption.key == "sizes":
            yield from sizes.assumed({*SIZE_NAMES} - {"bay_width"} - (asked - settled))


def _marks(sketch: Sketch, roles: Any, role: str) -> Any:
    """Return the lines and polygons that have a role."""
    return sketch.shapes[(roles == role) & (sketch.dimension > 0)]


def _in_window(sketch: Sketch, window: tuple[float, ...]) -> Sketch:
    """Return the marks wholly inside the window (x0, y0, x1, y1), or all of them if there is no window."""
    if not window:
        return sketch
    bounds = shapely.bounds(sketch.shapes)
    inside = (bounds[:, :2] >= window[:2]).all(axis=1) & (bounds[:, 2:] <= window[2:]).all(axis=1)
    if not inside.any():
        extent = ",".join(f"{value:.0f}" for value in shapely.total_bounds(sketch.shapes))
        raise InputError(
            f"Nothing lies wholly inside the window; choose a --window within the drawing's extent, {extent}."
        )
    return sketch.take(inside)


def _drawn_aisles(sketch: Sketch, roles: Any) -> Aisles:
    """Return the aisles whose centre lines are drawn, as they are in a file that Aislewright wrote."""
    found = []
    for part in Part:
        for mark in np.flatnonzero((roles == f"own {part.name.lower()}") & (sketch.dimension > 0)).tolist():
            values = sketch.attributes(mark)
            width, one_way = number_in(values.get("width")), str(values.get("one_way")).lower() in ("true", "1", "1.0")
            own = Aisles.of(line_segments(linework(sketch.shapes[[mark]])), part, width if width > 0 else np.nan)
            found.append(own._replace(one_way=own.one_way | one_way))
    return NO_AISLES.joined(*found)


def _storage(sketch: Sketch, roles: Any, site: Site, racks: Racks, notes: list[str]) -> tuple[Shape, Mask]:
    """Return (storage area, mask of the bays that may not move), and add what was assumed to `notes`."""
    bays: Bays = racks.bays
    own = areas(_marks(sketch, roles, "own storage"))
    if len(own):
        return merged(own), ~shapely.contains_xy(merged(own), *bays.centre.T)
    given = areas(_marks(sketch, roles, "storage"))
    marked = merged(given) if len(given) else None
    fixed = racks.against_wall if marked is None else racks.against_wall | ~shapely.contains_xy(marked, *bays.centre.T)
    storage, staging = find_storage(site, bays.take(~fixed), bays.take(fixed), marked)
    if fixed.any():
        where = "against a wall" if marked is None else "against a wall or outside the storage area"
        notes.append(f"Racks {where} stay as they are: {counted(int(fixed.sum()), 'bay')}.")
    if not staging.is_empty:
        notes.append(
            f"{area_text(staging.area)} of open floor is wider than two aisles, and stays free of racks as "
            "staging space; to allow racks there, outline the area and give --layer storage=NAME."
        )
    return storage, fixed


def _first_aisles(site: Site, racks: Racks) -> tuple[Aisles, Any]:
    """Return the walkways and cross aisles of a plan that draws no centre lines, and the areas between them."""
    faces = divide(outline(site.perimeter), racks.cross_aisles.segments)
    inside = (faces.source[::2] >= 0) & (faces.face[::2] >= 0)
    cross_aisles = racks.cross_aisles.take(faces.source[::2][inside])._replace(segments=faces.sides[::2][inside])
    shared = site.walkways.take(site.walkways.part != Part.PICK) if racks.bays.size else site.walkways
    return shared.joined(cross_aisles), np.array(face_polygons(faces), dtype=object)
