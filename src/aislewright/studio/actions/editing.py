"""Edits with the mouse. Each becomes one more of the project's edits, which names its place by a point."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from aislewright.formats.project.file import EDITED
from aislewright.formats.project.opened import OpenProject
from aislewright.layout.directions import aisle_at, next_direction
from aislewright.layout.editing.draft import Draft
from aislewright.layout.editing.edits import Edit, made
from aislewright.layout.editing.ways import bay_at
from aislewright.model.errors import InputError
from aislewright.model.site import Part
from aislewright.studio.actions.rereading import NO_LAYOUTS
from aislewright.studio.places import in_design
from aislewright.studio.workbench import Workbench

_Thing = TypeVar("_Thing")
_ON_A_BAY = 0.3  # metres


def draft_on_show(opened: OpenProject) -> Draft:
    """Return the layout on show, as its next edit will find it."""
    return opened.edited if opened.project.shown == EDITED else opened.plan.draft(opened.project.found_on_show)


def made_ones_own(bench: Workbench, opened: OpenProject) -> OpenProject:
    """Return the project with the layout on show as the one that is edited."""
    project = opened.project
    if project.shown == EDITED:
        return opened
    if project.is_edited:
        bench.say("Your layout now starts from this option. Undo brings the earlier one back.")
    return opened.changed(edits=(), edits_start=project.found_on_show, show="")


def _edit(bench: Workbench, values_for: Callable[[OpenProject, Draft], dict[str, Any]]) -> None:
    """Make the edit that has these values on the layout on show. One that changes nothing is no step."""

    def step(opened: OpenProject) -> OpenProject:
        draft = draft_on_show(opened)
        edit = Edit.of(values_for(opened, draft))
        after = made(draft, edit)
        if after.layout is draft.layout:
            bench.say("That is how it is already, so nothing has changed.")
            return opened
        own = made_ones_own(bench, opened)
        bench.say(*after.notes)
        return own.changed(edits=(*own.project.edits, edit), show="")

    bench.change(step)


def _rounded(point: Any) -> list[float]:
    return np.round(point, 4).tolist()


def _middle_of(draft: Draft, aisle: int) -> list[float]:
    """Return the point along one of the cross aisles that is furthest from all others."""
    own = among(aisle, draft.cross_aisles)
    points = own.line.interpolate(np.array([0.5, 0.37, 0.63, 0.2, 0.8]), normalized=True)
    others = [one.line for one in draft.cross_aisles if one is not own]
    clearest = max(points, key=lambda point: min([own.width, *(line.distance(point) for line in others)]))
    return _rounded(clearest.coords[0])


def turn_region(bench: Workbench, region: int, angle: float | str) -> None:
    """Turn the aisles of one region."""

    def values(_: OpenProject, draft: Draft) -> dict[str, Any]:
        at = among(region, draft.regions).shape.point_on_surface().coords[0]
        return {"do": "turn", "at": _rounded(at), "angle": angle}

    _edit(bench, values)


def draw_aisle(bench: Workbench, ends: Sequence[Sequence[float]]) -> None:
    """Add a cross aisle."""
    _edit(bench, lambda opened, _: {"do": "cut", "ends": [in_design(opened.plan, end) for end in ends]})


def move_aisle(bench: Workbench, aisle: int, ends: Sequence[Sequence[float]]) -> None:
    """Move a cross aisle."""

    def values(opened: OpenProject, draft: Draft) -> dict[str, Any]:
        return {"do": "move", "at": _middle_of(draft, aisle), "ends": [in_design(opened.plan, end) for end in ends]}

    _edit(bench, values)


def remove_aisle(bench: Workbench, aisle: int) -> None:
    """Remove a cross aisle."""
    _edit(bench, lambda _, draft: {"do": "close", "at": _middle_of(draft, aisle)})


def toggle_tunnel(bench: Workbench, point: Sequence[float]) -> None:
    """Make a bay a tunnel, or close it."""

    def values(opened: OpenProject, draft: Draft) -> dict[str, Any]:
        bays, bay = draft.layout.bays, bay_at(draft.layout, in_design(opened.plan, point), _ON_A_BAY)
        return {"do": "close-tunnel" if bays.first_level[bay] > 1 else "tunnel", "at": _rounded(bays.centre[bay])}

    _edit(bench, values)


def turn_aisle(bench: Workbench, point: Sequence[float]) -> None:
    """Make an aisle one-way, turn it around, or make it two-way again."""

    def values(opened: OpenProject, draft: Draft) -> dict[str, Any]:
        at, aisles = in_design(opened.plan, point), draft.layout.aisles
        aisle = aisle_at(draft.layout, at)
        if "one_way" in opened.project.options and aisles.part[aisle] == Part.PICK:
            raise InputError("All pick aisles are one-way in turn; to set single ones, first change --one-way.")
        angle = next_direction(aisles, aisle)
        return {"do": "two-way", "at": at} if angle is None else {"do": "one-way", "at": at, "angle": round(angle, 2)}

    _edit(bench, values)


def apply_template(bench: Workbench, template: str) -> None:
    """Lay a named layout into each zone. It faces where the depots are now, and stays so if they move."""

    def values(_: OpenProject, draft: Draft) -> dict[str, Any]:
        site = draft.layout.site
        return {
            "do": "template",
            "name": template,
            "at": _rounded(site.shares @ site.depot_points if site.depots else draft.ground.depot),
        }

    _edit(bench, values)


def restore(bench: Workbench) -> None:
    """Go back to the drawn layout, and drop the edits. A building without racks is empty again, search and all."""

    def step(opened: OpenProject) -> OpenProject:
        search = None if opened.plan.drawn.racks.empty else opened.project.search
        return opened.changed(**{**NO_LAYOUTS, "search": search})

    bench.change(step)


def among(index: int, things: Sequence[_Thing]) -> _Thing:
    """Return the thing that the page has named by its index, or raise InputError if there is none."""
    if not isinstance(index, int) or index not in range(len(things)):
        raise InputError("That is no longer on the page; choose again.")
    return things[index]


ACTIONS = (turn_region, draw_aisle, move_aisle, remove_aisle, toggle_tunnel, turn_aisle, apply_template, restore)
