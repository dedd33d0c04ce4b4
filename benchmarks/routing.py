"""Time against quality of `aw.route`, fast-tsp and PyVRP, on the standard case's lists of 10, 30 and 100 picks.

`python benchmarks/routing.py` prints each solver's curve, and how much sooner we reach each of a peer's qualities. Name
some list sizes for fewer. Times are processor time on one thread. Ours include checking the matrix; the peers get
theirs ready made, in whole centimetres and in their own types.
"""

import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import fast_tsp
import numpy as np
import pyvrp
import standard
from pyvrp.stop import MaxIterations

import aislewright as aw

LISTS = {10: 200, 30: 200, 100: 50}
ROUTERS = ("quick", "quick:kicks_per_stop=0.1", "auto", *(f"auto:kicks_per_stop={one}" for one in (0.1, 0.3, 1.5, 6)))
MILLISECONDS = {10: (1,), 30: (0.03, 0.1, 0.3, 1, 3), 100: (0.3, 1, 3, 10)}
"""fast-tsp's time limits. It solves up to 20 stops exactly, whatever the limit."""
ITERATIONS = (1, 30)
TRIES = 5

Solver = Callable[[], Sequence[int]]


class Run(NamedTuple):
    """A solver's mean time for a list, and each list's tour."""

    solver: str
    setting: str
    milliseconds: float
    lengths: np.ndarray


def our_solver(matrix: np.ndarray, router: str) -> Solver:
    """The public function, as a user calls it."""
    return lambda: aw.route(matrix, router).order


def fast_tsp_solver(matrix: np.ndarray, milliseconds: float) -> Solver:
    """fast-tsp with a time limit."""
    return partial(fast_tsp.find_tour, (100 * matrix).round().astype(np.uint16), milliseconds / 1e3)


def pyvrp_solver(matrix: np.ndarray, iterations: int) -> Solver:
    """PyVRP with one vehicle."""
    whole, stops = (100 * matrix).round().astype(np.int64), range(len(matrix))
    places, clients = [pyvrp.Location(0, 0) for _ in stops], [pyvrp.Client(stop) for stop in stops[1:]]
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [pyvrp.VehicleType()], [whole], [0 * whole])

    def solve() -> list[int]:
        (route,) = pyvrp.solve(data, MaxIterations(iterations), collect_stats=False).best.routes()
        return [0, *(visit.idx + 1 for visit in route if visit.is_client())]

    return solve


def timed(solve: Solver) -> tuple[float, Sequence[int]]:
    """The seconds and the tour of a call. One that lost the core, and so maybe part of its time limit, is repeated."""
    calls = []
    for _ in range(TRIES):
        began, used = time.perf_counter(), time.process_time()
        order = solve()
        used, passed = time.process_time() - used, time.perf_counter() - began
        calls.append((passed - used, used, order))
        if passed < 1.1 * used + 2e-5:
            break
    return min(calls, key=lambda call: call[0])[1:]


def run(matrices: list[np.ndarray], name: str, setting: str, solver: Callable[[np.ndarray], Solver]) -> Run:
    """Route every list, and measure each tour on the same distances."""
    solver(matrices[0])()
    seconds, orders = zip(*(timed(solver(matrix)) for matrix in matrices), strict=True)
    pairs = list(zip(matrices, map(list, orders), strict=True))
    assert all(sorted(order) == list(range(len(matrix))) for matrix, order in pairs)
    lengths = [matrix[order, np.roll(order, -1)].sum() for matrix, order in pairs]
    return Run(name, setting, 1e3 * float(np.mean(seconds)), np.array(lengths))


def compare(size: int, matrices: list[np.ndarray]) -> None:
    """Print a row of a Markdown table for each solver and setting."""
    ours = [run(matrices, "aw.route", one, partial(our_solver, router=one)) for one in ROUTERS]
    peers = [
        run(matrices, "fast-tsp", f"{one} ms", partial(fast_tsp_solver, milliseconds=one)) for one in MILLISECONDS[size]
    ]
    peers += [run(matrices, "PyVRP", f"{one} iterations", partial(pyvrp_solver, iterations=one)) for one in ITERATIONS]
    best = np.min([one.lengths for one in ours + peers], axis=0)

    def excess(one: Run) -> float:
        return round(float(np.mean(one.lengths / best) - 1), 7)

    for one in ours + peers:
        print(f"| {size} | {one.solver} | {one.setting} | {one.milliseconds:.3f} ms | {excess(one):.4%} |", end=" ")
        as_good = [own.milliseconds for own in ours if excess(own) <= excess(one)]
        lead = f"{one.milliseconds / min(as_good):.1f} x" if as_good else "never"
        print("|" if one.solver == "aw.route" else f"{lead} |", flush=True)


if __name__ == "__main__":
    problem, table_six = standard.table_six()
    design = problem.design(table_six)
    for picks in map(int, sys.argv[1:] or LISTS):
        compare(picks, standard.peer_matrices(design, standard.demand(picks, LISTS[picks])))
