"""Every setting, once: Python's keywords, the commands' options, the sheets' columns and the studio's fields.

This module loads nothing heavy, so that `--help` answers at once.
"""

from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from aislewright.model.errors import InputError
from aislewright.model.files import paths_of
from aislewright.model.typed import money, number, numbers, whole_number

Values = dict[str, Any]
_TRUTHS = {"yes": True, "true": True, "on": True, "1": True, "no": False, "false": False, "off": False, "0": False}
_BY_SPACES, _BY_SEMICOLONS = r"[\s;]+", r"\s*;\s*"


def _as_given(typed: Any, _: str) -> Any:
    return typed


def file_name(typed: Any, _: str) -> Any:
    """Return the path of an input file as it is given. It marks the settings that name one."""
    return typed


def truth(typed: Any, what: str) -> bool:
    """Return whether a switch is on."""
    if isinstance(typed, str) and typed.strip().lower() not in _TRUTHS:
        raise InputError(f"{what} cannot be {typed!r}; write yes or no.")
    return _TRUTHS[typed.strip().lower()] if isinstance(typed, str) else bool(typed)


def _percentages(typed: Any, what: str) -> tuple[float, ...]:
    if not isinstance(typed, str):
        return numbers(typed, f"{what} 95,90", len(typed))
    if typed.strip().lower() in ("none", "off", ""):
        return ()
    return numbers(typed.replace("%", ""), f"{what} 95,90", *range(1, 10))


def _penalty(typed: Any, what: str) -> tuple[float, ...]:
    return numbers(typed, f"{what} 10,0.05", 2) if len(typed) else ()


def _below(limit: float) -> Callable[[Any, str], float]:
    return partial(number, below=limit)


class Setting(NamedTuple):
    """One thing that a user can set. Whoever uses its value checks the range."""

    name: str
    """Its column in a sheet, and its field in the studio."""
    help: str
    read: Callable[[Any, str], Any] = _as_given
    """Turns what was typed into its value, and leaves a value as it is. It is also given the setting's flag."""
    metavar: str = ""
    default: Any = None
    choices: tuple[str, ...] = ()
    is_part: bool = False
    """Whether it names a part from the registry, of the kind that it is called."""
    parted_by: str = ""
    """If it repeats, a pattern for what parts its values in one cell of a sheet."""
    other_flag: str = ""
    other_keyword: str = ""
    bare: str = ""
    """What its flag stands for without a value."""

    @property
    def flag(self) -> str:
        """Its name on the command line."""
        return self.other_flag or f"--{self.name.replace('_', '-')}"

    @property
    def keyword(self) -> str:
        """Its name in Python."""
        return self.other_keyword or self.name

    @property
    def is_text(self) -> bool:
        """Whether its value is the text that was typed, which whoever uses it has to read."""
        return self.read in (_as_given, file_name)

    def value_of(self, typed: Any) -> Any:
        """Return the value that was typed, or the default if nothing was."""
        return self.default if typed is None else self.read(typed, self.flag)

    def is_set_in(self, values: Mapping[str, Any]) -> bool:
        """Return whether some values by name have one for it. An empty list of repeats is none."""
        value = values.get(self.name)
        return value is not None and not (isinstance(value, tuple | list) and self.parted_by and not value)


Group = tuple[Setting, ...]


def _length(name: str, text: str) -> Setting:
    return Setting(name, text, metavar="LENGTH")


def _count(name: str, text: str, default: int | None = None) -> Setting:
    return Setting(name, text, whole_number, "N", default)


def _price(name: str, text: str) -> Setting:
    return Setting(name, text, money, "PRICE")


def _part(name: str, text: str, default: str | None = None) -> Setting:
    return Setting(name, text, metavar="NAME", default=default, is_part=True)


def _file(name: str, text: str) -> Setting:
    return Setting(name, text, file_name, "FILE")


def _files(name: str, text: str) -> Setting:
    return Setting(name, f"{text} Several are joined.", file_name, "FILE", (), parted_by=_BY_SEMICOLONS)


def _repeating(name: str, text: str, metavar: str, parted_by: str, keyword: str = "", flag: str = "") -> Setting:
    return Setting(name, text, _as_given, metavar, (), parted_by=parted_by, other_keyword=keyword, other_flag=flag)


