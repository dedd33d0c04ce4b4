"""Carry out one row of an experiment sheet. Its columns are the options of the commands."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from aislewright.evaluation.figures import Evaluation, evaluate, generated_demand
from aislewright.formats.orders import read_orders
from aislewright.formats.plans import read
from aislewright.formats.sheets import Row
from aislewright.layout.new import new, parse_positions
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.site import Origin
from aislewright.model.sizes import SIZE_NAMES, Sizes, parse_sizes
from aislewright.model.units import METRES, numbers, to_metres, unit_name
from aislewright.picking.method import OPTION_NAMES
from aislewright.search.candidates.encodings import decode
from aislewright.search.candidates.spaces.space import parse_bounds
from aislewright.search.optimize import optimize

_SOURCES = {
    "plan": ("plan", "drawing_units", "layer", "depot", "window", "choices", "row"),
    "template": ("template", "width", "depth", "locations", "aspect", "blocks", "depot_at"),
    "encoding": ("encoding", "area", "locations", "aspect"),
    "": ("aspect", "depot_at"),
}
_ORDERS = (
    "orders",
    "order_column",
    "sku_column",
    "quantity_column",
    "location_column",
    "tour_column",
    "date_column",
    "where",
    "stock",
)
_GENERATED = ("skus", "lists", "list_size", "skew", "order_seed")
_METHOD_TEXTS = ("metric", "router", "slotting", "end", "batching", "objective", "travel_speed", "lift_speed")
_SEARCH = ("vary", "space", "optimizer", "capacity", "time_limit", "evaluations", "bounds", "nft", "dynamic_sampling")
_BUILDING = tuple(dict.fromkeys(column for columns in _SOURCES.values() for column in columns))
COLUMNS = ("name", "task", "note", "units", *_BUILDING, *SIZE_NAMES, *_ORDERS, *_GENERATED, *OPTION_NAMES, *_SEARCH)
FILE_COLUMNS = ("plan", "orders", "choices", "stock")
_LARGE = ("skus", "lists", "list_size", "locations", "capacity", "evaluations", "seed", "order_seed", "row", "area")
_PERHAPS_LARGE = ("width", "depth", "time_limit", "pick_time", "batch", "blocks", "pick_levels")


def run_row(row: Row, plan: Design | None, sheet_folder: Path, folder: Path, **machine: Any) -> dict[str, Any]:
    """Return the figures of a row. An optimization writes its results into `folder`, on the workers in `machine`."""
    task = row.get("task", "optimize" if set(row) & set(_SEARCH) else "evaluate").lower()
    source = next((name for name in _SOURCES if name in row), "")
    _check(row, task, source)
    unit, sizes = unit_name(row.get("units", "m")), _sizes(row)
    method: dict[str, Any] = {name: row[name] for name in _METHOD_TEXTS if name in row}
    method |= {name: _whole(row, name) for name in ("batch", "pick_levels") if name in row}
    method |= {"seed": _whole(row, "seed") or 0, "pick_time": _number(row, "pick_time")}
    demand = _demand(row, sheet_folder, method["seed"])
    design = _generated(row, source, unit, sizes, demand) if source and not plan else plan
    if task == "evaluate" and design:
        return _figures(design, evaluate(design, demand, **method), unit)
    bounds = parse_bounds(
        row.get("bounds", "").split() + ([f"aspect={row['aspect']}"] if not source and "aspect" in row else [])
    )
    checkpoint = folder / "checkpoint.jsonl"
    result = optimize(
        design,
        demand,
        **{name: row[name] for name in ("vary", "space", "optimizer", "capacity") if name in row},  # type: ignore[arg-type]
        time_limit=_number(row, "time_limit"),
        evaluations=_whole(row, "evaluations"),
        trade_off=(),
        bounds=bounds,
        nft=numbers(row["nft"], "NFT0,BETA", 2) if "nft" in row else None,
        dynamic_sampling=row.get("dynamic_sampling", "no").lower() not in ("no", "false", "0"),
        checkpoint=checkpoint,
        keep_checkpoint=True,
        **({} if design else {"depots": parse_positions(row.get("depot_at", "").split()), **sizes}),
        **method,
        **machine,
    )
    if result.interrupted:
        raise KeyboardInterrupt
    result.write(folder, units="ft" if unit in ("ft", "in") else "m")
    checkpoint.unlink(missing_ok=True)
    found = result.candidate
    return _figures(result.design, result.after, unit) | {
        "layout": result.layout,
        "baseline_tour": result.before.mean_tour,
        "saving_percent": result.saving_percent,
        "saving_low": result.saving_interval[0],
        "saving_high": result.saving_interval[1],
        **({"candidate_layout": found.layout, "candidate_tour": found.figures.mean_tour} if found else {}),
        "evaluations_made": result.evaluations,
        "folder": folder.name,
    }


def _check(row: Row, task: str, source: str) -> None:
    """Refuse a cell that would be ignored, or that could be read in two ways."""
    for column in (*_LARGE, *_PERHAPS_LARGE):
        decimals = r"\d{3}" if column in _LARGE else r"\d00"
        if match := re.match(rf"([1-9]\d{{0,2}})\.({decimals})(?!\d)", row.get(column, "")):
            raise InputError(
                f"The column {column} holds {row[column]!r}, which may have a separator for thousands; write "
                f"{match[1]}{match[2]} or {float(match[0]):g}."
            )
    if task not in ("evaluate", "optimize"):
        raise InputError(f"There is no task called {task!r}; write evaluate or optimize.")
    if task == "evaluate" and not source:
        raise InputError("There is nothing to evaluate; fill in plan, template or encoding.")
    idle = [name for name in _BUILDING if name not in _SOURCES[source]]
    idle += _GENERATED if "orders" in row else _ORDERS
    idle += _SEARCH if task == "evaluate" else ()
    if ignored := [name for name in idle if name in row]:
        raise InputError(f"The column {ignored[0]} does not go with the rest of this row; empty that cell.")


def _number(row: Row, column: str) -> float | None:
    if column not in row:
        return None
    try:
        number = float(row[column].replace(",", ".") if len(row[column].partition(",")[2]) != 3 else row[column])
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"The column {column} holds {row[column]!r}; put a plain number there.")
    return number


def _whole(row: Row, column: str) -> int | None:
    if (number := _number(row, column)) is not None and number != int(number):
        raise InputError(f"The column {column} holds {row[column]!r}; put a whole number there.")
    return None if number is None else int(number)


def _demand(row: Row, folder: Path, seed: int) -> Demand | Callable[[int], Demand]:
    if "orders" in row:
        columns: dict[str, Any] = {name: row[name] for name in _ORDERS[1:] if name in row}
        columns |= {name: row[name].split(";") for name in ("sku_column", "where") if name in row}
        columns |= {"stock": folder / row["stock"]} if "stock" in row else {}
        return read_orders(folder / row["orders"], **columns)
    order_seed = _whole(row, "order_seed")
    counts = (_whole(row, name) for name in ("skus", "lists", "list_size"))
    return generated_demand(seed if order_seed is None else order_seed, row.get("skew"), *counts)


def plan_of(row: Row, folder: Path) -> Design | None:
    """Return the plan that a row names, read with the row's options; or None if it names none."""
    if "plan" not in row:
        return None
    return read(
        folder / row["plan"],
        drawing_units=row.get("drawing_units"),
        layers=[rule.strip() for rule in row["layer"].split(";")] if "layer" in row else (),
        depots=row.get("depot", "").replace(";", " ").split(),
        window=numbers(row["window"], "X0,Y0,X1,Y1", 4) if "window" in row else None,
        choices=folder / row["choices"] if "choices" in row else None,
        row=_whole(row, "row"),
        **_sizes(row),
    )


