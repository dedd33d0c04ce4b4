"""How a budget is spent on spaces: the default race, and a plain run of a named optimizer."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from aislewright.model import registry
from aislewright.search.candidates.candidate import BlueprintCandidate
from aislewright.search.candidates.spaces.space import Bounds, Box, Space, Values
from aislewright.search.optimizers.mixed import Mixed
from aislewright.search.problem import Problem, Score, Trial
from aislewright.search.running.budget import Budget
from aislewright.search.running.fidelity import Fidelities, Fidelity
from aislewright.search.running.polish import polish, simplicity, snap
from aislewright.search.running.reshape import Reshaping
from aislewright.search.running.run import OptimizerType, Penalty, Run, begin, step
from aislewright.search.running.scorer import Scorer
from aislewright.search.running.stall import Stall
from aislewright.search.strategy import Strategy

_EXPLORING, _POLISHING = 0.72, 0.92
_RACING, _RESHAPING, _REFINING = 0.3, 0.72, 0.9  # the shares at which these stages end, if cross aisles are free
_PATIENCE_A_RUN = 100
_FINALISTS, _BEST_FEW = 2, 8
_BLIND_RUNS = 12  # spaces without a known start get several runs each
_SAMPLE_PERIOD = 10
_HALF_A_GENERATION = 7
_FEWEST_MOVES = 100


def race(
    scorer: Scorer,
    phase: str,
    spaces: Sequence[Space],
    bounds: Bounds,
    budget: Budget,
    fidelities: Fidelities,
    leader: Score | None = None,
    must_find: bool = False,
    reshape: bool = False,
) -> Score | None:
    """Return the best candidate by the default search, which also starts from the `leader` of an earlier one.

    With `reshape`, it goes on from the best of the spaces by adding, removing and moving cross aisles.
    """
    blind = [space for space in spaces if Box(space.variables, bounds).start is None]
    spaces, start = [*spaces, *blind * (_BLIND_RUNS // max(len(blind), 1) - 1)], None
    if leader and isinstance(leader.candidate, BlueprintCandidate):
        spaces, start = [leader.candidate.space, *spaces], leader.candidate.values
    chosen: list[Score] = []
    with scorer.phase(phase, budget, must_find):
        runs, judge = _runs(scorer.problem, spaces, bounds, Mixed, start=start), _Judge(scorer, fidelities.thorough)
        for _ in _halving(scorer, runs, judge, fidelities.cheap, _RACING if reshape else _EXPLORING):
            chosen += [judge.best[judge.simplest(fidelities.noise)]] if judge.best else []
        if reshape:
            for score in _reshaped(scorer, runs, bounds, fidelities):
                assert isinstance(score.candidate, BlueprintCandidate)
                judge.best[_runs(scorer.problem, [score.candidate.space], bounds, Mixed)[0]] = score
        for score in _finished(scorer, judge, fidelities.noise):
            chosen.append(score)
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


def _halving(scorer: Scorer, runs: Sequence[Run], judge: "_Judge", fidelity: Fidelity, until: float) -> Iterator[None]:
    """Let all runs begin, and yield after each round, in which the worse half by the judge's scores drops out."""
    begin(scorer, runs, fidelity)
    rounds = max(math.ceil(math.log2(len(runs) / _FINALISTS)), 0) + 1
    for number in range(1, rounds + 1):
        stall = Stall(_PATIENCE_A_RUN * max(len(runs), 4))
        while _may_step(scorer, runs, until * number / rounds) and step(scorer, runs, fidelity):
            if stall.ended(scorer.evaluations, min((run.best[0].cost for run in runs if run.best), default=math.inf)):
                break
        runs = judge.ranked(runs, _BEST_FEW if number == rounds and until == _EXPLORING else 2)
        runs = runs[: max(-(-len(runs) // 2), _FINALISTS)]
        yield


def _reshaped(scorer: Scorer, runs: Sequence[Run], bounds: Bounds, fidelities: Fidelities) -> list[Score]:
    """Return the best few layouts that free cross aisles make of the runs' best, scored thoroughly."""
    leaders = sorted((run.best[0] for run in runs if run.best), key=lambda score: score.cost)
    if not leaders or scorer.used + scorer.pace * _FEWEST_MOVES > _RESHAPING:
        return []
    reshaping = Reshaping(scorer, bounds, fidelities.noise)
    reshaping.explore(leaders[:_BEST_FEW], fidelities.cheap, _RESHAPING)
    return reshaping.refine(fidelities.thorough, _REFINING)


def _finished(scorer: Scorer, judge: "_Judge", noise: float) -> Iterator[Score]:
    """Yield the simplest layout within the noise of the best: as it is, once that is polished, and as it is rounded."""
    if not judge.best:
        return
    yield judge.best[judge.simplest(noise)]
    winner = min(judge.best, key=lambda run: judge.best[run].cost)
    judge.best[winner] = polish(scorer, winner, judge.best[winner], _POLISHING)
    longest, winner = judge.best[winner].cost * (1 + noise), judge.simplest(noise)
    yield judge.best[winner]
    yield from snap(scorer, winner, judge.best[winner], longest)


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
