"""How a budget is spent on spaces: the default race, and a plain run of a named optimizer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from aislewright.model import registry
from aislewright.search.candidates.spaces.space import Bounds, Box, Space, Values
from aislewright.search.optimizers.mixed import Mixed
from aislewright.search.problem import Candidate, Effort, Efforts, Trial
from aislewright.search.running.polish import polish, simplicity, snap
from aislewright.search.running.run import OptimizerType, Penalty, Run, begin, step
from aislewright.search.running.scorer import Budget, Entry, Ledger

_EXPLORING = 0.72
_POLISHING = 0.92
_FINALISTS, _BEST_FEW = 2, 8
_BLIND_RUNS = 12  # spaces without a known start get several runs each
_SAMPLE_PERIOD = 10
_HALF_A_GENERATION = 7


@dataclass(frozen=True)
class Search:
    """Spends parts of a ledger's budget on spaces."""

    ledger: Ledger
    bounds: Bounds
    efforts: Efforts
    optimizer: str | None = None
    penalty: Penalty | None = None
    sampling: bool = False

    def at_capacity(self, capacity: int) -> Self:
        """The same search for a capacity of the trade-off."""
        cheap, thorough = (effort._replace(capacity=capacity) for effort in self.efforts[:2])
        return replace(self, efforts=self.efforts._replace(cheap=cheap, thorough=thorough))

    def best(self, phase: str, spaces: Sequence[Space], budget: Budget) -> Entry | None:
        """The best candidate by the named optimizer, or else by a race."""
        if self.optimizer is None:
            return self.race(phase, spaces, budget)
        runs = self._runs(spaces, registry.configured("optimizer", self.optimizer), self.penalty)
        with self.ledger.phase(phase, budget):
            _plain(self.ledger, runs, self.efforts, self.sampling)
        return next(reversed(self.ledger.leaders.values()), None)

    def race(
        self,
        phase: str,
        spaces: Sequence[Space],
        budget: Budget,
        leader: Candidate | None = None,
        must_find: bool = False,
    ) -> Entry | None:
        """The best candidate by the default search, which also starts from a `leader` of an earlier one."""
        blind = [space for space in spaces if Box(space.variables, self.bounds).start is None]
        spaces = [*spaces, *blind * (_BLIND_RUNS // max(len(blind), 1) - 1)]
        runs = self._runs([leader.space, *spaces] if leader else spaces, Mixed, start=leader and leader.values)
        chosen: list[Entry] = []
        with self.ledger.phase(phase, budget, must_find):
            _race(self.ledger, runs, self.efforts, chosen)
        best = next(reversed(self.ledger.leaders.values()), None)
        simple = best and chosen and chosen[-1].score.tour <= best.score.tour * (1 + self.efforts.noise)
        return chosen[-1] if simple else best

    def _runs(
        self, spaces: Sequence[Space], make: OptimizerType, penalty: Penalty | None = None, start: Values | None = None
    ) -> list[Run]:
        """A run for each space. The first begins at `start`, if there is one."""
        problem = self.ledger.problem
        return [
            Run(
                problem, space, self.bounds, make, problem.method.seed * 1000 + index, penalty, None if index else start
            )
            for index, space in enumerate(spaces)
        ]


def _race(ledger: Ledger, runs: Sequence[Run], efforts: Efforts, chosen: list[Entry]) -> None:
    """Successive halving. All spaces begin; after each round the worse half, by the thorough effort, drops out.

    The winner is polished and its angles are rounded. `chosen` ends with the answer of the last finished stage.
    """
    judge = _Judge(ledger, efforts.thorough)
    begin(ledger, runs, efforts.cheap)
    rounds = max(math.ceil(math.log2(len(runs) / _FINALISTS)), 0) + 1
    for number in range(1, rounds + 1):
        while _may_step(ledger, runs, _EXPLORING * number / rounds) and step(ledger, runs, efforts.cheap):
            pass
        runs = judge.ranked(runs, _BEST_FEW if number == rounds else 2)
        runs = runs[: max(-(-len(runs) // 2), _FINALISTS)]
        chosen += [judge.best[judge.simplest(efforts.noise)]] if judge.best else []
    if not judge.best:
        return
    winner = min(judge.best, key=lambda run: judge.best[run].score.tour)
    judge.best[winner] = polish(ledger, winner, judge.best[winner], _POLISHING)
    longest, winner = judge.best[winner].score.tour * (1 + efforts.noise), judge.simplest(efforts.noise)
    chosen.append(judge.best[winner])
    chosen.extend(snap(ledger, winner, chosen[-1], longest))


def _may_step(ledger: Ledger, runs: Sequence[Run], until: float) -> bool:
    """Whether half of another iteration fits into a share of the budget, or any of it while nothing is feasible."""
    return ledger.used + ledger.pace * len(runs) * _HALF_A_GENERATION * bool(ledger.leaders) < until


def _plain(ledger: Ledger, runs: Sequence[Run], efforts: Efforts, sampling: bool) -> None:
    """Run the optimizers to their end as published, then rank the best few by the thorough effort.

    With `sampling`, the share of the orders that is walked grows with the run, a step every ten iterations.
    """
    begin(ledger, [run for run in runs if run.optimizer is None], efforts.cheap)
    planned = max((run.optimizer.iterations for run in runs if run.optimizer), default=0)
    effort, iteration = efforts.cheap, 0
    while ledger.used < _POLISHING:
        if sampling and iteration % _SAMPLE_PERIOD == 0:
            share = max((iteration + _SAMPLE_PERIOD) / planned if planned else 0.0, ledger.used / _POLISHING, 0.02)
            effort = effort._replace(orders=math.ceil(min(share, 1) * efforts.cheap.orders))
        if not step(ledger, runs, effort):
            break
        iteration += 1
    _Judge(ledger, efforts.thorough).ranked(runs, _BEST_FEW)


class _Judge:
    """Scores the best of each run thoroughly, each candidate once."""

    def __init__(self, ledger: Ledger, effort: Effort) -> None:
        self._ledger, self._effort = ledger, effort
        self._seen: set[tuple[Run, tuple[float, ...]]] = set()
        self.best: dict[Run, Entry] = {}

    def ranked(self, runs: Sequence[Run], each: int) -> list[Run]:
        """The runs from best to worst. Those with nothing feasible come last, the fullest first."""
        entries = {(run, tuple(one.candidate.values.values())): one for run in runs for one in run.finalists(each)}
        fresh = [(key[0], entry) for key, entry in entries.items() if key not in self._seen]
        fresh.sort(key=lambda pair: pair[1].score.tour)  # if the budget ends here, the likeliest have been scored
        self._seen |= set(entries)
        scored = self._ledger.score([Trial(entry.candidate, self._effort) for _, entry in fresh])
        for (run, _), entry in zip(fresh, scored, strict=True):
            if entry.score.tour < self._tour(run):
                self.best[run] = entry
        return sorted(runs, key=lambda run: (self._tour(run), -run.most_locations))

    def simplest(self, noise: float) -> Run:
        """The run with the simplest layout among those within the noise of the best."""
        longest = min(map(self._tour, self.best)) * (1 + noise)
        close = [run for run in self.best if self._tour(run) <= longest]
        return min(close, key=lambda run: (simplicity(self._ledger.problem, self.best[run]), self._tour(run)))

    def _tour(self, run: Run) -> float:
        return self.best[run].score.tour if run in self.best else np.inf
