"""The commands that search for layouts."""

import math
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from aislewright.cli import options as shared
from aislewright.cli.printing import print_assumptions, print_json, print_sections, print_table, print_warnings, wrote
from aislewright.model import settings
from aislewright.model.errors import InputError
from aislewright.model.pool import pool_of
from aislewright.model.shell import command_line
from aislewright.search.running.warm_up import get_ready

if TYPE_CHECKING:
    from aislewright.search.result import Result

_SHORT_SEARCH = 1000  # layouts; so few are done before a second process is of use


@click.command()
@click.argument("plan", required=False)
@click.option("-o", "--output", required=True, metavar="DIR", help="The folder for the design, the report and the log.")
@shared.options(settings.OPTIMIZING)
@click.option("--animation", type=click.Choice(["gif", "mp4"]), help="Also write a film of the layout as it evolves.")
@shared.options(settings.DEPOT_AT, settings.MACHINE)
@shared.reading(shared.MEASURING)
@shared.output
@click.pass_obj
def optimize(words: list[str] | None, /, plan: str | None, output: str, animation: str | None, **options: Any) -> None:
    """Find a better layout inside a plan's walls; without PLAN, a new building sized to fit.

    Ctrl-C ends the search and writes the best layout so far. A search that was killed resumes when it is run again.
    """
    pool = click.get_current_context().with_resource(pool_of(options["workers"]))
    if pool.count > 1 and not options["scheduler"] and (options["evaluations"] or math.inf) > _SHORT_SEARCH:
        pool.start_early(partial(get_ready, drawn=plan is not None))

    from aislewright.cli.progress import search_progress
    from aislewright.render.folder import check_folder
    from aislewright.search.optimize import ANY_SEARCH, NEW_BUILDING, search_project
    from aislewright.search.optimize import optimize as search

    if plan is None:
        reason = "needs a PLAN; name one, or for a new building place the depot with --depot-at."
        settings.refuse(options, settings.DRAWING, reason)
    else:
        reason = "is for a new building; in a plan, place the depot with --depot X,Y."
        settings.refuse(options, [settings.DEPOT_AT], reason)
    opened, folder = shared.project_of(plan, options), Path(output)
    units, checkpoint = opened.project.units, folder / "checkpoint.jsonl"
    check_folder(folder, shared.inputs_of(options, opened), animation)
    with search_progress(opened.project.options.get("objective", options["objective"]), units) as progress:
        if plan is None:
            keywords, demand = settings.keywords_of(options, ANY_SEARCH, NEW_BUILDING), opened.orders.demand
            result = search(None, demand, checkpoint=checkpoint, keep_checkpoint=True, progress=progress, **keywords)
        else:
            result = search_project(opened, settings.keywords_of(options, settings.MACHINE), checkpoint, progress)
    result.write(folder, units=units, animation=animation, command=command_line(words or ()))
    checkpoint.unlink(missing_ok=True)

    if options["as_json"]:
        print_json(result.to_dict())
    else:
        _print_result(result, units)
    lists = ""
    if len(result.options) > 1:
        lists = f"; the recommended option's work lists are in {folder / result.folder_of(result.recommended)}"
    wrote(f"{folder / 'report.html'}, with the design beside it as DXF, GeoPackage and GeoJSON{lists}")


def _print_result(result: "Result", units: str) -> None:
    from aislewright.render import tables
    from aislewright.render.ladder import ladder_tables
    from aislewright.render.shift_tables import shift_rows, waits_text
    from aislewright.render.work_lists import sections_of

    print_warnings(result.assumptions)
    click.echo(" ".join([result.verdict(), *tables.caveats(result)]) + "\n")
    if len(result.options) > 1:
        for rows in ladder_tables(result, units):
            print_table(rows, "llr")
            click.echo()
    pair = tables.before_and_after(result)
    sides = pair or (result.recommended,)
    titles = ["Re-slotted" if result.builds_on_a_reslot else "Before", "After"] if pair else ["Recommended"]
    columns = {title: side.figures for title, side in zip(titles, sides, strict=True)}
    print_table(tables.figure_table(result, columns, units), "lr")
    effort = f"Tried {result.evaluations:,} layouts in {result.seconds:.0f} s."
    click.echo(f"\n{tables.method_text(sides[-1].figures)} {effort}")
    if shifts := [side.crowd.shift for side in sides if side.crowd]:
        click.echo()
        print_table([["", *titles], *shift_rows(shifts)], "lr")
        click.echo(waits_text(shifts[-1]))
    if result.reslotting:
        click.echo(tables.reslotting_text(result.reslotting.figures, result.reslotting.saving, units))
    if worth := tables.worth_rows(result.offered):
        click.echo("" if result.offered is result.chosen else "\nWhat the other option would be worth:")
        print_table(worth, "lr")
    print_sections(sections_of(result, units))
    if result.trade_off:
        click.echo(f"\nWith fewer locations. {result.trade_off.note}")
        print_table(tables.trade_off_rows(result.trade_off, result.objective, units), "llr")
    print_assumptions(result.assumptions)


@click.command()
@click.argument("sheet")
@click.option(
    "-o", "--output", required=True, metavar="DIR", help="The folder for the results. A rerun resumes from it."
)
@shared.options(settings.MACHINE)
@shared.output
def experiment(sheet: str, output: str, as_json: bool, units: str, **machine: Any) -> None:
    """Run a CSV or xlsx sheet with one evaluation or optimization in each row."""
    import json

    from aislewright.model.units import counted, length_text
    from aislewright.search.experiments.sheet import experiment as run

    def progress(number: int, count: int, outcome: dict[str, Any]) -> None:
        told = (
            f"failed: {outcome['error']}"
            if outcome["error"]
            else f"mean tour {length_text(outcome['mean_tour'], units)}"
        )
        click.echo(f"Row {number} of {count}: {told}", err=True)

    table = run(sheet, output, progress=progress, **machine)
    failed, results = int((table["status"] != "ok").sum()), Path(output) / "results.csv"
    if failed == len(table):
        raise InputError(f"{sheet}: every row failed; the reasons are above and in {results}.")
    if as_json:
        print_json({"rows": json.loads(table.to_json(orient="records"))})
    else:
        click.echo(f"{counted(len(table) - failed, 'row')} done, {failed} failed.")
    wrote(results)


COMMANDS = (optimize, experiment)
