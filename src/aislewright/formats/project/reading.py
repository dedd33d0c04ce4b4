"""Read any plan, as a program, a command line or a row of a sheet names it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from aislewright.formats.project.file import Project, overlaid, read_project
from aislewright.formats.project.folder import project_at
from aislewright.formats.project.opened import OpenProject
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import Files, PathLike
from aislewright.model.headings import AnyHeadings
from aislewright.model.settings import DRAWING, KEPT_IN_A_PROJECT, RARE_SIZES, RULES, SIZES, keywords_of
from aislewright.survey.choices import Choices, RackTypeOptions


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
    bins: Files | None = None,
    columns: AnyHeadings = (),
    flips: Iterable[str] = (),
    bay_numbers: Iterable[str] = (),
    bin_names: str | None = None,
    **sizes: float | str | None,
) -> Design:
    """Read a plan: DXF, DWG, GeoPackage, GeoJSON, Shapefile, a TOML blueprint, a bin list, or a search's log.

    Of a project, or its folder, it is the layout on show. Of any other folder, it is the drawing with its bin list.

    `layers` maps a role to patterns of layer names. `depots` (x, y and perhaps a share) and `window` are in the
    file's own coordinates. `choices` is a file of saved choices, and `row` picks a design from a search's log. The
    sizes are `levels`, `level_height`, `location_width`, `location_depth`, `flue`, `aisle_width`, `cross_aisle_width`
    and `picker_width`, in metres or as text with a unit; they are those of the commonest rack type. `rack_types` maps
    the name of any type to a new `name` or to its sizes. `truck` and `exit_distance` are as for `check`.
    `floor_at` and `no_floor_at` are points in rooms that are part of the floor, or are not. `crs` is the reference
    system of a drawing's coordinates, and `bins` one or more bin lists that give its bays their bins. `columns`,
    `flips`, `bay_numbers` and `bin_names` are texts as their options take them.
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
        columns=columns,
        flips=flips,
        bay_numbers=bay_numbers,
        bin_names=bin_names,
        **sizes,
    )
    project = project_of(path, given, choices)
    notes = tuple(note for note in project.notes if note.key != "orders")  # a program brings its own
    return OpenProject.of(replace(project, notes=notes)).design


def read_demand(path: PathLike, *, columns: AnyHeadings = ()) -> Demand:
    """Return the orders of a site's folder or of a project, with its stock. `columns` is as for `read`."""
    opened = OpenProject.of(project_of(path, Choices.parse(columns=columns), None))
    if not isinstance(demand := opened.orders.demand, Demand):
        raise InputError(f"{path}: it has no orders and no stock list; read a file of them with read_orders.")
    return demand


def project_of(
    path: PathLike | None, given: Choices, saved: PathLike | None, values: Mapping[str, Any] = {}
) -> Project:
    """Return the project of a plan, in which the choices that are `given` hold over any that are `saved`."""
    project = Project() if path is None else project_at(path, given, {**values, "bins": given.bins, "choices": saved})
    project = overlaid(project, read_project(saved)) if saved else project
    row = project.choices.row if given.row is None else given.row
    return replace(project, choices=replace(given.over(project.choices), row=row))


def project_with(path: PathLike | None, values: Mapping[str, Any]) -> Project:
    """Return the project of a plan, or of none, with the settings that have a value by their name."""
    given = keywords_of(values, DRAWING, RULES, SIZES, RARE_SIZES)
    saved = given.pop("choices", None)
    project = project_of(path, Choices.parse(**given), saved, values)
    return project.with_options(**{one.name: values[one.name] for one in KEPT_IN_A_PROJECT if one.is_set_in(values)})
