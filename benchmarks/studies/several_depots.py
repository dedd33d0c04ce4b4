"""Öztürkoğlu, Gue and Meller (2014): cross aisles for single-command travel from several depots."""

from collections.abc import Iterator
from functools import cache

import aislewright as aw
from studies import table
from studies.unit_load import SIZES, search, uniform

FRONT, BACK, LEFT, RIGHT = 0.625, 0.125, 0.875, 0.375
DEPOTS = {
    "central": (FRONT,),
    "A": (0.5 + 1 / 12, 0.5 + 2 / 12),
    "B": (FRONT, LEFT),
    "C": (FRONT, BACK),
    "D": (FRONT, BACK, LEFT, RIGHT),
}
FLOORS = {19: (101, 50), 29: (151, 75), 39: (201, 100)}
TWO_AISLES = ("start1", "end1", "start2", "end2", "angle1", "angle2", "angle3")
KNOWN = {
    "chevron": ("central", "one-cross-aisle", {"start1": 1.5, "end1": 3.5, "angle1": 45, "angle2": 135}),
    "fishbone": ("central", "fishbone", {"slope": 1}),
    "A2": ("A", "two-cross-aisles", dict(zip(TWO_AISLES, (5 / 3, 3.5, 3.5, 16 / 3, 53, 0, 128), strict=True))),
    "C2": ("C", "two-cross-aisles", dict(zip(TWO_AISLES, (1.5, 3, 3.5, 5, 160, 108, 161), strict=True))),
}
PUBLISHED = {"A1": 5.6, "A2": 11.0, "B1": 1.4, "B2": 6.1, "C1": 2.9, "C2": 9.8, "D1": None, "D2": None}
PUBLISHED_AREA = {"A1": 8.9, "A2": 9.5, "B1": 5.3, "B2": 14.4, "C1": 8.2, "C2": 11.7}
ITERATIONS = {"1": 70, "2": 140}
EVALUATIONS_AN_ITERATION = 27  # three swarms of seven, and the share that goes to the baseline and the finalists


def figures(design: aw.Design) -> aw.Evaluation:
    """A design's locations, area and mean one-way distance."""
    return aw.evaluate(design, uniform(1), metric="centerline")


@cache
def traditional(problem: str, aisles: int) -> aw.Evaluation:
    """The paper's baseline: one block, or for B and D, two blocks whose aisles run along the front."""
    (width, depth), depots = FLOORS[aisles], DEPOTS[problem]
    if problem not in ("B", "D"):
        return figures(aw.new("one-block", width=width, depth=depth, depots=depots, **SIZES))
    bounds = {"aspect": depth / width, "area": width * depth, "start1": 1.5, "end1": 3.5, "angle": 0}
    return figures(search(uniform(1), space="one-cross-aisle", bounds=bounds, depots=depots, evaluations=20)[0])


def against_traditional(problem: str, aisles: int, bounds: dict[str, float], **options: object) -> tuple[float, float]:
    """The travel saved and the area added, in percent, by the best 2:1 design that holds as much as the baseline."""
    before = traditional(problem, aisles)
    design, _ = search(uniform(before.locations), bounds={"aspect": 0.5, **bounds}, depots=DEPOTS[problem], **options)
    after = figures(design)
    return 100 * (1 - after.mean_one_way / before.mean_one_way), 100 * (after.floor_area / before.floor_area - 1)


def known_rows() -> Iterator[list[str]]:
    """The published designs, enlarged to the capacity of one block."""
    for name, (problem, space, values) in KNOWN.items():
        savings = (against_traditional(problem, aisles, values, space=space, evaluations=20)[0] for aisles in FLOORS)
        published = f"{PUBLISHED[name]:.1f}%" if name in PUBLISHED else "at most 19.5%"
        yield [name, *(f"{saving:.1f}%" for saving in savings), published]


def swarm_rows() -> Iterator[list[str]]:
    """What particle swarms find for each problem, with one cross aisle and with two."""
    for name, published in PUBLISHED.items():
        problem, count = name
        saving, area = against_traditional(
            problem,
            29,
            {},
            space=f"{'one-cross-aisle' if count == '1' else 'two-cross-aisles'}:subproblems=3",
            optimizer=f"pso:iterations={ITERATIONS[count]},patience=0",
            evaluations=EVALUATIONS_AN_ITERATION * ITERATIONS[count],
        )
        theirs = ("none", "") if published is None else (f"{published:.1f}%", f"{PUBLISHED_AREA[name]:.1f}%")
        yield [name, f"{saving:.1f}%", theirs[0], f"{area:.1f}%", theirs[1]]


def run() -> str:
    """The section."""
    held = ", ".join(f"{traditional('central', aisles).locations:,}" for aisles in FLOORS)
    return f"""
## Several depots (Öztürkoğlu, Gue and Meller 2014)

Locations are 1 × 1, aisles 3 wide and the floor 2:1. The figure is the mean one-way distance along centre lines, from
equally busy depots to all locations. Each design is enlarged until it holds as much as the traditional layout.

| Problem | Depots | Traditional layout |
| --- | --- | --- |
| A | at a third and two thirds of the front | one block |
| B | in the middle of the front and of the left wall | two blocks, aisles along the front |
| C | in the middle of the front and of the back | one block |
| D | in the middle of each wall | two blocks, aisles along the front |

### The published designs

Travel saved against one block, which holds {held} locations. Chevron and fishbone have one depot in the middle of the
front; 19.5% is their limit for aisles of no width. A2 and C2 are rebuilt from the paper's description.

{table(["Design", *(f"{aisles} aisles" for aisles in FLOORS), "Published, 29 aisles"], known_rows())}

### What particle swarms find

One run with seed 0 on the 29-aisle floor, from random particles: three subproblems with seven particles each, for
{ITERATIONS["1"]} iterations with one cross aisle (A1 to D1) and {ITERATIONS["2"]} with two (A2 to D2).

{table(["Design", "Travel saved", "Published", "Area added", "Published"], swarm_rows())}

The paper takes the best of five runs of at least 1,000 iterations. It searches a fixed floor and enlarges only the
winner, so its swarm can gain by dropping far locations; here every candidate is enlarged before it is scored. Our fill
also slides each region's rows to where they hold the most.
"""
