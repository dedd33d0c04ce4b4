"""The groups of options that commands share, and what each group stands for."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from aislewright.model import registry
from aislewright.model.errors import InputError

if TYPE_CHECKING:
    from aislewright.model.demand import Demand
    from aislewright.survey.choices import Choices
    from aislewright.survey.survey import Survey

Options = dict[str, Any]
_Command = TypeVar("_Command", bound=Callable[..., Any])

_LENGTHS = {
    "level_height": "The height of one level.",
    "location_width": "The width of a location. It divides drawn bays that are wider.",
    "location_depth": "The depth of a rack.",
    "flue": "The gap between racks that stand back to back.",
    "aisle_width": "The clear width of a pick aisle.",
    "cross_aisle_width": "The clear width of a cross aisle.",
    "picker_width": "The width of the picker or truck.",
}
DRAWING = ("drawing_units", "layer", "depot", "window", "choices", "row")
COLUMNS = ("order_column", "sku_column", "quantity_column", "location_column", "baskets")
GENERATED = ("skew", "skus", "lists", "list_size")


def group(*options: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    """Several options as one decorator."""

    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def named(kind: str, text: str, **more: Any) -> Callable[[Any], Any]:
    """Return the option that chooses a part from the registry."""
    choices = ", ".join(registry.names(kind))
    return click.option(f"--{kind}", metavar="NAME", help=f"{text}: {choices}.", show_default=True, **more)


racks = group(
    click.option("--levels", type=int, help="The number of levels. Unset, it is the drawing's, or else 4."),
    *(click.option(f"--{name.replace('_', '-')}", metavar="LENGTH", help=text) for name, text in _LENGTHS.items()),
)
drawing = group(
    click.option("--drawing-units", metavar="UNIT", help="The unit of the drawing: mm, cm, m, in or ft."),
    click.option(
        "--layer",
        multiple=True,
        metavar="ROLE=GLOB",
        help="Give layers a role: wall, obstacle, rack, depot, storage, ignore and others.",
    ),
    click.option(
        "--depot",
        multiple=True,
        metavar="X,Y[,SHARE]",
        help="Where tours start and end, in the file's own coordinates.",
    ),
    click.option("--window", metavar="X0,Y0,X1,Y1", help="Read only this part of the drawing."),
    click.option("--choices", metavar="FILE", help="Choices saved by import --save-choices."),
    click.option("--row", type=int, help="If the plan is the log of a search: which row. The last by default."),
    racks,
)
seed = click.option("--seed", type=int, default=0, show_default=True, help="The seed of everything random.")
generated = group(
    click.option("--skus", type=int, help="Generate lists from this many SKUs."),
    click.option("--lists", type=int, help="How many lists to generate.  [default: 2000]"),
    click.option("--list-size", type=int, help="The picks in each generated list.  [default: 10]"),
    click.option(
        "--skew", metavar="X/Y", help="X% of the SKUs get Y% of the picks; 20/20 is uniform.  [default: 20/80]"
    ),
)
demand = group(
    click.option(
        "--orders", metavar="FILE", help="Order lines as CSV, TSV, xlsx or Parquet. Without it, lists are generated."
    ),
    *(
        click.option(f"--{name}-column", metavar="NAME", help=f"The column of the {meaning}, by name or number.")
        for name, meaning in (
            ("order", "order"),
            ("sku", "SKU"),
            ("quantity", "quantity"),
            ("location", "SKU's present location"),
        )
    ),
    click.option("--baskets", is_flag=True, default=None, help="The file has one order in each row."),
    generated,
)
method = group(
    named("metric", "How walks are measured", default="visibility"),
    named("router", "How tours are found", default="auto"),
    named("slotting", "How SKUs are placed", default="fitted"),
    click.option(
        "--end",
        metavar="X,Y|POSITION",
        help="Where tours end, if not at their depot: a point of the plan, or a position as for --depot-at.",
    ),
    click.option("--batch", type=int, default=1, show_default=True, help="How many orders one tour picks."),
    named("batching", "Which orders share a tour", default="first-come"),
    click.option("--pick-levels", type=int, help="Pick from this many of the lowest levels only."),
    click.option(
        "--objective",
        type=click.Choice(["distance", "time"]),
        default="distance",
        show_default=True,
        help="What is compared and optimized. With time, or any of the next three, picking is timed.",
    ),
    click.option("--travel-speed", metavar="SPEED", help="Such as 5km/h or 250ft/min.  [default: 1.2m/s]"),
    click.option("--lift-speed", metavar="SPEED", help="Up to a level, and down again.  [default: 0.3m/s]"),
    click.option("--pick-time", type=float, metavar="SECONDS", help="For each order line.  [default: 10]"),
    seed,
)
units = click.option("--units", type=click.Choice(["m", "ft"]), default="m", help="The unit of text and reports.")
output = group(click.option("--json", "as_json", is_flag=True, help="Print the results as JSON, in metres."), units)
depot_at = click.option(
    "--depot-at",
    multiple=True,
    metavar="POSITION[,SHARE]",
    help="A depot of a new building, from 0 to 1 clockwise from the top left corner; 0.625 is the middle of the front.",
)
machine = group(
    click.option("--workers", type=int, help="How many cores to use. All by default."),
    click.option("--scheduler", metavar="ADDRESS", help="Search on this Dask cluster."),
)


def sizes_of(options: Options) -> Options:
    """Return the sizes of racks and aisles that were given."""
    return {name: options[name] for name in ("levels", *_LENGTHS) if options[name] is not None}


def choices_of(options: Options) -> "Choices":
    """Return how a plan is to be read."""
    from aislewright.survey.choices import Choices

    return Choices.parse(*(options[name] for name in DRAWING if name != "choices"), **sizes_of(options))


def plan_of(path: str, options: Options) -> "Survey":
    """Return a plan, read with the options."""
    from aislewright.formats.plans import open_plan

    return open_plan(path, choices_of(options), options["choices"])


def demand_of(options: Options) -> "Demand | Callable[[int], Demand]":
    """Return the orders in a file, or generated ones."""
    from aislewright.evaluation.figures import generated_demand
    from aislewright.formats.orders import read_orders

    if options.get("orders"):
        refuse(options, GENERATED, "is for generated lists; leave it out, or leave out --orders.")
        return read_orders(options["orders"], **{name: options[name] for name in COLUMNS})
    refuse(options, COLUMNS, "describes a file of orders; name that file with --orders.")
    return generated_demand(options["seed"], *(options[name] for name in GENERATED))


def gives_demand(options: Options) -> bool:
    """Return whether any option speaks of demand."""
    return any(options[name] is not None for name in ("orders", *GENERATED))


def method_of(options: Options) -> Options:
    """Return how travel is to be measured."""
    from aislewright.picking.method import OPTION_NAMES

    return {name: options[name] for name in OPTION_NAMES}


def inputs_of(options: Options, *plans: str | None) -> list[str | None]:
    """Return the files that a command reads."""
    return [*plans, options.get("orders"), options.get("choices")]


def refuse_drawing_options(options: Options) -> None:
    """Refuse the options that need a plan."""
    refuse(options, DRAWING, "needs a PLAN; name one, or for a new building place the depot with --depot-at.")


def refuse(options: Options, names: tuple[str, ...], reason: str) -> None:
    """Refuse an option that would be ignored."""
    if given := [name for name in names if options.get(name) not in (None, ())]:
        raise InputError(f"--{given[0].replace('_', '-')} {reason}")
