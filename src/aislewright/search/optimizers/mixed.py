"""The optimizer of the default search: CMA-ES, and beside it steps in one or two variables at a time."""

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.search.optimizers.cma import Cma

_SHORTEST, _LONGEST = 0.008, 0.25
_JUMPS = 0.2


class Mixed(Cma):
    """Each generation also holds variations of the best point.

    Good layouts lie on narrow ridges, with rows square to a wall or a cross aisle that meets the depot. CMA-ES changes
    every variable at once and falls off them. A variation leaves most as they are, and sometimes jumps to a quarter of
    a range, which for an angle is a multiple of 45° from its start.
    """

    def __init__(self, dimensions: int, seed: int, start: Floats | None) -> None:
        super().__init__(dimensions, seed, start)
        self._leader, self._least = start, np.inf

    def ask(self) -> Floats:
        """Return one generation of CMA-ES, followed by as many variations of the best point if one is known."""
        generation = super().ask()
        if self._leader is None:
            return generation
        points = self._variations(self._leader, len(generation))
        if self._least == np.inf:
            points[0] = self._leader
        return np.r_[generation, points]

    def more(self, count: int) -> Floats:
        """Return `count` further points that may become the best: half as CMA-ES draws them, and half variations."""
        varied = super().more(0) if self._leader is None else self._variations(self._leader, count // 2)
        return np.r_[self.drawn(count - len(varied))[:, : self.dimensions], varied]

    def _variations(self, leader: Floats, count: int) -> Floats:
        points = np.tile(leader, (count, 1))
        for rows in (np.arange(count), np.flatnonzero(self.random.random(count) < 0.4)):
            columns, size = self.random.integers(self.dimensions, size=len(rows)), len(rows)
            steps = self.random.choice([-1, 1], size) * _SHORTEST * (_LONGEST / _SHORTEST) ** self.random.random(size)
            jumps = self.random.random(size) < _JUMPS
            points[rows, columns] = np.where(
                jumps, self.random.integers(5, size=size) / 4, points[rows, columns] + steps
            )
        return points.clip(0, 1)

    def learn(self, points: Floats, costs: Floats) -> None:
        """Keep the best point, and let CMA-ES learn from its own."""
        if costs.min() < self._least:
            self._leader, self._least = points[costs.argmin()], costs.min()
        super().learn(points[: len(self.asked)], costs[: len(self.asked)])
