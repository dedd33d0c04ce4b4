"""How a budget is spent on spaces: the default race, and a plain run of a named optimizer."""

import math
from collections.abc import Sequence

import numpy as np

from aislewright.model import registry
from aislewright.search.candidates.candidate import BlueprintCandidate
from aislewright.search.candidates.spaces.space import Bounds, Box, Space, Values
from aislewright.search.optimizers.mixed import Mixed
from aislewright.search.problem import Problem, Score, Trial
from aislewright.search.running.budget import Budget
from aislewright.search.running.fidelity import Fidelities, Fidelity
from aislewright.search.running.polish import polish, simplicity, snap
from aislewright.search.running.run import OptimizerType, Penalty, Run, begin, step
from aislewright.search.running.scorer import Scorer
from aislewright.search.strategy import Strategy

_EXPLORING = 0.72
_POLISHING = 0.92
_FINALISTS, _BEST_FEW = 2, 8
_BLIND_RUNS = 12  # spaces without a known start get several runs each
_SAMPLE_PERIOD = 10
_HALF_A_GENERATION = 7


def race(
    scorer: Scorer,
    phase: str,
    spaces: Sequence[Space],
    bounds: Bounds,
    budget: Budget,
    fidelities: Fidelities,
    leader: Score | None = None,
    must_find: bool = False,
) -> Score | None:
    """Return the best candidate by the default search, which also starts from the `leader` of an earlier one."""
    blind = [space for space in spaces if Box(space.variables, bounds).start is None]
    spaces, start = [*spaces, *blind * (_BLIND_RUNS // max(len(blind), 1) - 1)], None
    if leader and isinstance(leader.candidate, BlueprintCandidate):
        spaces, start = [leader.candidate.space, *spaces], leader.candidate.values
    chosen: list[Score] = []
    with scorer.phase(phase, budget, must_find):
        _race(scorer, _runs(scorer.problem, spaces, bounds, Mixed, start=start), fidelities, chosen)
    best = next(reversed(scorer.leaders.values()), None)
    simple = best and chosen and chosen[-1].cost <= best.cost * (1 + fidelities.noise)
    return chosen[-1] if simple else best


def as_published(scorer: Scorer, spaces: Sequence[Space], strategy: Strategy, budget: Budget) -> Score | None:
    """Return the best candidate that the strategy's named optimizer finds."""
    assert strategy.optimizer
    make = registry.configured("optimizer", strategy.optimizer)
    runs = _runs(scorer.problem, spaces, strategy.bounds, make, strategy.penalty)
    with scorer.phase("search", budget):
        _plain(scorer, runs, scorer.problem.fidelities, strategy.dynamic_sampling)
    return next(reversed(scorer.leaders.values()), None)


def _runs(
    problem: Problem,
    spaces: Sequence[Space],
    bounds: Bounds,
    make: OptimizerType,
    penalty: Penalty | None = None,
    start: Values | None = None,
) -> list[Run]:
    """Return a run for each space. The first begins at `start`, if there is one."""
    seed = problem.method.seed * 1000
    return [
        Run(problem, space, bounds, make, seed + index, penalty, None if index else start)
        for index, space in enumerate(spaces)
    ]


def _race(scorer: Scorer, runs: Sequence[Run], fidelities: Fidelities, chosen: list[Score]) -> None:
    """Successive halving. All spaces begin; after each round the worse half, by the thorough fidelity, drops out.

    The winner is polished and its angles are rounded. `chosen` ends with the answer of the last finished stage.
    """
    judge = _Judge(scorer, fidelities.thorough)
    begin(scorer, runs, fidelities.cheap)
    rounds = max(math.ceil(math.log2(len(runs) / _FINALISTS)), 0) + 1
    for number in range(1, rounds + 1):
        while _may_step(scorer, runs, _EXPLORING * number / rounds) and step(scorer, runs, fidelities.cheap):
            pass
        runs = judge.ranked(runs, _BEST_FEW if number == rounds else 2)
        runs = runs[: max(-(-len(runs) // 2), _FINALISTS)]
        chosen += [judge.best[judge.simplest(fidelities.noise)]] if judge.best else []
    if not judge.best:
        return
    winner = min(judge.best, key=lambda run: judge.best[run].cost)
    judge.best[winner] = polish(scorer, winner, judge.best[winner], _POLISHING)
    longest, winner = judge.best[winner].cost * (1 + fidelities.noise), judge.simplest(fidelities.noise)
    chosen.append(judge.best[winner])
    chosen.extend(snap(scorer, winner, chosen[-1], longest))


def _may_step(scorer: Scorer, runs: Sequence[Run], until: float) -> bool:
    """Return whether half an iteration fits into a share of the budget; while nothing is feasible, any of one."""
    return scorer.used + scorer.pace * len(runs) * _HALF_A_GENERATION * bool(scorer.leaders) < until


def _plain(scorer: Scorer, runs: Sequence[Run], fidelities: Fidelities, sampling: bool) -> None:
    """Run the optimizers to their end as published, then rank the best few by the thorough fidelity.

    With `sampling`, the share of the orders that is walked grows with the run, a step every ten iterations.
    """
    begin(scorer, [run for run in runs if run.optimizer is None], fidelities.cheap)
    planned = max((run.optimizer.iterations for run in runs if run.optimizer), default=0)
    fidelity, iteration = fidelities.cheap, 0
    while scorer.used < _POLISHING:
        if sampling and iteration % _SAMPLE_PERIOD == 0:
            share = max((iteration + _SAMPLE_PERIOD) / planned if planned else 0.0, scorer.used / _POLISHING, 0.02)
            fidelity = fidelity._replace(orders=math.ceil(min(share, 1) * fidelities.cheap.orders))
        if not step(scorer, runs, fidelity):
            break
        iteration += 1
    _Judge(scorer, fidelities.thorough).ranked(runs, _BEST_FEW)


class _Judge:
    """Scores the best of each run thoroughly, each candidate once."""

    def __init__(self, scorer: Scorer, fidelity: Fidelity) -> None:
        self._scorer, self._fidelity = scorer, fidelity
        self._seen: set[tuple[Run, tuple[float, ...]]] = set()
        self.best: dict[Run, Score] = {}

    def ranked(self, runs: Sequence[Run], each: int) -> list[Run]:
        """Return the runs from best to worst. Those with nothing feasible come last, the fullest first."""
        scores = {(run, tuple(one.candidate.values.values())): one for run in runs for one in run.finalists(each)}
        fresh = [(key[0], score) for key, score in scores.items() if key not in self._seen]
        fresh.sort(key=lambda pair: pair[1].cost)  # if the budget ends here, the likeliest have been scored
        self._seen |= set(scores)
        scored = self._scorer.score([Trial(score.candidate, self._fidelity) for _, score in fresh])
        for (run, _), score in zip(fresh, scored, strict=True):
            if score.cost < self._cost(run):
                self.best[run] = score
        return sorted(runs, key=lambda run: (self._cost(run), -run.most_locations))

    def simplest(self, noise: float) -> Run:
        """Return the run with the simplest layout among those within the noise of the best."""
        longest = min(map(self._cost, self.best)) * (1 + noise)
        close = [run for run in self.best if self._cost(run) <= longest]
        return min(close, key=lambda run: (simplicity(self._scorer.problem, self.best[run]), self._cost(run)))

    def _cost(self, run: Run) -> float:
        return self.best[run].cost if run in self.best else np.inf
