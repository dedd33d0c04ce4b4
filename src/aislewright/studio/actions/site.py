"""What holds for the drawn plan and for every layout in it: the depots, the sizes, the rack types and the truck."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from aislewright.formats.project.file import Building
from aislewright.formats.project.opened import OpenProject
from aislewright.layout.editing.edits import Edit
from aislewright.model.errors import InputError
from aislewright.model.racking import Rules
from aislewright.model.sizes import parse_sizes
from aislewright.model.typed import numbers
from aislewright.model.units import LONGEST_SIDE, to_metres
from aislewright.studio.actions.editing import made_ones_own
from aislewright.studio.actions.rereading import chosen, moved, settled
from aislewright.studio.places import in_design, in_file
from aislewright.studio.wording import about_field
from aislewright.studio.workbench import Workbench
from aislewright.survey.choices import RackTypeChoice, parse_depots

_MOVING_SIZES = {"location_width", "location_depth", "flue", "aisle_width", "cross_aisle_width"}
_DEPOT_REACH = 1.0


def set_depots(bench: Workbench, depots: Sequence[Sequence[float]]) -> None:
    """Replace the depots by rows of x, y and share."""

    def step(opened: OpenProject) -> OpenProject:
        rows = [numbers(depot, "X,Y,SHARE", 3) for depot in depots]
        return _with_depots(bench, opened, [(*in_design(opened.plan, row[:2]), row[2]) for row in rows])

    bench.change(step)


def add_depot(bench: Workbench, point: Sequence[float]) -> None:
    """Add a depot with an equal share. In a bin list it takes the place of the one that was guessed."""

    def step(opened: OpenProject) -> OpenProject:
        plan, site = opened.plan, opened.plan.layout.site
        rows = [(*place, share) for place, share in zip(site.depot_points.tolist(), site.shares, strict=True)]
        if plan.is_bin_list and not plan.choices.depots:
            bench.say("This depot takes the place of the one that was guessed.")
            rows = []
        return _with_depots(bench, opened, [*rows, (*in_design(plan, point), 1 / (len(rows) or 1))])

    bench.change(step)


def _with_depots(bench: Workbench, opened: OpenProject, rows: Sequence[Sequence[float]]) -> OpenProject:
    """Return the project with depots at rows of x, y and share in the design."""
    plan, points = opened.plan, shapely.points(np.reshape([row[:2] for row in rows], (-1, 2)))
    new = points[~shapely.dwithin(shapely.multipoints(plan.layout.site.depot_points), points, 0.01)]
    if not (plan.is_bin_list or shapely.dwithin(plan.layout.site.floor, new, _DEPOT_REACH).all()):
        raise InputError("A depot has to be inside the building; click on the open floor.")
    for layout, where in ((opened.layout_of(opened.project.shown), "here"), (plan.layout, "here in the drawn plan")):
        if layout and shapely.intersects(layout.bays.grounded.footprints(), shapely.multipoints(new)).any():
            raise InputError(f"A bay stands {where}, and depots hold for every layout; click on the open floor.")
    placed = [(*in_file(plan, row[:2]), round(float(row[2]), 6)) for row in rows]
    return settled(bench, opened, chosen(opened, depots=parse_depots(placed)))


def set_size(bench: Workbench, name: str, value: str) -> None:
    """Change a size of the commonest rack type or its aisles; an empty value goes back to the drawing's."""

    def step(opened: OpenProject) -> OpenProject:
        choices, kind = opened.project.choices, opened.plan.drawn.rack_types[0].name
        others = {key: size for key, size in choices.sizes.items() if key != name}
        types = tuple(
            one._replace(sizes={key: size for key, size in one.sizes.items() if key != name})
            if (one.name or one.found) == kind
            else one
            for one in choices.rack_types
        )
        with about_field(name):
            sizes = others | parse_sizes({name: str(value).strip() or None}, bench.units)
            return _resized(bench, opened, chosen(opened, sizes=sizes, rack_types=types), kind, name)

    bench.change(step)


