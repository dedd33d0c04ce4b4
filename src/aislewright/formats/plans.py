"""Open a plan of any format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import shapely
import tomli_w

from aislewright.formats.blueprint import check_keys, load_toml
from aislewright.formats.record import FORMAT_VERSION, check_version
from aislewright.model import registry
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about, atomic, existing, spare_inputs
from aislewright.model.sizes import SIZE_NAMES
from aislewright.model.units import METRES
from aislewright.survey.choices import Choices
from aislewright.survey.roles.vocabulary import ROLES
from aislewright.survey.survey import Survey, survey

LARGEST_FILE = 1_000_000_000


def read(
    path: PathLike,
    *,
    drawing_units: str | None = None,
    layers: Mapping[str, str | Sequence[str]] | Iterable[str] = (),
    depots: Iterable[str | Sequence[float]] = (),
    window: Sequence[float] | None = None,
    choices: PathLike | None = None,
    row: int | None = None,
    **sizes: float | str | None,
) -> Design:
    """Read a plan: DXF, DWG, GeoPackage, GeoJSON, Shapefile, a TOML blueprint, or a search's log.

    `layers` maps a role to patterns of layer names. `depots` (x, y and perhaps a share) and `window` are in the
    file's own coordinates. `choices` is a file of saved choices, and `row` picks a design from a search's log. The
    sizes are `levels`, `level_height`, `location_width`, `location_depth`, `flue`, `aisle_width`, `cross_aisle_width`
    and `picker_width`, in metres or as text with a unit.
    """
    return open_plan(path, Choices.parse(drawing_units, layers, depots, window, row, **sizes), choices).design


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
    return replace(found, design=replace(found.design, origin=replace(found.design.origin, path=str(file))))


def read_choices(path: PathLike) -> Choices:
    """Return the choices in a file that `import --save-choices` wrote, and that the user may have edited."""
    with about(path):
        values = load_toml(existing(path))
        check_version(values.pop("version", 1))
        check_keys(values, ("drawing_units", "depots", "window", "layers", *SIZE_NAMES))
        try:
            rules = [f"{role}={name}" for name, role in values.pop("layers", {}).items() if role != "auto"]
            return Choices.parse(layers=rules, **values)
        except (AttributeError, TypeError):
            raise InputError("A value is of the wrong kind; write the file again with import --save-choices.") from None


def write_choices(found: Survey, choices: Choices, path: PathLike) -> None:
    """Save how a plan was read, in a form that can be edited and given back with `--choices`."""
    design, origin = found.design, found.design.origin
    unit = METRES[origin.file_units]
    depots = zip(design.depots.geometry.x / unit, design.depots.geometry.y / unit, design.depots["share"], strict=True)
    values = {
        "version": FORMAT_VERSION,
        "drawing_units": origin.file_units,
        "depots": [[round(float(value), 6) for value in depot] for depot in depots],
        **({"window": list(origin.window)} if origin.window else {}),
        **{name: value if name == "levels" else f"{value:g}m" for name, value in choices.sizes.items()},
        "layers": {row.name: row.choice for row in found.layers()} | {pattern: role for role, pattern in origin.layers},
    }
    heading = (
        f"# How Aislewright reads {Path(origin.path).name!r}. Give this file to any command with --choices.\n"
        f'# A depot is [x, y, share]. Sizes such as levels = 5 or aisle_width = "3.2m" may be added above [layers].\n'
        f"# A layer's role is auto or one of {', '.join(ROLES)}.\n"
    )
    spare_inputs(path, [origin.path])
    with atomic(path) as draft:
        draft.write_text(heading + tomli_w.dumps(values), encoding="utf-8")
