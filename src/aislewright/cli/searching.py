"""The commands that search for layouts."""

import math
from pathlib import Path
from typing import Any

import click

from aislewright.cli import options as shared
from aislewright.cli.printing import print_assumptions, print_json, print_sections, print_table, wrote
from aislewright.model.errors import InputError
from aislewright.model.machine import cores
from aislewright.model.shell import command_line
from aislewright.search.running.spare import standing_by

_SHORT_SEARCH = 1000  # layouts; so few are done before a second process is of use
_SEARCH = (
    "vary",
    "space",
    "optimizer",
    "capacity",
    "max_bays",
    "tunnels",
    "time_limit",
    "evaluations",
    "bounds",
    "dynamic_sampling",
    "wage",
    "orders_per_year",
    "move_cost",
    "take_down_cost",
    "put_up_cost",
    "alter_cost",
    "sku_move_cost",
    "max_payback",
    "pickers",
    "depot_time",
    "workers",
    "scheduler",
)


@click.command()
@click.argument("plan", required=False)
@click.option("-o", "--output", required=True, metavar="DIR", help="The folder for the design, the report and the log.")
@click.option(
    "--vary",
    type=click.Choice(["all", "edits", "angles"]),
    default="all",
    show_default=True,
    help="With edits, nothing is rebuilt. With angles, only pick aisles are turned.",
)
@click.option(
    "--capacity",
    metavar="COUNT|PERCENT",
    help="The fewest locations, such as 95%. By default as many as drawn, or one for each SKU.",
)
@click.option("--max-bays", type=int, help="Take down, put up and alter no more bays than this.")
@click.option("--tunnels/--no-tunnels", default=True, help="Whether a cut may leave the upper levels standing.")
@click.option(
    "--trade-off",
    metavar="PERCENTS|none",
    help="Also find the best layouts with these shares of the locations.  [default: 95,90,85]",
)
@click.option("--wage", type=float, help="What an hour of picking costs, in any currency.")
@click.option("--orders-per-year", type=float, help="The yearly volume, for the hours and money saved.")
@click.option("--move-cost", type=float, help="What it costs to move one bay, for the payback.")
@click.option("--take-down-cost", type=float, help="For a bay that is only taken down.  [default: --move-cost]")
@click.option("--put-up-cost", type=float, help="For a bay that is bought and put up.  [default: --move-cost]")
@click.option("--alter-cost", type=float, help="For a bay that becomes a tunnel.  [default: --move-cost]")
@click.option("--sku-move-cost", type=float, help="For a SKU that changes its bin.  [default: 0]")
@click.option(
    "--max-payback",
    type=float,
    metavar="YEARS",
    help="With the costs, recommend nothing that pays later.  [default: 5]",
)
@click.option(
    "--pickers", type=int, metavar="N", help="Simulate each option with so many at once, and recommend by that."
)
@shared.depot_time
@click.option("--time-limit", type=float, metavar="SECONDS", help="The longest search.  [default: 20 to 60]")
@click.option("--evaluations", type=int, help="How many layouts to try. With a seed, the result repeats exactly.")
@shared.named("space", "Search only this family of layouts")
@shared.named("optimizer", "Run this optimizer instead of the default search")
@click.option(
    "--bound",
    "bounds",
    multiple=True,
    metavar="NAME=LOW[:HIGH]",
    help="Fix or limit a variable, such as aspect=0.5 or angle=45:135.",
)
@click.option(
    "--nft",
    metavar="NFT0,BETA",
    is_flag=False,
    flag_value="10,0.05",
    help="Penalise spare locations instead of resizing a new building.",
)
@click.option(
    "--dynamic-sampling", is_flag=True, help="Walk few of the orders at first, and more as the search goes on."
)
@click.option("--animation", type=click.Choice(["gif", "mp4"]), help="Also write a film of the layout as it evolves.")
@shared.depot_at
@shared.machine
@shared.drawing
@shared.demand
@shared.method
@shared.output
@click.pass_obj
def optimize(words: list[str] | None, /, plan: str | None, output: str, animation: str | None, **options: Any) -> None:
    """Find a better layout inside a plan's walls; without PLAN, a new building sized to fit.

    Ctrl-C ends the search and writes the best layout so far. A search that was killed resumes when it is run again.
    """
    several = (options["workers"] or cores()) > 1 and not options["scheduler"]
    if several and (options["evaluations"] or math.inf) > _SHORT_SEARCH:
        click.get_current_context().with_resource(standing_by(drawn=plan is not None))

    from aislewright.cli.progress import search_progress
    from aislewright.layout.new import parse_positions
    from aislewright.model.units import numbers
    from aislewright.render.folder import check_folder
    from aislewright.render.ladder import ladder_rows
    from aislewright.render.shift_tables import shift_rows, waits_text
    from aislewright.render.tables import caveats, figure_rows, method_text, reslotting_text, trade_off_rows, worth_rows
    from aislewright.render.work_lists import sections_of
    from aislewright.search.optimize import optimize as search

    folder, units = Path(output), options["units"]
    check_folder(folder, shared.inputs_of(options, plan), animation)
    if plan is None:
        shared.refuse_drawing_options(options)
        design, building = None, {"depots": parse_positions(options["depot_at"]), **shared.sizes_of(options)}
        building |= {name: options[name] for name in shared.RULES}
    else:
        shared.refuse(options, ("depot_at",), "is for a new building; in a plan, place the depot with --depot X,Y.")
        design, building = shared.plan_of(plan, options).design, {}
    demand, nft = shared.demand_of(options), numbers(options["nft"], "--nft 10,0.05", 2) if options["nft"] else None
    settings = {name: options[name] for name in _SEARCH} | shared.method_of(options) | building
    if (percents := options["trade_off"]) is not None:
        off = percents.lower() in ("none", "off", "")
        settings["trade_off"] = () if off else numbers(percents.replace("%", ""), "--trade-off 95,90", *range(1, 10))
    checkpoint = folder / "checkpoint.jsonl"
    with search_progress(options["objective"], units) as progress:
        result = search(
            design, demand, nft=nft, checkpoint=checkpoint, keep_checkpoint=True, progress=progress, **settings
        )
    result.write(folder, units=units, animation=animation, command=command_line(words or ()))
    checkpoint.unlink(missing_ok=True)
    if options["as_json"]:
        print_json(result.to_dict())
    else:
        click.echo(" ".join([result.verdict(), *caveats(result)]) + "\n")
        if len(result.options) > 1:
            print_table(ladder_rows(result, units), "llr")
            click.echo()
        print_table([["", "Before", "After"], *figure_rows([result.before, result.after], units)], "lr")
        click.echo(f"\n{method_text(result.after)} Tried {result.evaluations:,} layouts in {result.seconds:.0f} s.")
        if crowd := result.recommended.crowd:
            click.echo()
            print_table([["", "Before", "After"], *shift_rows([crowd.against, crowd.shift])], "lr")
            click.echo(waits_text(crowd.shift))
        if result.reslotting:
            click.echo(reslotting_text(result.reslotting.figures, result.reslotting.saving, units))
        if worth := worth_rows(result.offered):
            click.echo("\nWhat the other layout would be worth:" if not result.changed else "")
            print_table(worth, "lr")
        print_sections(sections_of(result, units))
        if result.trade_off:
            click.echo(f"\nWith fewer locations. {result.trade_off.note}")
            print_table(trade_off_rows(result.trade_off, result.objective, units), "llr")
        print_assumptions(result.assumptions)
    lists = f"; each option's drawings and work lists are in {folder / 'options'}" if len(result.options) > 1 else ""
    wrote(f"{folder / 'report.html'}, with the design beside it as DXF, GeoPackage and GeoJSON{lists}")


@click.command()
@click.argument("sheet")
@click.option(
    "-o", "--output", required=True, metavar="DIR", help="The folder for the results. A rerun resumes from it."
)
@shared.machine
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
