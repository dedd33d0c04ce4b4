"""Öztürkoğlu, Gue and Meller (2014): cross aisles for single-command travel from several depots."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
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
SPACES = {"1": "one-cross-aisle", "2": "two-cross-aisles"}
SWARMS = {"1": (10, 50), "2": (40, 80)}
"""The particles of each subproblem, and the iterations."""
SEEDS = range(5)
SEARCHED_SHARE = 0.84


def figures(design: aw.Design) -> aw.Evaluation:
    """A design's locations, area and mean one-way distance."""
    return aw.evaluate(design, uniform(1), metric="centerline", slotting="turnover")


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


def swarm(name: str, seed: int) -> tuple[float, float]:
    """Search the small floor as it is, and enlarge the winner on the medium one."""
    (problem, count), (width, depth) = name, FLOORS[19]
    space, (particles, iterations) = SPACES[count], SWARMS[count]
    _, values = search(
        uniform(int(SEARCHED_SHARE * traditional(problem, 19).locations)),
        bounds={"aspect": depth / width, "area": width * depth},
        depots=DEPOTS[problem],
        space=f"{space}:subproblems=3",
        optimizer=f"pso:particles={particles},iterations={iterations},patience=0",
        seed=seed,
    )
    del values["aspect"], values["area"]
    return against_traditional(problem, 29, values, space=f"{space}:subproblems=1", evaluations=5)


def swarm_rows() -> Iterator[list[str]]:
    """What particle swarms find for each problem, with one cross aisle and with two."""
    with ProcessPoolExecutor() as pool:
        runs = {name: pool.map(swarm, [name] * len(SEEDS), SEEDS) for name in PUBLISHED}
        for name, published in PUBLISHED.items():
            (saving, area), *others = sorted(runs[name], reverse=True)
            theirs = ("none", "") if published is None else (f"{published:.1f}%", f"{PUBLISHED_AREA[name]:.1f}%")
            rest = ", ".join(f"{other:.1f}" for other, _ in others)
            yield [name, f"{saving:.1f}%", theirs[0], f"{area:.1f}%", theirs[1], rest]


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

The best of five runs from random particles, as in the paper, for 29 aisles. Each of three subproblems has
{SWARMS["1"][0]} particles for {SWARMS["1"][1]} iterations with one cross aisle (A1 to D1),
and {SWARMS["2"][0]} for {SWARMS["2"][1]} with two (A2 to D2).

{table(["Design", "Travel saved", "Published", "Area added", "Published", "The other runs saved"], swarm_rows())}

The paper runs 7 particles for at least 1,000 iterations. With two cross aisles our short runs often end in a poorer
optimum, and with 7 particles nearly always. Like the paper, we search a fixed floor and enlarge the winner. Its swarm
can gain by dropping far locations; ours, on the 19-aisle floor, has to hold {SEARCHED_SHARE:.0%} of the
traditional layout's and is scored on that many. Our fill also slides each region's rows to where they hold the most.
"""
