"""Wan and Liu (2022): the best slope of a fishbone whose half-width A equals its depth B."""

import math

from studies import table
from studies.unit_load import SIZES, search, uniform

HALF_WIDTHS = (25, 40, 55, 70, 85, 100)
LEVELS, EVALUATIONS, TOLERANCE = 4, 400, 0.05
OPTIMIZERS = {"gsa": "gsa:agents=10,iterations=30", "ga": "ga:population=10", "pso": "pso:iterations=45"}


def published_count(side: float) -> int:
    """The locations of equations 1 to 5 and 10 for A = B = `side` and a slope of 1, where the four zones are alike."""
    aisle, width, depth = SIZES["aisle_width"], SIZES["location_width"], SIZES["location_depth"]
    reach = side - aisle / 2 * math.sqrt(2)
    rows = (row for row in range(1, math.ceil(side / depth)) if row * depth + (row - 1) / 2 * aisle <= reach)
    return 4 * LEVELS * sum(int((reach - row * depth - (row - 1) // 2 * aisle) / width) for row in rows)


def searched(side: float, **options: object) -> tuple[int, float]:
    """The locations and the slope of the best fishbone in the paper's building, which must hold the paper's count."""
    width, depth = 2 * side + 3 * SIZES["aisle_width"], side + 2 * SIZES["aisle_width"]
    bounds = {"aspect": depth / width, "area": width * depth, **options.pop("bounds", {})}
    demand = uniform(published_count(side))
    design, values = search(demand, space="fishbone", bounds=bounds, depots=[0.625], levels=LEVELS, **options)
    return len(design.locations), values["slope"]


def slope_section() -> str:
    """The part of the fishbone study on the slope."""
    rows, misses = [], []
    for side in HALF_WIDTHS:
        held, _ = searched(side, bounds={"slope": 1}, evaluations=20)
        slopes = [searched(side, optimizer=spec, evaluations=EVALUATIONS)[1] for spec in OPTIMIZERS.values()]
        rows.append([side, f"{published_count(side):,}", f"{held:,}", *(f"{slope:.3f}" for slope in slopes)])
        misses += [abs(slope - 1) for slope in slopes]
    header = ["A = B", "Locations by the equations", "By our fill", *(f"Slope by `{name}`" for name in OPTIMIZERS)]
    return f"""### The best slope

Locations are 1 × 1 on {LEVELS} levels and aisles 3 wide; the paper gives no sizes. Each building must hold what
the paper's equations count at a slope of 1. Each search tries slopes from 0.1 to 4, from random starts, with seed 0
and {EVALUATIONS} evaluations.

{table(header, rows)}

Of these {len(misses)} slopes, {sum(miss <= TOLERANCE for miss in misses)} are within {TOLERANCE} of 1, and the
farthest is {max(misses):.3f} away. The paper finds over 90% of its slopes within 0.041, and most of the others in small
buildings. Its equations start each zone with a row against the front or the middle aisle; our fill slides the rows to
where they hold the most. The paper averages over all locations, and we over the required number of nearest ones.
"""
