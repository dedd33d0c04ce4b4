"""The commands that read, make, convert and show plans."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from aislewright.cli import options as shared
from aislewright.cli.printing import print_assumptions, print_json, print_table, print_warnings, wrote
from aislewright.model import registry, settings
from aislewright.model.errors import InputError
from aislewright.model.files import spare_inputs

if TYPE_CHECKING:
    from aislewright.formats.project.joins import Joins
    from aislewright.model.design import Design
    from aislewright.survey.survey import Survey


def _summary(design: "Design") -> dict[str, Any]:
    return {
        "drawing_units": design.origin.drawing_units,
        "floor_area": design.floor_area,
        "racks": len(design.racks),
        "locations": len(design.locations),
        "rack_area": float(design.racks.area.sum()),
        "columns": int((design.obstacles["kind"] == "column").sum()),
        "depots": [[point.x, point.y] for point in design.depots.geometry],
        "docks": [list(dock) for dock in design.docks],
        "angles": design.regions["angle"].tolist(),
        "sizes": asdict(design.sizes),
        "rack_types": [
            {
                **{name: getattr(kind, name) for name in ("name", "width", "depth", "levels", "aisle_width")},
                "pick_levels": kind.pick_levels or kind.listed_pick_levels,
                "bays": int((design.racks["type"] == kind.name).sum()),
            }
            for kind in design.rack_types
        ],
        "zones": design.zones["type"].tolist(),
        "tunnels": int((design.racks["first_level"] > 1).sum()),
        "exits": [list(point) for point in design.exits],
        "assumptions": list(design.assumptions),
    }


def _write(design: "Design", path: str, units: str, **options: Any) -> None:
    design.write(path, **options, **({"units": units} if Path(path).suffix.lower() in registry.PICTURES else {}))


@click.command("import")
@click.argument("plan")
@click.option("-o", "--output", metavar="FILE", help="Also write the design, best as .gpkg.")
@click.option("--preview", metavar="FILE.png", help="Where to write the picture of what was recognised.")
@click.option("--no-preview", is_flag=True, help="Write no picture. With --json alone there is none either.")
@shared.reading(settings.ORDERS, settings.COLUMNS, settings.STOCK, settings.OTHER_TABLES)
@shared.output
def import_(plan: str, output: str | None, preview: str | None, no_preview: bool, **options: Any) -> None:
    """Say what was recognised in a plan, or in a folder of a site's files, and what was assumed."""
    from aislewright.formats.project.joins import joins_of
    from aislewright.render.tables import design_rows

    if not (preview or no_preview) and (output or not options["as_json"]):
        preview = str(Path(output or Path(plan).resolve().name or "plan").with_suffix(".preview.png"))
    if preview and Path(preview).suffix.lower() not in registry.PICTURES:
        raise InputError(f"{preview}: a preview is a picture; end the name with .png, .svg or .pdf.")
    opened = shared.project_of(plan, options)
    for target in filter(None, (output, preview)):
        spare_inputs(target, shared.inputs_of(options, opened))
    found, units = replace(opened.plan.survey, design=opened.design), opened.project.units
    if output:
        _write(found.design, output, units)
    if preview:
        from aislewright.render.preview import write_preview

        write_preview(found, preview, units)
    layers, joins = found.layers(), joins_of(opened)
    assumptions = list(dict.fromkeys([*found.design.assumptions, *joins.notes]))
    if options["as_json"]:
        zones = [{name: getattr(zone, name) for name in ("zone", "listed", "matched", "open")} for zone in found.zones]
        more = {"layers": {layer.name: layer.roles for layer in layers}, "bin_zones": zones, "assumptions": assumptions}
        print_json(_summary(found.design) | joins.to_dict() | more)
    else:
        print_warnings(assumptions)
        if layers:
            roles = [
                ", ".join(f"{_ROLE_WORDS.get(role, role)} ({count:,})" for role, count in one.roles.items())
                for one in layers
            ]
            print_table([("Layer", "Role (marks)"), *zip((layer.name for layer in layers), roles, strict=True)])
            click.echo()
        print_table(design_rows(found.design, units))
        _print_joins(joins, found)
        print_assumptions(assumptions)
    wrote(output, preview)


def _print_joins(joins: "Joins", found: "Survey") -> None:
    """Print what each file was taken for, and how they fit together. A plan alone needs none of that."""
    from aislewright.render.joins import file_rows, join_rows, zone_rows

    tables = [
        ([["File", "Taken for"], *file_rows(joins)] if len(joins.files) > 1 else [], "l"),
        ([["Zone", "Type", "Bins", "Matched", "How"], *zone_rows(found.zones)] if found.zones else [], "llrrl"),
        (join_rows(joins), "l"),
    ]
    for rows, align in tables:
        if rows:
            click.echo()
            print_table(rows, align)


