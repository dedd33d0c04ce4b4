"""Orders that might have been placed, so that a slotting is not fitted to the accidents of those that were."""

from dataclasses import replace

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.demand import Demand

_STEPS, _STEP_SHARES = np.array([-3, -2, -1, 1, 2, 3]), np.array([1, 2, 4, 4, 2, 1]) / 14
_MOST_KIN = 0.75
_UNSEEN_PICKS = 2
_LINES_A_SKU, _FEWEST_LINES, _MOST_PAIRS = 12, 3000, 3e6


class Variants:
    """Draws the orders again with the share `doubt` of their lines replaced.

    The new SKU is a stranger, drawn by popularity; or with `kin`, perhaps one whose name sorts next to the old one's.
    """

    def __init__(self, demand: Demand, doubt: float, kin: bool, seed: int, wave: int) -> None:
        self._wave = wave
        self.groups: Ints = demand.homes.groups if demand.homes else np.zeros(len(demand.skus), np.int64)
        """SKUs may take each other's locations only within a group."""
        self._demand, self._doubt, self._random = demand, doubt, np.random.default_rng([seed, 6])
        self._by_name = np.argsort(np.array(demand.skus))
        self._place = np.argsort(self._by_name)
        self._kin = doubt * _MOST_KIN * kinship(demand) * kin
        share = demand.popularity / demand.popularity.sum()
        smoothed = demand.popularity + (0 if demand.generated else _UNSEEN_PICKS)
        self._strangers = smoothed / smoothed.sum()
        near = _STEP_SHARES @ share[self._beside(np.arange(len(share)), _STEPS[:, None])]
        self.own = (1 - doubt) * share + self._kin * near
        """Each SKU's share of all lines in which it is no stranger."""
        self.strange = (doubt - self._kin) * self._strangers
        """Its share of all lines in which it is one."""

    def draw(self) -> tuple[Demand, Ints]:
        """Return some orders, and for each line its SKU, or the number of SKUs if it is a stranger."""
        demand, random, skus = self._demand, self._random, len(self._demand.skus)
        sizes = demand.list_sizes
        count = int(min(max(_LINES_A_SKU * skus, _FEWEST_LINES) / sizes.mean(), _MOST_PAIRS / np.mean(sizes**2))) + 1
        drawn = demand.take(np.resize(demand.parts(1, int(random.integers(2**32)), self._wave)[0], count))
        picks, lot = drawn.picks.copy(), random.random(len(drawn.picks))
        kin, strange = lot < self._kin, (self._kin <= lot) & (lot < self._doubt)
        picks[kin] = self._beside(picks[kin], random.choice(_STEPS, kin.sum(), p=_STEP_SHARES))
        picks[strange] = random.choice(skus, strange.sum(), p=self._strangers)
        return replace(drawn, picks=picks), np.where(strange, skus, picks)

    def _beside(self, skus: Ints, steps: Ints) -> Ints:
        return self._by_name[(self._place[skus] + steps) % len(self._place)]


def kinship(demand: Demand) -> float:
    """From 0 to 1: of the times that two SKUs with consecutive names share an order, how many chance cannot explain.

    Sizes and colours of one product are often numbered in a row. The count is lowered by two standard errors.
    """
    sizes, place = demand.list_sizes, np.argsort(np.argsort(np.array(demand.skus)))[demand.picks]
    lines = np.sort(np.arange(len(sizes)).repeat(sizes) * (len(demand.skus) + 1) + place)
    together, picks = int((np.diff(lines) == 1).sum()), np.bincount(place) / len(place)
    by_chance = picks[:-1] @ picks[1:] * (sizes @ (sizes - 1))
    return max(1 - (by_chance + 2 * together**0.5) / together, 0.0) if together else 0.0
