"""Orders that might have been placed, so that a slotting is not fitted to the accidents of those that were."""

from dataclasses import replace

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.flow import Flow

_STEPS, _STEP_SHARES = np.array([-3, -2, -1, 1, 2, 3]), np.array([1, 2, 4, 4, 2, 1]) / 14
_MOST_KIN = 0.75
_UNSEEN_PICKS = 2
_LINES_A_SKU, _FEWEST_LINES, _MOST_PAIRS = 12, 3000, 3e6


class Variants:
    """Draws the orders again with the share `doubt` of their lines replaced.

    The new SKU is a stranger, drawn by popularity; or with `kin`, perhaps one whose name sorts next to the old one's.
    """

    def __init__(self, flow: Flow, doubt: float, kin: bool, seed: int, wave: int) -> None:
        self._wave = wave
        self.groups: Ints = flow.skus.group
        """SKUs may take each other's locations only within a group."""
        self._flow, self._doubt, self._random = flow, doubt, np.random.default_rng([seed, 6])
        self._by_name = np.argsort(flow.skus.names.astype(str))
        self._place = np.argsort(self._by_name)
        self._kin = doubt * _MOST_KIN * kinship(flow) * kin
        share = flow.popularity / flow.popularity.sum()
        smoothed = flow.popularity + (0 if flow.generated else _UNSEEN_PICKS)
        self._strangers = smoothed / smoothed.sum()
        near = _STEP_SHARES @ share[self._beside(np.arange(len(share)), _STEPS[:, None])]
        self.own = (1 - doubt) * share + self._kin * near
        """The share of a draw's lines that name each SKU because the real line did, or named a SKU next to it."""
        self.strange = (doubt - self._kin) * self._strangers
        """The share of a draw's lines that name each SKU because it was drawn as a stranger."""

    def draw(self) -> tuple[Flow, Ints]:
        """Return some orders, and for each line its SKU, or the number of SKUs if it is a stranger."""
        flow, random, skus = self._flow, self._random, len(self._flow.skus)
        sizes = flow.list_sizes
        count = int(min(max(_LINES_A_SKU * skus, _FEWEST_LINES) / sizes.mean(), _MOST_PAIRS / np.mean(sizes**2))) + 1
        drawn = flow.take(np.resize(flow.parts(1, int(random.integers(2**32)), self._wave)[0], count))
        picks, lot = drawn.picks.copy(), random.random(len(drawn.picks))
        kin, strange = lot < self._kin, (self._kin <= lot) & (lot < self._doubt)
        picks[kin] = self._beside(picks[kin], random.choice(_STEPS, kin.sum(), p=_STEP_SHARES))
        picks[strange] = random.choice(skus, strange.sum(), p=self._strangers)
        return replace(drawn, picks=picks), np.where(strange, skus, picks)

    def _beside(self, skus: Ints, steps: Ints) -> Ints:
        return self._by_name[(self._place[skus] + steps) % len(self._place)]


def kinship(flow: Flow) -> float:
    """From 0 to 1: of the times that two SKUs with consecutive names share an order, how many chance cannot explain.

    Sizes and colours of one product are often numbered in a row. The count is lowered by two standard errors.
    """
    sizes, place = flow.list_sizes, np.argsort(np.argsort(flow.skus.names.astype(str)))[flow.picks]
    lines = np.sort(np.arange(len(sizes)).repeat(sizes) * (len(flow.skus) + 1) + place)
    together, picks = int((np.diff(lines) == 1).sum()), np.bincount(place) / len(place)
    by_chance = picks[:-1] @ picks[1:] * (sizes @ (sizes - 1))
    return max(1 - (by_chance + 2 * together**0.5) / together, 0.0) if together else 0.0
