"""Ozden, Smith and Gue: Table 9, and the chevron that their search has to find (section 3.6.8)."""

import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from standard import FOOT, SIZES

import aislewright as aw
from studies import table

SHEET = Path(__file__).parent.parent.parent / "samples" / "table9.csv"
TABLE_9 = {1: (279, 284), 2: (464, 441), 3: (590, 542), 5: (780, 684), 10: (1110, 919), 30: (1881, 1524)}
SEEDS = range(5)


def table_nine() -> Iterator[list[object]]:
    """Both layouts for each size of list."""
    with tempfile.TemporaryDirectory() as folder:
        results = aw.experiment(SHEET, folder).astype({"list_size": int}).set_index(["list_size", "name"])
    for size, published in TABLE_9.items():
        ours = (results["mean_tour_ft"][size, name] for name in ("one block", "two blocks"))
        yield [size, *(cell for pair in zip(ours, published, strict=True) for cell in _beside(*pair))]


def _beside(ours: float, published: float) -> tuple[str, str]:
    return f"{published:,}", f"{ours:,.1f} ({ours / published - 1:+.1%})"


def round_trip(design: aw.Design) -> float:
    """The mean trip in feet to the 1,000 nearest locations and back."""
    figures = aw.evaluate(design, aw.generate_orders(1000, 1, 1, "20/20"), metric="centerline", slotting="turnover")
    return 2 * figures.locations_table()["one_way"].nsmallest(1000).mean() / FOOT


def found(seed: int) -> tuple[list[object], float]:
    """What one search of all classes finds, and its round trip."""
    demand = aw.generate_orders(1000, 10, 1, "20/20")
    search = {"space": "gabak", "optimizer": "es", "metric": "centerline", "depots": [0.625], "workers": 1}
    result = aw.optimize(None, demand, seed=seed, slotting="turnover", **search, **SIZES)
    assert result.candidate
    design, aspect = result.candidate.design, f"{result.variables['aspect']:.2f}"
    angles = ", ".join(f"{angle:.1f}°" for angle in design.regions["angle"])
    return [seed, result.candidate.layout, angles, aspect, f"{result.evaluations:,}"], round_trip(design)


def run() -> str:
    """The section."""
    chevron = round_trip(aw.new("chevron", **SIZES))
    with ProcessPoolExecutor() as pool:
        rows = [[*cells, f"{trip:.1f} ft", f"{trip / chevron - 1:+.2%}"] for cells, trip in pool.map(found, SEEDS)]
    return f"""
## GABAK (Ozden, Smith and Gue)

Locations are 4 × 4 ft, aisles 12 ft and the picker 5 ft wide, and there are 1,000 SKUs of uniform demand.

### Table 9

Mean tours in feet by the visibility metric, from `aislewright experiment samples/table9.csv`.

{table(["Picks", "One block, published", "Ours", "Two blocks, published", "Ours"], table_nine())}

### The search has to find the chevron (section 3.6.8)

The evolution strategy, with the paper's settings and from random parents, searches all classes for single picks from
the middle of the front, along centre lines. Our chevron of 1,000 locations has a round trip of {chevron:.1f} ft.
The paper reports class 2-0-1 with angles of 45.2° and 133.3°, after 362 iterations of 120.

{table(["Seed", "Found", "Pick aisles", "Aspect", "Evaluations", "Round trip", "Against the chevron"], rows)}

A class with more cross aisles and still two regions of racks is a chevron too: the further ones enclose no bay.

### Where we differ, and why

| What | GABAK | Here |
| --- | --- | --- |
| Lists | Drawn with replacement, so a list may name a SKU twice | Distinct SKUs, so long lists are a little longer |
| Classes | 19 in the paper | Its rules allow 20 |
| Invalid encodings | 88% of random ones, which are wasted | Repaired by dropping the less likely cross aisle |
| A link's variable | Its chance, which the program uses as 1 − PC | A threshold; `gabak:chance` draws links by it |
| Distances | Its graph lacks links at interior nodes and the depot | Shortest paths on the whole graph |
| Racks flush with a cross aisle | Lost to rounding | Kept, so two of its fishbones hold 11 and 16 more |
| Resizing | Steps of 0.1% | Bracketing to 0.2% of the width, or to 0.4% spare locations |
| Finalists | As encoded | Also tried with their rows packed, which a template's are too |
| Imported orders | Never reach the slotting | Decide each SKU's popularity |
"""
