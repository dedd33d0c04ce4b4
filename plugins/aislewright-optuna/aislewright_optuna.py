"""The optimizer `optuna`: the tree-structured Parzen estimator, which needs few evaluations."""

import numpy as np
import optuna
from numpy.typing import NDArray

from aislewright.plugin import Optimizer

Points = NDArray[np.float64]


class Tpe(Optimizer):
    """Runs so many `trials` in each space, a `batch` at a time. The first few, the `startup` trials, are random."""

    def __init__(
        self, dimensions: int, seed: int, start: Points | None, trials: int = 200, batch: int = 4, startup: int = 12
    ) -> None:
        super().__init__(dimensions, seed, start)
        self._batch = max(batch, 1)
        self.iterations = max(-(-trials // self._batch), 1)
        self._box = {f"x{axis}": optuna.distributions.FloatDistribution(0, 1) for axis in range(dimensions)}
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        sampler = optuna.samplers.TPESampler(n_startup_trials=startup, seed=int(self.random.integers(2**31)))
        self._study = optuna.create_study(sampler=sampler)
        if start is not None:
            self._study.enqueue_trial(dict(zip(self._box, start.tolist(), strict=True)))

    def ask(self) -> Points:
        """One batch."""
        self._asked = [self._study.ask(self._box) for _ in range(self._batch)]
        return np.array([[trial.params[name] for name in self._box] for trial in self._asked])

    def learn(self, points: Points, costs: Points) -> None:
        """Complete the batch's trials."""
        for trial, cost in zip(self._asked, costs.tolist(), strict=True):
            self._study.tell(trial, cost)
