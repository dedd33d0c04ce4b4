"""The particle swarm of Öztürkoğlu, Gue and Meller (2014)."""

import math

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.search.optimizers.optimizer import Optimizer


class ParticleSwarm(Optimizer):
    """Each particle is drawn to its own best point and to the swarm's (equations 1 to 3).

    v ← K (w v + c₁ r₁ (own − x) + c₂ r₂ (swarm − x)), where c₁ is `cognitive` and c₂ is `social`. It stops once it
    has run its `iterations` and the last `patience` of them have gained nothing.
    """

    def __init__(
        self,
        dimensions: int,
        seed: int,
        start: Floats | None,
        particles: int = 7,
        cognitive: float = 2.05,
        social: float = 2.05,
        first_inertia: float = 1.2,
        last_inertia: float = 0.8,
        speed: float = 1 / 3,
        iterations: int = 1000,
        patience: int = 100,
    ) -> None:
        super().__init__(dimensions, seed, start)
        self._cognitive, self._social, self._inertias = cognitive, social, (first_inertia, last_inertia)
        self._speed, self.iterations, self._patience = speed, max(iterations, 1), patience
        self._particles = self.scattered(max(particles, 1))
        self._velocity = self.random.uniform(-speed, speed, self._particles.shape)

    @property
    def inertia(self) -> float:
        """The weight w, which falls in a straight line from `first_inertia` to `last_inertia`."""
        return float(np.interp(len(self.record), (0, self.iterations), self._inertias))

    def ask(self) -> Floats:
        """Return the particles' positions."""
        return self._particles

    def learn(self, points: Floats, costs: Floats) -> None:
        """Keep each particle's best point, and move them all."""
        self.keep_better(points, costs)
        own, swarm = self.random.random((2, *points.shape))
        pull = self._cognitive * own * (self.points - points)
        pull += self._social * swarm * (self.points[self.costs.argmin()] - points)
        velocity = constriction(self._cognitive + self._social) * (self.inertia * self._velocity + pull)
        self._velocity = repaired(points, velocity.clip(-self._speed, self._speed), self.random.random(points.shape))
        self._particles = points + self._velocity

    @property
    def done(self) -> bool:
        """Whether it has both run its iterations and stalled."""
        return super().done and self.stalled(self._patience)


def constriction(pull: float) -> float:
    """Return K = 2 / |2 − φ − √(φ² − 4φ)| for φ = c₁ + c₂ above 4, and otherwise 1 (Clerc and Kennedy 2002)."""
    return 2 / (pull - 2 + math.sqrt(pull**2 - 4 * pull)) if pull > 4 else 1.0


def repaired(points: Floats, velocity: Floats, shares: Floats) -> Floats:
    """Return the velocities, with any that would cross a bound cut to its share of the way to that bound."""
    moved = points + velocity
    return np.where((moved < 0) | (moved > 1), shares * (moved.clip(0, 1) - points), velocity)
