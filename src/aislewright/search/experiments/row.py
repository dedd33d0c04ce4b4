"""Carry out one row of an experiment sheet. Its columns are the settings of the commands."""

import re
from pathlib import Path
from typing import Any

from aislewright.formats.inputs import demand_of
from aislewright.formats.sheets import Row
from aislewright.layout.new import new
from aislewright.model import settings
from aislewright.model.demand import AnyDemand, Demand
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.settings import SETTINGS, Setting, Values, file_name, keywords_of
from aislewright.model.site import Origin
from aislewright.model.sizes import Sizes, parse_sizes
from aislewright.model.typed import number, whole_number
from aislewright.model.units import LONGEST_SIDE, METRES, to_metres, unit_name
from aislewright.search.candidates.encodings import decode
from aislewright.search.candidates.spaces.space import parse_bounds
from aislewright.search.optimize import ANY_SEARCH, NEW_BUILDING, optimize
from aislewright.study.evaluate import evaluate
from aislewright.study.figures import Evaluation

_OWN = (
    Setting("name", "What the row is called."),
    Setting("note", "Anything else about it."),
    Setting("task", "evaluate or optimize."),
    Setting("units", "The unit of bare lengths."),
    Setting("plan", "The plan to read.", file_name),
    Setting("template", "The layout of a new building."),
    Setting("encoding", "A layout in GABAK's variables."),
    Setting("area", "The floor of such a layout.", number),
    Setting("order_seed", "The seed of generated lists.", whole_number),
)
_SIZES = (*settings.SIZES, *settings.RARE_SIZES)
_OF_THE_BUILDING = {
    "plan": ("plan", *(setting.name for setting in (*settings.DRAWING, *settings.RULES))),
    "template": ("template", *(setting.name for setting in settings.BUILDING), "depot_at", "truck"),
    "encoding": ("encoding", "area", "locations", "aspect"),
    "": ("aspect", "depot_at", "truck", "exit_distance"),
}
"""The columns that go with each source of a building. Without one, a new building is searched."""
_SHARED = (*settings.DRAWING, *settings.RULES, *settings.BUILDING, settings.DEPOT_AT, *_SIZES, *settings.DEMAND)
COLUMNS = {setting.name: setting for setting in (*_OWN, *_SHARED, *settings.METHOD, *settings.OPTIMIZING)}


def values_in(row: Row, folder: Path) -> Values:
    """Return the value of each filled cell, with sizes in metres and files found from the sheet's folder."""
    values: Values = {}
    for name, cell in row.items():
        setting = COLUMNS[name]
        typed = tuple(filter(None, re.split(setting.parted_by, cell))) if setting.parted_by else cell
        values[name] = folder / cell if setting.read is file_name else setting.read(typed, f"The column {name}")
    unit = values["units"] = unit_name(values.get("units", "m"))
    values |= {name: to_metres(values[name], unit, LONGEST_SIDE) for name in ("width", "depth") if name in values}
    return values | parse_sizes(keywords_of(values, _SIZES), unit)


def run_row(values: Values, plan: Design | None, folder: Path, **machine: Any) -> dict[str, Any]:
    """Return the figures of a row. An optimization writes its results into `folder`, on the workers in `machine`."""
    searches = any(setting.name in values for setting in settings.OPTIMIZING)
    task = values.get("task", "optimize" if searches else "evaluate").lower()
    source = next((name for name in _OF_THE_BUILDING if name in values), "")
    _check(values, task, source)
    seed: int = values.get("seed", 0)
    demand, unit = demand_of(values, int(values.get("order_seed", seed))), values["units"]
    design = _generated(values, source, demand) if source and not plan else plan
    if task == "evaluate" and design:
        return _figures(design, evaluate(design, demand, **keywords_of(values, settings.METHOD)), unit)

    options = {"trade_off": (), **keywords_of(values, ANY_SEARCH, () if design else NEW_BUILDING), **machine}
    if not source and "aspect" in values:
        options["bounds"] = (*options.get("bounds", ()), f"aspect={values['aspect']}")
    checkpoint = folder / "checkpoint.jsonl"
    result = optimize(design, demand, checkpoint=checkpoint, keep_checkpoint=True, **options)
    if result.interrupted:
        raise KeyboardInterrupt
    result.write(folder, units="ft" if unit in ("ft", "in") else "m")
    checkpoint.unlink(missing_ok=True)
    found, chosen = result.candidate, result.recommended
    money = {
        "cost": result.worth.move_cost,
        "yearly_saving": chosen.yearly_saving,
        "payback_years": chosen.payback_years,
    }
    return _figures(result.design, result.after, unit) | {
        "layout": result.layout,
        "baseline_tour": result.before.mean_tour,
        "saving_percent": result.saving_percent,
        "saving_low": result.saving_interval[0],
        "saving_high": result.saving_interval[1],
        **({"kind": chosen.kind} if result.options else {}),
        **{name: value for name, value in money.items() if value is not None},
        **({"candidate_layout": found.layout, "candidate_tour": found.figures.mean_tour} if found else {}),
        "evaluations_made": result.evaluations,
        "folder": folder.name,
    }


def _check(values: Values, task: str, source: str) -> None:
    """Refuse a cell that would be ignored."""
    if task not in ("evaluate", "optimize"):
        raise InputError(f"There is no task called {task!r}; write evaluate or optimize.")
    if task == "evaluate" and not source:
        raise InputError("There is nothing to evaluate; fill in plan, template or encoding.")
    idle = [name for names in _OF_THE_BUILDING.values() for name in names if name not in _OF_THE_BUILDING[source]]
    if "orders" in values:
        idle += [*(setting.name for setting in settings.GENERATED), "order_seed"]
    else:
        idle += [setting.name for setting in settings.COLUMNS]
    if task == "evaluate":
        idle += [setting.name for setting in settings.OPTIMIZING]
    if ignored := [name for name in idle if name in values]:
        raise InputError(f"The column {ignored[0]} does not go with the rest of this row; empty that cell.")


def _generated(values: Values, source: str, demand: AnyDemand) -> Design:
    """Return the design of a row's template or encoding."""
    locations = values.get("locations") or (len(demand.skus) if isinstance(demand, Demand) else 1000)
    sizes, unit = keywords_of(values, _SIZES), values["units"]
    if source == "encoding":
        variables = {name: low for name, (low, _) in parse_bounds(values["encoding"].split()).items()}
        variables |= keywords_of(values, (SETTINGS["aspect"],))
        variables |= {"area": values["area"] * METRES[unit] ** 2} if "area" in values else {}
        return decode(variables, Sizes.of(sizes), locations, Origin(drawing_units=unit))
    shape = keywords_of(values, settings.BUILDING, (settings.DEPOT_AT, settings.TRUCK))
    if "width" not in values and "depth" not in values:
        shape["locations"] = locations
    return new(values["template"], **shape, **sizes)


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
