"""Proven shortest tours, by branch and cut on HiGHS (Dantzig, Fulkerson and Johnson's formulation)."""

import time
from dataclasses import dataclass

import highspy
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, depth_first_order

from aislewright.geometry.compiled import Floats, Mask, kernel
from aislewright.work.routing.directed import is_directed
from aislewright.work.routing.local_search import AutoRouter
from aislewright.work.routing.router import Router, Tour, tour_of

_PROOF = 1e-7  # a bound this close to the tour, as a share of its length, proves it


@dataclass(frozen=True)
class ExactRouter(Router):
    """The shortest tour, or the best found and its gap if `time_limit` seconds do not settle one list."""

    directed = True
    time_limit: float = 60.0

    def route(self, matrix: Floats) -> Tour:
        """Return the shortest tour of a distance matrix, or the best found in time, with its gap."""
        deadline = time.monotonic() + self.time_limit
        best = AutoRouter(self.seed, exact_stops=13, kicks_per_stop=3.0).route(matrix)
        if best.gap == 0 or best.length == 0:
            return best._replace(gap=0.0)
        model = _Model(matrix / best.length)
        whole = bool((matrix == matrix.round()).all())  # then a shorter tour is shorter by 1 at least
        slack = max((1 - 1e-3) / best.length if whole else 0.0, _PROOF)
        bound = 0.0
        while bound < 1 - slack and (left := deadline - time.monotonic()) > 0:
            solved, lower, usage = model.solve(left)
            bound = max(bound, lower)
            if not solved or bound >= 1 - slack:
                break
            if not model.forbid(_light_cuts(usage + usage.T)):
                if model.integer:
                    return tour_of(matrix, depth_first_order(usage > 0.5, 0, model.directed, False), 0.0)
                model.branch(1 - slack - lower)
        return best._replace(gap=0.0 if bound >= 1 - slack else 1 - bound)


class _Model:
    """Two legs at every stop, or one in and one out, and as many subtour constraints as have turned out to matter."""

    def __init__(self, matrix: Floats) -> None:
        self.stops, self.integer = len(matrix), False
        self.directed = is_directed(matrix)
        self.one, self.other = np.nonzero(
            ~np.eye(self.stops, dtype=bool) if self.directed else ~np.tri(self.stops, dtype=bool)
        )
        self.legs = np.arange(len(self.one), dtype=np.int32)
        self.scale = 1e4  # keeps the costs well above the solver's tolerances
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (("output_flag", False), ("mip_rel_gap", 0.0), ("mip_abs_gap", _PROOF * self.scale)):
            self.highs.setOptionValue(option, value)
        self.highs.addVars(len(self.legs), np.zeros(len(self.legs)), np.ones(len(self.legs)))
        self.highs.changeColsCost(len(self.legs), self.legs, self.scale * matrix[self.one, self.other])
        for stop in range(self.stops):
            self._add_row((self.one == stop) | (self.other == stop), 2, 2)
            if self.directed:
                self._add_row(self.one == stop, 1, 1)

    def _add_row(self, legs: Mask, least: float, most: float) -> None:
        self.highs.addRow(least, most, int(legs.sum()), self.legs[legs], np.ones(legs.sum()))

    def solve(self, seconds: float) -> tuple[bool, float, Floats]:
        """Return (whether it was solved, a lower bound on the tour's length, a matrix of how much each leg is used)."""
        self.highs.setOptionValue("time_limit", seconds + (0 if self.integer else self.highs.getRunTime()))
        self.highs.run()
        status, info = self.highs.getModelStatus(), self.highs.getInfo()
        if status == highspy.HighsModelStatus.kInfeasible:  # every tour uses a leg that `branch` ruled out
            return False, 1.0, np.empty(0)
        if status != highspy.HighsModelStatus.kOptimal:
            return False, info.mip_dual_bound / self.scale if self.integer else 0.0, np.empty(0)
        usage = np.zeros((self.stops, self.stops))
        usage[self.one, self.other] = self.highs.getSolution().col_value
        return True, info.objective_function_value / self.scale, usage

    def forbid(self, groups: list[Mask]) -> bool:
        """Forbid a closed loop within each group of stops, and return whether there was any group."""
        for group in groups:
            smaller = group if 2 * group.sum() <= self.stops else ~group
            self._add_row(smaller[self.one] & smaller[self.other], -highspy.kHighsInf, smaller.sum() - 1)
        return bool(groups)

    def branch(self, room: float) -> None:
        """Make the legs integer, and rule out those whose reduced cost exceeds `room`: no shorter tour uses them."""
        useless = self.legs[np.array(self.highs.getSolution().col_dual) > (room + _PROOF) * self.scale]
        self.highs.changeColsBounds(len(useless), useless, np.zeros(len(useless)), np.zeros(len(useless)))
        self.highs.changeColsIntegrality(len(self.legs), self.legs, np.ones(len(self.legs), np.uint8))
        self.integer = True


def _light_cuts(usage: Floats) -> list[Mask]:
    """Return a mask for each group of stops that fewer than two legs leave, which breaks a subtour constraint."""
    count, part = connected_components(coo_array(usage > 1e-6))
    if count > 1:
        return [part == number for number in range(count if count > 2 else 1)]
    return list(_stoer_wagner(usage))


@kernel
def _stoer_wagner(usage: Floats) -> Mask:
    """Return a row of stops for each cut lighter than two that Stoer and Wagner's minimum cut algorithm meets."""
    count = len(usage)
    group, cuts, found = np.arange(count), np.zeros((count, count), np.bool_), 0
    for left in range(count, 1, -1):
        pull = np.zeros(count)
        previous = last = 0
        for _ in range(left):
            previous, last, weight = last, 0, -1.0
            for stop in range(count):
                if group[stop] == stop and pull[stop] > weight:
                    last, weight = stop, pull[stop]
            for stop in range(count):
                pull[stop] += usage[last, stop]
            pull[last] = -np.inf
        for stop in range(count):
            cuts[found, stop] = group[stop] == last
            group[stop] = previous if group[stop] == last else group[stop]
            usage[previous, stop] = usage[stop, previous] = usage[previous, stop] + usage[last, stop]
        found += weight < 2 - 1e-4
    return cuts[:found]
