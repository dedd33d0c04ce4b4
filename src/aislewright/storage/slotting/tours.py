"""Slotting that starts from `fitted`, and swaps SKUs wherever that shortens the tours."""

import logging

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, inner_kernel
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow
from aislewright.storage.slotting.detours import Detours, Table
from aislewright.storage.slotting.fitted import fitted
from aislewright.storage.slotting.learning import busiest, learns
from aislewright.storage.slotting.variants import Variants
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.picking import Picking

_PARTS = 4
_MEMORY = 0.9
_PASSES = 2
_LEVEL_TIE = 1e-3  # in metres, so that the busier SKUs of a bay take its lower levels


@learns
def by_tours(
    locations: Locations,
    flow: Flow,
    seed: int,
    method: Method,
    rounds: int = 60,
    doubt: float = 0.6,
    kin: bool = True,
) -> Ints:
    """Return the slotting that `rounds` of swaps reach on `Variants` of the orders, which explains `doubt` and `kin`.

    A trial comes first, which is fitted to three quarters of the orders and has to beat `fitted` on the rest.
    """
    if doubt > 1:
        raise InputError(f"The slotting tours cannot replace {doubt:g} of the lines; give a doubt from 0 to 1.")

    def swapped(orders: Flow, slots: Ints, rounds: int) -> Ints:
        slots, (skus, busy) = slots.copy(), busiest(orders)
        if len(busy.orders):
            variants = Variants(busy, doubt, kin, seed, wave)
            slots[skus] = _swapped(locations, method, variants, slots[skus], rounds)
        return slots

    wave, start = method.batcher.wave, fitted(locations, flow, seed, method)
    if len(flow.orders) >= _PARTS:
        last, *others = flow.parts(_PARTS, seed, wave)
        held, seen = flow.take(last), flow.known_from(np.sort(np.concatenate(others)))
        plain = fitted(locations, seen, seed, method)
        trial = swapped(seen, plain, -(-rounds // 2))
        if Picking.slotted(locations, held, trial, method).quick_costs().sum() < Picking.slotted(
            locations, held, plain, method
        ).quick_costs().sum() * (1 - 1e-9):
            return swapped(flow, start, rounds)
    logging.getLogger("aislewright").info("Swaps gained nothing on orders held back, so fitted slotting is kept.")
    return start


def _swapped(locations: Locations, method: Method, variants: Variants, slots: Ints, rounds: int) -> Ints:
    """Each round routes new variants, prices each SKU at each stop by its detours, and takes the swaps that gain.

    The prices remember earlier rounds, or two SKUs would each move to where the other was.
    """
    slots, rows, detours = slots.copy(), len(slots) + 1, Detours(locations, method, slots)
    sums, lines = np.zeros((rows, 1), np.float32), np.zeros((rows, 1), np.float32)
    own, strange = (share.astype(np.float32)[:, None] for share in (variants.own, variants.strange))
    groups = variants.groups
    lift = locations.lift + _LEVEL_TIE * locations.level
    for _ in range(rounds):
        orders, row = variants.draw()
        sums = _MEMORY * sums + detours.of(orders, slots, row, rows)
        lines = _MEMORY * lines + np.bincount(row, minlength=rows).astype(np.float32)[:, None]
        usual = (sums[-1] + sums.sum(axis=0) / lines.sum()) / (lines[-1] + 1)  # the detour of a stranger
        prices = own * (sums[:-1] + 0.01 * usual) / (lines[:-1] + 0.01) + strange * usual
        _swap(prices.astype(np.float32), variants.own + variants.strange, detours.column, lift, groups, slots)
    return slots


@inner_kernel
def _swap(prices: Table, share: Floats, column: Ints, lift: Floats, groups: Ints, slots: Ints) -> None:
    """Let each SKU in turn swap locations with the one of its group with which it gains the most."""
    for turn in range(_PASSES * len(slots)):
        one = turn % len(slots)
        here, most, partner = slots[one], 0.0, one
        for other in range(len(slots)):
            there = slots[other]
            gain = (share[one] - share[other]) * (lift[here] - lift[there])
            gain += prices[one, column[here]] - prices[one, column[there]]
            gain += prices[other, column[there]] - prices[other, column[here]]
            if gain > most and groups[one] == groups[other]:
                most, partner = gain, other
        slots[one], slots[partner] = slots[partner], here
