"""Öztürkoğlu and Mağara (2019): X-shaped cross aisles against two blocks, at equal capacity."""

import aislewright as aw
from aislewright.study.option import Option
from aislewright.study.sample_size import orders_needed
from studies import table
from studies.unit_load import SIZES, search, uniform

LOCATIONS, EVALUATIONS, FRESH_LISTS = 512, 3000, 4000
LISTS = {3: 1500, 10: 1500, 30: 250}
VARIABLES = ("start", "opening", "angle1", "angle2", "angle3", "angle4")
PUBLISHED_DESIGNS = {
    3: (1.56, 86.9, 110.8, 65.3, 70.2, 128.3),
    10: (1.80, 152.5, 85.4, 106.5, 94.4, 79.2),
    30: (1.08, 33.5, 79.9, 87.5, 84.8, 86.5),
}
PUBLISHED_TOURS = {3: (1082.4, 1104.3), 10: (1839.3, 1992.7), 30: (2978.9, 3356.1)}
"""The mean tour in two blocks (Table 2) and in the enlarged X-shape (Table 3)."""


def saved(option: Option) -> str:
    """A saving with its 95% interval."""
    percent, low, high = option.saving
    return f"{percent:.1f}% ± {(high - low) / 2:.1f}"


def rows(size: int) -> tuple[list[object], list[object]]:
    """For one list size, the row of savings and the row that describes the design found."""
    demand = uniform(LOCATIONS, LISTS[size], size)
    setting = {"space": "x-shape", "depots": [0.625], "slotting": "random"}
    start, opening, *clockwise = PUBLISHED_DESIGNS[size]
    fixed = dict(zip(VARIABLES, (start, opening, *(180 - angle for angle in clockwise)), strict=True))
    designs = [
        aw.new("multi-block", blocks=2, locations=LOCATIONS, aspect=0.5, **SIZES),
        search(demand, bounds={"aspect": 0.5, **fixed}, evaluations=20, **setting)[0],
    ]
    design, values = search(demand, bounds={"aspect": 0.5}, optimizer="de", evaluations=EVALUATIONS, **setting)
    fresh = uniform(LOCATIONS, FRESH_LISTS, size, seed=1)
    blocks, theirs, ours = aw.compare([*designs, design], fresh, metric="centerline", slotting="random")
    before, after = PUBLISHED_TOURS[size]
    area = f"{100 * (ours.figures.floor_area / blocks.figures.floor_area - 1):.0f}%"
    needed = f"{orders_needed(blocks.figures.tours):,}"
    return (
        [size, f"{100 * (1 - after / before):.1f}%", saved(theirs), saved(ours), area, f"{LISTS[size]:,}", needed],
        [size, f"{values['start']:.2f}", *(f"{values[name]:.0f}°" for name in VARIABLES[1:])],
    )


def run() -> str:
    """The section."""
    savings, designs = zip(*map(rows, LISTS), strict=True)
    header = [
        "Picks",
        "Published",
        "Their design, rebuilt",
        "Our search",
        "Area added",
        "Lists searched",
        "Lists needed",
    ]
    return f"""
## X-shaped cross aisles (Öztürkoğlu and Mağara 2019)

Travel saved against two blocks, so a negative figure is a loss. Every design is the smallest 2:1 building that holds
{LOCATIONS} locations, with one depot in the middle of the front, uniform demand and random slotting. Differential
evolution gets {EVALUATIONS:,} evaluations and seed 0. Our figures come from {FRESH_LISTS:,} fresh lists,
with 95% intervals.

{table(header, savings)}

"Area added" is for the design that our search finds. "Lists needed" is the paper's rule for a mean within 1%, applied
to our two-block tours; "Lists searched" is what the paper takes from it, and we use the same. The designs found:

{table(["Picks", *(f"`{name}`" for name in VARIABLES)], designs)}

The text does not say which way the paper's pick-aisle angles turn. We rebuild its designs with clockwise ones, since
counter-clockwise its design for 3 picks is far from both its published loss and the design that our search finds.

The paper does not give its rack and aisle sizes, so distances cannot be compared; ours are locations of 1 × 1 and
aisles 3 wide. It routes with an ant colony, and we use the default router. It searches a fixed floor, where dropping
locations shortens tours, and enlarges only the winner; here every candidate is enlarged before it is scored.
"""
