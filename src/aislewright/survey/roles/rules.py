"""Give each mark of a sketch a role, from the user's rules and from names."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from aislewright.geometry.compiled import Ints, Mask
from aislewright.model.errors import InputError
from aislewright.survey.roles.pointing import Pointer, pointed_at, pointer_in
from aislewright.survey.roles.vocabulary import OWN_LAYERS, role_of, says
from aislewright.survey.sketch import Layer, Sketch

UNKNOWN = "unknown"
HIDDEN = "hidden"
EXCLUDED = "excluded"
"""The role of what a rule ignores. Unlike what only its name ignores, it is never looked at again."""
_OWN_ROLES = {name: f"own {role}" for role, name in OWN_LAYERS.items()}
_BLOCK_ROLES = ("rack", "column", "depot", "dock", "exit", "door", "window", "wall", "one-way")
_WHOLE_FLOOR_ROLES = ("floor", "storage")


class PointsAtNothingError(InputError):
    """A rule whose point is on no shape."""


def roles_of(sketch: Sketch, rules: Sequence[tuple[str, str]]) -> tuple[Any, Mask]:
    """Return (an array with the role of each mark, a mask of the marks whose role a rule gives).

    Roles on the layers that Aislewright writes begin with `own`. Of two rules for one mark, the later wins.
    """
    ruled = [_ruled(layer, rules) for layer in sketch.layers]
    by_layer = [role or _named(layer) for (role, _), layer in zip(ruled, sketch.layers, strict=True)]
    roles = np.array(by_layer, dtype=object)[sketch.layer]
    given = np.array([role is not None for role, _ in ruled])[sketch.layer]
    rule_of_layer = np.array([number for _, number in ruled])[sketch.layer]
    for number, (role, pattern) in enumerate(rules):
        if pointer := pointer_in(pattern):
            marks = _shapes_at(sketch, pointer, role)
            marks = marks[(roles[marks] != HIDDEN) & (rule_of_layer[marks] < number)]
            roles[marks], given[marks] = role, True
    roles[given & (roles == "ignore")] = EXCLUDED
    return roles, given


def check_rules(sketch: Sketch, rules: Sequence[tuple[str, str]]) -> None:
    """Raise InputError for a rule that matches no layer, block or shape, which is nearly always a typing error."""
    names = {name for layer in sketch.layers for name in (layer.name, *layer.around)}
    for role, pattern in rules:
        if pointer := pointer_in(pattern):
            if not len(_shapes_at(sketch, pointer, role)):
                raise PointsAtNothingError(
                    f"--layer {role}={pattern} points at nothing but open floor; give a point on a shape, or inside it."
                )
        elif not any(_matches(name, pattern) for name in names):
            known = sorted({layer.name for layer in sketch.layers})
            listed = ", ".join(known[:12]) + (", ..." if len(known) > 12 else "")
            raise InputError(f"--layer {role}={pattern} matches no layer or block; the layers are {listed}.")


def readable(sketch: Sketch, roles: Any) -> Mask:
    """Return a mask of the labels that the drafter wrote, and that are neither hidden nor ruled out."""
    return np.asarray((sketch.text != "") & (roles != HIDDEN) & (roles != EXCLUDED) & (roles != "own label"))


def _shapes_at(sketch: Sketch, pointer: Pointer, role: str) -> Ints:
    """Return the drafter's marks that a pointer means. Racks that an export has frozen still take their pointers."""
    own = [{name.upper() for name in (layer.name, *layer.around)} & _OWN_ROLES.keys() for layer in sketch.layers]
    drafted = [
        OWN_LAYERS["old"] in names or not (names or layer.hidden)
        for names, layer in zip(own, sketch.layers, strict=True)
    ]
    return pointed_at(sketch, np.array(drafted, bool)[sketch.layer], pointer, role in _WHOLE_FLOOR_ROLES)


def _matches(name: str, pattern: str) -> bool:
    return name.casefold() == pattern.casefold() or fnmatchcase(name.casefold(), pattern.casefold())


def _ruled(layer: Layer, rules: Sequence[tuple[str, str]]) -> tuple[str | None, int]:
    """Return (the role that rules give to a layer's marks or None, the index of that rule or -1).

    An inner name beats an outer one. A hidden layer is used only if a rule has its exact name.
    """
    for name in (layer.name, *layer.around):
        if name.upper() in _OWN_ROLES:
            return HIDDEN if layer.hidden else _OWN_ROLES[name.upper()], -1
        for number, (role, pattern) in reversed(list(enumerate(rules))):
            if name.casefold() == pattern.casefold() or (not layer.hidden and _matches(name, pattern)):
                return role, number
    return None, -1


def _named(layer: Layer) -> str:
    """Return the role that the names of a layer, and of the blocks around it, suggest."""
    if layer.hidden:
        return HIDDEN
    named = role_of(layer.name)
    blocks = [role for role in map(role_of, layer.around[::2]) if role and role in _BLOCK_ROLES]
    if named == "door" and (special := [role for role in blocks if role in ("dock", "exit")]):
        return special[0]
    names = " ".join((layer.name, *layer.around))
    if says(names, "arrow") and says(names, "north"):
        return "ignore"
    if says(names, "arrow") and says(layer.name, "marking"):
        return "one-way"
    if blocks[:1] == ["rack"] and says(layer.name, "furnishing"):
        return "rack"
    outer = map(role_of, layer.around[1::2])
    return next(filter(None, (named, *blocks[:1], *outer)), UNKNOWN)
