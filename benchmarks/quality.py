"""How good the default search is, on the problems of `problems.py`. Name some by their numbers for fewer.

`python benchmarks/quality.py default` runs it with three seeds, against the best known result of each problem.
`rivals` gives named spaces and optimizers long runs, and `long` the default search four times its time. Whatever beats
the best known goes into `best-known.json`. `ranks` counts how often centre lines and open floor rank two layouts
differently, and `standard` gives the default search a minute on the papers' standard case.
"""

import json
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import standard
from problems import PROBLEMS
from standard import FOOT, SIZES

import aislewright as aw

BEST_KNOWN = Path(__file__).with_name("best-known.json")
RIVALS = (("two-cross-aisles", "pso"), ("gabak", "es"), ("templates", "de"), ("blocks", "cma"))
RIVAL_SECONDS, LONG_SECONDS = 30, 80
SEEDS = range(3)


def fresh_tour(design: aw.Design, skus: int, list_size: int, **method: str) -> float:
    """The mean tour on the same 100,000 picks for every run, none of which a search saw."""
    return aw.evaluate(design, aw.generate_orders(skus, 100_000 // list_size, list_size, seed=99), **method).mean_tour


def search(name: str, seed: int = 0, **options: Any) -> aw.Result:
    """One search of a problem."""
    problem = PROBLEMS[name]
    demand = aw.generate_orders(problem.skus, 2_000, problem.list_size, seed=seed)
    return aw.optimize(problem.plan(), demand, seed=seed, **problem.options, **options)


def tour(name: str, seed: int = 0, **options: Any) -> float:
    """The fresh tour of the layout that one search recommends."""
    return fresh_tour(search(name, seed, **options).design, PROBLEMS[name].skus, PROBLEMS[name].list_size)


def record(name: str, runs: dict[str, float]) -> dict[str, float]:
    """Keep the shortest tour of each kind of run, and return all that are known for the problem."""
    known = json.loads(BEST_KNOWN.read_text()) if BEST_KNOWN.exists() else {}
    own = known.setdefault(name, {})
    own |= {kind: round(min(length, own.get(kind, np.inf)), 3) for kind, length in runs.items()}
    BEST_KNOWN.write_text(json.dumps(known, indent=1) + "\n")
    return own


def named(numbers: tuple[str, ...]) -> list[str]:
    """The problems with these numbers, from 1; or all."""
    return [list(PROBLEMS)[int(number) - 1] for number in numbers] or list(PROBLEMS)


def default(*numbers: str) -> None:
    """A Markdown table of the default's seeds and of the best rival, as far as they are behind the best known."""
    print("| Problem, and picks a list | Best known | Default: median | worst seed | Seeds differ by | Best rival |")
    for name in named(numbers):
        tours = np.array([tour(name, seed) for seed in SEEDS])
        known = record(name, {"default": tours.min()})
        best, rival = min(known.values()), min((known[kind] for kind in known if " by " in kind), default=np.nan)
        behind = [np.median(tours) / best, tours.max() / best, tours.max() / tours.min(), rival / best]
        cells = " | ".join(f"{max(ratio - 1, 0):.1%}" for ratio in behind)
        print(f"| {name}{' (held out)' * PROBLEMS[name].held_out} | {best:.1f} m | {cells} |", flush=True)


def rivals(*numbers: str) -> None:
    """Record each rival's result, with a core for each run."""
    with ProcessPoolExecutor(2) as pool:
        runs = {
            (name, f"{space} by {optimizer}"): pool.submit(
                tour, name, space=space, optimizer=optimizer, time_limit=RIVAL_SECONDS, workers=1
            )
            for name in named(numbers)
            for space, optimizer in RIVALS
        }
        for (name, kind), run in runs.items():
            print(name, kind, record(name, {kind: run.result()})[kind], flush=True)


def long(*numbers: str) -> None:
    """Record a long default search, all of it spent on the full capacity."""
    for name in named(numbers):
        print(name, record(name, {"long": tour(name, 7, time_limit=LONG_SECONDS, trade_off=())}), flush=True)


def _pairs(name: str) -> Iterator[tuple[float, float]]:
    """Yield how much longer one of a search's leaders is than another, along centre lines and over open floor."""
    problem, leaders = PROBLEMS[name], {}
    search(name, evaluations=1_500, trade_off=(), progress=lambda step: leaders.setdefault(step.cost, step.design))
    designs = [build() for build in list(leaders.values())[:: max(len(leaders) // 10, 1)]]
    orders = aw.generate_orders(problem.skus, 10_000 // problem.list_size, problem.list_size, seed=99)
    metrics = "centerline", "visibility"
    tours = [
        np.array([aw.evaluate(one, orders, metric=metric).mean_tour for metric in metrics])
        for one in designs
        if len(one.locations) >= problem.skus
    ]
    yield from (tuple(one / other - 1) for one, other in combinations(tours, 2))


def ranks(*numbers: str) -> None:
    """The share of pairs that the metrics rank differently, by how far apart they are along centre lines."""
    lines, floor = np.array([pair for name in named(numbers) for pair in _pairs(name)]).T
    for low, high in (0.0001, 0.01), (0.01, 0.03), (0.03, 1):
        own = (np.abs(lines) >= low) & (np.abs(lines) < high)
        print(f"{low:.0%} to {high:.0%} apart: {(lines * floor < 0)[own].mean():.0%} of {own.sum()} pairs")


def standard_case(seconds: str = "60") -> None:
    """The default search on two cores, measured on fresh lists."""
    method = {"metric": "centerline", "slotting": "turnover"}
    for size in (30, 3):
        result = aw.optimize(None, standard.demand(size), time_limit=float(seconds), workers=2, **method, **SIZES)
        _, _, width, depth = result.design.floor.total_bounds / FOOT
        feet = fresh_tour(result.design, 1000, size, **method) / FOOT
        print(f"lists of {size}: {feet:,.1f} ft, {result.layout}, {width:.0f} x {depth:.0f} ft", flush=True)


if __name__ == "__main__":
    parts = {"default": default, "rivals": rivals, "long": long, "ranks": ranks, "standard": standard_case}
    parts[sys.argv[1]](*sys.argv[2:])
