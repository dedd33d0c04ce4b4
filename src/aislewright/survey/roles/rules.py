"""Give each mark of a sketch a role, from the user's rules and from names."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from aislewright.model.errors import InputError
from aislewright.survey.roles.vocabulary import OWN_LAYERS, role_of, says
from aislewright.survey.sketch import Layer, Sketch

UNKNOWN = "unknown"
HIDDEN = "hidden"
_OWN_ROLES = {name: f"own {role}" for role, name in OWN_LAYERS.items()}
_BLOCK_ROLES = ("rack", "column", "depot", "dock", "exit", "door", "window", "wall", "one-way")


def roles_of(sketch: Sketch, rules: Sequence[tuple[str, str]]) -> Any:
    """Return an array with the role of each mark. Roles on the layers that Aislewright writes begin with `own`."""
    return np.array([_role(layer, rules) for layer in sketch.layers], dtype=object)[sketch.layer]


def check_rules(sketch: Sketch, rules: Sequence[tuple[str, str]]) -> None:
    """Raise InputError for a rule that matches no layer or block, which is nearly always a typing error."""
    names = {name for layer in sketch.layers for name in (layer.name, *layer.around)}
    for role, pattern in rules:
        if not any(_matches(name, pattern) for name in names):
            known = sorted({layer.name for layer in sketch.layers})
            listed = ", ".join(known[:12]) + (", ..." if len(known) > 12 else "")
            raise InputError(f"--layer {role}={pattern} matches no layer or block; the layers are {listed}.")


def _matches(name: str, pattern: str) -> bool:
    return name.casefold() == pattern.casefold() or fnmatchcase(name.casefold(), pattern.casefold())


def _role(layer: Layer, rules: Sequence[tuple[str, str]]) -> str:
    """Return the role of a layer's marks.

    A rule beats a name, and an inner name beats an outer one. A hidden layer is used only if a rule has its exact name.
    """
    for name in (layer.name, *layer.around):
        if name.upper() in _OWN_ROLES:
            return HIDDEN if layer.hidden else _OWN_ROLES[name.upper()]
        for role, pattern in reversed(rules):
            if name.casefold() == pattern.casefold() or (not layer.hidden and _matches(name, pattern)):
                return role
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
