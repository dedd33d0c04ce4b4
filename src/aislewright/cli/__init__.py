"""The command line. Each command parses, calls the library, and prints; the library loads only when one runs."""

import io
import logging
import sys
from collections.abc import Sequence

import click

from aislewright import __version__
from aislewright.cli import installation, measuring, plans, searching, simulating, studio
from aislewright.cli.progress import reading_progress
from aislewright.model.errors import AislewrightError
from aislewright.model.machine import collect_seldom
from aislewright.model.plugins import blamed

_USER_FAULT, _INTERRUPTED = 2, 130


@click.group(
    commands=[one for part in (plans, measuring, simulating, searching, studio, installation) for one in part.COMMANDS],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    invoke_without_command=True,
)
@click.version_option(__version__, prog_name="aislewright")
@click.pass_context
def aislewright(context: click.Context) -> None:
    """Measure and optimize the aisles of a warehouse, from its floor plan and its orders.

    PLAN is a .dxf, .dwg, .gpkg, .geojson or .shp file, a .toml blueprint, or a project or its folder.
    """
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status. A fault in the input is one line on standard error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    logger = logging.getLogger("aislewright")
    logger.handlers = [_Notices()]
    logger.setLevel(logging.INFO)
    if arguments is None:  # the process is this command's own
        collect_seldom()
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        with reading_progress():
            return int(aislewright.main(words, "aislewright", standalone_mode=False, obj=words) or 0)
    except click.UsageError as error:
        fault = f"{error.format_message()} See '{error.ctx.command_path if error.ctx else 'aislewright'} --help'."
    except AislewrightError as error:
        fault = str(error)
    except click.Abort:
        click.echo("Interrupted.", err=True)
        return _INTERRUPTED
    except Exception as error:
        if (plugin_fault := blamed(error)) is None:
            raise
        fault = str(plugin_fault)
    click.echo(f"Error: {' '.join(fault.splitlines())}", err=True)
    return _USER_FAULT
