"""How a budget is spent on spaces: the default race, and a plain run of a named optimizer."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aislewright.search.ledger import Entry, Ledger
from aislewright.search.polish import NOISE, polish, simplicity, snap
from aislewright.search.problem import Effort, Trial
from aislewright.search.run import Run, begin, step

_EXPLORING = 0.72
_POLISHING = 0.92
_FINALISTS = 2
_SAMPLE_PERIOD = 10


class Efforts(NamedTuple):
    """The effort that ranks many candidates quickly, and the one that decides among the best."""

    cheap: Effort
    thorough: Effort


def race(ledger: Ledger, runs: Sequence[Run], efforts: Efforts, chosen: list[Entry]) -> None:
    """Successive halving. All spaces begin; after each round the worse half, by the thorough effort, drops out.

    The winner is polished and its angles are rounded. `chosen` always ends with the best answer so far.
    """
    judge = _Judge(ledger, efforts.thorough)
    begin(ledger, runs, efforts.cheap)
    rounds = max(math.ceil(math.log2(len(runs) / _FINALISTS)), 0) + 1
    for number in range(1, rounds + 1):
        while ledger.used < _EXPLORING * number / rounds and step(ledger, runs, efforts.cheap, racing=True):
            pass
        runs = judge.ranked(runs, 8 if number == rounds else 2)
        runs = runs[: max(-(-len(runs) // 2), _FINALISTS)]
    if not judge.best:
        return
    winner = min(judge.best, key=lambda run: judge.best[run].score.tour)
    judge.best[winner] = polish(ledger, winner, judge.best[winner], _POLISHING)
    least = judge.best[winner].score.tour
    close = [run for run, entry in judge.best.items() if entry.score.tour <= least * (1 + NOISE)]
    winner = min(close, key=lambda run: (simplicity(ledger.problem, judge.best[run]), judge.best[run].score.tour))
    chosen.append(judge.best[winner])
    chosen.extend(snap(ledger, winner, chosen[-1], least * (1 + NOISE)))


def plain(ledger: Ledger, runs: Sequence[Run], efforts: Efforts, sampling: bool) -> None:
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
        if not step(ledger, runs, effort, racing=False):
            break
        iteration += 1
    _Judge(ledger, efforts.thorough).ranked(runs, 8)


class _Judge:
    """Scores the best of each run thoroughly, each candidate once."""

    def __init__(self, ledger: Ledger, effort: Effort) -> None:
        self._ledger, self._effort = ledger, effort
        self._seen: set[tuple[Run, tuple[float, ...]]] = set()
        self.best: dict[Run, Entry] = {}

    def ranked(self, runs: Sequence[Run], each: int) -> list[Run]:
        """The runs from best to worst. Those with nothing feasible come last, the fullest first."""
        entries = [(run, entry) for run in runs for entry in run.best[:each]]
        fresh = [
            (run, entry) for run, entry in entries if (run, tuple(entry.candidate.values.values())) not in self._seen
        ]
        fresh.sort(key=lambda pair: pair[1].score.tour)  # if the budget ends here, the likeliest have been scored
        self._seen |= {(run, tuple(entry.candidate.values.values())) for run, entry in fresh}
        scored = self._ledger.score([Trial(entry.candidate, self._effort) for _, entry in fresh])
        for (run, _), entry in zip(fresh, scored, strict=True):
            if entry.score.tour < self._tour(run):
                self.best[run] = entry
        return sorted(runs, key=lambda run: (self._tour(run), -run.most_locations))

    def _tour(self, run: Run) -> float:
        return self.best[run].score.tour if run in self.best else np.inf
