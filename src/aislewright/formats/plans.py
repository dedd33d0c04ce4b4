"""Open a plan of any format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import shapely
import tomli_w

from aislewright.formats.bins import with_bin_list
from aislewright.formats.blueprint import check_keys, load_toml
from aislewright.formats.georeference import georeferenced
from aislewright.formats.record import FORMAT_VERSION, check_version
from aislewright.model import registry
from aislewright.model.design import Design, under_rules
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about, atomic, existing, spare_inputs
from aislewright.model.sizes import SIZE_NAMES
from aislewright.model.units import metres_in
from aislewright.survey.choices import Choices, RackTypeOptions
from aislewright.survey.roles.vocabulary import ROLES, role_of
from aislewright.survey.survey import Survey, survey

LARGEST_FILE = 1_000_000_000
_DRAWING = ("drawing_units", "depots", "window", "floor_at", "no_floor_at", "crs", "bins", "layers")
_RACKING = ("rack_types", "truck", "exit_distance")


def read(
    path: PathLike,
    *,
    drawing_units: str | None = None,
    layers: Mapping[str, str | Sequence[str]] | Iterable[str] = (),
    depots: Iterable[str | Sequence[float]] = (),
    window: Sequence[float] | None = None,
    choices: PathLike | None = None,
    row: int | None = None,
    rack_types: RackTypeOptions = (),
    truck: str | None = None,
    exit_distance: float | str | None = None,
    floor_at: Iterable[str | Sequence[float]] = (),
    no_floor_at: Iterable[str | Sequence[float]] = (),
    crs: str | int | None = None,
    bins: PathLike | None = None,
    **sizes: float | str | None,
) -> Design:
    """Read a plan: DXF, DWG, GeoPackage, GeoJSON, Shapefile, a TOML blueprint, a bin list, or a search's log.

    `layers` maps a role to patterns of layer names. `depots` (x, y and perhaps a share) and `window` are in the
    file's own coordinates. `choices` is a file of saved choices, and `row` picks a design from a search's log. The
    sizes are `levels`, `level_height`, `location_width`, `location_depth`, `flue`, `aisle_width`, `cross_aisle_width`
    and `picker_width`, in metres or as text with a unit; they are those of the commonest rack type. `rack_types` maps
    the name of any type to a new `name` or to its sizes. `truck` and `exit_distance` are as for `check`.
    `floor_at` and `no_floor_at` are points in rooms that are part of the floor, or are not. `crs` is the reference
    system of a drawing's coordinates, and `bins` a bin list that names its bays.
    """
    given = Choices.parse(
        drawing_units,
        layers,
        depots,
        window,
        row,
        rack_types=rack_types,
        truck=truck,
        exit_distance=exit_distance,
        floor_at=floor_at,
        no_floor_at=no_floor_at,
        crs=crs,
        bins=bins,
        **sizes,
    )
    return open_plan(path, given, choices).design


def open_plan(path: PathLike, choices: Choices, saved: PathLike | None = None, earlier: Survey | None = None) -> Survey:
    """Return the survey of a plan: its design and its marks' roles. An `earlier` one may spare parsing it again."""
    file = existing(path)
    if saved:
        choices = choices.over(read_choices(saved))
    with about(file):
        if file.suffix.lower() not in registry.names("reader"):
            raise InputError(
                f"This is not a kind of plan that can be read; use one of {', '.join(registry.names('reader'))}."
            )
        if file.stat().st_size > LARGEST_FILE:
            raise InputError(
                f"The file is larger than {LARGEST_FILE // 10**9} GB; save a copy with only walls, columns and racks."
            )
        try:
            if earlier and earlier.source:
                found = replace(survey(earlier.source, choices), source=earlier.source)
            else:
                found = registry.find("reader", file.suffix.lower())(file, choices)
        except shapely.errors.GEOSException as error:
            raise InputError(
                f"Its geometry is too tangled to work with ({error}); leave out layers with --layer ignore=NAME."
            ) from None
    design = with_bin_list(found.design, choices.bins) if choices.bins else found.design
    design = under_rules(design, choices.rules, keep_aisle="aisle_width" in choices.sizes)
    if choices.crs:
        design = georeferenced(design, choices.crs)
    return replace(found, design=replace(design, origin=replace(design.origin, path=str(file))))


