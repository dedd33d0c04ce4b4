"""Slot the SKUs so that no order is walked in a slotting that was fitted to it, or in one lucky draw.

Orders that were held back are walked in the slotting of those seen, and generated ones in that of their true
popularity. All others are cross-validated: each tenth is walked in the slotting of the other nine. A slotting
by chance is drawn anew for each twentieth.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow
from aislewright.model.units import counted
from aislewright.storage.placement import Placement, left_in_place, slotted
from aislewright.storage.slotting.folds import FOLDS, fold_of_orders, unseen_ranks
from aislewright.study.sample import Sample
from aislewright.work.locations import Locations
from aislewright.work.method import Method, Trait
from aislewright.work.picking import Picking

DRAWS = 20


class Slotting(NamedTuple):
    """Where the holdings are while some orders are measured."""

    placement: Placement
    """That which is fitted to the orders seen, or else to all."""
    lines: Ints
    """The location at which each order line is measured."""
    cross_validated: bool = False
    draw: Ints | None = None
    """For a slotting by chance, the draw in which each order is walked."""


def picking_of(locations: Locations, sample: Sample, method: Method) -> tuple[Picking, Slotting]:
    """Return a sample's orders, ready to be walked in a layout, and the slotting that they are walked in."""
    slotting = _as_picked(locations, sample) if method.is_present else _unseen(locations, sample, method)
    earlier = Picking.slotted(locations, sample.seen, slotting.placement.slots, method) if sample.seen else None
    return Picking(locations, sample.flow, slotting.lines, method, earlier), slotting


def missing_bins(locations: Locations, sample: Sample) -> list[str]:
    """Return the bins in use today that a layout lacks or cannot reach."""
    used = sample.holdings.today.bins
    if sample.flow.bins is not None:
        used = np.array([*used, *dict.fromkeys(sample.flow.bins)], dtype=object)
    return list(dict.fromkeys(used[locations.find(used) < 0]))


def _as_picked(locations: Locations, sample: Sample) -> Slotting:
    """Return today's slotting, in which each line is walked to the bin that it names."""
    flow = sample.flow
    if not sample.holdings.are_known:
        raise InputError(
            "The orders give no locations; name their column with --location-column, give --stock, or leave out "
            "--slotting."
        )
    if missing := missing_bins(locations, sample):
        raise InputError(
            f"The plan has no reachable location for {counted(len(missing), 'bin')} in use today, such as "
            f"{missing[0]!r}; its locations are named like {locations.bins.names[0]!r}. Leave out --slotting."
        )
    placement = left_in_place(locations, sample.holdings, flow)
    return Slotting(placement, placement.slots[flow.picks] if flow.bins is None else locations.find(flow.bins))


def _unseen(locations: Locations, sample: Sample, method: Method) -> Slotting:
    flow, known, seed, wave = sample.flow, sample.fitted_to, method.seed, method.batcher.wave
    placement = slotted(locations, sample.holdings, known, method, seed)
    slots, is_unseen = placement.slots, sample.seen is not None or flow.generated
    plain = Slotting(placement, slots[flow.picks])
    if Trait.BY_RANK in method.traits and not is_unseen:  # the same locations, in the order of another popularity
        return Slotting(placement, slots[np.argsort(known.rank)][unseen_ranks(flow, seed, wave)], cross_validated=True)
    if method.traits & (Trait.BY_RANK | Trait.LEARNS):
        return plain

    def slots_for(orders: Flow, seed: int) -> Ints:
        return slotted(locations, sample.holdings, orders, method, seed).slots

    # A search may favour a layout for its luck in the draws, so the orders that are held back get other ones.
    seeds = np.random.SeedSequence([seed, sample.seen is not None]).generate_state(DRAWS).tolist()
    by_chance = not np.array_equal(slots, slots_for(known, seeds[0]))
    if is_unseen and not by_chance:
        return plain
    folds = DRAWS if by_chance else FOLDS
    fold, lines = fold_of_orders(flow, folds, seed, wave), plain.lines.copy()
    fold_of_lines = fold.repeat(flow.list_sizes)
    for number in range(fold.max() + 1):
        own = slots_for(known if is_unseen else _others(flow, folds, seed, wave)[number], seeds[number])
        if number == 0 and not by_chance and np.array_equal(own, slots):
            return plain  # it takes no notice of the orders
        lines[fold_of_lines == number] = own[flow.picks[fold_of_lines == number]]
    return Slotting(placement, lines, not is_unseen, fold if by_chance else None)


@lru_cache(maxsize=1)
def _others(flow: Flow, folds: int, seed: int, wave: int) -> list[Flow]:
    """Return the orders outside each fold. A single order has no others, and stands for itself."""
    fold = fold_of_orders(flow, folds, seed, wave)
    if not fold.any():
        return [flow]
    return [flow.known_from(np.flatnonzero(fold != number)) for number in range(fold.max() + 1)]
