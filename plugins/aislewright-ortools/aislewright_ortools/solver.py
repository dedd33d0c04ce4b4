"""The process that holds OR-Tools. It reads matrices as JSON on standard input, and writes a tour for each."""

import json
import sys

from ortools.constraint_solver import pywrapcp, routing_enums_pb2


def solve(matrix: list[list[int]], seconds: float, steps: int) -> list[int]:
    """The order of the stops: a local optimum, or the best that guided local search meets within its limits."""
    stops = pywrapcp.RoutingIndexManager(len(matrix), 1, 0)
    model = pywrapcp.RoutingModel(stops)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix))
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.CHRISTOFIDES
    solution = model.SolveWithParameters(search)
    if seconds or steps:
        search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        if seconds:
            search.time_limit.FromMilliseconds(max(round(1000 * seconds), 1))
        if steps:
            search.solution_limit = steps
        solution = model.SolveFromAssignmentWithParameters(model.solver().Assignment(solution), search) or solution
    order, at = [], model.Start(0)
    while not model.IsEnd(at):
        order.append(stops.IndexToNode(at))
        at = solution.Value(model.NextVar(at))
    return order


if __name__ == "__main__":
    json.dump([solve(json.loads(line), float(sys.argv[1]), int(sys.argv[2])) for line in sys.stdin], sys.stdout)