def read_choices(path: PathLike) -> Choices:
    """Return the choices in a file that `import --save-choices` wrote, and that the user may have edited."""
    with about(path):
        values = load_toml(existing(path))
        check_version(version := values.pop("version", 1))
        check_keys(values, (*_DRAWING, *_RACKING, *SIZE_NAMES))
        try:
            layers = values.pop("layers", {})
            if version == 1:  # it lists annotation layers as ignored, and their texts were read all the same
                layers = {name: role for name, role in layers.items() if not role == role_of(name) == "ignore"}
            rules = [f"{role}={name}" for name, role in layers.items() if role != "auto"]
            if "bins" in values:
                values["bins"] = Path(path).parent / values["bins"]
            return Choices.parse(layers=rules, **values)
        except (AttributeError, TypeError):
            raise InputError("A value is of the wrong kind; write the file again with import --save-choices.") from None


def write_choices(found: Survey, choices: Choices, path: PathLike) -> None:
    """Save how a plan was read, in a form that can be edited and given back with `--choices`."""
    design, origin = found.design, found.design.origin
    unit = metres_in(origin.file_units)
    depots = zip(design.depots.geometry.x / unit, design.depots.geometry.y / unit, design.depots["share"], strict=True)
    values = {
        "version": FORMAT_VERSION,
        "drawing_units": origin.file_units,
        "depots": [[round(float(value), 6) for value in depot] for depot in depots],
        **({"window": list(origin.window)} if origin.window else {}),
        **{name: getattr(choices, name) for name in ("floor_at", "no_floor_at", "crs") if getattr(choices, name)},
        **({"bins": _seen_from(Path(path).parent, choices.bins)} if choices.bins else {}),
        **_as_typed(choices.sizes),
        **({"truck": choices.rules.truck} if choices.rules.truck else {}),
        **({"exit_distance": f"{choices.rules.exit_distance:g}m"} if choices.rules.exit_distance else {}),
        "layers": {row.name: row.choice for row in found.layers()} | {pattern: role for role, pattern in origin.layers},
        "rack_types": _rack_type_values(design, choices),
    }
    heading = (
        f"# How Aislewright reads {Path(origin.path).name!r}. Give this file to any command with --choices.\n"
        f'# A depot is [x, y, share]. Sizes such as levels = 5 or aisle_width = "3.2m" may be added above [layers].\n'
        f"# A layer's role is auto or one of {', '.join(ROLES)}.\n"
        "# A rack type takes sizes too. Change its name to rename it, or to another type's to merge the two.\n"
    )
    spare_inputs(path, [origin.path])
    with atomic(path) as draft:
        draft.write_text(heading + tomli_w.dumps(values), encoding="utf-8")


def _seen_from(folder: Path, file: str) -> str:
    """Return a file's path relative to a folder that holds it, and otherwise its whole path."""
    whole, folder = Path(file).resolve(), folder.resolve()
    return (whole.relative_to(folder) if whole.is_relative_to(folder) else whole).as_posix()


def _as_typed(sizes: Mapping[str, float]) -> dict[str, float | str]:
    return {name: value if name == "levels" else f"{value:g}m" for name, value in sizes.items()}


def _rack_type_values(design: Design, choices: Choices) -> dict[str, dict[str, float | str]]:
    """Return a table for each rack type, under the name that the import gives it."""
    chosen = [choices.rack_type(name) for name in dict.fromkeys(choice.found for choice in choices.rack_types)]
    values = {one.found: {"name": one.name or one.found, **_as_typed(one.sizes)} for one in chosen}
    named = {str(own["name"]).casefold() for own in values.values()}
    others = [kind.name for kind in design.rack_types if kind.name.casefold() not in named]
    return {**{name: {"name": name} for name in others}, **values}
