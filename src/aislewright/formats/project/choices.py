"""How a plan is read, as the keys and tables of a project's file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from aislewright.model.sizes import SIZE_NAMES
from aislewright.model.typed import whole_number
from aislewright.model.units import metres_in
from aislewright.survey.choices import Choices, RackTypeChoice, parse_depots
from aislewright.survey.matching.choices import name_order_text
from aislewright.survey.roles.vocabulary import role_of
from aislewright.survey.survey import Survey

_DRAWING = ("drawing_units", "depots", "window", "floor_at", "no_floor_at", "crs", "bins", "row", "layers")
_LISTS = {"column": "columns", "flip": "flips", "bay_numbers": "bay_numbers"}
"""The keys that hold texts as their options take them, each with its field of the choices."""
CHOICE_KEYS = (*_DRAWING, *_LISTS, "bin_names", "rack_types", "truck", "exit_distance", *SIZE_NAMES)


def choices_in(values: Mapping[str, Any], version: int) -> Choices:
    """Return the choices in the keys of a file of some format version."""
    layers, row = values.get("layers", {}), values.get("row")
    if version == 1:  # it lists annotation layers as ignored, and their texts were read all the same
        layers = {name: role for name, role in layers.items() if not role == role_of(name) == "ignore"}
    rules = [f"{role}={name}" for name, role in layers.items() if role != "auto"]
    values = {_LISTS.get(key, key): value for key, value in values.items()}
    return Choices.parse(**{**values, "layers": rules, "row": None if row is None else whole_number(row, "row")})


def choice_values(choices: Choices, found: Survey | None) -> dict[str, Any]:
    """Return the keys that `choices_in` reads. With what was `found`, they also say all that was left to be guessed."""
    layers = {row.name: row.choice for row in found.layers()} if found else {}
    choices = _as_read(choices, found) if found else choices
    for role, pattern in choices.layers:
        layers.pop(pattern, None)  # their order counts, as a later rule wins
        layers[pattern] = role
    chosen = [choices.rack_type(name) for name in dict.fromkeys(choice.found for choice in choices.rack_types)]
    values = {
        "drawing_units": choices.drawing_units,
        "depots": [depot[:3] for depot in choices.depots],
        **{name: getattr(choices, name) for name in ("window", "floor_at", "no_floor_at", "crs", "row")},
        "bins": file_values(choices.bins),
        **{key: list(map(str, getattr(choices, name))) for key, name in _LISTS.items()},
        "bin_names": name_order_text(choices.bin_names) or None,
        "truck": choices.rules.truck,
        "exit_distance": choices.rules.exit_distance and f"{choices.rules.exit_distance!r}m",
        **_as_typed(choices.sizes),
        "layers": layers,
        "rack_types": {one.found: _type_values(one) for one in chosen},
    }
    return {key: value for key, value in values.items() if value}


def file_values(files: Sequence[str]) -> str | list[str]:
    """Return the value of a key that names files: the one path, or a list of them."""
    paths = [Path(file).as_posix() for file in files]
    return paths[0] if len(paths) == 1 else paths


def _type_values(choice: RackTypeChoice) -> dict[str, Any]:
    values = {"name": choice.name, **_as_typed(choice.sizes), "pick_levels": choice.pick_levels}
    return {key: value for key, value in values.items() if value}


def _as_read(choices: Choices, found: Survey) -> Choices:
    """Return the choices with the unit, depots, rules and rack types that the plan was read with."""
    design, origin = found.design, found.design.origin
    places = design.depots.get_coordinates().to_numpy() / metres_in(origin.file_units)
    depots = [(*place, share) for place, share in zip(places.round(6), design.depots["share"].round(6), strict=True)]
    chosen = [choices.rack_type(choice.found) for choice in choices.rack_types]
    named = {(one.name or one.found).casefold() for one in chosen}
    others = [RackTypeChoice(kind.name) for kind in design.rack_types if kind.name.casefold() not in named]
    return replace(
        choices,
        drawing_units=origin.file_units,
        depots=choices.depots or parse_depots(depots),
        window=origin.window,
        layers=origin.layers,
        rack_types=tuple(one._replace(name=one.name or one.found) for one in (*others, *chosen)),
    )


def _as_typed(sizes: Mapping[str, float]) -> dict[str, float | str]:
    return {name: value if name == "levels" else f"{value!r}m" for name, value in sizes.items()}
