"""Pick lists, read from a file or drawn from Bender's demand curve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import Any, Self

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats, Ints, Mask
from aislewright.model.errors import InputError
from aislewright.model.stock import Homes, Stock

DEFAULT_LISTS, DEFAULT_LIST_SIZE, DEFAULT_SKEW = 2000, 10, "20/80"
_FRESH_LISTS, _FRESH_PICKS = 2000, 20_000
_FEWEST_ORDERS = 4
_UNEVEN = 0.3
_MOST_SKUS, _MOST_LISTS, _MOST_PICKS = 2_000_000, 5_000_000, 50_000_000


@dataclass(frozen=True, eq=False)
class Demand:
    """Orders, each a list of distinct SKUs."""

    skus: Sequence[str]
    orders: Sequence[str]
    picks: Ints
    """Indices into `skus`, order after order."""
    starts: Ints
    """Where each order begins in `picks`, and where the last one ends."""
    popularity: Floats
    """How often each SKU is picked, as slotting knows it."""
    present: Mapping[str, str] = field(default_factory=dict)
    """The name of the location that each SKU is in today, where that is known."""
    assumptions: tuple[str, ...] = ()
    source: str = ""
    """The file that the orders came from. It is empty for generated lists."""
    generated: bool = False
    first_seen: Ints | None = None
    """Each SKU's place in the order of first appearance, if that is not the order of `skus`."""
    history: "Demand | None" = None
    """Other orders of the same SKUs, which slotting sees instead of these."""
    bins: Any = None
    """The name of the bin that each line was picked from, where that is known, and else an empty text.

    An order that took a SKU from two bins has it twice among its `picks`.
    """
    tours: Ints | None = None
    """The tour on which each order was really picked, if that is known. The orders of a tour are next to each other."""
    times: Any = None
    """When each order was released, as `datetime64[s]`, if that is known."""
    stock: Stock | None = None
    homes: Homes | None = None
    """Where the SKUs lie and may lie in a plan. With these, a SKU that lies in two bins is twice among `skus`."""
    members: Ints | None = None
    """How many orders each entry of `orders` stands for, once those of a tour have been joined."""

    def __repr__(self) -> str:
        return f"<Demand: {len(self.orders):,} orders, {len(self.skus):,} SKUs, {len(self.picks):,} picks>"

    @classmethod
    def from_lines(cls, orders: Sequence[str], skus: Sequence[str]) -> Self:
        """Return demand from order lines. An order that names a SKU twice picks it once."""
        if not len(orders) or len(orders) != len(skus):
            raise InputError("There are no order lines; give one order and one SKU for each line.")
        order, order_names = pd.factorize(np.asarray(orders, dtype=object))
        sku, sku_names = pd.factorize(np.asarray(skus, dtype=object), sort=True)
        order, picks = np.divmod(np.unique(order.astype(np.int64) * len(sku_names) + sku), len(sku_names))
        seen = np.argsort(pd.unique(sku))
        starts = np.searchsorted(order, np.arange(len(order_names) + 1))
        return cls(list(sku_names), list(order_names), picks, starts, np.bincount(picks).astype(float), first_seen=seen)

    @cached_property
    def list_sizes(self) -> Ints:
        """The number of picks in each order."""
        return np.diff(self.starts)

    @property
    def list_size(self) -> float:
        """The mean number of picks in an order."""
        return len(self.picks) / len(self.orders)

    @cached_property
    def pairs(self) -> float:
        """The mean number of distances between the stops of an order, its depot among them."""
        return float(np.mean((self.list_sizes + 1.0) ** 2))

    @cached_property
    def rank(self) -> Ints:
        """Each SKU's place by popularity, from 0."""
        return np.argsort(np.argsort(-self.popularity, kind="stable"))

    @property
    def appearance(self) -> Ints:
        """Each SKU's place in the order of first appearance, from 0."""
        return np.arange(len(self.skus)) if self.first_seen is None else self.first_seen

    def extended(self, lists: int, seed: int) -> Self:
        """Return generated lists with more drawn after them, up to this many. Real orders stay as they are."""
        if not self.generated or lists <= len(self.orders):
            return self
        size = int(self.list_sizes[0])
        more, _ = draw_lists(self.popularity, lists - len(self.orders), size, np.random.default_rng([seed, 3]))
        return replace(
            self, orders=_names("", lists), picks=np.r_[self.picks, more], starts=np.arange(lists + 1) * size
        )

    def take(self, orders: Ints) -> Self:
        """Return some of the orders, with all of the SKUs and their popularity."""
        sizes = self.list_sizes[orders]
        starts = np.r_[0, sizes.cumsum()]
        lines = np.arange(starts[-1]) + (self.starts[orders] - starts[:-1]).repeat(sizes)
        return self._selected(orders, lines, starts)

    def with_lines(self, kept: Mask) -> Self:
        """Return the orders with only some of their lines. Orders that have none left are left out."""
        sizes = np.add.reduceat(kept, self.starts[:-1], dtype=np.int64)
        return self._selected(np.flatnonzero(sizes), np.flatnonzero(kept), np.r_[0, sizes[sizes > 0].cumsum()])

    def _selected(self, orders: Ints, lines: Ints, starts: Ints) -> Self:
        columns = {"picks": lines, "bins": lines, "tours": orders, "times": orders, "members": orders}
        own = {name: getattr(self, name)[which] for name, which in columns.items() if getattr(self, name) is not None}
        return replace(self, orders=[self.orders[order] for order in orders], starts=starts, **own)

    def with_lists(self, picks: Ints, starts: Ints) -> Self:
        """Return made-up lists of the same SKUs in place of these orders."""
        names = [""] * (len(starts) - 1)
        return replace(self, orders=names, picks=picks, starts=starts, bins=None, tours=None, times=None, members=None)

    def by_tours(self) -> Self:
        """Return the demand with the orders of each real tour joined into one, named for the first of them."""
        if self.tours is None:
            return self
        firsts = np.flatnonzero(np.diff(self.tours, prepend=-1))
        ends = np.r_[firsts, len(self.orders)]
        joined = self._selected(firsts, np.arange(len(self.picks)), self.starts[ends])
        return replace(joined, tours=None, members=np.diff(ends))

    @property
    def order_count(self) -> int:
        """The number of orders, also if those of a tour have been joined."""
        return len(self.orders) if self.members is None else int(self.members.sum())

    def living_in(self, homes: Homes) -> Self:
        """Return the demand, and its history, with these homes for the SKUs."""
        return replace(self, homes=homes, history=self.history.living_in(homes) if self.history else None)

    def parts(self, count: int, seed: int, wave: int = 1) -> list[Ints]:
        """Return the orders dealt at random into up to `count` parts. Every division of orders is made here.

        Each `wave` of consecutive orders, which are batched together, goes into one part, whole and in its order.
        Only if there are fewer than four waves are they cut shorter.
        """
        orders = len(self.orders)
        wave = min(wave, max(orders // _FEWEST_ORDERS, 1))
        waves, parts = np.random.default_rng([seed, 1]).permutation(-(-orders // wave)), []
        for own in np.array_split(waves, min(count, len(waves))):
            short_last = own[np.argsort((own + 1) * wave > orders, kind="stable")]
            members = (short_last[:, None] * wave + np.arange(wave)).ravel()
            parts.append(members[members < orders])
        return parts

    def known_from(self, orders: Ints) -> Self:
        """Return some of the orders as a history: real ones with the popularity that they alone show."""
        seen = replace(self.take(orders), history=None)
        if self.generated:
            return seen
        return replace(seen, popularity=np.bincount(seen.picks, minlength=len(self.skus)).astype(float))

    def held_out(self, seen: Ints, unseen: Ints) -> Self:
        """Return the `unseen` orders, with the `seen` ones as their history."""
        history = self.known_from(seen)
        return replace(self.take(unseen), popularity=history.popularity, history=history)

    def split(self, seed: int, wave: int = 1) -> tuple["Demand", Self]:
        """Return orders to fit to, in random order, and other orders to measure on, whose history the first are.

        Real orders are halved by whole waves, or with dates into the earlier and the later days. Generated lists are
        all seen, and fresh ones are drawn.
        """
        if self.generated:
            size = int(self.list_sizes[0])
            lists = max(len(self.orders), _FRESH_LISTS, _FRESH_PICKS // size)
            picks, starts = draw_lists(self.popularity, lists, size, np.random.default_rng([seed, 1]))
            return self, replace(self, orders=_names("", lists), picks=picks, starts=starts, history=self)
        if len(self.orders) < _FEWEST_ORDERS:
            raise InputError(
                f"{self.source or 'The demand'}: too few orders ({len(self.orders)}) to learn from some and measure on "
                f"others; give at least {_FEWEST_ORDERS}, and several hundred for a result to rely on."
            )
        one, other = self._by_days(seed, wave) or self.parts(2, seed, wave)
        unseen = self.held_out(one, np.sort(other))
        assert unseen.history
        return unseen.history, unseen

    def _by_days(self, seed: int, wave: int) -> list[Ints]:
        """Return the earlier orders in random order, and the later; or nothing if no day parts them about evenly."""
        if self.times is None or np.isnat(self.times).any():
            return []
        days = self.times.astype("datetime64[D]")[np.arange(len(self.orders)) // wave * wave]
        distinct, counts = np.unique(days, return_counts=True)
        shares = counts.cumsum() / len(days)
        last = int(np.abs(shares - 0.5).argmin())
        if abs(shares[last] - 0.5) > _UNEVEN:
            return []
        shuffled = self.parts(1, seed, wave)[0]
        return [shuffled[days[shuffled] <= distinct[last]], np.flatnonzero(days > distinct[last])]

    @property
    def is_placed(self) -> bool:
        """Whether today's bins of its SKUs have been found in a plan, and the orders are those picked from them."""
        return self.homes is not None and bool(self.homes.bins.any()) and not (self.stock and self.stock.alone)

    @property
    def follows_history(self) -> bool:
        """Whether these orders are of later days than the ones that slotting sees."""
        earlier = self.history.times if self.history else None
        return earlier is not None and bool(self.times.min() > np.sort(earlier)[9 * len(earlier) // 10])

    def split_note(self) -> str:
        """Return a sentence on where these orders come from, if they are those that `split` held back."""
        assert self.history
        if self.generated:
            return f"The figures come from {len(self.orders):,} fresh lists that nothing was fitted to."
        seen, unseen = self.history.order_count, self.order_count
        if self.follows_history:
            first = self.times.min().astype("datetime64[D]")
            return (
                f"Slotting and any search saw {seen:,} earlier orders; "
                f"the figures come from the {unseen:,} from {first} on."
            )
        return (
            f"Slotting and any search saw {seen:,} of the orders, chosen at random; "
            f"the figures come from the other {unseen:,}."
        )

    def fastest(self, skus: int) -> Self:
        """Return the orders without the lines of all but this many of the most popular SKUs."""
        return self.only(self.rank < skus)

    def only(self, kept: Mask) -> Self:
        """Return the orders with the lines of some of the SKUs only."""
        if kept.all():
            return self
        some = self.with_lines(kept[self.picks])
        return replace(
            some,
            skus=list(compress(self.skus, kept)),
            picks=(kept.cumsum() - 1)[some.picks],
            popularity=self.popularity[kept],
            first_seen=np.argsort(np.argsort(self.appearance[kept])),
            history=self.history.only(kept) if self.history else None,
            homes=self.homes.take(kept) if self.homes else None,
        )


def generate_orders(
    skus: int, lists: int = DEFAULT_LISTS, list_size: int | None = None, skew: str = DEFAULT_SKEW, seed: int = 0
) -> Demand:
    """Return pick lists of distinct SKUs, drawn from Bender's curve.

    The most popular share x of the SKUs has the share F(x) = (1 + S) x / (S + x) of the demand. The skew `20/80`
    sets S so that F(0.2) = 0.8, and `20/20` is uniform (Bender 1981, as used by Ozden, Smith and Gue).
    Without `list_size`, a list has ten SKUs, or all if there are fewer.

    >>> generate_orders(skus=100, lists=5, list_size=3)
    <Demand: 5 orders, 100 SKUs, 15 picks>
    """
    list_size = min(DEFAULT_LIST_SIZE, skus) if list_size is None else list_size
    if min(skus, lists, list_size) < 1 or seed < 0:
        raise InputError(
            f"Cannot generate {lists:,} lists of {list_size:,} from {skus:,} SKUs with seed {seed}; give --skus, "
            "--lists and --list-size of 1 or more, and a seed of 0 or more."
        )
    if skus > _MOST_SKUS or lists > _MOST_LISTS or lists * list_size > _MOST_PICKS:
        raise InputError(
            f"Cannot generate {lists:,} lists of {list_size:,} from {skus:,} SKUs; give --skus of at most "
            f"{_MOST_SKUS:,}, and --lists of at most {_MOST_LISTS:,} with {_MOST_PICKS:,} picks in all."
        )
    if list_size > skus:
        raise InputError(
            f"A list of {list_size} distinct SKUs needs more than {skus}; lower --list-size or raise --skus."
        )
    popularity = bender(skus, skew)
    picks, starts = draw_lists(popularity, lists, list_size, np.random.default_rng([seed, 0]))
    note = f"Demand is generated: {lists:,} lists of {list_size} from {skus:,} SKUs, skew {skew}, seed {seed}."
    return Demand(_names("SKU", skus), _names("", lists), picks, starts, popularity, {}, (note,), generated=True)


def bender(skus: int, skew: str) -> Floats:
    """Return each SKU's share of the demand, the most popular first."""
    try:
        items, demand = (float(part) / 100 for part in skew.split("/"))
    except ValueError:
        items = demand = np.nan
    if not 0 < items <= demand < 1:
        raise InputError(
            f"{skew!r} is not a skew; write 20/80 if 20% of the SKUs have 80% of the picks, 20/20 if uniform."
        )
    if items == demand:
        return np.full(skus, 1 / skus)
    shape = items * (1 - demand) / (demand - items)
    share = np.linspace(0, 1, skus + 1)
    return np.diff((1 + shape) * share / (shape + share))


def _names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number:0{len(str(count))}}" for number in range(1, count + 1)]


def draw_lists(popularity: Floats, lists: int, size: int, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Return the `picks` and `starts` of lists that are drawn SKU by SKU, without putting any back."""
    bounds = popularity.cumsum()[:-1] / popularity.sum()
    picks = np.searchsorted(bounds, random.random((lists, size)), side="right")
    for _ in range(20):
        picks.sort(axis=1)
        repeats = np.c_[np.zeros(lists, bool), picks[:, 1:] == picks[:, :-1]]
        picks[repeats] = np.searchsorted(bounds, random.random(repeats.sum()), side="right")
    picks.sort(axis=1)
    for order in np.flatnonzero((picks[:, 1:] == picks[:, :-1]).any(axis=1)):  # lists that hold most of the demand
        held = np.unique(picks[order])
        rest = popularity.copy()
        rest[held] = 0
        picks[order] = np.r_[held, random.choice(len(rest), size - len(held), replace=False, p=rest / rest.sum())]
    return picks.ravel().astype(np.int64), np.arange(lists + 1) * size
