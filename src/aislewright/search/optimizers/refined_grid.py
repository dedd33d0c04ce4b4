"""The refined grid search of Küçük (2003)."""

from collections.abc import Iterator

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.search.optimizers.grid import Grid

_FINEST = 1e-9


class RefinedGrid(Grid):
    """A grid search, and then ever finer ones around the best point.

    The first window is one cell wide. Each is cut into 2 × `steps` parts, and the next window is as wide as one of
    those. The last window is the first that is narrower than `resolution`, a share of each variable's range.
    """

    def __init__(
        self,
        dimensions: int,
        seed: int,
        start: Floats | None,
        steps: int = 7,
        most: int = 400,
        resolution: float = 0.02,
    ) -> None:
        self._resolution = max(resolution, _FINEST)
        super().__init__(dimensions, seed, start, steps, most)

    def batches(self) -> Iterator[Floats]:
        """Yield the batches of the whole grid, and then those of each finer one."""
        yield from super().batches()
        window, offsets = 1 / self.steps, np.arange(-self.steps, self.steps + 1) / (2 * self.steps)
        while True:
            yield from self.search([np.unique((value + window * offsets).clip(0, 1)) for value in self.points[0]])
            if window < self._resolution:
                return
            window /= 2 * self.steps
