"""The commands that measure travel, and generate the orders to measure it with."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from aislewright.cli import options as shared
from aislewright.cli.printing import print_assumptions, print_json, print_sections, print_table, print_warnings, wrote
from aislewright.model import settings
from aislewright.model.files import about, atomic, spare_inputs


@click.command()
@click.argument("plan")
@click.option("--tours", metavar="FILE", help="Write each order's tour length, in metres, as .csv or .xlsx.")
@click.option(
    "--moves", metavar="FILE", help="Write the swaps that lead to the slotting, best first, as .csv or .xlsx."
)
@click.option(
    "--sequence", metavar="FILE", help="Write the locations with a walk sequence, and show what sorting by it buys."
)
@shared.reading(shared.MEASURING)
@shared.output
def evaluate(plan: str, tours: str | None, moves: str | None, sequence: str | None, **options: Any) -> None:
    """Measure how far the pickers walk in a plan."""
    from aislewright.formats.locations import write_locations
    from aislewright.formats.tables import write_table
    from aislewright.render.ladder import name_of
    from aislewright.render.tables import against_today_text, figure_rows, method_text, reslotting_text, worth_rows
    from aislewright.render.work_lists import work_sections
    from aislewright.search.appraisal import Appraisal

    opened = shared.project_of(plan, options)
    for output in filter(None, (tours, moves, sequence)):
        spare_inputs(output, shared.inputs_of(options, opened))
    appraisal, project = Appraisal(opened), opened.project
    study, figures, units = appraisal.study, appraisal.figures, project.units
    today = study.on_later_days().reslotting if study.knows_today and figures is study.before else None
    option = appraisal.option_for(project.shown) if project.is_edited or project.search or project.show else None
    with about(moves or ""):
        work = figures.moves() if moves else None
    sorting = figures.sorted_tours() if sequence else None
    for path, table in ((moves, work and work.table), (tours, figures.tours_table())):
        if path:
            with about(path), atomic(path) as draft:
                write_table(table, draft)
    if sequence:
        with about(sequence), atomic(sequence) as draft:
            write_locations(figures.design, draft, **figures.list_columns())
    if options["as_json"]:
        parts = {"option": option, "reslotting": today, "moves": work, "sequence": sorting}
        print_json(figures.to_dict() | {name: part.to_dict() if part else None for name, part in parts.items()})
    else:
        print_warnings(figures.assumptions)
        if option:
            click.echo(f"On show: {name_of(option)}. {against_today_text(option)}".strip() + "\n")
        print_table([*figure_rows([figures], units), *worth_rows(option)], "lr")
        click.echo(f"\n{method_text(figures)}")
        if today:
            click.echo(reslotting_text(today.figures, today.saving, units))
        print_sections(work_sections(work, today.weeks if today else (), {"Mean tour": sorting}, units))
        print_assumptions(figures.assumptions)
    wrote(tours, moves, sequence)


@click.command()
@click.argument("plans", nargs=-1, required=True, metavar="PLAN...")
@click.option(
    "-o", "--output", metavar="DIR", help="Write the change drawings and work lists from the first plan to the last."
)
@shared.reading(shared.MEASURING)
@shared.output
def compare(plans: tuple[str, ...], output: str | None, **options: Any) -> None:
    """Measure several plans on the same orders, each against the first; or a project's option against today."""
    from aislewright.render.ladder import name_of
    from aislewright.render.option_folder import FILES
    from aislewright.render.tables import difference_rows, figure_rows, method_text, saving_text
    from aislewright.search.appraisal import Appraisal
    from aislewright.study.evaluate import compare as measure

    opened = shared.projects_of(plans, options)
    first, units = opened[0], opened[0].project.units
    if len(opened) == 1 and first.project.source:
        appraisal = Appraisal(first)
        results = [appraisal.study.keep, appraisal.option_for(first.project.shown)]
        results[1] = replace(results[1], saving=results[1].saving_against_today)
        plans = ("Today", name_of(results[1]))
    else:
        results = measure(
            [one.design for one in opened], first.orders.demand, **first.project.keywords(settings.METHOD)
        )
    if output:
        for name in FILES:
            spare_inputs(Path(output) / name, shared.inputs_of(options, *opened))
        results[-1].write(output, units=units)
        wrote(output)
    if options["as_json"]:
        print_json(
            {"designs": [{"plan": plan, **result.to_dict()} for plan, result in zip(plans, results, strict=True)]}
        )
        return
    names = [Path(plan).name for plan in plans]
    names = names if len(set(names)) == len(names) else list(plans)
    savings = ["Saving (95% interval)", "", *(saving_text(result.saving) for result in results[1:])]
    figures = figure_rows([result.figures for result in results], units)
    print_warnings(note for result in results for note in result.figures.assumptions)
    print_table([["", *names], *figures, *difference_rows(results), savings], "lr")
    click.echo(f"\n{method_text(results[-1].figures)}")
    common = set.intersection(*(set(result.figures.assumptions) for result in results))
    print_assumptions(
        note if note in common else f"{name}: {note}"
        for name, result in zip(names, results, strict=True)
        for note in result.figures.assumptions
    )


@click.command()
@click.argument("plan")
@click.option("-o", "--output", metavar="FILE", help="Write the plan with the findings marked: .png, .svg or .pdf.")
@shared.reading(settings.ONE_WAY)
@shared.output
def check(plan: str, output: str | None, **options: Any) -> None:
    """Look for narrow aisles, dead ends, blocked docks, unreachable bays and collisions.

    Aisles have to be as wide as most drawn ones, or as --truck, --aisle-width and --cross-aisle-width say. With exits
    in the drawing, it gives the longest walk to one. This is no certificate.
    """
    import json

    from aislewright.render.overlays import write_findings
    from aislewright.render.tables import check_notes, finding_texts
    from aislewright.study.buildability import check as find

    opened = shared.project_of(plan, options)
    if output:
        spare_inputs(output, shared.inputs_of(options, opened))
    design, units = opened.design, opened.project.units
    findings = find(design)
    notes: list[str] = list(design.assumptions)
    if design.depots.empty:
        notes.append("There is no depot, so reach is not checked; see --depot.")
    if output:
        write_findings(design, findings, output, units)
    if options["as_json"]:
        rows = findings.drop(columns="geometry").join(findings.representative_point().get_coordinates())
        notes += check_notes(findings, design, "m")
        print_json({"findings": json.loads(rows.to_json(orient="records")), **findings.attrs, "assumptions": notes})
    else:
        click.echo("\n".join(finding_texts(findings, design, units)) or "Nothing was found.")
        click.echo("\n".join(check_notes(findings, design, units)))
        print_assumptions(notes)
    wrote(output)


@click.command()
@click.option("-o", "--output", required=True, metavar="FILE", help="The file to write: .csv, .tsv, .xlsx or .parquet.")
@shared.options(settings.GENERATED, settings.SEED)
def orders(output: str, **options: Any) -> None:
    """Generate pick lists, by default from 1,000 SKUs."""
    from aislewright.formats.inputs import demand_of
    from aislewright.formats.orders import write_orders
    from aislewright.model.demand import demand_for

    demand = demand_for(demand_of(options, options["seed"]), 1000, options["seed"])
    write_orders(demand, output)
    print_assumptions(demand.assumptions, err=True)
    wrote(output)


COMMANDS = (evaluate, compare, check, orders)
