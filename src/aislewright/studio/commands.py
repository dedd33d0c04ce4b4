"""The command lines that give the same results as the page."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from aislewright.model.settings import SETTINGS
from aislewright.model.shell import command_line
from aislewright.model.typed import as_typed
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
    bins = Path(choices.bins).name if choices.bins else None
    words = [_file(name), *choices.drawing_options(), *_options({"row": choices.row, "bins": bins})]
    sizes = {name: f"{size:.12g}" if name == "levels" else f"{size:.12g}m" for name, size in choices.sizes.items()}
    return words + _options(sizes)


def _shared(basis: Basis) -> list[str]:
    """Return the words of the options for the demand and the method."""
    orders = basis.orders
    demand = {"orders": orders.file.name, **orders.named_options} if orders.file else orders.recipe(basis.plan)
    return _options({**demand, **basis.method})


def _options(values: Mapping[str, Any]) -> list[str]:
    """Return values as the words of options. None is left out, True is a bare flag, and a tuple repeats."""
    words = []
    for name, given in values.items():
        for value in given if isinstance(given, tuple) else [given] * (given is not None):
            words += [SETTINGS[name].flag, *([] if value is True else [_typed(value)])]
    return words


def _typed(value: Any) -> str:
    """Return a value as a word that reads back as the same."""
    return as_typed(value) if isinstance(value, float) else str(value)


def _file(name: str) -> str:
    """Return a file's name in a form that cannot be taken for an option."""
    return f"./{name}" if name.startswith("-") else name


def _line(*words: str) -> str:
    return command_line(words)
