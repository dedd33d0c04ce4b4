"""Putting an import right with the mouse. Each correction becomes one of the plan's choices."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import shapely

from aislewright.formats.project.opened import OpenProject
from aislewright.model.errors import ImpossibleUnitError, InputError
from aislewright.model.units import METRES, drawing_unit, metres_in, to_metres
from aislewright.studio.actions.editing import among
from aislewright.studio.actions.rereading import chosen, settled
from aislewright.studio.places import in_design, in_file
from aislewright.studio.wording import about_field
from aislewright.studio.workbench import Step, Workbench
from aislewright.survey.choices import Choices
from aislewright.survey.roles.pointing import Pointer, pointer_in
from aislewright.survey.roles.rules import PointsAtNothingError, check_rules

_ROOM_CHOICES = {"floor_at": "A room is part of the floor", "no_floor_at": "A room is left out"}


def _correct(bench: Workbench, corrected: Step) -> None:
    """Read the plan again, as a step that can be undone."""
    bench.change(lambda opened: settled(bench, opened, corrected(opened)))


def set_drawing_units(bench: Workbench, unit: str) -> None:
    """Read the drawing in another unit."""
    _correct(bench, lambda opened: chosen(opened, drawing_units=drawing_unit(unit)))


def set_layer(bench: Workbench, layer: str, role: str) -> None:
    """Give a layer a role, which holds over earlier clicks on its shapes; or with `auto`, let it be recognised."""

    def corrected(opened: OpenProject) -> OpenProject:
        kept = tuple(rule for rule in opened.project.choices.layers if rule[1] != layer)
        return chosen(opened, layers=kept + Choices.parse(layers={} if role == "auto" else {role: layer}).layers)

    _correct(bench, corrected)


def toggle_room(bench: Workbench, point: Sequence[float]) -> None:
    """Take the room at a point out of the floor, or add it. A room that was corrected goes back to what it was."""

    def corrected(opened: OpenProject) -> OpenProject:
        at, choices = in_design(opened.plan, point), opened.project.choices

        def is_floor(one: OpenProject) -> bool:
            return bool(shapely.intersects_xy(one.plan.layout.site.hall, *at))

        earlier, wanted = _ROOM_CHOICES if is_floor(opened) else reversed(_ROOM_CHOICES)
        for undone in reversed(getattr(choices, earlier)):
            try:
                without = chosen(opened, **{earlier: tuple(one for one in getattr(choices, earlier) if one != undone)})
            except InputError:
                continue
            if is_floor(without) != is_floor(opened):
                return without
        changed = chosen(opened, **{wanted: (*getattr(choices, wanted), in_file(opened.plan, at))})
        if is_floor(changed) == is_floor(opened):
            raise InputError("There is no room there to add or take out; click well inside one.")
        return changed

    _correct(bench, corrected)


def set_role(bench: Workbench, point: Sequence[float], role: str, alike: bool = False) -> None:
    """Give a role to the shape at a point, or to all that are like it."""

    def corrected(opened: OpenProject) -> OpenProject:
        plan = opened.plan
        pointer = str(Pointer(*in_file(plan, in_design(plan, point)), bool(alike)))
        try:
            if plan.survey.source:  # no role may take a click on open floor for one on the building's outline
                check_rules(plan.survey.source, [("ignore", pointer)])
            return chosen(opened, layers=plan.choices.layers + Choices.parse(layers={role: pointer}).layers)
        except PointsAtNothingError:
            raise InputError("There is only open floor there; click on a line, or inside a shape.") from None

    _correct(bench, corrected)


def clicked_rules(choices: Choices) -> list[tuple[str, dict[str, Any]]]:
    """Return each correction that was made by a click, in words and with the choices that would be left without it."""
    rules: list[tuple[str, dict[str, Any]]] = []
    for rule in choices.layers:
        if pointer := pointer_in(rule[1]):
            which = "All shapes like the one" if pointer.alike else "The shape"
            left = tuple(other for other in choices.layers if other != rule)
            rules.append((f"{which} at {pointer.x:.6g}, {pointer.y:.6g}: {rule[0]}", {"layers": left}))
    for name, words in _ROOM_CHOICES.items():
        for point in getattr(choices, name):
            others = tuple(other for other in getattr(choices, name) if other != point)
            rules.append((f"{words}, at {point[0]:.6g}, {point[1]:.6g}", {name: others}))
    return rules


def remove_rule(bench: Workbench, rule: int) -> None:
    """Take back one of the corrections that were made by a click."""
    _correct(bench, lambda opened: chosen(opened, **among(rule, clicked_rules(opened.project.choices))[1]))


def set_window(bench: Workbench, corners: Sequence[Sequence[float]] = ()) -> None:
    """Read only what lies between two corners, or without any, the whole sheet. Clicks outside are forgotten."""

    def corrected(opened: OpenProject) -> OpenProject:
        plan, old = opened.plan, opened.project.choices
        window = Choices.parse(
            window=[value for one in corners for value in in_file(plan, in_design(plan, one))]
        ).window
        area = shapely.box(*window) if window else None

        def kept(places: Sequence[Any]) -> tuple[Any, ...]:
            return tuple(one for one in places if area is None or shapely.intersects_xy(area, *one[:2]))

        return chosen(opened, window=window, **{name: kept(getattr(old, name)) for name in ("depots", *_ROOM_CHOICES)})

    _correct(bench, corrected)


def set_scale(bench: Workbench, ends: Sequence[Sequence[float]], distance: str) -> None:
    """Scale the drawing so that two points are a distance apart."""

    def corrected(opened: OpenProject) -> OpenProject:
        plan = opened.plan
        points = [in_design(plan, end) for end in ends]
        if len(points) != 2 or not (apart := math.dist(*points)):
            raise InputError("A scale needs two points; click both ends of something whose length you know.")
        if plan.drawn.floor.crs is not None and not plan.choices.crs:
            raise InputError("This plan has a reference system, which fixes its scale; change that in a GIS.")
        with about_field("distance"):
            metres = to_metres(distance, bench.units)
            if metres <= 0:
                raise InputError("The true distance has to be above zero; type one such as 30 m.")
            try:
                unit = metres_in(plan.drawn.origin.file_units) * metres / apart
                return chosen(opened, drawing_units=drawing_unit(f"{unit:.6g}m"))
            except ImpossibleUnitError:
                typed = metres / METRES[bench.units]
                likely = min(("mm", "cm", "m", "in", "ft"), key=lambda one: abs(math.log(typed * METRES[one] / apart)))
                raise InputError(
                    f"With these points {metres:,.10g} m apart the building is of a size that no warehouse has; "
                    f"type the unit too, as in {typed:.10g} {likely}."
                ) from None

    _correct(bench, corrected)


def pick_reading(bench: Workbench, reading: int) -> None:
    """Take one of two close readings."""

    def corrected(opened: OpenProject) -> OpenProject:
        choices, rival = opened.project.choices, among(reading, opened.plan.survey.rivals)
        return chosen(opened.changed(choices=replace(rival.choices, row=choices.row).over(choices)))

    _correct(bench, corrected)


ACTIONS = (set_drawing_units, set_layer, toggle_room, set_role, remove_rule, set_window, set_scale, pick_reading)