def _column(name: str, meaning: str) -> Setting:
    return Setting(f"{name}_column", f"The column of the {meaning}, by name or number.", metavar="NAME")


SIZES: Group = (
    _count("levels", "The number of levels. Unset, it is the drawing's, or else 4."),
    _length("level_height", "The height of one level."),
    _length("location_width", "The width of a location. It divides drawn bays that are wider."),
    _length("location_depth", "The depth of a rack."),
    _length("flue", "The gap between racks that stand back to back."),
    _length("aisle_width", "The clear width of a pick aisle."),
    _length("cross_aisle_width", "The clear width of a cross aisle."),
    _length("picker_width", "The width of the picker or truck."),
)
RARE_SIZES: Group = (
    _length("bay_width", "The width of a bay."),
    _length("perimeter_width", "The clear width of the aisle around the storage area."),
)
"""The sizes that Python, the sheets and a file of choices take, but that no command has a flag for."""
TRUCK = Setting(
    "truck", "Sets the aisles that are needed: foot, very-narrow-aisle, reach or counterbalance.", metavar="NAME"
)
RULES: Group = (TRUCK, _length("exit_distance", "The longest walk from a bay to an exit, such as 60m."))
COLUMN = _repeating(
    "column",
    "Name the column of any field of bins, orders, stock, items or tasks, as in stock.sku=Ware.",
    "TABLE.FIELD=HEADING",
    _BY_SEMICOLONS,
    "columns",
)
DRAWING: Group = (
    Setting(
        "drawing_units", "The unit of the drawing: mm, cm, m, in or ft, or a length such as 0.05m.", metavar="UNIT"
    ),
    _repeating(
        "layer",
        "Give layers a role: wall, rack, obstacle, floor, ignore and others. @X,Y is a shape, like@X,Y its like.",
        "ROLE=GLOB",
        _BY_SEMICOLONS,
        "layers",
    ),
    _repeating(
        "depot", "Where tours start and end, in the file's own coordinates.", "X,Y[,SHARE]", _BY_SPACES, "depots"
    ),
    Setting("window", "Read only this part of the drawing.", metavar="X0,Y0,X1,Y1"),
    _file("choices", "Options and edits that --save-choices or the studio saved."),
    _count("row", "If the plan is the log of a search: which row. The last by default."),
    _repeating("floor_at", "A point in a room that is part of the floor.", "X,Y", _BY_SPACES),
    _repeating("no_floor_at", "A point in a room that is not.", "X,Y", _BY_SPACES),
    Setting("crs", "The reference system of the drawing's coordinates, as in EPSG:25832.", metavar="CRS"),
    _files("bins", "The location master, with or without coordinates, which gives the drawing's bays their bins."),
    _repeating(
        "flip",
        "Lay listed bins the other way round: end, side, order or floor; in one zone or aisle, or in all.",
        "WHAT[=NAME]",
        _BY_SEMICOLONS,
        "flips",
    ),
    _repeating(
        "bay_numbers",
        "How listed bays are numbered: odd-even, out-and-back or side-by-side.",
        "HOW[=NAME]",
        _BY_SEMICOLONS,
    ),
    Setting("bin_names", "The order of the parts of a listed name, as in aisle-level-bay.", metavar="ORDER"),
    COLUMN,
    _repeating(
        "rack_type",
        "Rename, merge or resize a rack type, as in SHELVING:name=Small parts,levels=6,pick_levels=5.",
        "TYPE:KEY=VALUE,...",
        _BY_SEMICOLONS,
        "rack_types",
    ),
)
DEPOT_AT = _repeating(
    "depot_at",
    "A depot of a new building, from 0 to 1 clockwise from the top left corner; 0.625 is the middle of the front.",
    "POSITION[,SHARE]",
    _BY_SPACES,
    "depots",
)
BUILDING: Group = (
    _length("width", "The building's width."),
    _length("depth", "The building's depth."),
    _count("locations", "Or size the building to hold this many.  [default: 1000]"),
    Setting("aspect", "Depth over width.", _below(51), "RATIO", 0.5),
    _count("blocks", "The number of blocks of multi-block.", 2),
)