_ROLE_WORDS = {"unknown": "not used", "ignore": "ignored", "hidden": "frozen or off"}


@click.command()
@click.argument("plan")
@click.argument("out")
@click.option("--3d", "three_d", is_flag=True, help="In a DXF, give the racks their uprights and levels.")
@shared.reading(shared.MEASURING)
@shared.units
def export(plan: str, out: str, three_d: bool, **options: Any) -> None:
    """Write a plan in the format of OUT's extension.

    That is .dxf, .gpkg, .geojson or .toml; a picture as .png, .svg or .pdf; 3D as .glb, .gltf or .html; or the list
    of locations as .csv or .xlsx, with a walk sequence, and with each location's SKU if there are orders.
    """
    from aislewright.search.appraisal import Appraisal

    suffix, extras = Path(out).suffix.lower(), dict[str, Any]({"three_d": True} if three_d else {})
    if three_d and suffix != ".dxf":
        raise InputError(f"{out}: --3d is for DXF; leave it out, or write .dxf.")
    opened = shared.project_of(plan, options)
    spare_inputs(out, shared.inputs_of(options, opened))
    appraisal = Appraisal(opened)
    design = appraisal.design
    notes: tuple[str, ...] = design.assumptions
    if suffix in (".csv", ".xlsx") and shared.gives_demand(opened):
        figures = appraisal.figures
        design, extras, notes = figures.design, figures.list_columns(), figures.assumptions
    _write(design, out, opened.project.units, **extras)
    print_assumptions(notes, err=True)
    wrote(out)


@click.command()
@click.argument("plans", nargs=-1, required=True, metavar="PLAN...")
@click.option("--screenshot", metavar="FILE.png", help="Write a picture instead of opening a window.")
@click.option(
    "--colour",
    "--color",
    type=click.Choice(["plain", "region", "frequency", "convenience"]),
    default="plain",
    help="What colours the pallets.",
)
@click.option("--tour", metavar="ORDER", help="Draw this order's tour on the floor.")
@shared.reading(shared.MEASURING)
@shared.units
def view(plans: tuple[str, ...], screenshot: str | None, colour: str, tour: str | None, **options: Any) -> None:
    """Show the racks in 3D; several plans side by side."""
    from aislewright.render.panels import show_measured
    from aislewright.render.panels import view as show
    from aislewright.search.appraisal import Appraisal

    opened = shared.projects_of(plans, options)
    if screenshot:
        spare_inputs(screenshot, shared.inputs_of(options, *opened))
    first, designs = opened[0], [one.design for one in opened]
    if len(opened) == 1:
        notes = show_measured(designs, lambda: [Appraisal(first).figures], colour, tour, screenshot)
    else:
        demand = first.orders.demand if shared.gives_demand(first) else None
        method = first.project.keywords(settings.METHOD)
        notes = show(designs, demand, colour=colour, tour=tour, screenshot=screenshot, **method)
    print_assumptions(notes, err=True)
    wrote(screenshot)


@click.command()
@click.argument("template")
@click.option("-o", "--output", required=True, metavar="FILE", help="The file to write, in any format of export.")
@shared.options(settings.BUILDING)
@click.option("--drawing-units", metavar="UNIT", help="The unit of a DXF or TOML file.  [default: as --units]")
@shared.options(settings.DEPOT_AT, settings.SIZES, settings.TRUCK)
@shared.output
def new(template: str, output: str, drawing_units: str | None, **options: Any) -> None:
    """Make a rectangular building with a named layout.

    TEMPLATE is one-block, multi-block, chevron, fishbone, leaf, butterfly or flying-v.
    """
    from aislewright.layout.new import new as new_design
    from aislewright.model.units import unit_name
    from aislewright.render.tables import design_rows

    shape = settings.keywords_of(options, settings.BUILDING, settings.SIZES, (settings.DEPOT_AT, settings.TRUCK))
    design = new_design(template, **shape)
    design = replace(design, origin=replace(design.origin, drawing_units=unit_name(drawing_units or options["units"])))
    _write(design, output, options["units"])
    if options["as_json"]:
        print_json(_summary(design))
    else:
        print_table(design_rows(design, options["units"]))
        print_assumptions(design.assumptions)
    wrote(output)


COMMANDS = (import_, export, view, new)
