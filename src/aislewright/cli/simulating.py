"""The command that simulates a shift."""

from pathlib import Path
from typing import Any

import click

from aislewright.cli import options as shared
from aislewright.cli.printing import print_assumptions, print_json, print_table, print_warnings, wrote
from aislewright.model import settings
from aislewright.model.errors import InputError
from aislewright.model.typed import whole_number


@click.command()
@click.argument("plan")
@click.option("--pickers", required=True, metavar="N[,N...]", help="How many work at once. Several crews are compared.")
@shared.options(settings.SHIFT)
@click.option(
    "-o", "--output", metavar="FILE", help="Write a map of the waits (.png, .svg, .pdf), or the shift in 3D (.html)."
)
@shared.reading(shared.MEASURING)
@shared.output
def simulate(plan: str, pickers: str, output: str | None, **options: Any) -> None:
    """Let many pickers work the orders at once, and see how long they wait for each other."""
    from aislewright.render.shift_tables import shift_rows, waits_text
    from aislewright.render.waits import check_name
    from aislewright.search.appraisal import Appraisal
    from aislewright.study.shift import Shift
    from aislewright.study.staffing import shifts_of

    crews, opened = _crews(pickers), shared.project_of(plan, {**options, "depot_time": None})
    if output:
        check_name(Path(output), shared.inputs_of(options, opened))
    values = settings.values_of(
        opened.project.keywords(settings.SHIFT) | settings.only(shared.given(options), settings.SHIFT), settings.SHIFT
    )
    result = shifts_of(lambda: Appraisal(opened, timed=True).figures, crews if len(crews) > 1 else crews[0], values)
    shifts = (result,) if isinstance(result, Shift) else result.shifts
    if output:
        shifts[-1].write(output, units=opened.project.units)
    if options["as_json"]:
        print_json(result.to_dict())
    else:
        print_warnings(shifts[0].assumptions)
        print_table(shift_rows(shifts), "lr")
        click.echo(f"\nAlone, an order takes {shifts[0].mean_time_alone:,.1f} s. {waits_text(shifts[-1])}")
        if not isinstance(result, Shift):
            click.echo(result.verdict())
        print_assumptions(shifts[0].assumptions)
    if output:
        wrote(output)


def _crews(text: str) -> list[int]:
    try:
        return [whole_number(part, "--pickers") for part in text.split(",")]
    except ValueError:
        raise InputError(f"{text!r} is no number of pickers; write --pickers 20, or --pickers 5,10,20.") from None


COMMANDS = (simulate,)
