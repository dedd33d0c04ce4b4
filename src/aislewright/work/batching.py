"""Which orders are picked on one tour."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, kernel

TourLengths = Callable[[Ints, Ints], Floats]
"""Given some orders, and where each group begins among them: the length of one tour through each group."""


@dataclass(frozen=True)
class Batcher:
    """First come, first served: each tour takes the next `size` orders."""

    size: int

    @property
    def wave(self) -> int:
        """How many consecutive orders are divided into tours together."""
        return self.size

    @property
    def work(self) -> float:
        """Roughly how much more routing an order takes than it would alone."""
        return self.size

    def describe(self) -> str:
        """Return the rule in a few words."""
        return "as they come"

    def sequence(self, orders: Ints, lengths: TourLengths) -> Ints:
        """Return whole waves of orders, arranged so that each `size` in a row share a tour."""
        return orders


@dataclass(frozen=True)
class SavingsBatcher(Batcher):
    """Join the orders that save the most travel together (Clarke and Wright 1964), among those of `tours` tours.

    A tour begins with the pair that saves the most, and takes the order that saves the most with its orders so far
    until it is full. So there are as many tours as with first come, first served.
    """

    tours: int = 8

    @property
    def wave(self) -> int:
        """How many consecutive orders are divided into tours together."""
        return self.size * max(self.tours, 1)

    @property
    def work(self) -> float:
        """Roughly how much more routing an order takes than it would alone."""
        return self.size + 2 * self.wave

    def describe(self) -> str:
        """Return the rule in a few words."""
        return f"chosen by savings among {self.wave} consecutive orders"

    def sequence(self, orders: Ints, lengths: TourLengths) -> Ints:
        """Return whole waves of orders, arranged so that each `size` in a row share a tour."""
        return np.concatenate(
            [self._arranged(wave, lengths) for wave in np.split(orders, range(self.wave, len(orders), self.wave))]
        )

    def _arranged(self, wave: Ints, lengths: TourLengths) -> Ints:
        if len(wave) <= self.size:
            return wave
        one, other = np.triu_indices(len(wave), 1)
        alone = lengths(wave, np.arange(len(wave) + 1))
        together = lengths(wave[np.c_[one, other].ravel()], 2 * np.arange(len(one) + 1))
        saved = np.zeros((len(wave), len(wave)))
        saved[one, other] = saved[other, one] = alone[one] + alone[other] - together
        return wave[_by_savings(saved.round(6), self.size)]


@kernel
def _by_savings(saved: Floats, size: int) -> Ints:
    """The orders, tour after tour. Those from `place` on are still waiting."""
    orders = np.arange(len(saved))
    for place in range(len(orders) - 1):
        opened = place - place % size
        best, most = place, -np.inf
        for waiting in range(place, len(orders)):
            gain = 0.0
            for member in range(opened, place):
                gain += saved[orders[waiting], orders[member]]
            for partner in range(waiting + 1, len(orders) if place == opened else 0):
                gain = max(gain, saved[orders[waiting], orders[partner]])
            if gain > most:
                best, most = waiting, gain
        orders[place], orders[best] = orders[best], orders[place]
    return orders
