"""Speed on the standard case, each figure beside its peer in the same run. It needs the extra `lkh`.

`python benchmarks/speed.py` runs all; name some of `candidate`, `tours`, `visibility`, `cores` and `es` for fewer.
"""

import sys
import time

import numpy as np
import standard
from standard import FOOT, SIZES, seconds

import aislewright as aw
from aislewright.search.problem import Trial
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.routing.local_search import AutoRouter, QuickRouter


def candidate() -> None:
    """Fill, distances, slotting and all 266 tours of one candidate."""
    problem, table_six = standard.table_six()
    trial, design = Trial(table_six, problem.fidelities.cheap), problem.design(table_six)
    ours, found = seconds(lambda: problem.score(trial), 50), {}
    peer = seconds(lambda: found.update(peer=standard.peer_tours(standard.peer_matrices(design, problem.sample.flow))))
    quick = [QuickRouter().route(matrix).length for matrix in standard.peer_matrices(design, problem.sample.flow)]
    excess = np.mean(quick / found["peer"]) - 1
    print(f"candidate: {1e3 * ours:.1f} ms, peer {peer:.2f} s, {peer / ours:.0f} x, tours {excess:+.2%}")
    default, _ = standard.table_six(slotting="fitted")
    fitted = seconds(lambda: default.score(trial), 50)
    print(f"with fitted slotting: {1e3 * fitted:.1f} ms, {peer / fitted:.0f} x")


def tours() -> None:
    """The reported tours, from the same matrices as elkai's."""
    for size, lists in ((30, 266), (100, 40)):
        problem, table_six = standard.table_six(size, lists)
        matrices = standard.peer_matrices(problem.design(table_six), problem.sample.flow)
        _tours(size, matrices)


def _tours(size: int, matrices: list[np.ndarray]) -> None:
    router, found = AutoRouter(), {}
    ours = seconds(lambda: found.update(ours=[router.route(matrix).length for matrix in matrices]), 5)
    peer = seconds(lambda: found.update(peer=standard.peer_tours(matrices)))
    excess, each = np.mean(found["ours"] / found["peer"]) - 1, 1e3 / len(matrices)
    print(f"tours of {size}: {ours * each:.2f} ms, elkai {peer * each:.1f} ms, {peer / ours:.0f} x, {excess:+.3%}")


def visibility() -> None:
    """The distance between every two locations, from the racks."""
    problem, table_six = standard.table_six()
    layout = problem.build(table_six)
    ours = seconds(lambda: Locations(layout, Method("visibility")).spread, 20)
    print(f"visibility: {1e3 * ours:.1f} ms for all pairs of {layout.bays.capacity:,} locations")


def _strategy(iterations: int, workers: int) -> aw.Result:
    spec = f"es:iterations={iterations},patience=0"
    return aw.optimize(
        None, standard.demand(), metric="centerline", slotting="turnover", optimizer=spec, workers=workers, **SIZES
    )


def cores() -> None:
    """The same search on one core and on two."""
    _strategy(1, 1)
    one, two = (_strategy(50, workers).seconds for workers in (1, 2))
    print(f"cores: {one:.1f} s on one, {two:.1f} s on two, {one / two:.2f} x")


def es() -> None:
    """The paper's own search: 500 generations of 120, each resized to fit and scored on all 266 lists."""
    began, result = time.monotonic(), _strategy(501, 2)
    assert result.candidate
    found = f"{result.candidate.layout}, {result.candidate.figures.mean_tour / FOOT:,.0f} ft"
    print(f"es: {result.evaluations:,} layouts in {time.monotonic() - began:.0f} s; {found}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (candidate, tours, visibility, cores, es)}
    for name in sys.argv[1:] or parts:
        parts[name]()
