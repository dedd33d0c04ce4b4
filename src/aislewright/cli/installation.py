"""The commands about the installation itself: its samples and its plugins."""

from pathlib import Path
from typing import Any

import click

from aislewright.cli.printing import print_json, print_table, wrote
from aislewright.model import registry
from aislewright.model.errors import InputError, UnavailableError
from aislewright.model.files import atomic
from aislewright.model.plugins import KINDS, Plugin, installed


def sample_files() -> list[Path]:
    """Return the samples, less those of the whole site, which lie in a folder beside them.

    A wheel carries them inside the package; an editable install leaves them at the top of the checkout.
    """
    package = Path(__file__).parent.parent
    for folder in (package / "samples", package.parent.parent / "samples"):
        if files := sorted(file for file in folder.glob("*.*") if file.suffix != ".py"):
            return files
    raise UnavailableError("This installation has no samples; install Aislewright again.")


@click.command()
@click.argument("folder", default=".", metavar="[DIR]")
def samples(folder: str) -> None:
    """Write sample plans, orders, experiment sheets and a whole site into DIR, or else into the present folder."""
    home = sample_files()[0].parent
    files = [*sample_files(), *sorted((home / "site").glob("*.*"))]
    contents = {Path(folder) / file.relative_to(home): file.read_bytes() for file in files}
    for target, content in contents.items():
        if target.is_file() and target.read_bytes() != content:
            raise InputError(f"{target}: another file has this name, and is never overwritten; choose another folder.")
    for target, content in contents.items():
        with atomic(target) as draft:
            draft.write_bytes(content)
    wrote(*contents)


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the list as JSON.")
def plugins(as_json: bool) -> None:
    """List the routers, slotting policies, optimizers, spaces and file formats, and check those from plugins."""
    built_in = {kind: [name for name in registry.names(kind) if name not in registry.added(kind)] for kind in KINDS}
    added = [_checked(plugin) for plugin in installed()]
    if as_json:
        print_json({"built_in": built_in, "plugins": added})
        return
    print_table([("Kind", "Built in"), *((kind, ", ".join(names)) for kind, names in built_in.items())])
    rows = [(one["kind"], one["name"], f"{one['package']} {one['version']}", one["state"]) for one in added]
    click.echo("" if rows else "\nNo plugins are installed.")
    if rows:
        print_table([("Kind", "Name", "Plugin", "State"), *rows])


def _checked(plugin: Plugin) -> dict[str, Any]:
    """Return what a plugin is, and whether it can be used."""
    state = "ready" if registry.added(plugin.kind).get(plugin.name) is plugin else "name taken"
    try:
        plugin.load()
    except UnavailableError as error:
        state = "broken"
        click.echo(f"Warning: {error}", err=True)
    return {name: getattr(plugin, name) for name in ("kind", "name", "package", "version")} | {"state": state}


COMMANDS = (samples, plugins)
