"""GABAK's log and its two kinds of experiment sheet, restated in Aislewright's names. Its lengths are in feet."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

from aislewright.model.errors import InputError
from aislewright.model.units import METRES

_LINKS = [f"{one}{other}" for one, other in combinations(range(1, 6), 2)]
_NODES = ["e1", "e2", "e3", "e4", "ix", "iy", "depot"]
_REGIONS = [f"{kind}{region}" for kind in ("angle", "ha", "va") for region in range(1, 9)]
_VARIABLES = [*_NODES, *_REGIONS, *(f"pc{link}" for link in _LINKS)]
_LOG_COLUMNS = [
    *("e1", "e2", "e3", "e4", "i1x", "i1y", "pd"),
    *(f"{kind}{region}" for kind in ("angle", "adjuster", "pickadjuster") for region in range(1, 9)),
    *(f"c{link}" for link in _LINKS),
]
_SIZES = ("location_width", "location_depth", "cross_aisle_width", "aisle_width")
EVALUATION_COLUMNS, OPTIMIZATION_COLUMNS = 65, 116


def _number(text: str, what: object) -> float:
    """Return a cell as a finite number, with true as 1 and false as 0. `what` names its column in an error."""
    try:
        number = float({"true": "1", "false": "0"}.get(text.strip().lower(), text.replace(",", ".")))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"Column {what} holds {text!r}; put a number there.")
    return number


def is_log(header: Sequence[str]) -> bool:
    """Return whether these are the column names of an `experiment.csv`, in lower case."""
    return {"area", "ratio", *_LOG_COLUMNS} <= set(header)


def log_encoding(row: Mapping[str, str]) -> dict[str, float]:
    """Return the variables, `area` in m² and `aspect` from a row of an `experiment.csv`, keyed in lower case."""
    values = {name: _number(row[column], column) for name, column in zip(_VARIABLES, _LOG_COLUMNS, strict=True)}
    return values | {"area": _number(row["area"], "area") * METRES["ft"] ** 2, "aspect": _number(row["ratio"], "ratio")}


def sheet_row(cells: Sequence[str]) -> dict[str, str]:
    """Return a row of either sheet, which is read by position, as cells under Aislewright's column names."""
    return _optimization(cells) if len(cells) >= OPTIMIZATION_COLUMNS else _evaluation(cells)


def _numbers(cells: Sequence[str], first: int, last: int) -> list[float]:
    """Return the numbers in the columns from `first` to `last`, both included."""
    return [_number(cells[column], f"{column} (counted from 0)") for column in range(first, last + 1)]


def _common(cells: Sequence[str], first: int, visibility: float, picker: float) -> dict[str, str]:
    """Return the cells for the demand and the sizes, which both sheets hold in ten columns from `first`."""
    items, demand, skus, lists, list_size, seed, *sizes = _numbers(cells, first, first + 9)
    return {
        "units": "ft",
        "levels": "1",
        "flue": "0",
        **{name: f"{size!r}" for name, size in zip(_SIZES, sizes, strict=True)},
        **({"picker_width": f"{picker!r}"} if visibility else {}),
        "metric": "visibility" if visibility else "centerline",
        "skew": f"{items:g}/{demand:g}",
        **{
            name: f"{value:.0f}"
            for name, value in (("skus", skus), ("lists", lists), ("list_size", list_size), ("order_seed", seed))
        },
    }


def _evaluation(cells: Sequence[str]) -> dict[str, str]:
    (resize,), (solver, visibility, dedicated, picker) = _numbers(cells, 3, 3), _numbers(cells, 6, 9)
    values = dict(zip(("aspect", *_VARIABLES), _numbers(cells, 23, 64), strict=True))
    size = {0.0: {"area": cells[22]}, 2.0: {"locations": cells[4]}}.get(resize, {})
    return {
        "task": "evaluate",
        **_common(cells, 10, visibility, picker),
        **size,
        "router": "exact" if solver == 1 else "auto",
        "slotting": "dedicated" if dedicated else "turnover",
        "encoding": " ".join(f"{name}={value!r}" for name, value in values.items()),
    }


def _optimization(cells: Sequence[str]) -> dict[str, str]:
    parents, children, seed, iterations, sigma, period, success = _numbers(cells, 4, 10)
    nft, threshold, beta, full_sampling, solver, visibility, picker = _numbers(cells, 12, 18)
    limits = _numbers(cells, 34, 115)
    scales = [180 if name.startswith("angle") else 1 for name in _VARIABLES]
    bounds = zip(_VARIABLES, scales, limits[::2], limits[1::2], strict=True)
    settings = f"parents={parents:.0f},children={children:.0f},iterations={iterations:.0f},period={period:.0f}"
    return {
        "task": "optimize",
        **_common(cells, 19, visibility, picker),
        "router": {1: "exact", 2: "quick"}.get(int(solver), "auto"),
        "seed": f"{seed:.0f}",
        "space": "gabak:chance",
        "optimizer": f"es:{settings},sigma={sigma!r},success={success if success < 1 else 1 / success!r}",
        "bounds": " ".join(f"{name}={low * scale!r}:{high * scale!r}" for name, scale, low, high in bounds),
        "nft": f"{threshold!r},{beta!r}" if nft else "",
        "dynamic_sampling": "no" if full_sampling else "yes",
    }
