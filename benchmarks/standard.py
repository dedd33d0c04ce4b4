"""The standard case (Ozden, Smith and Gue, section 4.2), and the pipeline that a Python user would write for it."""

import time
from collections.abc import Callable
from itertools import pairwise

import numpy as np

import aislewright as aw
from aislewright.model.flow import Flow
from aislewright.model.site import Origin
from aislewright.model.sizes import Sizes
from aislewright.search.candidates.candidate import BlueprintCandidate
from aislewright.search.candidates.encodings import GABAK_SIZES
from aislewright.search.candidates.new_building import NewBuilding
from aislewright.search.candidates.spaces.gabak import Gabak
from aislewright.search.problem import Problem
from aislewright.search.running.fidelity import Fidelities, Fidelity
from aislewright.study.sample import Sample
from aislewright.work.method import Method

FOOT = 0.3048
SIZES = dict(GABAK_SIZES)


def demand(list_size: int = 30, lists: int = 266) -> aw.Demand:
    """1,000 SKUs with a skew of 20/80."""
    return aw.generate_orders(1000, lists, list_size, "20/80", seed=0)


def table_six(list_size: int = 30, lists: int = 266, slotting: str = "turnover") -> tuple[Problem, BlueprintCandidate]:
    """The paper's example encoding, in a building that holds just over 1,000 locations."""
    space = Gabak()
    values = {variable.name: 0.0 if variable.name.startswith(("pc", "pack")) else 0.5 for variable in space.variables}
    values |= {"e1": 0.0416, "e2": 0.2083, "e3": 0.625, "pc13": 1, "pc23": 1, "angle1": 32, "angle2": 147, "angle3": 90}
    values |= {"aspect": 0.5, "depot": 0.625, "area": 60_700 * FOOT**2}
    building = NewBuilding(Sizes.of(SIZES), 1000, (), Origin(), resize=False)
    method, fidelity = Method("centerline", slotting=slotting), Fidelity("centerline", lists)
    problem = Problem(
        building, Sample.of(demand(list_size, lists), None, method), method, Fidelities(fidelity, fidelity, 0.0), 1000
    )
    return problem, BlueprintCandidate(space, values)


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The least processor time of some runs, after one to warm up if there are several."""
    if repeats > 1:
        work()
    stamps = [time.process_time()]
    for _ in range(repeats):
        work()
        stamps.append(time.process_time())
    return min(later - earlier for earlier, later in pairwise(stamps))


def peer_matrices(design: aw.Design, orders: aw.Demand | Flow) -> list[np.ndarray]:
    """Each list's distances, by SciPy's shortest paths on the whole aisle graph and turnover slotting."""
    import networkx as nx
    from scipy.sparse.csgraph import dijkstra

    graph = design.graph()
    distances = dijkstra(nx.to_scipy_sparse_array(graph, weight="length"))
    depot = next(node for node, kind in graph.nodes(data="kind") if kind == "depot")
    nodes = np.array([node for node, names in graph.nodes(data="locations") for _ in names])
    near, central = distances[depot, nodes], distances[np.ix_(nodes, nodes)].mean(axis=1)
    weight = (orders.list_sizes.mean() - 1) / (orders.list_sizes.mean() + 1)
    rank = (1 - weight) * (near - near.min()) / np.ptp(near) + weight * (central - central.min()) / np.ptp(central)
    slots = nodes[np.argsort(rank.round(6), kind="stable")]
    lists = [np.r_[depot, np.unique(slots[picks])] for picks in np.split(orders.picks, orders.starts[1:-1])]
    return [distances[np.ix_(stops, stops)] for stops in lists]


def peer_tours(matrices: list[np.ndarray]) -> np.ndarray:
    """Each list's tour by elkai, with one run."""
    return np.array([aw.route(matrix, router="lkh").length for matrix in matrices])
