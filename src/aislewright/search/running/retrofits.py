"""The search for small changes: the best cuts of a few sizes, with bays made up, and single regions refilled."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from aislewright.layout.editing.alterations import Alterations
from aislewright.layout.editing.gates import NO_GATE, Cut, Gates
from aislewright.layout.editing.spots import Spots
from aislewright.layout.fill import Ground
from aislewright.model.units import counted
from aislewright.search.candidates.edits.cut_gains import CutGains
from aislewright.search.candidates.edits.retrofit import Retrofit, cuts_named
from aislewright.search.problem import Score, Trial
from aislewright.search.running.budget import Budget
from aislewright.search.running.fidelity import Fidelity
from aislewright.search.running.scorer import Scorer

Cuts = tuple[Cut, ...]

_SIZES = ((1.0, 0.3), (2.0, 0.62), (0.5, 0.72), (3.0, 0.92))
"""Each size, in cuts through all rows, and the share of the budget that is used once it is done."""
_EXPLORING = 0.55
_PROPOSALS, _BATCH, _FINALISTS = 5, 12, 5


def retrofits(scorer: Scorer, budget: Budget, max_bays: int | None, tunnels: bool) -> list[Retrofit]:
    """Return the retrofits that are worth measuring. Some give up locations; others are the same with those made up."""
    problem, others = scorer.problem, list[Retrofit]()
    assert problem.drawn
    assert isinstance(problem.place, Ground)
    search, spots = (
        _CutSearch(scorer, Gates(problem.drawn, problem.pinned_bays), tunnels),
        Spots(problem.drawn, problem.place),
    )
    with scorer.phase("edits", budget):
        search.run(max_bays)
        others += _without_cuts(scorer, spots)
    plain = [search.retrofit(cuts) for cuts in dict.fromkeys(search.best.values())]
    parts = dict.fromkeys(part for cuts in search.best.values() for part in search.by_rack_type(cuts))
    whole = [whole for one in (*plain, *map(search.retrofit, parts)) for whole in _made_up(scorer, spots, one)]
    return [*plain, *whole, *others]


def _made_up(scorer: Scorer, spots: Spots, retrofit: Retrofit) -> Iterator[Retrofit]:
    """Yield the retrofit with enough bays installed to hold the capacity, in each way that there is room for."""
    problem = scorer.problem
    short = problem.shortfall(problem.build(retrofit))
    if not short.any():
        return
    for added in spots.making_up(short, retrofit.edits):
        yield Retrofit(retrofit.edits._replace(added=added), f"{retrofit.name}, {counted(added.size, 'bay')} installed")


def _without_cuts(scorer: Scorer, spots: Spots) -> list[Retrofit]:
    """Return the best closing of a cross aisle and the best refill of one region, if they beat the drawn layout."""
    fidelities, found = scorer.problem.fidelities, []
    closings = [Retrofit(Alterations(added=bays), "a cross aisle closed") for bays in spots.closings()]
    assert scorer.reference
    for kind in (closings, [Retrofit(*refill) for refill in spots.refills()]):
        scores = scorer.score([Trial(one, fidelities.at_any_capacity().cheap) for one in kind])
        gaining = [
            (score.locations < scorer.problem.capacity, score.cost, number)
            for number, score in enumerate(scores)
            if score.cost < scorer.reference(score.fidelity) * (1 - fidelities.noise)
        ]
        found += [kind[min(gaining)[2]]] if gaining else []
    return found


class _CutSearch:
    """Adds the cuts that the traffic suggests, and then moves, bends and trims them while that helps."""

    def __init__(self, scorer: Scorer, gates: Gates, tunnels: bool) -> None:
        self._scorer, self._gates, self._tunnels = scorer, gates, tunnels
        self._fidelities = scorer.problem.fidelities.at_any_capacity()
        self._random = np.random.default_rng([scorer.problem.method.seed, 7])
        self._scores: dict[Fidelity, dict[Cuts, Score]] = {self._fidelities.cheap: {}, self._fidelities.thorough: {}}
        self._merits: dict[tuple[Fidelity, Cuts], tuple[int, float]] = {}
        self._gains: dict[Cuts, CutGains] = {}
        self._whole = 1
        self.best: dict[int, Cuts] = {}
        """The best cuts so far, by the most bays that they may open."""

    def retrofit(self, cuts: Cuts) -> Retrofit:
        """Return cuts as a candidate."""
        edits = self._gates.edits(cuts, self._tunnels)
        return Retrofit(edits, cuts_named(edits, len(cuts)))

    def by_rack_type(self, cuts: Cuts) -> list[Cuts]:
        """Return the part of some cuts in each rack type, if they cross several: only one may have room to make up."""
        kinds = self._gates.layout.bays.rack_type
        kind_of = {gate: int(kinds[self._gates.opened([(gate,)])[0]]) for cut in cuts for gate in cut}
        parts: dict[int, Cuts] = {}
        for cut in cuts:
            for kind, gates in groupby(cut, kind_of.__getitem__):
                parts[kind] = (*parts.get(kind, ()), tuple(gates))
        return list(parts.values()) if len(parts) > 1 else []

    def run(self, max_bays: int | None) -> None:
        """Find the best cuts of each size, as far as the budget goes."""
        first = self._gains_in(()).best(self._gates.layout.bays.size, 1) if len(self._gates) else []
        if not first:
            return
        self._whole, began = len(self._gates.opened([self._through_all_rows(first[0])])), 0.0
        for size, until in _SIZES:
            bays = (
                int(size * self._whole) if max_bays is None else int(min(size * self._whole, size * max_bays, max_bays))
            )
            if bays not in self.best:
                self._search(bays, began + _EXPLORING * (until - began), until)
            began = min(self._scorer.used, until)

    def _search(self, bays: int, explored: float, until: float) -> None:
        cheap, thorough = self._fidelities.cheap, self._fidelities.thorough
        smaller = [cuts for size, cuts in sorted(self.best.items()) if size < bays]
        for cuts in smaller[-1:] if bays > self._whole and smaller else [(), *smaller[-1:]]:
            while proposed := self._gains_in(cuts).best(bays - len(self._gates.opened(cuts)), _PROPOSALS):
                self.best.setdefault(bays, (*cuts, proposed[0]))
                self._score([(*cuts, cut) for cut in proposed], cheap)
                cuts = min(((*cuts, cut) for cut in proposed), key=lambda one: self._merits[cheap, one][1])
                if self._scorer.used > explored:
                    break
        if bays not in self.best:
            return
        self._improve(bays, cheap, explored)
        ranked = self._ranked(bays, cheap)
        straight = [cuts for cuts in ranked if not self._gates.steps(cuts)]
        self._score([*ranked[:_FINALISTS], *straight[:2]], thorough)
        self._improve(bays, thorough, until)

    def _improve(self, bays: int, fidelity: Fidelity, until: float) -> None:
        """Try the neighbours of the best cuts, a few at a time, until none is better or the budget's share is used."""
        waiting: list[Cuts] = []
        best = None
        while True:
            leader = self.best[bays] = self._ranked(bays, fidelity)[0]
            if leader != best:
                best, waiting = leader, [one for one in self._neighbours(leader) if one not in self._scores[fidelity]]
                waiting = [one for one in waiting if one and len(self._gates.opened(one)) <= bays]
            if not waiting or self._scorer.used >= until:
                return
            batch = _BATCH // 3 if fidelity.careful else _BATCH
            self._score(waiting[:batch], fidelity, self._scores[fidelity][leader])
            del waiting[:batch]

    def _neighbours(self, cuts: Cuts) -> list[Cuts]:
        """Return the cuts with one of them shifted; then in random order, with one bent, shortened or lengthened."""
        gates, shifted, others = self._gates, [], []

        def changed(number: int, new: Sequence[int], among: Cuts = cuts) -> Cuts:
            return tuple(filter(None, (*among[:number], tuple(g for g in new if g != NO_GATE), *among[number + 1 :])))

        for number, cut in enumerate(cuts):
            own, place = np.array(cut), np.arange(len(cut))
            shifted += [changed(number, gates.beside(own, steps).tolist()) for steps in (1, -1, 2, -2, 4, -4)]
            bends = [(place >= at) * 1 for at in np.unique(np.linspace(1, len(cut) - 1, 5).astype(int))]
            for steps in (*bends, *(1 - bend for bend in bends), place // 2, place[::-1] // 2):
                others += [changed(number, gates.beside(own, way * steps).tolist()) for way in (1, -1)]
            for shorter in (cuts, changed(number, cut[1:]), changed(number, cut[:-1])):
                others.append(shorter)
                for other, longer in enumerate(shorter):
                    before, after = gates.following(np.array([longer[0] ^ 1, longer[-1]])).tolist()
                    others.append(changed(other, (*longer, after), shorter))
                    others.append(changed(other, (before ^ 1 if before != NO_GATE else NO_GATE, *longer), shorter))
        return list(dict.fromkeys([*shifted, *(others[one] for one in self._random.permutation(len(others)))]))

    def _score(self, tried: Sequence[Cuts], fidelity: Fidelity, rival: Score | None = None) -> None:
        """Score cuts. Each bay and step counts against them, so that a whole cut has to gain more than the noise."""
        fresh = [cuts for cuts in dict.fromkeys(tried) if cuts not in self._scores[fidelity]]
        scores = self._scorer.score([Trial(self.retrofit(cuts), fidelity, rival) for cuts in fresh])
        for cuts, score in zip(fresh, scores, strict=True):
            bays = len(self._gates.opened(cuts))
            effort = (bays + self._gates.steps(cuts)) / self._whole
            self._scores[fidelity][cuts] = score
            self._merits[fidelity, cuts] = bays, score.cost * (1 + self._fidelities.noise * effort / 2)

    def _ranked(self, bays: int, fidelity: Fidelity) -> list[Cuts]:
        fitting = [cuts for cuts in self._scores[fidelity] if self._merits[fidelity, cuts][0] <= bays]
        return sorted(fitting, key=lambda cuts: self._merits[fidelity, cuts][1])

    def _gains_in(self, cuts: Cuts) -> CutGains:
        if cuts not in self._gains:
            problem = self._scorer.problem
            layout, method = problem.build(self.retrofit(cuts)), problem.method_at(self._fidelities.cheap)
            self._gains = {own: one for own, one in self._gains.items() if not own}
            self._gains[cuts] = CutGains(self._gates, layout, problem.sample, method)
        return self._gains[cuts]

    def _through_all_rows(self, cut: Cut) -> Cut:
        """Return a cut, run on straight at both ends as far as the racks go."""
        for _ in range(2):
            while (gate := int(self._gates.following(np.array(cut[-1:]))[0])) != NO_GATE and gate not in cut:
                cut = (*cut, gate)
            cut = tuple(gate ^ 1 for gate in reversed(cut))
        return cut
