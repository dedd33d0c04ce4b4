from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from random_sites import random_design, seeds

import aislewright as aw
from aislewright.study.reach import locations_of
from aislewright.travel import locality
from aislewright.travel.paths import table
from aislewright.travel.walks import walk
from aislewright.work.method import Method


def some_stops(locations, seed, count=12):
    return np.r_[0, np.random.default_rng(seed).choice(locations.stop, count)]


@given(seeds)
def test_centerline_distances_are_networkx_shortest_paths(seed):
    design = random_design(seed)
    locations, graph = locations_of(design, Method("centerline")), design.graph()
    node_of = {name: node for node, names in graph.nodes(data="locations") for name in names}
    nodes = [node_of[name] for name, _ in locations.names]
    for source in (0, len(nodes) // 2):
        lengths = nx.single_source_dijkstra_path_length(graph, nodes[source], weight="length")
        ours = table(locations.paths, locations.stop[[source]], locations.stop)[0]
        assert ours == pytest.approx([lengths[node] for node in nodes], abs=5e-3)


@settings(max_examples=6)
@given(seeds)
def test_visibility_distances_are_those_of_the_full_visibility_graph(seed):
    design = random_design(seed)
    locations, half = locations_of(design, Method("visibility")), design.sizes.picker_width / 2
    solid = shapely.union_all(
        [*design.racks.buffer(half, join_style="mitre"), *design.obstacles.buffer(half, join_style="mitre")]
    )
    floor = (design.floor.union_all().buffer(-half, join_style="mitre") - solid).simplify(1e-6)
    stops = some_stops(locations, seed)
    points = np.r_[locations.paths.stops[stops], np.unique(shapely.get_coordinates(floor), axis=0)]
    pairs = np.array(list(combinations(range(len(points)), 2)))
    lines, room = shapely.linestrings(points[pairs]), floor.buffer(1e-3)
    shapely.prepare(room)
    clear = shapely.covers(room, lines)
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(*pairs[clear].T.tolist(), shapely.length(lines[clear]), strict=True))
    for one in range(3):
        lengths = nx.single_source_dijkstra_path_length(graph, one)
        ours = table(locations.paths, stops[[one]], stops)[0]
        assert ours == pytest.approx([lengths[other] for other in range(len(stops))], abs=0.05)


@given(seeds, st.sampled_from(["centerline", "visibility"]))
def test_distances_are_a_metric_and_walks_have_their_length(seed, metric):
    design = random_design(seed)
    locations = locations_of(design, Method(metric))
    stops = some_stops(locations, seed)
    between = table(locations.paths, stops, stops)
    assert between == pytest.approx(between.T)
    assert (between[:, None, :] <= between[:, :, None] + between[None, :, :] + 5e-3).all()
    for one, other in pairwise(stops):
        line = shapely.LineString(walk(locations.paths, one, other))
        step = 0 if one == other else locations.paths.step[[one, other]].sum()
        assert line.length + step == pytest.approx(table(locations.paths, np.array([one]), np.array([other]))[0, 0])
        assert not design.racks.buffer(-1e-3).intersects(line).any()


@pytest.mark.parametrize("metric", ["centerline", "visibility"])
def test_lists_get_the_same_matrices_with_and_without_a_table(metric):
    locations = locations_of(random_design(3), Method(metric))
    stops, distances = some_stops(locations, 0, 19), locations.network
    expected = np.concatenate([table(locations.paths, part, part).ravel() for part in (stops[:5], stops[5:])])
    for _ in range(len(locations.paths.stops) ** 2 // 100):
        assert np.allclose(distances.matrices(stops, np.array([0, 5, 20])), expected)
    assert distances.table is not None


def test_the_known_mean_distance_of_a_drawn_plan(data):
    design = aw.read(data / "plans" / "dc-blocks.dxf")
    assert len(design.racks) == 582
    assert aw.evaluate(design, aw.generate_orders(10, lists=1)).mean_one_way == pytest.approx(93.45, rel=0.01)


@pytest.mark.parametrize("metric", ["centerline", "visibility"])
def test_numbering_the_nodes_anew_changes_no_distance(monkeypatch, metric):
    monkeypatch.setattr(locality, "_FIT_THE_CACHE", 0)
    renumbered = locations_of(random_design(3), Method(metric))
    monkeypatch.undo()
    paths, stops = locations_of(random_design(3), Method(metric)).paths, some_stops(renumbered, 0)
    assert not np.array_equal(paths.nodes, renumbered.paths.nodes)
    assert table(renumbered.paths, stops, stops) == pytest.approx(table(paths, stops, stops))
