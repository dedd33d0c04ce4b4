"""The command that opens the studio."""

from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import click

from aislewright.cli import options as shared
from aislewright.cli.installation import sample_files
from aislewright.model import settings


@click.command()
@click.argument("plan", required=False)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, help="The port to listen on. Any free one by default."
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--workers", type=click.IntRange(1), help="How many cores a search uses. All by default.")
@shared.options(shared.READING, settings.DEMAND, settings.SEED)
@shared.units
def studio(plan: str | None, port: int, no_browser: bool, workers: int | None, **options: Any) -> None:
    """Explore, edit and optimize a plan in the browser. Ctrl-C ends the studio."""
    import webbrowser

    from aislewright.formats.inputs import choices_of
    from aislewright.formats.plans import read_choices
    from aislewright.model.demand import Demand
    from aislewright.studio import Orders, PlanFile, Studio, Workbench

    if plan is None:
        settings.refuse(
            options,
            (*settings.DRAWING, *settings.SIZES),
            "needs a PLAN; name one, or leave this out and choose on the page.",
        )
    demand, file = shared.demand_of(options), options["orders"]
    given = settings.keywords_of(options, settings.COLUMNS, (settings.STOCK,), settings.GENERATED)
    seed = {"seed": options["seed"]} if options["seed"] else {}
    with closing(Workbench(options["units"], workers, sample_files(), **seed)) as bench:
        bench.take(Orders(given, Path(file), demand) if file and isinstance(demand, Demand) else Orders(given))
        if plan is not None:
            choices, saved = choices_of(options), options["choices"]
            bench.open(PlanFile.read(Path(plan), choices.over(read_choices(saved)) if saved else choices))
        with Studio(bench, port) as running, suppress(KeyboardInterrupt):
            click.echo(running.url)
            click.echo("The studio is at this address until you press Ctrl-C; download your work first.", err=True)
            if not no_browser:
                webbrowser.open(running.url)
            running.wait()


COMMANDS = (studio,)
