"""What holds for the drawn plan and for every layout in it: the depots, the sizes, the rack types and the truck."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from aislewright.formats.project.file import Building
from aislewright.formats.project.opened import OpenProject
from aislewright.layout.editing.edits import Edit, made
from aislewright.model.blueprint import Point
from aislewright.model.errors import InputError
from aislewright.model.racking import Rules
from aislewright.model.sizes import ROW_SIZES, parse_sizes
from aislewright.model.typed import numbers
from aislewright.model.units import LONGEST_SIDE, to_metres
from aislewright.studio.actions.editing import made_ones_own
from aislewright.studio.actions.rereading import chosen, settled
from aislewright.studio.places import in_design, in_file
from aislewright.studio.wording import about_field
from aislewright.studio.workbench import Workbench
from aislewright.survey.choices import parse_depots, parse_rack_types

_DEPOT_REACH, _SAME_SIZE = 1.0, 1e-3  # metres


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
        if plan.survey.is_bin_list and not plan.choices.depots:
            bench.say("This depot takes the place of the one that was guessed.")
            rows = []
        return _with_depots(bench, opened, [*rows, (*in_design(plan, point), 1 / (len(rows) or 1))])

    bench.change(step)


def _with_depots(bench: Workbench, opened: OpenProject, rows: Sequence[Sequence[float]]) -> OpenProject:
    """Return the project with depots at rows of x, y and share in the design."""
    plan, points = opened.plan, shapely.points(np.reshape([row[:2] for row in rows], (-1, 2)))
    new = points[~shapely.dwithin(shapely.multipoints(plan.layout.site.depot_points), points, 0.01)]
    if not (plan.survey.is_bin_list or shapely.dwithin(plan.layout.site.floor, new, _DEPOT_REACH).all()):
        raise InputError("A depot has to be inside the building; click on the open floor.")
    for layout, where in ((opened.layout_of(opened.project.shown), "here"), (plan.layout, "here in the drawn plan")):
        if layout and shapely.intersects(layout.bays.grounded.footprints(), shapely.multipoints(new)).any():
            raise InputError(f"A bay stands {where}, and depots hold for every layout; click on the open floor.")
    placed = [(*in_file(plan, row[:2]), round(float(row[2]), 6)) for row in rows]
    if len(plan.drawn.racks) and not isinstance(plan.source, Building):
        bench.say("Depots hold for the drawn plan too, so today's figures change with them.")
    return settled(bench, opened, chosen(opened, depots=parse_depots(placed)))


def set_size(bench: Workbench, name: str, value: str) -> None:
    """Change a size of the commonest rack type or its aisles; an empty value goes back to the drawing's."""

    def step(opened: OpenProject) -> OpenProject:
        choices, kind = opened.project.choices, opened.plan.drawn.rack_types[0].name
        with about_field(name):
            size = parse_sizes({name: str(value).strip() or None}, bench.units)
            if _moves_racks(opened, name):
                return _refilled(bench, opened, kind, name, size)
            types = tuple(
                one._replace(sizes=_without(one.sizes, name)) if (one.name or one.found) == kind else one
                for one in choices.rack_types
            )
            return settled(bench, opened, chosen(opened, sizes=_without(choices.sizes, name) | size, rack_types=types))

    bench.change(step)


def set_rack_type(bench: Workbench, rack_type: str, setting: str, value: str) -> None:
    """Change a rack type's `name`, `pick_levels` or a size. Another's name merges the two, and no value resets it."""

    def step(opened: OpenProject) -> OpenProject:
        old, text = opened.project.choices, str(value).strip()
        own = [old.rack_type(found) for found in _found_as(opened, rack_type)]
        others = [one for one in old.rack_types if one.found not in [choice.found for choice in own]]
        if setting == "name":
            after = chosen(opened, rack_types=(*others, *(one._replace(name=text) for one in own)))
            renamed = (
                edit._replace(name=text or own[0].found) if (edit.do, edit.name) == ("refill", rack_type) else edit
                for edit in opened.project.edits
            )
            return settled(bench, opened, after.changed(edits=tuple(renamed)))
        with about_field(setting):
            if setting == "pick_levels":
                (typed,) = parse_rack_types({rack_type: {setting: text} if text else {}})
                picked = (one._replace(pick_levels=typed.pick_levels) for one in own)
                return settled(bench, opened, chosen(opened, rack_types=(*others, *picked)))
            size = parse_sizes({setting: text or None}, bench.units)
            if _moves_racks(opened, setting):
                return _refilled(bench, opened, rack_type, setting, size)
            resized = (one._replace(sizes=_without(one.sizes, setting) | size) for one in own)
            return settled(bench, opened, chosen(opened, rack_types=(*others, *resized)))

    bench.change(step)


