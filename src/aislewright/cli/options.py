"""The groups of options that commands share, and what each group stands for."""

from collections.abc import Callable
from dataclasses import replace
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
DRAWING = (
    "drawing_units", "layer", "depot", "window", "choices", "row", "rack_type", "floor_at", "no_floor_at", "crs",
    "bins",
)  # fmt: skip
COLUMNS = (
    "order_column", "sku_column", "quantity_column", "location_column", "baskets", "tour_column", "date_column",
    "where", "stock",
)  # fmt: skip
RULES = ("truck", "exit_distance")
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
    click.option(
        "--truck",
        metavar="NAME",
        help="Sets the aisles that are needed: foot, very-narrow-aisle, reach or counterbalance.",
    ),
)
drawing = group(
    click.option(
        "--drawing-units",
        metavar="UNIT",
        help="The unit of the drawing: mm, cm, m, in or ft, or a length such as 0.05m.",
    ),
    click.option(
        "--layer",
        multiple=True,
        metavar="ROLE=GLOB",
        help="Give layers a role: wall, rack, obstacle, floor, ignore and others. @X,Y is a shape, like@X,Y its like.",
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
    click.option("--floor-at", multiple=True, metavar="X,Y", help="A point in a room that is part of the floor."),
    click.option("--no-floor-at", multiple=True, metavar="X,Y", help="A point in a room that is not."),
    click.option("--crs", metavar="CRS", help="The reference system of the drawing's coordinates, as in EPSG:25832."),
    click.option("--bins", metavar="FILE", help="A bin list with coordinates, which names the drawing's bays."),
    click.option(
        "--rack-type",
        multiple=True,
        metavar="TYPE:KEY=VALUE,...",
        help="Rename, merge or resize a rack type, as in SHELVING:name=Small parts,levels=6.",
    ),
    click.option("--exit-distance", metavar="LENGTH", help="The longest walk from a bay to an exit, such as 60m."),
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
            ("quantity", "quantity"),
            ("location", "bin that a line was picked from"),
            ("tour", "wave or cart that an order was picked in"),
            ("date", "date, or date and time"),
        )
    ),
    click.option("--sku-column", multiple=True, metavar="NAME", help="The column of the SKU. Several are joined."),
    click.option("--where", multiple=True, metavar="COLUMN=VALUE", help="Read only the lines that have this value."),
    click.option("--stock", metavar="FILE", help="What lies in each bin today."),
    click.option("--baskets", is_flag=True, default=None, help="The file has one order in each row."),
    generated,
)
depot_time = click.option(
    "--depot-time",
    type=float,
    default=0.0,
    metavar="SECONDS",
    help="How long a picker occupies the depot after each tour.  [default: 0]",
)
one_way = click.option("--one-way", metavar="alternate", help="Make the pick aisles one-way, up one and down the next.")
method = group(
    named("metric", "How walks are measured", default="visibility"),
    named("router", "How tours are found", default="auto"),
    named("slotting", "How SKUs are placed", default="fitted"),
    click.option(
        "--end",
        metavar="X,Y|POSITION",
        help="Where tours end, if not at their depot: a point of the plan, or a position as for --depot-at.",
    ),
    one_way,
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

    plain = "drawing_units", "window", "floor_at", "no_floor_at", "crs", "bins", *RULES
    given = {name: options[name] for name in plain if options[name]} | sizes_of(options)
    repeated = {f"{name}s": options[name] for name in ("layer", "depot", "rack_type")}
    return Choices.parse(row=options["row"], **repeated, **given)


def plan_of(path: str, options: Options) -> "Survey":
    """Return a plan, read with the options."""
    from aislewright.formats.plans import open_plan
    from aislewright.layout.directions import under_one_way

    found = open_plan(path, choices_of(options), options["choices"])
    return replace(found, design=under_one_way(found.design, options.get("one_way")))


def demand_of(options: Options) -> "Demand | Callable[[int], Demand]":
    """Return the orders in a file, or generated ones."""
    from aislewright.evaluation.figures import generated_demand
    from aislewright.formats.orders import read_orders, read_stock

    if options.get("orders"):
        refuse(options, GENERATED, "is for generated lists; leave it out, or leave out --orders.")
        return read_orders(options["orders"], **columns_of(options))
    refuse(options, tuple(one for one in COLUMNS if one != "stock"), "describes a file of orders; add --orders.")
    if options.get("stock"):
        refuse(options, ("skus",), "is not needed, as the stock list has the SKUs; leave out one of them.")
        recipe = {name: options[name] for name in GENERATED if options[name] is not None}
        return read_stock(options["stock"], seed=options["seed"], **recipe)
    return generated_demand(options["seed"], *(options[name] for name in GENERATED))


def columns_of(options: Options) -> Options:
    """Return the options of `read_orders` that were given."""
    given = {name: options[name] for name in COLUMNS if options[name] not in (None, ())}
    return given | ({"sku_column": options["sku_column"][0]} if len(options["sku_column"]) == 1 else {})


def gives_demand(options: Options) -> bool:
    """Return whether any option speaks of demand."""
    return any(options[name] is not None for name in ("orders", "stock", *GENERATED))


def method_of(options: Options) -> Options:
    """Return how travel is to be measured."""
    from aislewright.picking.method import OPTION_NAMES

    return {name: options[name] for name in OPTION_NAMES}


def inputs_of(options: Options, *plans: str | None) -> list[str | None]:
    """Return the files that a command reads."""
    return [*plans, *(options.get(name) for name in ("orders", "choices", "stock", "bins"))]


def refuse_drawing_options(options: Options) -> None:
    """Refuse the options that need a plan."""
    refuse(options, DRAWING, "needs a PLAN; name one, or for a new building place the depot with --depot-at.")


def refuse(options: Options, names: tuple[str, ...], reason: str) -> None:
    """Refuse an option that would be ignored."""
    if given := [name for name in names if options.get(name) not in (None, ())]:
        raise InputError(f"--{given[0].replace('_', '-')} {reason}")
