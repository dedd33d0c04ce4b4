"""The library's messages in the page's own words: controls instead of flags, and names instead of paths."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from aislewright.formats.project.file import PROJECT_FILE
from aislewright.model.errors import InputError
from aislewright.model.settings import SETTINGS

LABELS = {
    "drawing_units": "Drawing unit", "layer": "Unit and layers", "window": "Window", "depot": "Add depot",
    "floor_at": "Room in or out", "no_floor_at": "Room in or out", "rack_type": "Rack types", "truck": "Truck",
    "bins": "Name the bays from a bin list", "exit_distance": "Longest walk to an exit",
    "column": "Files and columns", "flip": "Bins in the drawing", "bay_numbers": "Bay numbers",
    "bin_names": "Order in a name",
    "levels": "Levels", "level_height": "Level height", "location_width": "Location width",
    "location_depth": "Rack depth", "flue": "Flue", "aisle_width": "Pick aisle", "cross_aisle_width": "Cross aisle",
    "picker_width": "Picker width", "width": "Width", "depth": "Depth",
    "orders": "Open orders", "stock": "Open a stock list", "order_column": "Order column", "sku_column": "SKU column",
    "quantity_column": "Quantity column", "location_column": "Location column", "date_column": "Date column",
    "tour_column": "Wave or cart column", "where": "Only lines where", "baskets": "Each row is a whole order",
    "skus": "SKUs", "lists": "Pick lists", "list_size": "Lines in a list", "skew": "Skew",
    "metric": "Metric", "router": "Router", "slotting": "Slotting", "one_way": "One-way aisles",
    "batch": "Orders on one tour", "batching": "Batching", "objective": "Compare", "travel_speed": "Travel speed",
    "lift_speed": "Lift speed", "pick_time": "Seconds for a line", "pick_levels": "Levels picked from",
    "wage": "An hour of picking", "orders_per_year": "Orders a year", "move_cost": "Moving a bay",
    "take_down_cost": "Removing a bay", "put_up_cost": "Buying a bay", "alter_cost": "Making a tunnel",
    "sku_move_cost": "Moving a SKU", "max_payback": "Years to pay back",
    "vary": "Change", "optimizer": "Optimizer", "capacity": "Fewest locations", "max_bays": "Most bays to touch",
    "pickers": "Pickers at once", "depot_time": "Seconds at the depot", "time_limit": "Stop after",
    "evaluations": "Stop after", "limit": "Stop after",
}  # fmt: skip
"""The label of the control for each setting that the page has one for."""

_NAMES = {setting.flag: name for name, setting in SETTINGS.items()}
_FLAG = re.compile(
    r"(?<![\w'\"-])(--[a-z][a-z-]*[a-z])(?: ([a-z-]+)=NAME| X,Y(?:,SHARE)?\b| X0,Y0,X1,Y1| NAME\b| FILE\b"
    r"| [a-z]+\.[a-z_]+=HEADING| (?:end|side|order|floor)\b(?:=[^\s,;]*[^\s,;.])?)?"
)


class FieldError(InputError):
    """A refusal of what was typed into one field of the page."""

    def __init__(self, message: str, field: str) -> None:
        super().__init__(message)
        self.field = field


@contextmanager
def about_field(name: str) -> Iterator[None]:
    """Name a field in any input error raised inside."""
    try:
        yield
    except InputError as error:
        is_named = name in SETTINGS and name in fields_in(str(error))
        raise FieldError(str(error) if is_named or name not in LABELS else f"{LABELS[name]}: {error}", name) from None


def fields_in(message: str) -> list[str]:
    """Return the names of the settings whose flags a message has."""
    return [_NAMES[match[1]] for match in _FLAG.finditer(message) if match[1] in _NAMES]


def for_the_page(message: str) -> str:
    """Return a message on one line, in which each flag is the page's control for its setting."""
    worded = _FLAG.sub(_control, " ".join(message.splitlines()).removeprefix(f"{PROJECT_FILE}: "))
    return re.sub(r"(“[^”]+”)(?:, \1)+", r"\1", worded)


def _control(match: re.Match[str]) -> str:
    if (name := _NAMES.get(match[1])) is None:
        return match[0]
    if name not in LABELS:
        return f"the key {name} in {PROJECT_FILE}"
    return f"the role {match[2]} under “{LABELS[name]}”" if match[2] else f"“{LABELS[name]}”"
