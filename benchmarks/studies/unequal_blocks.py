"""Küçük (2003): how many cross aisles to build, and whether to space them equally."""

from functools import cache
from typing import Any

import numpy as np

import aislewright as aw
from aislewright.study.figures import saving_between
from studies import table
from studies.unit_load import search, uniform

FOOT = 0.3048
AISLES, LENGTH, AISLE_WIDTH, BAY = 30, 600, 10, 5
WIDTH, LOCATIONS = (2 * AISLES - 1) * AISLE_WIDTH, 2 * (AISLES - 1) * LENGTH // BAY
SIZES: dict[str, Any] = {
    "levels": 1,
    "location_width": BAY * FOOT,
    "location_depth": AISLE_WIDTH / 2 * FOOT,
    "flue": 0,
    "aisle_width": AISLE_WIDTH * FOOT,
    "depots": [0.74999],  # on the front, a finger's width from its left corner
}
METHOD: dict[str, Any] = {"slotting": "dedicated", "end": 0.5}
GREEDY, PROGRAMME = "aisle-by-aisle:greedy", "aisle-by-aisle"
DENSITIES = (0.1, 0.2, 0.4, 1, 2, 2.5, 3, 5)
THESIS = (0.79, 0.71, 0.68, 0.69, 0.77, 0.80, 0.83, 0.93)
REFERENCE = {
    GREEDY: (0.795, 0.719, 0.678, 0.691, 0.761, 0.798, 0.829, 0.926),
    PROGRAMME: (0.840, 0.745, 0.689, 0.683, 0.737, 0.768, 0.797, 0.892),
}
"""Computed for the same building without Aislewright, from 20,000 orders."""
THESIS_UNEQUAL = {0.4: 0.68, 1: 0.69, 2: 0.75, 5: 0.89}
MOST_CROSS_AISLES, MOST_LISTS, MOST_PICKS = 9, 20_000, 150_000
SEARCHED_CROSS_AISLES, SEARCHED_PICKS, EVALUATIONS = 4, 24_000, 350
OPTIMIZER = "refined-grid:steps=3,most=50,resolution=0.06"


def depth_for(cross_aisles: int) -> int:
    """The building's depth in feet. It grows with each cross aisle, so that the racks stay as long."""
    return LENGTH + (cross_aisles + 2) * AISLE_WIDTH


@cache
def equal(cross_aisles: int) -> aw.Design:
    """The building with this many equally spaced cross aisles inside it."""
    depth = depth_for(cross_aisles) * FOOT
    design = aw.new("multi-block", width=WIDTH * FOOT, depth=depth, blocks=cross_aisles + 1, **SIZES)
    assert len(design.locations) == LOCATIONS
    return design


@cache
def fresh(density: float) -> aw.Demand:
    """The lists on which the ratios are measured."""
    picks = round(density * AISLES)
    return uniform(LOCATIONS, min(MOST_LISTS, MOST_PICKS // picks), picks, seed=1)


def walked(design: aw.Design, demand: aw.Demand, router: str) -> aw.Evaluation:
    """The tours from the left corner of the front to its right corner."""
    return aw.evaluate(design, demand, metric="centerline", router=router, **METHOD)


@cache
def ratios(density: float, router: str) -> np.ndarray:
    """The mean tour with each number of equally spaced cross aisles, as a ratio to that with none."""
    tours = [walked(equal(count), fresh(density), router).mean_tour for count in range(MOST_CROSS_AISLES + 1)]
    return np.array(tours) / tours[0]


def unequal_row(density: float) -> list[object]:
    """The blocks that the refined grid finds, against as many equal ones."""
    picks, depth = round(density * AISLES), depth_for(SEARCHED_CROSS_AISLES)
    demand = uniform(LOCATIONS, SEARCHED_PICKS // picks, picks)
    design, _ = search(
        demand,
        space=f"blocks:fewest={SEARCHED_CROSS_AISLES + 1},most={SEARCHED_CROSS_AISLES + 1},turned=no",
        optimizer=OPTIMIZER,
        evaluations=EVALUATIONS,
        bounds={"aspect": depth / WIDTH, "area": depth * WIDTH * FOOT**2},
        router=GREEDY,
        **SIZES | METHOD,
    )
    heights = np.unique(design.locations["pick_y"].round(3)) / FOOT
    blocks = [len(block) * BAY for block in np.split(heights, np.flatnonzero(np.diff(heights) > 1.5 * BAY) + 1)]
    seen, unseen = (
        saving_between(walked(equal(SEARCHED_CROSS_AISLES), orders, GREEDY), walked(design, orders, GREEDY))
        for orders in (demand, fresh(density))
    )
    ratio = ratios(density, GREEDY)[SEARCHED_CROSS_AISLES] * (1 - unseen.percent / 100)
    saved = f"{seen.percent:.1f}%", f"{unseen.percent:.1f}% ± {(unseen.high - unseen.low) / 2:.1f}"
    return [density, ", ".join(map(str, blocks)), *saved, f"{ratio:.3f}", f"{THESIS_UNEQUAL[density]:.2f}"]


def run() -> str:
    """The section."""
    rows, misses = [["Thesis", *(f"{ratio:.2f}" for ratio in THESIS)]], []
    for router, reference in REFERENCE.items():
        ours = [ratios(density, router) for density in DENSITIES]
        rows.append([f"`{router}`", *(f"{one.min():.3f} ({one.argmin()})" for one in ours)])
        rows.append(["its reference", *(f"{ratio:.3f}" for ratio in reference)])
        misses.append(np.abs(np.min(ours, axis=1) - reference).max())
    header = ["Picks per aisle", "Blocks from the front, ft", "Saved, lists searched", "Saved, fresh lists", "Ratio"]
    return f"""
## Unequal blocks (Küçük 2003)

There are {AISLES} aisles with {LENGTH} ft of racks, and all aisles are {AISLE_WIDTH} ft wide. The building grows with
each cross aisle. Tours run along centre lines from one front corner to the other. Picks are uniform over locations
{BAY} ft wide, so the two outer aisles, with racks on one side, get half as many as in the thesis.

### Equally spaced cross aisles

The mean tour with the best number of cross aisles (in brackets, of 0 to {MOST_CROSS_AISLES}), as a ratio to that with
none. Each figure comes from {MOST_LISTS:,} lists or {MOST_PICKS:,} picks, whichever is less.

{table(["Picks per aisle", *DENSITIES], rows)}

The references were computed without Aislewright, from 20,000 lists. Our greedy rule is at most {misses[0]:.3f} from its
reference, and the dynamic programme {misses[1]:.3f}. The thesis describes the programme, but its ratios are those of
the code in its appendix B, which is the greedy rule.

### Unequal blocks

{SEARCHED_CROSS_AISLES} cross aisles are placed by `{OPTIMIZER}` in at most {EVALUATIONS} evaluations,
on lists of {SEARCHED_PICKS:,} picks in all, with the greedy rule. The savings are against equal spacing, with a 95%
interval on the fresh lists. The ratio is again to no cross aisle, and the thesis's is from its Table 6.5.

{table([*header, "Thesis"], map(unequal_row, THESIS_UNEQUAL))}

The search begins at equal blocks and keeps its best, so only the fresh lists show whether the gain is real.
Each candidate numbers its locations anew, so part of the gain on the lists searched is luck.
"""