ORDERS = _files("orders", "Order lines as CSV, TSV, xlsx or Parquet. Without it, lists are generated.")
COLUMNS: Group = (
    _column("order", "order"),
    _repeating("sku_column", "The column of the SKU. Several are joined.", "NAME", _BY_SEMICOLONS),
    _column("quantity", "quantity"),
    _column("location", "bin that a line was picked from"),
    _column("tour", "wave or cart that an order was picked in"),
    _column("date", "date, or date and time"),
    _repeating("where", "Read only the lines that have this value.", "COLUMN=VALUE", _BY_SEMICOLONS),
    Setting("baskets", "The file has one order in each row.", truth),
)
STOCK = _files("stock", "What lies in each bin today.")
ITEMS = _files("items", "The item master.")
TASKS = _files("tasks", "Put-aways, replenishments and other moves from bin to bin.")
OTHER_TABLES: Group = (ITEMS, TASKS)
"""The tables that are read and joined to the others, and that no figure rests on."""
GENERATED: Group = (
    _count("skus", "Generate lists from this many SKUs."),
    _count("lists", "How many lists to generate.  [default: 2000]"),
    _count("list_size", "The lines of each generated list.  [default: 10]"),
    Setting("skew", "X% of the SKUs get Y% of the picks; 20/20 is uniform.  [default: 20/80]", metavar="X/Y"),
)
DEMAND: Group = (ORDERS, *COLUMNS, STOCK, *GENERATED)

SEED = _count("seed", "The seed of everything random.", 0)
ONE_WAY = Setting("one_way", "Make the pick aisles one-way, up one and down the next.", metavar="alternate")
METHOD: Group = (
    _part("metric", "How walks are measured", "visibility"),
    _part("router", "How tours are found", "auto"),
    _part("slotting", "How SKUs are placed", "fitted"),
    Setting(
        "end",
        "Where tours end, if not at their depot: a point of the plan, or a position as for --depot-at.",
        metavar="X,Y|POSITION",
    ),
    ONE_WAY,
    _count("batch", "How many orders one tour picks.", 1),
    _part("batching", "Which orders share a tour", "first-come"),
    _count("pick_levels", "The lowest so many levels of the pallet racks are pick faces, and the rest reserve."),
    Setting(
        "objective",
        "What is compared and optimized. With time, or any of the next three, picking is timed.",
        default="distance",
        choices=("distance", "time"),
    ),
    Setting("travel_speed", "Such as 5km/h or 250ft/min.  [default: 1.2m/s]", metavar="SPEED"),
    Setting("lift_speed", "Up to a level, and down again.  [default: 0.3m/s]", metavar="SPEED"),
    Setting("pick_time", "For each order line.  [default: 10]", _below(3601), "SECONDS"),
    SEED,
)

