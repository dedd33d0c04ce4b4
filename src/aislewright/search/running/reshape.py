"""The search among free cross aisles, which goes on from the best of the race and from fans around each depot."""

import math
from collections.abc import Sequence

import numpy as np

from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.search.candidates.candidate import BlueprintCandidate
from aislewright.search.candidates.mutations import Mutations
from aislewright.search.candidates.spaces.free import FreeAisles
from aislewright.search.candidates.spaces.space import Bounds, Box, Values
from aislewright.search.problem import Score, Trial
from aislewright.search.running.fidelity import Fidelity
from aislewright.search.running.scorer import Scorer
from aislewright.search.running.stall import Stall

Family = dict[int, Score]
"""The best descendant of one start, for each number of cross aisles. So a new aisle has time to earn its place."""

_FANS, _FANNING = 640, 0.1
_TRIALS_A_FAMILY, _MOST_FAMILIES, _LAST_FAMILIES = 250, 24, 2
_BATCH, _THOROUGH_BATCH = 32, 12
_PATIENCE, _THOROUGH_PATIENCE = 1500, 300
_FROM_THE_BEST, _MOVES_OF_THE_BUILDING = 0.65, 0.15


class Reshaping:
    """Families of layouts that evolve side by side. The worse ones drop out as the budget goes."""

    def __init__(self, scorer: Scorer, bounds: Bounds, noise: float) -> None:
        self._scorer, self._problem, self._noise = scorer, scorer.problem, noise
        self._building = Box(self._problem.variables, bounds)
        self._random = np.random.default_rng([self._problem.method.seed, 11])
        self._moves: dict[tuple[float, ...], Mutations] = {}
        self._families: list[Family] = []

    def explore(self, leaders: Sequence[Score], fidelity: Fidelity, until: float) -> None:
        """Start families from some layouts and from the best fans, and let them evolve up to a share of the budget."""
        scorer, began = self._scorer, self._scorer.used
        traced = []
        for leader in leaders:
            moves, blueprint = self._moves_for(leader), self._problem.build(leader.candidate).blueprint
            assert blueprint
            traced.append(Trial(self._candidate(moves.traced(blueprint), moves, leader.candidate.values), fidelity))
        starts, fans = scorer.score(traced), list[Score]()
        moves, values = self._moves_for(leaders[0]), leaders[0].candidate.values
        one_type = not any(region.rack_type for region in self._problem.drawn.regions) if self._problem.drawn else True
        while one_type and len(fans) < _FANS and scorer.used < began + _FANNING * (until - began):
            sketches = [moves.fanned() for _ in range(_BATCH)]
            fans += scorer.score([Trial(self._candidate(one, moves, values), fidelity, starts[0]) for one in sketches])
        count = int(np.clip((until - scorer.used) / scorer.pace / _TRIALS_A_FAMILY, 2 * _LAST_FAMILIES, _MOST_FAMILIES))
        starts, fans = (sorted({one.outcome: one for one in own}.values(), key=self._merit) for own in (starts, fans))
        starts = starts[: max(count // 3, count - len(fans), _LAST_FAMILIES)]
        self._families = [{_aisles(score): score} for score in (*starts, *fans)][:count]
        self._evolve(fidelity, until, _BATCH, Stall(_PATIENCE))

    def refine(self, fidelity: Fidelity, until: float) -> list[Score]:
        """Score the best again at another fidelity, let them evolve in that, and return the best of each family."""
        kept = [sorted(family.values(), key=self._merit)[:2] for family in self._families[: 2 * _LAST_FAMILIES]]
        scores = iter(self._scorer.score([Trial(one.candidate, fidelity) for family in kept for one in family]))
        self._families = [{_aisles(one): next(scores) for one in family} for family in kept]
        self._evolve(fidelity, until, _THOROUGH_BATCH, Stall(_THOROUGH_PATIENCE))
        return [best for best in map(self._best, self._families) if best.cost < math.inf]

    def _evolve(self, fidelity: Fidelity, until: float, batch: int, stall: Stall) -> None:
        scorer, began, count = self._scorer, self._scorer.used, len(self._families)
        while True:
            self._families.sort(key=lambda family: self._merit(self._best(family)))
            if scorer.used >= until or stall.ended(scorer.evaluations, self._best(self._families[0]).cost):
                return
            gone = max((scorer.used - began) / (until - began), stall.share(scorer.evaluations))
            alive = self._families[: round(count * (min(_LAST_FAMILIES, count) / count) ** gone)]
            families = [alive[at] for at in self._random.integers(len(alive), size=batch)]
            trials = [self._child(family, fidelity) for family in families]
            for family, score in zip(families, scorer.score(trials), strict=True):
                holder = family.get(_aisles(score))
                if holder is None or self._merit(score) <= self._merit(holder):
                    family[_aisles(score)] = score

    def _child(self, family: Family, fidelity: Fidelity) -> Trial:
        parent = self._best(family)
        if self._random.random() > _FROM_THE_BEST:
            parent = family.get(_aisles(parent) + int(self._random.choice([-1, 1])), parent)
        moves, values, box = self._moves_for(parent), parent.candidate.values, self._building
        sketch = FreeAisles.of(values, moves.frame)
        if box.free and self._random.random() < _MOVES_OF_THE_BUILDING:
            point = box.point(values)
            point[self._random.integers(len(point))] += moves.step(0.003, 0.1)
            values = box.values(point.clip(0, 1))
        else:
            sketch = moves.moved(sketch)
        return Trial(self._candidate(sketch, moves, values), fidelity, parent if parent.cost < math.inf else None)

    def _candidate(self, sketch: FreeAisles, moves: Mutations, values: Values) -> BlueprintCandidate:
        """Return a sketch as a candidate, in the building that some values describe."""
        building = {variable.name: values[variable.name] for variable in self._problem.variables}
        return BlueprintCandidate(sketch.space(), building | sketch.values(moves.frame))

    def _moves_for(self, score: Score) -> Mutations:
        """Return the moves in a candidate's building."""
        key = tuple(score.candidate.values[variable.name] for variable in self._problem.variables)
        if key not in self._moves:
            place = self._problem.place
            ground = place if isinstance(place, Ground) else Ground(self._problem.build(score.candidate).site)
            self._moves[key] = Mutations(Frame.facing_depot(ground), self._random)
        return self._moves[key]

    def _best(self, family: Family) -> Score:
        return min(family.values(), key=self._merit)

    def _merit(self, score: Score) -> tuple[float, int]:
        """Return what ranks a layout: its cost, with a little added for each cross aisle, or else its locations."""
        return score.cost * (1 + self._noise * _aisles(score) / 4), -score.locations


def _aisles(score: Score) -> int:
    return sum(name.startswith("heading") for name in score.candidate.values)
