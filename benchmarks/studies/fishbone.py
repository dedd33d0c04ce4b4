"""Wan and Liu (2022): the fishbone's slope, and slotting and routing one after the other or in cooperation."""

from collections.abc import Iterator

import numpy as np

import aislewright as aw
from aislewright.geometry.compiled import Floats
from aislewright.study.reach import locations_of
from aislewright.work.method import Method
from aislewright.work.picking import Picking
from studies import table
from studies.fishbone_slope import slope_section
from studies.unit_load import SIZES

PUBLISHED = {(40, 106): 5.9, (60, 126): 12.0, (80, 132): 2.8, (100, 146): 10.5, (120, 156): 15.0}
"""For so many orders and SKUs, the percent of travel that cooperation saves on average (Table IV)."""
SEEDS, LOCATIONS, LIST_SIZE, FAMILY, LOYALTY, FRESH_ORDERS = range(5), 200, 8, 8, 0.6, 1000
SLOTTINGS = ("sequential", "sequential:iterations=1000", "cooperative", "correlated", "turnover", "tours")


def order_sets(orders: int, skus: int, seed: int) -> tuple[aw.Demand, aw.Demand]:
    """So many orders, and fresh ones like them. Each favours the family of its first SKU; popularity is 20/60."""
    random, every = (
        np.random.default_rng([seed, skus]),
        aw.generate_orders(skus, orders + FRESH_ORDERS, 1, "20/60", seed),
    )
    family, lists = random.permutation(skus) // FAMILY, []
    for first in every.picks:
        kin = every.popularity * (family == family[first])
        chances = LOYALTY * kin / kin.sum() + (1 - LOYALTY) * every.popularity
        lists.append(random.choice(skus, LIST_SIZE, replace=False, p=chances))
    picks = random.permutation(skus)[np.concatenate(lists)]  # so that a name says nothing about popularity
    popularity = np.bincount(picks[: orders * LIST_SIZE], minlength=skus).astype(float)
    both = aw.Demand(every.skus, every.orders, picks, every.starts * LIST_SIZE, popularity)
    return both.take(np.arange(orders)), both.take(np.arange(orders, orders + FRESH_ORDERS))


def tours(design: aw.Design, orders: int, skus: int, seed: int) -> Iterator[list[float]]:
    """For each slotting, the mean tour of the orders that it was fitted to, and of fresh ones."""
    seen, fresh = order_sets(orders, skus, seed)
    for slotting in SLOTTINGS:
        method = Method.of(design, metric="centerline", slotting=slotting, seed=seed)
        locations = locations_of(design, method)
        slots = method.slot(locations, seen.flow, seed)
        pickings = (Picking.slotted(locations, own.flow, slots, method) for own in (seen, fresh))
        yield [picking.lengths(method.routing).mean() for picking in pickings]


def row(size: tuple[int, int], means: Floats) -> list[str]:
    """The mean tour of each slotting over the seeds, and what cooperation saves, with its range."""
    saved = 100 * (1 - means[:, SLOTTINGS.index("cooperative")] / means[:, SLOTTINGS.index("sequential")])
    summary = f"{saved.mean():.1f}% ({saved.min():.1f} to {saved.max():.1f})"
    return ["{}, {}".format(*size), *(f"{tour:.1f}" for tour in means.mean(axis=0)), summary]


def run() -> str:
    """The section."""
    design = aw.new("fishbone", locations=LOCATIONS, aspect=0.5, **SIZES)
    means = np.array([[list(tours(design, *size, seed)) for seed in SEEDS] for size in PUBLISHED])
    seen, fresh = ([row(size, own[..., side]) for size, own in zip(PUBLISHED, means, strict=True)] for side in (0, 1))
    seen = [[*own, f"{published:.1f}%"] for own, published in zip(seen, PUBLISHED.values(), strict=True)]
    header = ["Orders, SKUs", *(f"`{slotting}`" for slotting in SLOTTINGS), "Cooperation saves"]
    sequential, longer, cooperative, _, turnover, _ = means.mean(axis=(0, 1))

    def against(other: Floats) -> str:
        return "{:+.1f}% and {:+.1f}%".format(*(100 * (cooperative / other - 1)))

    return f"""
## The fishbone with joint slotting (Wan and Liu 2022)

{slope_section()}
### Cooperative against sequential

The paper's orders are not published, so ours are generated in its five sizes, anew for each of {len(SEEDS)} seeds.
An order has {LIST_SIZE} SKUs with a popularity of 20/60, and {LOYALTY:.0%} of its chances go to one family of {FAMILY}.
The fishbone holds {len(design.locations)} locations on one level. Tours follow centre lines and are the shortest
possible, where the paper routes by gravitational search. The figures are mean tours in metres, and what `cooperative`
saves against `sequential`, with its range over the seeds.

On the orders that the slotting was fitted to, as in the paper:

{table([*header, "Published"], seen)}

On {FRESH_ORDERS:,} fresh orders:

{table(header, fresh)}

Over all sizes, on the fitted and on the fresh orders, the tours of `cooperative` differ from those of `sequential` by
{against(sequential)}. It searches ten times as long; against `sequential:iterations=1000`, which does too, the
difference is {against(longer)}. Against plain turnover slotting it is {against(turnover)}.
"""
