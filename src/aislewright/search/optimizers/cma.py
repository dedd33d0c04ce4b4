"""CMA-ES (Hansen and Ostermeier 2001), from the library cmaes, with restarts."""

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.search.optimizers.optimizer import Optimizer

_PATIENCE = 12


class Cma(Optimizer):
    """Begins close to a known start. Whenever it stalls, it begins again elsewhere, with more points."""

    def __init__(
        self, dimensions: int, seed: int, start: Floats | None, sigma: float = 0.08, restarts: int = 5
    ) -> None:
        super().__init__(dimensions, seed, start)
        self._sigma, self._restarts, self._runs = max(sigma, 1e-6), restarts, 0
        self._begin()

    def _begin(self) -> None:
        """Start a run of CMA-ES. Each has more points than the last and, around a known start, a wider spread."""
        from cmaes import CMA  # it loads scipy.stats, which takes most of a second

        size = max(self.dimensions, 2)  # the library needs two dimensions; a spare one does no harm
        mean = np.resize(self.scattered(1)[0], size)
        sigma = self._sigma * 1.5**self._runs if self.start is not None else 0.25
        count = 2 * int((2 + 1.5 * np.log(size)) * 1.4**self._runs + 0.5)
        bounds = np.tile([0.0, 1.0], (size, 1))
        self._cma = CMA(mean, min(sigma, 0.3), bounds, 10, int(self.random.integers(2**31)), count)
        self._runs, self._best, self._idle = self._runs + 1, np.inf, 0

    def ask(self) -> Floats:
        """Return one generation of points."""
        self.asked = self.drawn(self._cma.population_size)
        return self.asked[:, : self.dimensions]

    def drawn(self, count: int) -> Floats:
        """Return some points of the present distribution, which has at least two dimensions."""
        return np.array([self._cma.ask() for _ in range(count)])

    def learn(self, points: Floats, costs: Floats) -> None:
        """Update the distribution."""
        self._cma.tell(list(zip(self.asked, costs.tolist(), strict=True)))
        self._idle = 0 if costs.min() < self._best - 1e-4 * abs(costs.min()) else self._idle + 1
        self._best = min(self._best, costs.min())
        if self._idle > _PATIENCE + self.dimensions or self._cma.should_stop():
            self._begin()

    @property
    def done(self) -> bool:
        """Whether the restarts are used up."""
        return self._runs > self._restarts + 1
