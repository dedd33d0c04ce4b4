import sys

import numpy as np
import pytest

import aislewright as aw


def scattered(stops):
    points = np.random.default_rng(stops).random((stops, 2))
    return np.linalg.norm(points[:, None] - points, axis=2)


@pytest.mark.parametrize("stops", [1, 2, 3, 4, 30])
def test_tours_are_near_the_shortest_and_exact_routing_works_beside_them(stops):
    matrix = scattered(stops)
    tour, shortest = aw.route(matrix, "ortools"), aw.route(matrix, "exact")
    assert (tour.order[0], sorted(tour.order)) == (0, list(range(stops)))
    assert shortest.length - 1e-9 <= tour.length <= 1.05 * shortest.length
    assert "ortools" not in sys.modules


def test_guided_local_search_leaves_the_local_optimum():
    matrix = scattered(60)
    assert aw.route(matrix, "ortools:steps=600").length < aw.route(matrix, "ortools").length


def test_a_time_limit_ends_a_search_that_has_steps_left():
    matrix = scattered(60)
    tour = aw.route(matrix, f"ortools:seconds=0.1,steps={10**12}")
    assert sorted(tour.order) == list(range(60))
    assert tour.length <= aw.route(matrix, "ortools").length + 1e-5


@pytest.mark.parametrize("end", [None, "0.1"])
def test_it_measures_a_warehouse(end):
    design, demand = aw.new("chevron", locations=400), aw.generate_orders(300, 25, 8)
    ours, exact = (aw.evaluate(design, demand, router=router, end=end).mean_tour for router in ("ortools", "exact"))
    assert exact - 1e-6 <= ours <= 1.02 * exact
