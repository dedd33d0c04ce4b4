"""Divide orders into some to fit to, and others to measure on."""

from dataclasses import replace

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.errors import InputError
from aislewright.model.flow import FEWEST_ORDERS, Flow
from aislewright.model.generated import fresh_lists

_UNEVEN = 0.3


def halves(flow: Flow, seed: int, wave: int = 1, source: str = "") -> tuple[Flow, Flow]:
    """Return (orders to fit to, in random order; orders to measure on). Both have the popularity of the first.

    Real orders are halved by whole waves, or with dates into the earlier and the later days. Generated lists are
    all seen, and fresh ones are drawn. `source` names the orders in an error.
    """
    if flow.generated:
        return flow, fresh_lists(flow, seed)
    if len(flow.orders) < FEWEST_ORDERS:
        raise InputError(
            f"{source or 'The demand'}: too few orders ({len(flow.orders)}) to learn from some and measure on "
            f"others; give at least {FEWEST_ORDERS}, and several hundred for a result to rely on."
        )
    one, other = _by_days(flow, seed, wave) or flow.parts(2, seed, wave)
    seen = flow.known_from(one)
    return seen, replace(flow.take(np.sort(other)), popularity=seen.popularity)


def _by_days(flow: Flow, seed: int, wave: int) -> list[Ints]:
    """Return the earlier orders in random order, and the later; or nothing if no day parts them about evenly."""
    if not flow.is_dated:
        return []
    days = flow.times.astype("datetime64[D]")[np.arange(len(flow.orders)) // wave * wave]
    distinct, counts = np.unique(days, return_counts=True)
    shares = counts.cumsum() / len(days)
    last = int(np.abs(shares - 0.5).argmin())
    if abs(shares[last] - 0.5) > _UNEVEN:
        return []
    shuffled = flow.parts(1, seed, wave)[0]
    return [shuffled[days[shuffled] <= distinct[last]], np.flatnonzero(days > distinct[last])]


def is_later(measured: Flow, seen: Flow) -> bool:
    """Return whether the measured orders are of later days than the seen ones."""
    if seen.times is None or measured.times is None:
        return False
    return bool(measured.times.min() > np.sort(seen.times)[9 * len(seen.times) // 10])


def halves_note(measured: Flow, seen: Flow) -> str:
    """Return a sentence on which orders were fitted to, and which are measured."""
    if measured.generated:
        return f"The figures come from {len(measured.orders):,} fresh lists that nothing was fitted to."
    if is_later(measured, seen):
        first = measured.times.min().astype("datetime64[D]")
        return (
            f"Slotting and any search saw {seen.order_count:,} earlier orders; "
            f"the figures come from the {measured.order_count:,} from {first} on."
        )
    return (
        f"Slotting and any search saw {seen.order_count:,} of the orders, chosen at random; "
        f"the figures come from the other {measured.order_count:,}."
    )