def _without(sizes: Mapping[str, float], name: str) -> dict[str, float]:
    return {key: size for key, size in sizes.items() if key != name}


def _found_as(opened: OpenProject, rack_type: str) -> list[str]:
    """Return the names that the import gives the types which are now called so."""
    choices = opened.project.choices
    names = {choice.found: choices.rack_type(choice.found).name or choice.found for choice in choices.rack_types}
    own = [found for found, name in ({rack_type: rack_type} | names).items() if name == rack_type]
    unnamed = {kind.name for kind in opened.plan.drawn.rack_types} - {*names.values()}
    if not (own := [found for found in own if found in names or found in unnamed]):
        raise InputError("That rack type is no longer in the plan; choose again.")
    return own


def _moves_racks(opened: OpenProject, size: str) -> bool:
    """Return whether a size is a change to racks that are drawn. In any other plan it says what the plan is."""
    plan = opened.plan
    return size in ROW_SIZES and not (
        isinstance(plan.source, Building) or plan.survey.is_bin_list or plan.drawn.racks.empty
    )


def _refilled(bench: Workbench, opened: OpenProject, kind: str, name: str, size: Mapping[str, float]) -> OpenProject:
    """Return the project with one rack type laid out in another size, or without a `size` in the one that it had.

    That edit comes before all others, so that they are made again on the new racks.
    """
    own = made_ones_own(bench, opened) if opened.project.found_on_show else opened
    start = own.plan.draft(own.project.edits_start)
    earlier = [edit for edit in own.project.edits if (edit.do, edit.name) == ("refill", kind)]
    sizes = _without({key: length for edit in earlier for key, length in edit.sizes or ()}, name)
    drawn = getattr(start.layout.site.types[start.layout.site.type_named(kind)].sizes, name)
    sizes |= {key: length for key, length in size.items() if abs(length - drawn) > _SAME_SIZE}
    refill = [Edit.of({"do": "refill", "name": kind, "sizes": sizes})] if sizes else []
    if refill == earlier:
        return opened
    for edit in refill:
        after = made(start, edit)
        bench.say("The racks of this type are laid out again in your layout; today's stay as they are.", *after.notes)
    edits = (*refill, *(edit for edit in own.project.edits if edit not in earlier))
    return settled(bench, opened, own.changed(edits=edits, show=""))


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
    """Change the `width` or the `depth` of a new building. Depots and edits keep their share of its sides."""

    def step(opened: OpenProject) -> OpenProject:
        old, choices = opened.project.plan, opened.project.choices
        if not isinstance(old, Building) or name not in ("width", "depth"):
            raise InputError("Only a new building has a size to change; this one is drawn.")
        with about_field(name):
            side = to_metres(value, bench.units, LONGEST_SIDE)
            new = old._replace(width=side) if name == "width" else old._replace(depth=side)
            after = opened.changed(plan=new, choices=choices.moved(partial(_stretched, old, new)))
            _ = after.plan.drawn
        project = opened.project
        edits = () if project.edits_start else tuple(one.moved(partial(_stretched, old, new)) for one in project.edits)
        if project.search or project.edits_start:
            bench.say("The layouts of the search were made for the old size, and are gone. Undo brings them back.")
        if choices.depots or edits:
            bench.say("Your depots and edits have moved with the walls.")
        after = after.changed(search=None, edits_start=None, edits=edits, show="")
        return settled(bench, opened, after)

    bench.change(step)


def _stretched(old: Building, new: Building, x: float, y: float) -> Point:
    return round(x * new.width / old.width, 4), round(y * new.depth / old.depth, 4)


ACTIONS = (set_depots, add_depot, set_size, set_rack_type, set_rules, set_building)
