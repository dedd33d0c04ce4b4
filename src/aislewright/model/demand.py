"""Orders and stock as a program gets and gives them. Inside, they are a `Flow` and an `Inventory`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.assumptions import Assumption, Weight, assumptions_on
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow
from aislewright.model.generated import bender, draw_lists, extended, numbered
from aislewright.model.halves import halves, halves_note
from aislewright.model.inventory import Inventory
from aislewright.model.skus import Skus

DEFAULT_LISTS, DEFAULT_LIST_SIZE, DEFAULT_SKEW = 2000, 10, "20/80"
_MOST_SKUS, _MOST_LISTS, _MOST_PICKS = 2_000_000, 5_000_000, 50_000_000
_AS_IN_A_FLOW = ("orders", "picks", "starts", "popularity", "generated", "bins", "quantities", "tours", "times")


@dataclass(frozen=True, eq=False)
class Demand:
    """Orders, each a list of distinct SKUs, and perhaps today's stock.

    This is the released form, which the readers return and a plugin's slotting is given. Its fields from `orders` to
    `popularity`, and `generated`, `bins`, `tours`, `times` and `quantities`, are those of `Flow`.
    """

    skus: Sequence[str]
    orders: Sequence[str]
    picks: Ints
    starts: Ints
    popularity: Floats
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
    tours: Ints | None = None
    times: Any = None
    stock: Inventory | None = None
    quantities: Floats | None = None
    other_sources: tuple[str, ...] = ()
    """Any further files of orders, and those of the stock."""
    stock_only: bool = False
    """Whether the orders are made up for a stock list, so that they say nothing of how well it is slotted."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "assumptions", assumptions_on("orders", self.assumptions))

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

    @classmethod
    def of(cls, flow: Flow) -> Self:
        """Return a flow in this form. Its `flow` is the same again, with the rules of its SKUs."""
        demand = cls(**_fields_of(flow))
        vars(demand)["flow"] = flow
        return demand

    @cached_property
    def flow(self) -> Flow:
        """The orders alone. It is not part of the public interface."""
        return Flow(Skus.named(self.skus, self.first_seen), **{name: getattr(self, name) for name in _AS_IN_A_FLOW})

    @property
    def list_sizes(self) -> Ints:
        """The number of lines of each order."""
        return self.flow.list_sizes

    @property
    def list_size(self) -> float:
        """The mean number of lines per order."""
        return self.flow.list_size

    @property
    def rank(self) -> Ints:
        """Each SKU's place by popularity, from 0."""
        return self.flow.rank

    @property
    def appearance(self) -> Ints:
        """Each SKU's place in the order of first appearance, from 0."""
        return self.flow.skus.appearance

    def extended(self, lists: int, seed: int) -> Self:
        """Return generated lists with more drawn after them, up to this many. Real orders stay as they are."""
        return self._with(extended(self.flow, lists, seed))

    def take(self, orders: Ints) -> Self:
        """Return some of the orders, with all of the SKUs and their popularity."""
        return self._with(self.flow.take(np.asarray(orders)))

    def fastest(self, skus: int) -> Self:
        """Return the orders without the lines of all but this many of the most popular SKUs."""
        kept = self.rank < skus
        some = self._with(self.flow.only(kept))
        return replace(some, history=self.history._with(self.history.flow.only(kept))) if self.history else some

    def split(self, seed: int, wave: int = 1) -> tuple["Demand", Self]:
        """Return orders to fit to, in random order, and other orders to measure on, whose history the first are."""
        seen, measured = halves(self.flow, seed, wave, self.source)
        history = self if self.generated else replace(self._with(seen), history=None)
        return history, replace(self._with(measured), history=history)

    def split_note(self) -> str:
        """Return a sentence on where these orders come from, if they are those that `split` held back."""
        assert self.history
        return halves_note(self.flow, self.history.flow)

    def _with(self, flow: Flow) -> Self:
        return self if flow is self.flow else replace(self, **_fields_of(flow))


def _fields_of(flow: Flow) -> dict[str, Any]:
    skus = {"skus": flow.skus.names.tolist(), "first_seen": flow.skus.appearance}
    return skus | {name: getattr(flow, name) for name in _AS_IN_A_FLOW}


AnyDemand: TypeAlias = Demand | Callable[[int], Demand] | None
"""Demand, or a function that generates it for a number of SKUs. None stands for the usual generated lists."""


def generated_demand(
    seed: int, skew: str | None = None, skus: int | None = None, lists: int | None = None, list_size: int | None = None
) -> Demand | Callable[[int], Demand]:
    """Return generated lists, with defaults for what is not given; without `skus`, a function of their number."""

    def generate(count: int) -> Demand:
        return generate_orders(count, DEFAULT_LISTS if lists is None else lists, list_size, skew or DEFAULT_SKEW, seed)

    return generate if skus is None else generate(skus)


def demand_for(demand: AnyDemand, skus: int, seed: int) -> Demand:
    """Return the demand itself, or else lists generated for this many SKUs."""
    demand = generated_demand(seed) if demand is None else demand
    return demand if isinstance(demand, Demand) else demand(skus)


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
    guessed = Assumption(note, "orders", Weight.GUESS, ["orders"])
    return Demand(numbered("SKU", skus), numbered("", lists), picks, starts, popularity, {}, (guessed,), generated=True)
