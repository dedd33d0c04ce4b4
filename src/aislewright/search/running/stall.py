"""When a search has stopped gaining."""

import math

_GAIN = 1e-3


class Stall:
    """Ends a stage that has gained less than 0.1% in so many evaluations, and in the later half of all that it made."""

    def __init__(self, patience: int) -> None:
        self._patience, self._cost = patience, math.inf
        self._first: int | None = None
        self._gained = 0

    def ended(self, evaluations: int, cost: float) -> bool:
        """Take note of the best cost after so many evaluations, and return whether to stop."""
        self._first = evaluations if self._first is None else self._first
        if cost < self._cost * (1 - _GAIN) or cost == math.inf:
            self._cost, self._gained = cost, evaluations
        return self.share(evaluations) >= 1

    def share(self, evaluations: int) -> float:
        """Return how much of its patience is used."""
        return (evaluations - self._gained) / max(self._patience, self._gained - (self._first or 0))
