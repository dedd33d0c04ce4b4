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
@shared.reading(settings.DEMAND, settings.SEED)
@shared.units
def studio(plan: str | None, port: int, no_browser: bool, workers: int | None, **options: Any) -> None:
    """Explore, edit and optimize a plan in the browser. Every step is saved, and Ctrl-C ends the studio.

    If PLAN is a folder, the project is kept there. Otherwise it is kept in your data folder, with copies of its files.
    """
    import webbrowser

    from aislewright.formats.project.file import PROJECT_FILE
    from aislewright.studio import Studio, Workbench
    from aislewright.studio.actions.projects import begin
    from aislewright.studio.drops import begin_in

    if plan is None:
        reason = "needs a PLAN; name one, or leave this out and choose on the page."
        settings.refuse(options, (*settings.DRAWING, *settings.SIZES), reason)
    with closing(Workbench(workers, sample_files())) as bench:
        if plan and Path(plan).is_dir() and not (Path(plan) / PROJECT_FILE).exists():
            begin_in(bench, Path(plan), shared.project_of(None, options).project)
        else:
            begin(bench, shared.project_of(plan, options).project)
        with Studio(bench, port) as running, suppress(KeyboardInterrupt):
            click.echo(running.url)
            source = bench.opened.project.source
            kept = f"is saved in {source.parent}" if source else "is saved as you go"
            click.echo(f"The studio is at this address until you press Ctrl-C. Your work {kept}.", err=True)
            if not no_browser:
                webbrowser.open(running.url)
            running.wait()


COMMANDS = (studio,)
