"""The grid search of Küçük (2003), for any number of variables."""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice, product

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.search.optimizers.optimizer import Optimizer

_BATCH = 64


class Grid(Optimizer):
    """Cuts each range into `steps` cells and tries every combination of their middles.

    If there are more than `most` combinations, it tries those of a few variables at a time, with the others at their
    best so far, and goes round until no group gains.
    """

    def __init__(self, dimensions: int, seed: int, start: Floats | None, steps: int = 7, most: int = 400) -> None:
        super().__init__(dimensions, seed, start)
        self.steps, self._most = max(steps, 1), most
        self._asked = (np.full(dimensions, 0.5) if start is None else start)[None]
        self._plan = self.batches()

    def ask(self) -> Floats:
        """Return the start, and after that the next batch of grid points."""
        return self._asked

    def learn(self, points: Floats, costs: Floats) -> None:
        """Keep the best point; of equals, the earliest."""
        points, costs = np.r_[self.points, points], np.r_[self.costs, costs]
        self.points, self.costs = points[[costs.argmin()]], costs[[costs.argmin()]]
        self._asked = next(self._plan, points[:0])

    @property
    def done(self) -> bool:
        """Whether no point is left to try."""
        return not len(self._asked)

    def batches(self) -> Iterator[Floats]:
        """Yield the batches of points to try after the start."""
        return self.search([(np.arange(self.steps) + 0.5) / self.steps] * self.dimensions)

    def search(self, axes: Sequence[Floats]) -> Iterator[Floats]:
        """Yield the batches that search the grid in which `axes` holds the values of each variable."""
        widest = max(map(len, axes))
        size = max((size for size in range(1, self.dimensions + 1) if widest**size <= self._most), default=1)
        groups = [slice(first, first + size) for first in range(0, self.dimensions, size)]
        settled, turns = 0, cycle(groups)
        while settled < len(groups):
            best = self.points[0]
            yield from _varied(best, next(turns), axes)
            settled = settled + 1 if np.array_equal(best, self.points[0]) else 1


def _varied(point: Floats, group: slice, axes: Sequence[Floats]) -> Iterator[Floats]:
    """Yield batches of copies of a point, with every combination of values for a group of its variables."""
    combinations = product(*axes[group])
    while values := list(islice(combinations, _BATCH)):
        batch = np.tile(point, (len(values), 1))
        batch[:, group] = values
        yield batch
