"""Putting an import right with the mouse. Each correction becomes one of the plan's choices."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from aislewright.model.design import site_of
from aislewright.model.errors import InputError
from aislewright.model.sizes import parse_sizes
from aislewright.model.typed import numbers
from aislewright.model.units import drawing_unit, metres_in, to_metres
from aislewright.studio.draft import Draft
from aislewright.studio.inputs import PlanFile
from aislewright.studio.workbench import Workbench
from aislewright.survey.choices import Choices, RackTypeChoice
from aislewright.survey.roles.pointing import Pointer

_ROOM_CHOICES = ("floor_at", "no_floor_at")


def toggle_room(bench: Workbench, point: Sequence[float]) -> None:
    """Take the room at a point out of the floor, or add it. A room that was corrected goes back to what it was."""

    def corrected(plan: PlanFile) -> PlanFile:
        place, choices = _in_design(plan, point), plan.choices
        was_floor = site_of(plan.drawn).hall.intersects(place)
        earlier, wanted = _ROOM_CHOICES if was_floor else _ROOM_CHOICES[::-1]
        for undone in reversed(getattr(choices, earlier)):
            try:
                without = plan.reread(**{earlier: tuple(one for one in getattr(choices, earlier) if one != undone)})
            except InputError:
                continue
            if site_of(without.drawn).hall.intersects(place) != was_floor:
                return without
        changed = plan.reread(**{wanted: (*getattr(choices, wanted), plan.in_file(place.coords[0]))})
        if site_of(changed.drawn).hall.intersects(place) == was_floor:
            raise InputError("There is no room there to add or take out; click well inside one.")
        return changed

    _correct(bench, corrected)


def set_role(bench: Workbench, point: Sequence[float], role: str, alike: bool = False) -> None:
    """Give a role to the shape at a point, or to all that are like it."""

    def corrected(plan: PlanFile) -> PlanFile:
        pointer = Pointer(*plan.in_file(_in_design(plan, point).coords[0]), bool(alike))
        return plan.reread(layers=plan.choices.layers + Choices.parse(layers={role: str(pointer)}).layers)

    _correct(bench, corrected)


def set_window(bench: Workbench, corners: Sequence[Sequence[float]] = ()) -> None:
    """Read only what lies between two corners, or without any, the whole sheet. What was said of places is dropped."""

    def corrected(plan: PlanFile) -> PlanFile:
        window = [value for corner in corners for value in plan.in_file(_in_design(plan, corner).coords[0])]
        chosen = Choices.parse(window=window).window
        area, old = shapely.box(*chosen) if chosen else None, plan.choices

        def kept(places: Sequence[Any]) -> tuple[Any, ...]:
            return tuple(one for one in places if area is None or shapely.intersects_xy(area, *one[:2]))

        return plan.reread(window=chosen, **{name: kept(getattr(old, name)) for name in ("depots", *_ROOM_CHOICES)})

    _correct(bench, corrected)


def set_scale(bench: Workbench, ends: Sequence[Sequence[float]], distance: str) -> None:
    """Scale the drawing so that two points are a distance apart."""

    def corrected(plan: PlanFile) -> PlanFile:
        points = [_in_design(plan, end) for end in ends]
        if len(points) != 2 or not (apart := points[0].distance(points[1])):
            raise InputError("A scale needs two points; click both ends of something whose length you know.")
        if plan.drawn.floor.crs is not None and not plan.choices.crs:
            raise InputError("This plan has a reference system, which fixes its scale; change that in a GIS.")
        unit = metres_in(plan.drawn.origin.file_units) * to_metres(distance, bench.units) / apart
        return plan.reread(drawing_units=drawing_unit(f"{unit:.6g}m"))

    _correct(bench, corrected)


def pick_reading(bench: Workbench, reading: int) -> None:
    """Take one of two close readings."""

    def corrected(plan: PlanFile) -> PlanFile:
        if reading not in range(len(plan.survey.rivals)):
            raise InputError("That reading is no longer on offer; reload the page and choose again.")
        chosen = plan.survey.rivals[reading].choices
        picked = replace(chosen, row=plan.choices.row).over(plan.choices)
        return replace(plan, choices=picked).reread()

    _correct(bench, corrected)


def set_rack_type(bench: Workbench, rack_type: str, setting: str, value: str) -> None:
    """Change a rack type's `name`, or one of its sizes. Another type's name merges the two, and no size resets it."""

    def corrected(plan: PlanFile) -> PlanFile:
        old, text = plan.choices, str(value).strip()
        names = {choice.found: old.rack_type(choice.found).name or choice.found for choice in old.rack_types}
        own = [found for found, name in ({rack_type: rack_type} | names).items() if name == rack_type]
        unused = {kind.name for kind in plan.drawn.rack_types} - {*names.values()}
        own = [found for found in own if found in names or found in unused]
        if not own:
            raise InputError("That rack type is no longer in the plan; reload the page and choose again.")
        changed = []
        for choice in map(old.rack_type, own):
            if setting == "name":
                changed.append(choice._replace(name=text))
            else:
                sizes = parse_sizes({setting: text or None}, bench.units)
                others = {name: size for name, size in choice.sizes.items() if name != setting}
                changed.append(RackTypeChoice(choice.found, choice.name, others | sizes))
        return plan.reread(rack_types=(*(one for one in old.rack_types if one.found not in own), *changed))

    _correct(bench, corrected)


def _correct(bench: Workbench, corrected: Callable[[PlanFile], PlanFile]) -> None:
    """Read the plan again, as a step that can be undone, and show it as drawn."""

    def step(draft: Draft) -> Draft:
        return draft.on(corrected(draft.plan), keep_layout=False)

    bench.change(step)


def _in_design(plan: PlanFile, point: Sequence[float]) -> Any:
    """Return a point of the page as a point in the design's coordinates."""
    return shapely.Point(np.array(numbers(point, "X,Y", 2)) + plan.corner)


CORRECTIONS = (toggle_room, set_role, set_window, set_scale, pick_reading, set_rack_type)