def set_rack_type(bench: Workbench, rack_type: str, setting: str, value: str) -> None:
    """Change a rack type's `name`, or one of its sizes. Another type's name merges the two, and no size resets it."""

    def step(opened: OpenProject) -> OpenProject:
        old, text = opened.project.choices, str(value).strip()
        own = _found_as(opened, rack_type)
        others = [one for one in old.rack_types if one.found not in own]
        if setting == "name":
            after = chosen(opened, rack_types=(*others, *(old.rack_type(one)._replace(name=text) for one in own)))
            renamed = (
                edit._replace(name=text or own[0]) if (edit.do, edit.name) == ("refill", rack_type) else edit
                for edit in opened.project.edits
            )
            return settled(bench, opened, after.changed(edits=tuple(renamed)))
        with about_field(setting):
            sizes = parse_sizes({setting: text or None}, bench.units)
            for choice in map(old.rack_type, own):
                kept = {name: size for name, size in choice.sizes.items() if name != setting}
                others.append(RackTypeChoice(choice.found, choice.name, kept | sizes))
            return _resized(bench, opened, chosen(opened, rack_types=tuple(others)), rack_type, setting)

    bench.change(step)


def _found_as(opened: OpenProject, rack_type: str) -> list[str]:
    """Return the names that the import gives the types which are now called so."""
    choices = opened.project.choices
    names = {choice.found: choices.rack_type(choice.found).name or choice.found for choice in choices.rack_types}
    own = [found for found, name in ({rack_type: rack_type} | names).items() if name == rack_type]
    unnamed = {kind.name for kind in opened.plan.drawn.rack_types} - {*names.values()}
    if not (own := [found for found in own if found in names or found in unnamed]):
        raise InputError("That rack type is no longer in the plan; choose again.")
    return own


def _resized(bench: Workbench, before: OpenProject, after: OpenProject, kind: str, size: str) -> OpenProject:
    """Return a project in which one size of a rack type has changed.

    If that size moves racks, and the plan's own stay where they are drawn, the type is laid out again. That comes
    before all other edits, so that they are made again on the new racks.
    """
    plan, choices = after.plan, after.project.choices
    is_same = before.plan.drawn.rack_types == plan.drawn.rack_types
    is_on_paper = isinstance(plan.source, Building) or plan.is_bin_list or plan.drawn.racks.empty
    if size not in _MOVING_SIZES or is_same or is_on_paper or moved(before.plan.layout.bays, plan.layout.bays):
        return settled(bench, before, after)
    after = made_ones_own(bench, after) if after.project.found_on_show else after
    refill, named = Edit("refill", name=kind), [*choices.sizes] if kind == plan.drawn.rack_types[0].name else []
    named += [name for found in _found_as(after, kind) for name in choices.rack_type(found).sizes]
    edits = [edit for edit in after.project.edits if edit != refill]
    if _MOVING_SIZES & {*named}:
        edits.insert(0, refill)
        bench.say("The racks of this type are laid out again in your layout; the drawn plan stays as it is.")
    return settled(bench, before, after.changed(edits=tuple(edits), show=""))


def set_rules(bench: Workbench, name: str, value: str) -> None:
    """Name the `truck`, or limit the walk to an exit; an empty value takes that back."""

    def step(opened: OpenProject) -> OpenProject:
        rules, text = opened.project.choices.rules, str(value).strip()
        with about_field(name):
            if name == "truck":
                rules = replace(rules, truck=Rules.of(text or None).truck)
            else:
                rules = Rules.of(rules.truck, to_metres(text, bench.units) if text else None)
            return settled(bench, opened, chosen(opened, rules=rules))

    bench.change(step)


def set_building(bench: Workbench, name: str, value: str) -> None:
    """Change the `width` or the `depth` of a new building. Depots that were placed keep their share of its sides."""

    def step(opened: OpenProject) -> OpenProject:
        old, choices = opened.project.plan, opened.project.choices
        if not isinstance(old, Building) or name not in ("width", "depth"):
            raise InputError("Only a new building has a size to change; this one is drawn.")
        with about_field(name):
            side = to_metres(value, bench.units, LONGEST_SIDE)
            new = old._replace(width=side) if name == "width" else old._replace(depth=side)
            stretched = choices.moved(
                lambda x, y: (round(x * new.width / old.width, 4), round(y * new.depth / old.depth, 4))
            )
            after = opened.changed(plan=new, choices=stretched)
            _ = after.plan.drawn
        project = opened.project
        if project.search or project.edits_start:
            bench.say("The layouts of the search were made for the old size, and are gone. Undo brings them back.")
            after = after.changed(
                search=None, edits_start=None, edits=() if project.edits_start else project.edits, show=""
            )
        bench.say("The depots have moved with the walls." if choices.depots else "")
        return settled(bench, opened, after)

    bench.change(step)


ACTIONS = (set_depots, add_depot, set_size, set_rack_type, set_rules, set_building)
