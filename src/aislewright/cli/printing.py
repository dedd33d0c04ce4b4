"""Results as text. Whatever came from a user's file is printed as it is, never as markup."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import click

from aislewright.model.assumptions import warnings_in


def print_json(values: Any) -> None:
    """Print plain values."""
    click.echo(json.dumps(values, indent=2))


def print_table(rows: Sequence[Sequence[str]], align: str = "l") -> None:
    """Print rows in columns, each aligned as a letter of `align` says, the last letter for all the rest."""
    from rich.cells import cell_len

    cells = [["".join(letter if letter.isprintable() else " " for letter in cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        sides = align.ljust(len(row), align[-1])
        padded = (cell + gap if side == "l" else gap + cell for cell, gap, side in zip(row, gaps, sides, strict=False))
        click.echo("  ".join(padded).rstrip())


def print_sections(sections: Iterable[tuple[str, Sequence[Sequence[str]], str]]) -> None:
    """Print tables, each under its title and above a note."""
    for title, rows, note in sections:
        click.echo(f"\n{title}:")
        print_table(rows, "lr")
        click.echo(note)


def print_warnings(assumptions: Iterable[str]) -> None:
    """Print the assumptions that belong above the figures."""
    for warning in warnings_in(assumptions):
        click.echo(f"Warning: {warning}\n")


def print_assumptions(assumptions: Iterable[str], err: bool = False) -> None:
    """Print every guess."""
    if listed := list(dict.fromkeys(assumptions)):
        click.echo("Assumptions:" if err else "\nAssumptions:", err=err)
        for sentence in listed:
            click.echo(f"  - {sentence}", err=err)


def wrote(*paths: object) -> None:
    """Say which files were written."""
    if listed := [str(path) for path in paths if path]:
        click.echo(f"Wrote {', '.join(listed)}", err=True)