def _sizes(row: Row) -> dict[str, Any]:
    return parse_sizes({name: row.get(name) for name in SIZE_NAMES}, unit_name(row.get("units", "m")))


def _generated(row: Row, source: str, unit: str, sizes: dict[str, Any], demand: object) -> Design:
    """Return the design of a row's template or encoding."""
    locations = _whole(row, "locations") or (len(demand.skus) if isinstance(demand, Demand) else 1000)
    given: dict[str, Any] = {name: _number(row, name) for name in ("aspect",) if name in row}
    if source == "encoding":
        values = {name: low for name, (low, _) in parse_bounds(row["encoding"].split()).items()} | given
        values |= {"area": area * METRES[unit] ** 2} if (area := _number(row, "area")) is not None else {}
        return decode(values, Sizes.of(sizes), locations, Origin(drawing_units=unit))
    given |= {name: to_metres(row[name], unit) for name in ("width", "depth") if name in row}
    given |= {"locations": locations} if "locations" in row or not {"width", "depth"} & set(row) else {}
    given |= {"blocks": _whole(row, "blocks")} if "blocks" in row else {}
    given |= {"depots": parse_positions(row["depot_at"].split())} if "depot_at" in row else {}
    return new(row["template"], **given, **sizes)


def _figures(design: Design, figures: Evaluation, unit: str) -> dict[str, Any]:
    left, bottom, right, top = design.floor.total_bounds.tolist()
    tours = {"mean_tour": figures.mean_tour, "mean_one_way": figures.mean_one_way}
    return {
        **tours,
        **({f"{name}_{unit}": value / METRES[unit] for name, value in tours.items()} if unit != "m" else {}),
        **({} if figures.mean_time is None else {"mean_time": figures.mean_time}),
        "locations_held": figures.locations,
        "floor_area": figures.floor_area,
        "floor_width": right - left,
        "floor_depth": top - bottom,
    }