PRICES: Group = (
    _price("wage", "What an hour of picking costs, in any currency."),
    Setting(
        "orders_per_year",
        "The yearly volume, for the hours and money saved. With --wage, the orders' dates can give it.",
        partial(number, counts=True),
        "N",
    ),
    _price("move_cost", "What it costs to move one bay, for the payback."),
    _price("take_down_cost", "For a bay that is only removed.  [default: --move-cost]"),
    _price("put_up_cost", "For a bay that is bought and installed.  [default: --move-cost]"),
    _price("alter_cost", "For a bay that becomes a tunnel.  [default: --move-cost]"),
    _price("sku_move_cost", "For a SKU that changes its bin.  [default: 0]"),
    Setting("max_payback", "With the costs, recommend nothing that pays later.  [default: 5]", _below(1000), "YEARS"),
)
DEPOT_TIME = Setting(
    "depot_time", "How long a picker occupies the depot after each tour.", _below(3601), "SECONDS", 0.0
)
CREW: Group = (_count("pickers", "Simulate each option with so many at once, and recommend by that."), DEPOT_TIME)
SHIFT: Group = (
    _count("repeats", "How often the shift is run, for intervals.", 5),
    DEPOT_TIME,
    Setting("shift_hours", "The time for a day's orders.", _below(25), "HOURS", 8.0),
)
LIMITS: Group = (
    Setting(
        "capacity",
        "The fewest locations, such as 95%. By default as many as drawn, or one for each SKU.",
        metavar="COUNT|PERCENT",
    ),
    _count("max_bays", "Remove, install and alter no more bays than this."),
)
SEARCH: Group = (
    Setting(
        "vary",
        "With edits, nothing is rebuilt. With angles, only pick aisles are turned.",
        default="all",
        choices=("all", "edits", "angles"),
    ),
    Setting("tunnels", "Whether a cut may leave the upper levels standing.", truth, default=True),
    Setting(
        "trade_off",
        "Also find the best layouts with these shares of the locations.  [default: 95,90,85]",
        _percentages,
        "PERCENTS|none",
    ),
    Setting("time_limit", "The longest search.  [default: 20 to 60]", number, "SECONDS"),
    _count("evaluations", "How many layouts to try. With a seed, the result repeats exactly."),
    _part("space", "Search only this family of layouts"),
    _part("optimizer", "Run this optimizer instead of the default search"),
    _repeating(
        "bounds",
        "Fix or limit a variable, such as aspect=0.5 or angle=45:135.",
        "NAME=LOW[:HIGH]",
        _BY_SPACES,
        flag="--bound",
    ),
    Setting(
        "nft", "Penalise spare locations instead of resizing a new building.", _penalty, "NFT0,BETA", bare="10,0.05"
    ),
    Setting(
        "dynamic_sampling", "Walk few of the orders at first, and more as the search goes on.", truth, default=False
    ),
)
MACHINE: Group = (
    _count("workers", "How many cores to use. All by default."),
    Setting("scheduler", "Search on this Dask cluster.", metavar="ADDRESS"),
)
OPTIMIZING: Group = (*SEARCH, *LIMITS, *PRICES, *CREW)
"""What `optimize` takes beyond the method, the machine, and how the plan is read or the building made."""

KEPT_IN_A_PROJECT: Group = (
    *DEMAND,
    *OTHER_TABLES,
    *METHOD,
    *OPTIMIZING,
    *(one for one in SHIFT if one is not DEPOT_TIME),
)
"""What a project holds beyond how its plan is read."""

SETTINGS = {
    setting.name: setting
    for setting in chain(
        SIZES,
        RARE_SIZES,
        RULES,
        DRAWING,
        [DEPOT_AT],
        BUILDING,
        DEMAND,
        OTHER_TABLES,
        METHOD,
        OPTIMIZING,
        SHIFT,
        MACHINE,
    )
}


def values_of(given: Mapping[str, Any], *groups: Group) -> Values:
    """Return the value of each setting of some groups, by its keyword. A keyword that none has is refused."""
    known = {setting.keyword: setting for setting in chain(*groups)}
    for keyword in given:
        if keyword not in known:
            close = get_close_matches(keyword, known, 1)
            cure = f"did you mean {close[0]}?" if close else f"use one of {', '.join(known)}."
            raise InputError(f"There is no option called {keyword!r}; {cure}")
    return {keyword: setting.value_of(given.get(keyword)) for keyword, setting in known.items()}


def keywords_of(values: Mapping[str, Any], *groups: Group) -> Values:
    """Return the values that are set for the settings of some groups, by keyword instead of by name."""
    return {one.keyword: values[one.name] for one in chain(*groups) if one.is_set_in(values)}


def only(values: Mapping[str, Any], *groups: Group) -> Values:
    """Return those of some values by keyword that belong to these groups."""
    return {one.keyword: values[one.keyword] for one in chain(*groups) if one.keyword in values}


def input_files(values: Mapping[str, Any]) -> list[Any]:
    """Return the files that some values by name point to."""
    named = (values[name] for name, one in SETTINGS.items() if one.read is file_name and values.get(name))
    return [file for own in named for file in paths_of(own)]


def refuse(values: Mapping[str, Any], settings: Iterable[Setting], reason: str) -> None:
    """Raise InputError if one of these settings is set, since it would be ignored."""
    if given := [setting for setting in settings if setting.is_set_in(values)]:
        raise InputError(f"{given[0].flag} {reason}")
