"""One kind of work: its orders, each a list of lines."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Mask, Texts
from aislewright.model.skus import Skus

FEWEST_ORDERS = 4
"""Fewer cannot be divided into some to learn from and some to measure on."""
_OF_LINES, _OF_ORDERS = ("picks", "bins", "quantities"), ("tours", "times", "members")


@dataclass(frozen=True, eq=False)
class Flow:
    """Orders to pick. What is not known of them is None."""

    skus: Skus
    orders: Sequence[str]
    picks: Ints
    """The SKU of each line, order after order."""
    starts: Ints
    """Where each order begins among the lines, and where the last one ends."""
    popularity: Floats
    """How often each SKU is picked, as a slotting gets to know it."""
    generated: bool = False
    """Whether the orders are drawn from `popularity`, rather than that being counted in them."""
    bins: Texts | None = None
    """The name of the bin that each line was picked from, or an empty text."""
    quantities: Floats | None = None
    """How much each line picks; NaN where its cell is no number."""
    tours: Ints | None = None
    """The tour on which each order was really picked. The orders of a tour are next to each other."""
    times: Any = None
    """When each order was released, as `datetime64[s]`."""
    members: Ints | None = None
    """How many orders each entry of `orders` stands for, once those of a tour have been joined."""

    @cached_property
    def list_sizes(self) -> Ints:
        """The number of lines of each order."""
        return np.diff(self.starts)

    @property
    def list_size(self) -> float:
        """The mean number of lines per order."""
        return len(self.picks) / len(self.orders)

    @property
    def order_count(self) -> int:
        """The number of orders, also if those of a tour have been joined."""
        return len(self.orders) if self.members is None else int(self.members.sum())

    @property
    def is_dated(self) -> bool:
        """Whether every order has a time."""
        return self.times is not None and not np.isnat(self.times).any()

    @cached_property
    def pairs(self) -> float:
        """The mean number of distances between the stops of an order, its depot among them."""
        return float(np.mean((self.list_sizes + 1.0) ** 2))

    @cached_property
    def rank(self) -> Ints:
        """Each SKU's place by popularity, from 0."""
        return np.argsort(np.argsort(-self.popularity, kind="stable"))

    def lines_of(self, orders: Ints) -> Ints:
        """Return the lines of some orders, order after order."""
        sizes = self.list_sizes[orders]
        return np.arange(sizes.sum()) + (self.starts[orders] - sizes.cumsum() + sizes).repeat(sizes)

    def take(self, orders: Ints) -> Self:
        """Return some of the orders, with all of the SKUs and their popularity."""
        return self._selected(orders, self.lines_of(orders), np.r_[0, self.list_sizes[orders].cumsum()])

    def known_from(self, orders: Ints) -> Self:
        """Return some of the orders; real ones with the popularity that they alone show."""
        some = self.take(orders)
        return some if self.generated else some.counted()

    def counted(self, weights: Floats | None = None) -> Self:
        """Return the flow with the popularity that its lines show, if each order counts with this weight."""
        of_lines = None if weights is None else weights.repeat(self.list_sizes)
        return replace(self, popularity=np.bincount(self.picks, of_lines, len(self.skus)).astype(float))

    def with_lines(self, kept: Mask) -> Self:
        """Return the orders with only some of their lines. Orders that have none left are left out."""
        sizes = np.add.reduceat(kept, self.starts[:-1], dtype=np.int64)
        return self._selected(np.flatnonzero(sizes), np.flatnonzero(kept), np.r_[0, sizes[sizes > 0].cumsum()])

    def with_lists(self, picks: Ints, starts: Ints, orders: Sequence[str] | None = None) -> Self:
        """Return made-up lists of the same SKUs in place of these orders. By default they have no names."""
        names = [""] * (len(starts) - 1) if orders is None else orders
        return type(self)(self.skus, names, picks, starts, self.popularity, self.generated)

    def only(self, kept: Mask) -> Self:
        """Return the orders with the lines of some of the SKUs only."""
        if kept.all():
            return self
        some = self.with_lines(kept[self.picks])
        picks = (kept.cumsum() - 1)[some.picks]
        return replace(some, skus=self.skus.take(kept), picks=picks, popularity=self.popularity[kept])

    def by_tours(self) -> Self:
        """Return the flow with the orders of each real tour joined into one, named for the first of them."""
        if self.tours is None:
            return self
        firsts = np.flatnonzero(np.diff(self.tours, prepend=-1))
        ends = np.r_[firsts, len(self.orders)]
        joined = self._selected(firsts, np.arange(len(self.picks)), self.starts[ends])
        return replace(joined, tours=None, members=np.diff(ends))

    def parts(self, count: int, seed: int, wave: int = 1) -> list[Ints]:
        """Return the orders dealt at random into up to `count` parts.

        Each `wave` of consecutive orders, which are batched together, goes into one part, whole and in its order.
        Only if there are fewer than four waves are they cut shorter.
        """
        orders = len(self.orders)
        wave = min(wave, max(orders // FEWEST_ORDERS, 1))
        waves, parts = np.random.default_rng([seed, 1]).permutation(-(-orders // wave)), []
        for own in np.array_split(waves, min(count, len(waves))):
            short_last = own[np.argsort((own + 1) * wave > orders, kind="stable")]
            members = (short_last[:, None] * wave + np.arange(wave)).ravel()
            parts.append(members[members < orders])
        return parts

    def _selected(self, orders: Ints, lines: Ints, starts: Ints) -> Self:
        columns = dict.fromkeys(_OF_LINES, lines) | dict.fromkeys(_OF_ORDERS, orders)
        own = {name: getattr(self, name)[which] for name, which in columns.items() if getattr(self, name) is not None}
        return replace(self, orders=[self.orders[order] for order in orders.tolist()], starts=starts, **own)
