"""How good the default search is.

`python benchmarks/quality.py standard` gives it 120 s on the standard case. `python benchmarks/quality.py optimizers
[SECONDS [PROBLEM...]]` gives it and the papers' optimizers equal time on six problems: five seeds, a core for each run.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import standard
from standard import FOOT, SIZES

import aislewright as aw

SAMPLE = Path(__file__).parent.parent / "samples" / "warehouse.dxf"
OPTIMIZERS = (None, "es", "pso", "de", "gsa")
SEEDS = range(5)


class Case(NamedTuple):
    """A site, its demand, and the options of its search."""

    design: Callable[[], aw.Design | None]
    skus: int
    list_size: int
    options: dict[str, Any]


@cache
def racked() -> aw.Design:
    """The sample."""
    return aw.read(SAMPLE)


def shell() -> aw.Design:
    """The sample without its racks."""
    return replace(racked(), racks=racked().racks[:0], locations=racked().locations[:0], regions=racked().regions[:0])


CASES = {
    "new building, lists of 1": Case(lambda: None, 1000, 1, SIZES),
    "new building, lists of 30": Case(lambda: None, 1000, 30, SIZES),
    "empty shell, lists of 2": Case(shell, 1500, 2, {}),
    "empty shell, lists of 20": Case(shell, 1500, 20, {}),
    "racked plan at 90%, lists of 2": Case(racked, 1500, 2, {"capacity": "90%"}),
    "racked plan at 90%, lists of 20": Case(racked, 1500, 20, {"capacity": "90%"}),
}


def fresh_tour(design: aw.Design, skus: int, list_size: int, slotting: str = "fitted") -> float:
    """The mean tour on the same 200,000 picks for every run, none of which a search saw."""
    orders = aw.generate_orders(skus, 200_000 // list_size, list_size, seed=99)
    router = "auto" if list_size > 20 else "quick"
    return aw.evaluate(design, orders, metric="centerline", router=router, slotting=slotting).mean_tour


def run(name: str, optimizer: str | None, seed: int, seconds: float) -> float:
    """The tour of the layout that one search found; infinite if it found none that holds enough."""
    case = CASES[name]
    demand = aw.generate_orders(case.skus, 266 * 30 // max(case.list_size, 10), case.list_size, seed=seed)
    options = {"metric": "centerline", "trade_off": (), "workers": 1, **case.options}
    result = aw.optimize(case.design(), demand, optimizer=optimizer, seed=seed, time_limit=seconds, **options)
    found = result.candidate and result.candidate.design if optimizer else result.design
    return fresh_tour(found, case.skus, case.list_size) if found else np.inf


def optimizers(seconds: str = "10", *problems: str) -> None:
    """A Markdown table of each optimizer's median and best tour, against the default's median."""
    print("| Problem | Default | Its seeds differ by | ES | PSO | DE | GSA |")
    with ProcessPoolExecutor(2) as pool:
        for name in problems or CASES:
            runs = [[pool.submit(run, name, one, seed, float(seconds)) for seed in SEEDS] for one in OPTIMIZERS]
            default, *others = (np.array([future.result() for future in row]) for row in runs)
            cells = [f"{np.median(default):.1f} m", f"{default.max() / default.min() - 1:.2%}"]
            cells += [
                " / ".join(f"{pick(one) / np.median(default) - 1:+.1%}" for pick in (np.median, np.min))
                for one in others
            ]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


def standard_case(seconds: str = "120") -> None:
    """The default search on two cores, measured on fresh lists."""
    for size in (30, 3):
        options = {"metric": "centerline", "slotting": "turnover", "time_limit": float(seconds), "workers": 2, **SIZES}
        result = aw.optimize(None, standard.demand(size), **options)
        _, _, width, depth = result.design.floor.total_bounds / FOOT
        tour = fresh_tour(result.design, 1000, size, "turnover") / FOOT
        print(f"lists of {size}: {tour:,.1f} ft, {result.layout}, {width:.0f} x {depth:.0f} ft", flush=True)


if __name__ == "__main__":
    {"standard": standard_case, "optimizers": optimizers}[sys.argv[1]](*sys.argv[2:])
