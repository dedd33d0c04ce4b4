"""Blueprint files: a rectangular building and its layout in a few lines of TOML."""

import tomllib
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import tomli_w

from aislewright.formats.record import FORMAT_VERSION, check_version
from aislewright.geometry.shapes import fingerprint, same_fingerprint
from aislewright.layout.building import building, check_bay_count
from aislewright.layout.fill import Ground
from aislewright.layout.standing import blueprints_of
from aislewright.model.blueprint import Blueprint, Point, Region
from aislewright.model.design import Design, layout_of, site_of
from aislewright.model.errors import InputError
from aislewright.model.site import Origin
from aislewright.model.sizes import SIZE_NAMES, Sizes, parse_sizes
from aislewright.model.typed import numbers
from aislewright.model.units import drawing_unit, metres_in, to_metres
from aislewright.survey.choices import Choices, parse_depots
from aislewright.survey.survey import Survey

_KEYS = ("version", "units", "width", "depth", "depots", "cross_aisles", "regions", *SIZE_NAMES)
_REGION_KEYS = ("at", "angle", "pick_point", "offset", "rack_type")


def load_toml(path: Path) -> dict[str, Any]:
    """Return the values in a TOML file."""
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (RecursionError, ValueError) as error:
        raise InputError(f"This is not valid TOML in UTF-8 ({error}); mend the file.") from None


def check_keys(values: Mapping[str, Any], known: tuple[str, ...], needed: tuple[str, ...] = ()) -> None:
    """Refuse a misspelt or missing key."""
    if unknown := [key for key in values if key not in known]:
        raise InputError(f"There is no key called {unknown[0]!r}; use {', '.join(known)}.")
    if missing := [key for key in needed if key not in values]:
        raise InputError(f"The key {missing[0]!r} is missing; add it.")


def read_blueprint(path: Path, choices: Choices) -> Survey:
    """Lay out the building that a blueprint describes."""
    values = load_toml(path)
    check_version(values.get("version", 1))
    check_keys(values, _KEYS, ("width", "depth"))
    unit = choices.drawing_units or drawing_unit(str(values.get("units", "m")))
    scale = metres_in(unit)
    given = Sizes.overruled(parse_sizes({name: values.get(name) for name in SIZE_NAMES}, unit), choices.sizes)
    sizes = Sizes.of({"levels": 1, "flue": 0.0}, given)
    width, depth = (to_metres(values[side], unit) for side in ("width", "depth"))
    check_bay_count(width, depth, sizes)
    try:
        depots = [
            depot._replace(x=depot.x * scale, y=depot.y * scale)
            for depot in choices.depots or parse_depots(values.get("depots", ()))
        ]
        blueprint = blueprint_from(values, scale)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            "Write depots as [[x, y]], cross_aisles as [[[x, y], [x, y]]], and each region under [[regions]]."
        ) from None
    ground = Ground(building(width, depth, depots, sizes))
    notes: tuple[str, ...] = sizes.assumed([*given, "levels", "flue", "level_height"])
    if "units" not in values and not choices.drawing_units:
        notes += ("The blueprint gives no units, and is read in metres.",)
    return Survey(ground.design(blueprint, Origin(file_units=unit, drawing_units=unit, assumptions=notes)))


def blueprint_from(values: Mapping[str, Any], scale: float) -> Blueprint:
    """Return the blueprint in the keys `cross_aisles` and `regions`, whose unit is `scale` metres."""
    cross_aisles = tuple((_point(start, scale), _point(end, scale)) for start, end in values.get("cross_aisles", ()))
    regions = tuple(_region(region, scale) for region in values.get("regions", ()))
    return Blueprint(cross_aisles, regions or (Region((0.0, 0.0), 90.0),))


def blueprint_values(blueprint: Blueprint, scale: float) -> dict[str, Any]:
    """Return a blueprint as the plain values that `blueprint_from` reads, in a unit of `scale` metres."""
    regions = [
        {
            name: value if name in ("angle", "rack_type") else _scaled(value, scale)
            for name, value in asdict(replace(region, angle=float(region.angle))).items()
            if value is not None
        }
        for region in blueprint.regions
    ]
    return {"cross_aisles": _scaled(blueprint.cross_aisles, scale), "regions": regions}


def _scaled(value: Any, scale: float) -> Any:
    """Return metres as plain numbers or lists, in a unit of `scale` metres."""
    return (np.asarray(value) / scale).round(9).tolist()


def _point(values: Any, scale: float) -> Point:
    x, y = numbers(values, "[x, y]", 2)
    return x * scale, y * scale


def _region(values: Mapping[str, Any], scale: float) -> Region:
    check_keys(values, _REGION_KEYS, ("at", "angle"))
    angle, offset = numbers([values["angle"], values.get("offset", 0)], "numbers, for angle and offset", 2)
    pick_point = _point(values["pick_point"], scale) if "pick_point" in values else None
    shift = offset * scale if "offset" in values else None
    return Region(_point(values["at"], scale), angle, pick_point, shift, values.get("rack_type"))


def write_blueprint(design: Design, path: Path) -> None:
    """Write a design as a blueprint file. Raise InputError if no blueprint describes it exactly."""
    site, unit = site_of(design), design.origin.drawing_units
    _, _, width, depth = site.floor.bounds
    refusal = InputError(
        "A blueprint describes only a generated layout in an empty rectangle from 0,0; write .gpkg or .dxf instead."
    )
    plain = len(site.types) == 1 and (design.racks["first_level"] == 1).all() and not design.aisles["one_way"].any()
    if not plain or site.obstacles or not shapely.equals(site.floor, shapely.box(0, 0, width, depth)):
        raise refusal
    ground, drawn = Ground(building(width, depth, site.depots, design.sizes)), fingerprint(design.racks.geometry)
    exact = (
        one
        for one in blueprints_of(layout_of(design), ground)
        if same_fingerprint(fingerprint(ground.fill(one).bays.footprints()), drawn)
    )
    if (blueprint := next(exact, None)) is None:
        raise refusal

    scale = metres_in(unit)
    depots = [[*_scaled(depot[:2], scale), depot.share] for depot in site.depots]
    if len(depots) == 1:  # a lone depot needs no share
        del depots[0][2]
    values = {
        "version": FORMAT_VERSION,
        "units": unit,
        "width": _scaled(width, scale),
        "depth": _scaled(depth, scale),
        **{name: value if name == "levels" else _scaled(value, scale) for name, value in asdict(design.sizes).items()},
        "depots": depots,
        **blueprint_values(blueprint, scale),
    }
    path.write_text(tomli_w.dumps(values), encoding="utf-8")
