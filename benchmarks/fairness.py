"""Whether the default slotting is a strong baseline, and whether the intervals hold the truth.

`python benchmarks/fairness.py baseline` sets `fitted` beside the blends from nearest first to `turnover`.
`python benchmarks/fairness.py coverage [SLOTTING...]` counts, over 200 repeats, how often a 95% interval is right.
The variable REPEATS gives another number.
"""

import os
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from studies import table

import aislewright as aw
from aislewright.geometry.compiled import Ints
from aislewright.storage.slotting.policies import best_first, convenience, usual_weight
from aislewright.study.study import Study
from aislewright.work.method import Method
from aislewright.work.picking import Picking

SAMPLE = Path(__file__).parent.parent / "samples" / "warehouse.dxf"
FILLS, LIST_SIZES, SKEWS = (0.1, 0.25, 0.5, 0.75, 1.0), (1, 2, 5, 10, 25, 50), ("20/80", "20/40")
REPEATS = int(os.environ.get("REPEATS", "200"))
SKUS, ORDERS, PICKS, SKEW = 300, 1000, 4, "20/70"
LEARNERS = ("tours:rounds=6", "correlated:iterations=5", "sequential:iterations=5", "cooperative:iterations=5,rounds=2")
SLOTTINGS = ("fitted", "turnover", "abc", "random", "dedicated", *LEARNERS)
QUICK = {"metric": "centerline", "router": "quick"}


def mean_tour(figures: aw.Evaluation, demand: aw.Demand, slots: Ints) -> float:
    """Return the mean tour of some orders in an evaluation's layout, with the SKUs in these locations."""
    return float(Picking.slotted(figures.places, demand.flow, slots, figures.method).quick_costs().mean())


def behind(design: aw.Design, fill: float, size: int, skew: str) -> list[float]:
    """Return by how many percent `fitted`, nearest first and `turnover` are behind the best of 17 blends."""
    demand = aw.generate_orders(int(fill * len(design.locations)), 60_000 // size, size, skew, seed=1)
    figures = aw.evaluate(design, demand, router="quick")
    rankings = (convenience(figures.places, size, weight) for weight in np.linspace(0, usual_weight(size), 17))
    slottings = [figures.placement.slots, *(best_first(figures.places, one, demand.flow) for one in rankings)]
    fitted, *blends = (mean_tour(figures, demand, slots) for slots in slottings)
    return [100 * (tour / min(blends) - 1) for tour in (fitted, blends[0], blends[-1])]


def baseline() -> None:
    """Print, for each layout, how far each slotting is behind over all fills, list sizes and skews."""
    designs = {name: aw.new(name, locations=2000) for name in ("one-block", "multi-block", "fishbone", "chevron")}
    rows = []
    for name, design in (designs | {"the sample": aw.read(SAMPLE)}).items():
        found = np.array([behind(design, *case) for case in product(FILLS, LIST_SIZES, SKEWS)])
        rows.append([name, f"{found[:, 0].mean():+.1f}%", *(f"{worst:+.1f}%" for worst in found.max(axis=0))])
    print(table(["Layout", "`fitted`, mean", "`fitted`, worst", "Nearest first, worst", "`turnover`, worst"], rows))


def as_history(lists: aw.Demand) -> aw.Demand:
    """Return generated lists as real orders, whose popularity has to be learnt from them."""
    return replace(lists, generated=False, popularity=np.bincount(lists.picks, minlength=SKUS).astype(float))


def hits(designs: list[aw.Design], slotting: str, real: bool) -> int:
    """Return how many intervals hold the truth: what the slottings measured save on 40,000 later orders.

    A slotting by chance lists none that lasts, so its truth is the mean of all repeats.
    """
    later, savings, truths = aw.generate_orders(SKUS, 40_000, PICKS, SKEW, seed=REPEATS), [], []
    for seed in range(REPEATS):
        lists = aw.generate_orders(SKUS, ORDERS, PICKS, SKEW, seed)
        options = aw.compare(designs, as_history(lists) if real else lists, slotting=slotting, seed=seed, **QUICK)
        sides = [option.figures for option in options]
        savings.append(options[1].saving)
        if sides[0].slotted.draw is None:
            before, after = (mean_tour(side, later, side.slotted.placement.slots) for side in sides)
            truths.append(100 * (1 - after / before))
    percent, low, high = np.array(savings).T
    truth = np.array(truths) if truths else percent.mean()
    return int(((low <= truth) & (truth <= high)).sum())


def idle_hits(design: aw.Design) -> int:
    """Return how many intervals of re-slotting hold zero, where every location is equally likely to be picked."""
    count, names = 0, design.locations["name"]
    for seed in range(REPEATS):
        lists = aw.generate_orders(len(names), ORDERS, PICKS, "20/20", seed)
        demand = replace(as_history(lists), present=dict(zip(lists.skus, names, strict=True)))
        today = Study.of(design, demand, Method(seed=seed, **QUICK)).reslotting
        assert today
        count += today.saving.low <= 0 <= today.saving.high
    return count


def coverage(*slottings: str) -> None:
    """Print the share of intervals that hold the truth, for a fishbone against one block."""
    designs = [aw.new(name, locations=400, levels=2) for name in ("one-block", "fishbone")]
    print("| Slotting | Generated lists | Real orders |\n|---|--:|--:|")
    for slotting in slottings or SLOTTINGS:
        shares = (hits(designs, slotting, real) / REPEATS for real in (False, True))
        print(f"| `{slotting}` | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)
    print(f"Re-slotting, where it gains nothing: {idle_hits(designs[0]) / REPEATS:.1%}")


if __name__ == "__main__":
    {"baseline": baseline, "coverage": coverage}[sys.argv[1]](*sys.argv[2:])
