"""The command that opens the studio."""

from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import click

from aislewright.cli import options as shared
from aislewright.cli.installation import sample_files


@click.command()
@click.argument("plan", required=False)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, help="The port to listen on. Any free one by default."
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--workers", type=click.IntRange(1), help="How many cores a search uses. All by default.")
@shared.drawing
@shared.demand
@shared.seed
@shared.units
def studio(plan: str | None, port: int, no_browser: bool, workers: int | None, **options: Any) -> None:
    """Explore, edit and optimize a plan in the browser. Ctrl-C ends the studio."""
    import webbrowser

    from aislewright.formats.plans import read_choices
    from aislewright.studio import Orders, PlanFile, Studio, Workbench

    if plan is None:
        drawing = (*shared.DRAWING, *shared.sizes_of(options))
        shared.refuse(options, drawing, "needs a PLAN; name one, or leave this out and choose on the page.")
    demand, file = shared.demand_of(options), options["orders"]
    given = shared.columns_of(options) | {name: options[name] for name in shared.GENERATED if options[name] is not None}
    seed = {"seed": options["seed"]} if options["seed"] else {}
    with closing(Workbench(options["units"], workers, sample_files(), **seed)) as bench:
        bench.take(Orders(given, Path(file), demand) if file and not callable(demand) else Orders(given))
        if plan is not None:
            choices, saved = shared.choices_of(options), options["choices"]
            bench.open(PlanFile.read(Path(plan), choices.over(read_choices(saved)) if saved else choices))
        with Studio(bench, port) as running, suppress(KeyboardInterrupt):
            click.echo(running.url)
            click.echo("The studio is at this address until you press Ctrl-C; download your work first.", err=True)
            if not no_browser:
                webbrowser.open(running.url)
            running.wait()


COMMANDS = (studio,)
