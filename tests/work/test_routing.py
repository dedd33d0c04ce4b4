import json
import sys
from itertools import permutations

import numpy as np
import pytest

import aislewright as aw
from aislewright.work.routing.exact import ExactRouter


def scattered(count, seed, order=2):
    points = np.random.default_rng(seed).random((count, 2)) * 100
    return np.linalg.norm(points[:, None] - points, order, axis=2)


def length(matrix, order):
    return matrix[order, np.roll(order, -1)].sum()


@pytest.mark.parametrize("router", ["auto", "exact"])
@pytest.mark.parametrize("count", range(1, 9))
def test_short_lists_get_the_tour_that_brute_force_finds(router, count):
    matrix = scattered(count, count)
    shortest = min(length(matrix, [0, *rest]) for rest in permutations(range(1, count)))
    tour = aw.route(matrix, router)
    assert tour.length == pytest.approx(shortest)
    assert tour.gap == 0


@pytest.mark.parametrize(("count", "order"), [(14, 1), (25, 2), (40, 1), (70, 2)])
def test_long_lists_are_close_to_the_proven_optimum(count, order):
    matrix = scattered(count, count, order)
    exact = aw.route(matrix, "exact")
    assert exact.gap == 0
    for router, slack in (("exact", 0), ("auto", 0.005), ("quick", 0.08)):
        tour = aw.route(matrix, router)
        assert (tour.order[0], sorted(tour.order)) == (0, list(range(count)))
        assert tour.length == pytest.approx(length(matrix, list(tour.order)))
        assert exact.length - 1e-6 <= tour.length <= exact.length * (1 + slack) + 1e-6


def test_exact_improves_on_local_search_where_that_is_stuck():
    gains = []
    for seed in range(8):
        matrix = np.random.default_rng(seed).integers(1, 1000, (45, 45))
        matrix = np.triu(matrix, 1) + np.triu(matrix, 1).T
        gains.append(aw.route(matrix, "auto:kicks_per_stop=0").length - aw.route(matrix, "exact").length)
    assert min(gains) >= 0 < max(gains)


def test_hundreds_of_stops_on_a_grid_get_a_tour_near_the_known_optimum():
    points = np.random.default_rng(0).permutation(np.indices((20, 20)).reshape(2, -1).T)
    assert 400 <= aw.route(np.linalg.norm(points[:, None] - points, axis=2)).length <= 404


def test_exact_reports_its_gap_when_time_runs_out():
    matrix = scattered(60, 1)
    hurried = ExactRouter(time_limit=0).route(matrix)
    assert hurried.gap > 0
    assert hurried.length * (1 - hurried.gap) <= aw.route(matrix, "exact").length <= hurried.length + 1e-9
    figures = aw.evaluate(aw.new("chevron"), aw.generate_orders(500, 1, 30), router="exact:time_limit=0")
    assert "time limit" in figures.assumptions[-1]


@pytest.mark.parametrize("scale", [1e-4, 1, 1e9])
@pytest.mark.parametrize("count", [1, 2, 3, 4, 20])
def test_lkh_takes_any_size_and_scale(count, scale):
    pytest.importorskip("elkai")
    matrix = scattered(count, 5) * scale
    assert aw.route(matrix, "lkh").length == pytest.approx(aw.route(matrix, "exact").length, rel=1e-4)


def test_lkh_names_its_extra_when_it_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "elkai", None)
    with pytest.raises(aw.UnavailableError, match=r"\[lkh\]"):
        aw.route(scattered(5, 0), "lkh")


@pytest.mark.parametrize(
    "matrix", [[], [[0, 1]], [[0, 1], [2, 0]], [[0, -1], [-1, 0]], [[0, np.nan], [np.nan, 0]], "x"]
)
def test_a_bad_matrix_is_refused(matrix):
    with pytest.raises(aw.InputError, match="distances"):
        aw.route(matrix)


@pytest.mark.slow
def test_the_published_optima(data):
    excess = []
    for line in (data / "routing-optima.jsonl").read_text().splitlines():
        instance = json.loads(line)
        (x, y), cross = np.array(instance["stops"], dtype=float).T, np.array(instance["cross_aisles"])
        around = (np.abs(y[:, None, None] - cross) + np.abs(y[None, :, None] - cross)).min(axis=2)
        matrix = np.where(x[:, None] == x, np.abs(y[:, None] - y), np.abs(x[:, None] - x) + around)
        assert aw.route(matrix, "exact").length == pytest.approx(instance["optimum"])
        excess.append(aw.route(matrix).length / instance["optimum"] - 1)
    assert len(excess) == 960
    assert min(excess) >= -1e-12
    assert np.mean(excess) <= 1e-3


@pytest.mark.parametrize("count", [2, 4, 5, 12, 40])
@pytest.mark.parametrize("places", [1, 3])
def test_stops_that_coincide_are_each_visited_once(count, places):
    matrix = scattered(places, 0)[np.ix_(*[np.arange(count) % places] * 2)]
    tour = aw.route(matrix, "auto:exact_stops=0,kicks_per_stop=3")
    assert sorted(tour.order) == list(range(count))
    assert tour.length == pytest.approx(length(matrix, list(range(min(places, count)))))
