"""The command lines that give the same results as the page."""

from collections.abc import Mapping
from typing import Any

from aislewright.model.shell import command_line
from aislewright.studio.draft import Basis, Draft, FinishedSearch

LAYOUT_FILE, START_FILE = "design.gpkg", "start.gpkg"


def commands_of(draft: Draft) -> list[dict[str, str]]:
    """Return each command's `title` and `line`, and in `needs` the file to download for it, if any."""
    plan, shared = draft.plan, _shared(draft.basis)
    own = plan.file.name if plan.made else ""
    entries = []
    if found := draft.found:
        exact = "evaluations" in found.settings and not found.result.interrupted
        title = "Repeat the search" + ("" if exact else " (only a search limited by layouts repeats exactly)")
        entries.append((title, search_command(draft.basis, found), own if found.start is plan.drawn else START_FILE))
    if draft.changed:
        entries.append(("Measure this layout", _line("evaluate", LAYOUT_FILE, *shared), LAYOUT_FILE))
    if len(plan.drawn.racks):
        entries.append(("Measure the drawn plan", _line("evaluate", *_plan(draft.basis), *shared), own))
    if not found:
        entries.append(
            ("Search for a better layout", _line("optimize", *_plan(draft.basis), *shared, "-o", "out"), own)
        )
    return [{"title": title, "line": line, "needs": needs} for title, line, needs in entries]


def search_command(basis: Basis, found: FinishedSearch) -> str:
    """Return the command line that runs a search again."""
    start = _plan(basis) if found.start is basis.plan.drawn else [START_FILE]
    return _line("optimize", *start, *_shared(basis), *_options(found.settings), "-o", "out")


def _plan(basis: Basis) -> list[str]:
    """Return the words of a command that name the plan and say how to read it."""
    choices, name = basis.plan.choices, basis.plan.file.name
    words = [_file(name), *_options({"drawing_units": choices.drawing_units, "row": choices.row})]
    for role, pattern in choices.layers:
        words += ["--layer", f"{role}={pattern}"]
    for depot in choices.depots:
        words += ["--depot", _listed(depot[: 3 if len(choices.depots) > 1 else 2])]
    sizes = {name: f"{size:.12g}" if name == "levels" else f"{size:.12g}m" for name, size in choices.sizes.items()}
    return words + _options({"window": _listed(choices.window) or None, **sizes})


def _shared(basis: Basis) -> list[str]:
    """Return the words of the options for the demand and the method."""
    orders = basis.orders
    demand = {"orders": orders.file.name, **orders.options} if orders.file else orders.recipe(basis.plan)
    return _options({**demand, **basis.method})


def _options(values: Mapping[str, Any]) -> list[str]:
    """Return values as the words of options. None is left out, and True is a bare flag."""
    words = []
    for name, value in values.items():
        if value is not None:
            words += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
    return words


def _file(name: str) -> str:
    """Return a file's name in a form that cannot be taken for an option."""
    return f"./{name}" if name.startswith("-") else name


def _listed(values: tuple[Any, ...]) -> str:
    return ",".join(f"{value:.12g}" for value in values)


def _line(*words: str) -> str:
    return command_line(words)
