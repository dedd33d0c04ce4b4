"""What the slotting `tours` saves against the default, `fitted`, on real orders that it never saw.

`python benchmarks/slotting.py ORDERS PLAN...` prints a row for each plan and slotting. Both slottings learn from one
half of the orders, the earlier if they have dates, and are measured on the other.
"""

import sys
import time
from pathlib import Path

import numpy as np
from studies import table

import aislewright as aw
from aislewright.study.figures import saving_between

SEEDS = range(5)
SLOTTINGS = ("tours", "tours:kin=no", "tours:doubt=0")


def row(plan: Path, demand: aw.Demand, slotting: str) -> list[str]:
    """The saving with each seed, their mean, the mean margin of their 95% intervals, and the time of one run."""
    design, savings, seconds = aw.read(plan), [], 0.0
    for seed in SEEDS:
        unseen = demand.split(seed)[1]
        before, began = aw.evaluate(design, unseen, seed=seed), time.process_time()
        savings.append(saving_between(before, aw.evaluate(design, unseen, slotting=slotting, seed=seed)))
        seconds += (time.process_time() - began) / len(SEEDS)
    percent, low, high = np.mean(savings, axis=0)
    each = ", ".join(f"{saving.percent:.1f}" for saving in savings)
    return [f"`{plan.name}`", f"`{slotting}`", f"{percent:.1f}%", each, f"± {(high - low) / 2:.1f}", f"{seconds:.0f} s"]


def main(orders: str, *plans: str) -> None:
    """Print the table."""
    demand = aw.read_orders(orders)
    rows = [row(Path(plan), demand, slotting) for plan in plans for slotting in SLOTTINGS]
    print(table(["Plan", "Slotting", "Mean saving", "By seed", "95% margin of one", "Time"], rows))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
