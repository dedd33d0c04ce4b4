"""Read the plan in another way, and make the edits again on what that gives."""

from dataclasses import replace
from typing import Any

from aislewright.formats.project.opened import OpenProject
from aislewright.layout.building import bays_on
from aislewright.layout.editing.edits import made
from aislewright.layout.naming import same_places
from aislewright.model.bays import Bays
from aislewright.model.bins import FACES, PickLevels, room_in
from aislewright.model.errors import InputError
from aislewright.model.units import counted
from aislewright.studio.workbench import Workbench

NO_LAYOUTS: dict[str, Any] = {"edits": (), "edits_start": None, "search": None, "search_from_edits": False, "show": ""}
"""The fields of a project that has only its plan's own layout."""
_STOCKED = 0.75  # of the drawn pick faces, so that a layout with more aisles still holds the generated SKUs
_FILLED, _MOST_IN_A_SHELL = 0.9, 100_000  # the share of an empty floor that rows reach, and a limit on its pick faces


def chosen(opened: OpenProject, **choices: Any) -> OpenProject:
    """Return the project with some choices changed, and its plan read with them."""
    after = opened.changed(choices=replace(opened.project.choices, **choices))
    _ = after.plan.drawn
    return after


def settled(bench: Workbench, before: OpenProject, after: OpenProject) -> OpenProject:
    """Return a project whose plan was read again, without the edits that no longer fit. Say what else has changed."""
    old, new = before.plan.drawn, after.plan.drawn
    if old.origin.file_units != new.origin.file_units or not old.floor.union_all().intersects(new.floor.union_all()):
        if after.project.is_edited or after.project.search:
            bench.say("The edits and the search belong to the plan as it was, and are gone. Undo brings them back.")
        return with_usual_skus(before, after.changed(**NO_LAYOUTS))
    if after.project.is_edited:
        after = _with_edits_that_fit(bench, after)
        if before.project.is_edited and (count := len(after.edited.regions)) != len(before.edited.regions):
            bench.say(f"Your layout now has {counted(count, 'region')}, not {len(before.edited.regions)}.")
        is_alike = before.project.is_edited and after.project.edits == before.project.edits
        if is_alike and not _moved(before.plan.layout.bays, after.plan.layout.bays):
            count = _moved(before.edited.layout.bays, after.edited.layout.bays)
            bench.say(f"In your layout, {counted(count, 'bay')} had to change with that." if count else "")
    return with_usual_skus(before, after)


def _moved(old: Bays, new: Bays) -> int:
    """Return how many bays go, come or stand elsewhere, where one that moves counts once."""
    return max(old.size, new.size) - len(same_places(old, new))


def _with_edits_that_fit(bench: Workbench, opened: OpenProject) -> OpenProject:
    draft, kept = opened.plan.draft(opened.project.edits_start), []
    for edit in opened.project.edits:
        try:
            draft = made(draft, edit)
        except InputError as error:
            bench.say(f"One edit ({edit.do}) cannot be made any more, and is dropped; Undo brings it back. {error}")
        else:
            kept.append(edit)
    return opened.changed(edits=tuple(kept))


def usual_skus(opened: OpenProject) -> int:
    """Return how many SKUs to generate for a project's plan if the user does not say."""
    drawn, top = opened.plan.drawn, opened.project.options.get("pick_levels")
    room, sizes = float(room_in(opened.plan.layout, PickLevels(top))[:, FACES].sum()), drawn.sizes
    if drawn.racks.empty:
        faces = min(top or sizes.levels, sizes.levels) * sizes.slots(sizes.bay_width)
        room = min(_FILLED * bays_on(drawn.storage.area.sum(), sizes) * faces, _MOST_IN_A_SHELL)
    return max(int(_STOCKED * room), 1)


def with_usual_skus(before: OpenProject, after: OpenProject) -> OpenProject:
    """Return a project whose generated orders have a number of SKUs. That follows the plan, unless it was typed."""
    options, earlier = after.project.options, before.project.options.get("skus")
    if after.project.plan is None or "orders" in options or "stock" in options:
        return after
    if "skus" in options and (before.project.plan is None or not options["skus"] == earlier == usual_skus(before)):
        return after
    return after.becoming(after.project.with_options(skus=usual_skus(after)))
