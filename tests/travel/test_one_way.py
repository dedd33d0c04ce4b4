from dataclasses import replace
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from random_sites import random_design, seeds

import aislewright as aw
from aislewright.layout.directions import under_one_way
from aislewright.model import registry
from aislewright.study.reach import locations_of
from aislewright.travel import locality
from aislewright.travel.paths import table
from aislewright.travel.walks import walk
from aislewright.work.method import Method


@pytest.fixture(scope="module")
def hall():
    return aw.new("multi-block", width=32, depth=30, levels=1)


@pytest.fixture(scope="module")
def one_way(hall):
    return under_one_way(hall, "alternate")


def runs_of(design):
    """The two ends of each one-way aisle."""
    return shapely.get_coordinates(design.aisles.geometry[design.aisles["one_way"]].to_numpy()).reshape(-1, 2, 2)


@settings(max_examples=10)
@given(seeds)
def test_centerline_distances_are_networkx_shortest_paths_for_any_directions(seed):
    design, random = random_design(seed), np.random.default_rng(seed)
    aisles = design.aisles.assign(one_way=(random.random(len(design.aisles)) < 0.6) & (design.aisles["kind"] == "pick"))
    aisles.geometry = aisles.geometry.where(random.random(len(aisles)) < 0.5, aisles.geometry.reverse())
    design = replace(design, aisles=aisles)
    locations, graph = locations_of(design, Method("centerline")), design.graph()
    node_of = {name: node for node, names in graph.nodes(data="locations") for name in names}
    nodes = [node_of[name] for name, _ in locations.names]
    for source in (0, len(nodes) // 2):
        lengths = nx.single_source_dijkstra_path_length(graph, nodes[source], weight="length")
        ours = table(locations.paths, locations.stop[[source]], locations.stop)[0]
        assert ours == pytest.approx([lengths[node] for node in nodes], abs=5e-3)


def test_visibility_distances_are_those_of_a_full_directed_visibility_graph(one_way):
    """Between the racks, a step may not lead against its aisle. All aisles of this hall run along y."""
    locations, half = locations_of(one_way, Method()), one_way.sizes.picker_width / 2
    racks = shapely.union_all(one_way.racks.buffer(half, join_style="mitre"))
    floor = (one_way.floor.union_all().buffer(-half, join_style="mitre") - racks).simplify(1e-6)
    crossings = shapely.union_all(
        [
            row.geometry.buffer(row.width / 2)
            for row in one_way.aisles.itertuples()
            if row.geometry.bounds[1] == row.geometry.bounds[3]
        ]
    )
    runs = runs_of(one_way)
    bands = shapely.buffer(shapely.linestrings(runs), one_way.sizes.aisle_width / 2, cap_style="flat") - crossings
    stops = np.r_[0, np.random.default_rng(0).choice(locations.stop, 10)]
    mouths = shapely.get_coordinates(bands)
    points = np.r_[locations.paths.stops[stops], np.unique(np.r_[shapely.get_coordinates(floor), mouths], axis=0)]
    pairs = np.array(list(permutations(range(len(points)), 2)))
    lines, room = shapely.linestrings(points[pairs]), floor.buffer(1e-3)
    shapely.prepare(room)
    pairs, lines = pairs[shapely.covers(room, lines)], lines[shapely.covers(room, lines)]
    against = np.diff(points[pairs, 1]) * np.diff(runs[..., 1]).T < -1e-2
    allowed = ~(against & shapely.intersects(lines[:, None], shapely.buffer(bands, -1e-3))).any(axis=1)
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(zip(*pairs[allowed].T.tolist(), shapely.length(lines[allowed]), strict=True))
    ours = table(locations.paths, stops, stops)
    assert np.abs(ours - ours.T).max() > 10
    for one in range(len(stops)):
        lengths = nx.single_source_dijkstra_path_length(graph, one)
        assert ours[one] == pytest.approx([lengths[other] for other in range(len(stops))], abs=0.05)


@settings(max_examples=8)
@given(seeds, st.sampled_from(["centerline", "visibility"]))
def test_alternating_aisles_lose_no_location_and_shorten_no_walk(seed, metric):
    design = random_design(seed)
    free, bound = (locations_of(design, Method(metric, one_way=rule)) for rule in (None, "alternate"))
    assert len(bound) == len(free)
    stops = np.r_[0, np.random.default_rng(seed).choice(free.stop, 10)]
    between = table(bound.paths, stops, stops)
    assert (between >= table(free.paths, stops, stops) - 5e-3).all()
    for place, (one, other) in enumerate(pairwise(stops)):
        step = 0 if one == other else bound.paths.step[[one, other]].sum()
        assert shapely.LineString(walk(bound.paths, one, other)).length + step == pytest.approx(
            between[place, place + 1]
        )


def test_neighbouring_aisles_run_against_each_other(one_way):
    runs = runs_of(one_way)
    assert len(runs) == (one_way.aisles["kind"] == "pick").sum()
    ways = [
        set(np.sign(np.diff(runs[runs[:, 0, 0].round(2) == x, :, 1]).flat)) for x in np.unique(runs[..., 0].round(2))
    ]
    assert all(len(one) == 1 and one != other for one, other in pairwise(ways))


@pytest.mark.parametrize("router", ["auto", "quick", "exact"])
@pytest.mark.parametrize("end", [None, 0.1])
def test_tours_are_those_of_brute_force(one_way, router, end):
    figures = aw.evaluate(one_way, aw.generate_orders(60, lists=12, list_size=5), router=router, end=end)
    picking, demand = figures.picking, figures.sample.flow
    last = picking.locations.end if end else 0
    shortest = []
    for low, high in pairwise(demand.starts):
        stops = np.r_[0, picking.locations.stop[picking.lines[low:high]], last]
        between = picking.locations.distances(stops, stops)
        tours = np.array([(0, *order, 6) for order in permutations(range(1, 6))])
        shortest.append(between[tours[:, :-1], tours[:, 1:]].sum(axis=1).min())
    assert figures.tours == pytest.approx(shortest)


def test_long_tours_are_near_the_proven_shortest(one_way):
    orders = aw.generate_orders(70, lists=8, list_size=22)
    auto, exact = (aw.evaluate(one_way, orders, router=name, slotting="turnover").tours for name in ("auto", "exact"))
    assert (exact <= auto + 1e-6).all()
    assert auto.sum() <= 1.01 * exact.sum()


@pytest.mark.parametrize("metric", ["centerline", "visibility"])
def test_the_walk_sequence_counts_up_along_each_one_way_aisle(one_way, metric):
    figures = aw.evaluate(one_way, aw.generate_orders(60, 200, 5), metric=metric, router="sequence:effort=0.1")
    numbers, picks = np.array(figures.walk_sequence()), one_way.locations[["pick_x", "pick_y"]].to_numpy()
    locations = figures.places
    stops = locations.stop[np.argsort(numbers)]
    between, straight = (
        np.diag(table(locations.paths, stops[:-1], stops[1:])),
        np.hypot(*np.diff(picks[np.argsort(numbers)], axis=0).T),
    )
    neighbours = straight < 1.1 * one_way.sizes.location_width
    assert neighbours.mean() > 0.7
    assert between[neighbours] == pytest.approx(straight[neighbours], abs=1e-3)
    tours = figures.sorted_tours()
    assert tours.shortest <= tours.by_sequence < min(1.1 * tours.shortest, tours.by_name)


def test_numbering_the_nodes_anew_keeps_directed_distances_and_walks(one_way, monkeypatch):
    plain = locations_of(one_way, Method()).paths
    monkeypatch.setattr(locality, "_FIT_THE_CACHE", 0)
    renumbered, stops = locality.with_portals_together(plain), np.arange(len(plain.stops))
    assert (renumbered.nodes != plain.nodes).any()
    assert table(renumbered, stops, stops) == pytest.approx(table(plain, stops, stops))
    assert shapely.LineString(walk(renumbered, 9, 0)).length == pytest.approx(
        shapely.LineString(walk(plain, 9, 0)).length
    )


def test_the_exact_router_solves_any_directed_matrix():
    matrix = np.random.default_rng(0).random((15, 15)) * (1 - np.eye(15))
    by_programming = registry.find("router", "auto")(exact_stops=15).route(matrix)
    assert registry.find("router", "exact")().route(matrix).length == pytest.approx(by_programming.length)


@pytest.mark.parametrize("router", ["s-shape", "largest-gap", "aco", "gsa"])
def test_a_router_that_needs_symmetry_stops(one_way, router):
    with pytest.raises(aw.InputError, match=f"{router} needs symmetric"):
        aw.evaluate(one_way, router=router)


def test_check_finds_the_bays_that_cannot_be_left(hall, one_way):
    """An aisle is split in the middle, and both halves lead there."""
    assert aw.check(one_way).empty
    aisles = hall.aisles
    row = aisles.index[aisles["kind"] == "pick"][3]
    start, end = np.array(aisles.geometry[row].coords)
    halves = shapely.linestrings([(start, (start + end) / 2), (end, (start + end) / 2)])
    aisles = aisles.loc[[*aisles.index.drop(row), row, row]].reset_index(drop=True)
    aisles.loc[aisles.index[-2:], "geometry"], aisles.loc[aisles.index[-2:], "one_way"] = halves, True
    found = aw.check(replace(hall, aisles=aisles))
    picks = hall.locations[
        shapely.dwithin(hall.aisles.geometry[row], shapely.points(hall.locations[["pick_x", "pick_y"]]), 0.01)
    ]
    assert set(found["name"][found["kind"] == "unreachable bay"]) == set(picks["bay"]) != set()


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".dxf"])
def test_directions_are_kept_in_every_format(one_way, suffix, tmp_path):
    one_way.write(tmp_path / f"plan{suffix}")
    assert runs_of(aw.read(tmp_path / f"plan{suffix}")) == pytest.approx(runs_of(one_way), abs=1e-3)


def test_the_search_keeps_a_one_way_plan_one_way():
    design = under_one_way(aw.new("one-block", width=30, depth=50, levels=3), "alternate")
    result = aw.optimize(
        design, aw.generate_orders(250, 200, 5), evaluations=40, capacity="85%", trade_off=(), workers=1
    )
    assert result.changed
    for option in (*result.options, result.candidate):
        picked = option.design.aisles[option.design.aisles["kind"] == "pick"]
        assert picked.length[picked["one_way"]].sum() > 0.8 * picked.length.sum()
        assert not option.figures.unreachable
