from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import aislewright as aw
from aislewright.model.generated import bender
from aislewright.study.saving import saving


@pytest.fixture(scope="module")
def design():
    return aw.new("fishbone", locations=150, levels=2, depots=[(0.6, 3), (0.1, 1)])


def test_benders_curve_passes_through_its_skew():
    assert bender(1000, "20/80")[:200].sum() == pytest.approx(0.8)
    assert bender(1000, "20/40")[:200].sum() == pytest.approx(0.4)
    assert bender(10, "20/20") == pytest.approx(np.full(10, 0.1))


@pytest.mark.parametrize(("skus", "size"), [(1000, 30), (12, 12), (40, 35)])
def test_generated_lists_hold_distinct_skus_and_repeat_with_their_seed(skus, size):
    demand = aw.generate_orders(skus, 200, size, seed=4)
    assert all(len(set(picks)) == size for picks in demand.picks.reshape(200, size))
    assert (demand.picks == aw.generate_orders(skus, 200, size, seed=4).picks).all()


def test_single_picks_follow_the_curve():
    assert np.mean(aw.generate_orders(1000, 20_000, 1).picks < 200) == pytest.approx(0.8, abs=0.01)


def test_the_halves_of_real_orders_share_nothing_but_what_the_first_knows(sample_orders):
    seen, unseen = sample_orders.split(0)
    assert sorted([*seen.orders, *unseen.orders]) == sorted(sample_orders.orders)
    assert (unseen.popularity == np.bincount(seen.picks, minlength=len(seen.skus))).all()


def test_slotting_and_tours_agree_with_networkx_and_the_papers_equations(design):
    demand = aw.generate_orders(120, 30, 4)
    figures = aw.evaluate(design, demand, metric="centerline", slotting="turnover")
    graph, table = design.graph(), figures.locations_table()
    lengths = nx.floyd_warshall_numpy(graph, weight="length")
    node_of = {name: node for node, names in graph.nodes(data="locations") for name in names}
    nodes = np.array([node_of[name] for name in design.locations["name"]])
    depots = {graph.nodes[node]["name"]: node for node, kind in graph.nodes(data="kind") if kind == "depot"}
    near = 0.75 * lengths[depots["depot 1"], nodes] + 0.25 * lengths[depots["depot 2"], nodes]
    central = lengths[np.ix_(nodes, nodes)].mean(axis=1)
    convenience = 0.4 * (near - near.min()) / np.ptp(near) + 0.6 * (central - central.min()) / np.ptp(central)
    assert figures.mean_one_way == pytest.approx(near.mean())
    assert table["convenience"].to_numpy() == pytest.approx(convenience, abs=1e-6)

    place = {sku: row for row, sku in table["sku"].dropna().items()}
    slots = np.array([place[sku] for sku in demand.skus])
    assert convenience[slots] == pytest.approx(np.sort(convenience)[:120], abs=1e-5)
    for picks, tour in zip(demand.picks.reshape(30, 4), figures.tours, strict=True):
        lists = [np.r_[depots[name], nodes[slots[picks]]] for name in ("depot 1", "depot 2")]
        each = [aw.route(lengths[np.ix_(stops, stops)], "exact").length for stops in lists]
        assert tour == pytest.approx(0.75 * each[0] + 0.25 * each[1])


def test_random_slotting_uses_the_same_locations_less_well(design):
    demand = aw.generate_orders(100, 500, 3)
    best, mixed = (aw.evaluate(design, demand, slotting=name) for name in ("turnover", "random"))
    assert (best.locations_table()["sku"].isna() == mixed.locations_table()["sku"].isna()).all()
    assert best.mean_tour < 0.9 * mixed.mean_tour


def test_dedicated_slotting_follows_first_appearance(design):
    demand = aw.Demand.from_lines(["1", "1", "2", "2"], ["pear", "apple", "fig", "pear"])
    skus = aw.evaluate(design, demand, slotting="dedicated").locations_table()["sku"]
    assert skus[:3].tolist() == ["pear", "apple", "fig"]


def test_present_slotting_is_measured_where_the_orders_say(design):
    far = aw.evaluate(design).locations_table()["one_way"]
    demand = replace(aw.Demand.from_lines(["1"], ["pear"]), present={"pear": design.locations["name"][far.idxmax()]})
    assert aw.evaluate(design, demand, slotting="present").mean_tour == pytest.approx(2 * far.max())
    with pytest.raises(aw.InputError, match="such as 'nowhere'"):
        aw.evaluate(design, replace(demand, present={"pear": "nowhere"}), slotting="present")


@pytest.mark.parametrize("metric", ["centerline", "visibility"])
def test_a_walled_in_aisle_is_reported_and_not_counted(tmp_path, metric):
    import ezdxf

    aw.new("one-block", width=40, depth=25, levels=1).write(tmp_path / "open.dxf")
    whole = aw.read(tmp_path / "open.dxf")
    name = whole.racks["aisle"].value_counts().idxmax()
    x = whole.aisles.set_index("name").geometry[name].centroid.x
    document = ezdxf.readfile(tmp_path / "open.dxf")
    for y in (2.9, 22.1):
        corners = [(x - 2, y - 0.05), (x + 2, y - 0.05), (x + 2, y + 0.05), (x - 2, y + 0.05)]
        document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "AW-WALLS"})
    document.saveas(tmp_path / "closed.dxf")
    figures = aw.evaluate(aw.read(tmp_path / "closed.dxf"), metric=metric)
    assert figures.unreachable == (whole.racks["aisle"] == name).sum()
    assert figures.locations == len(whole.locations) - figures.unreachable
    assert "cannot be reached" in figures.assumptions[-1]


def test_compare_uses_the_same_orders_for_all():
    designs = [aw.new(name, locations=400) for name in ("one-block", "chevron", "one-block")]
    first, second, third = aw.compare(designs, aw.generate_orders(400, 500, 1))
    assert second.saving.percent == pytest.approx(100 * (1 - second.figures.mean_tour / first.figures.mean_tour))
    assert third.saving == (0, 0, 0)


def test_the_interval_covers_the_large_sample_saving_nineteen_times_in_twenty():
    demand = aw.generate_orders(400, 100_000, 3)
    designs = [aw.new(name, locations=400, levels=1) for name in ("one-block", "multi-block")]
    before, after = (aw.evaluate(design, demand, metric="centerline").tours for design in designs)
    truth = saving(before, after).percent
    intervals = [saving(*pair) for pair in zip(before.reshape(1000, -1), after.reshape(1000, -1), strict=True)]
    assert 0.93 <= np.mean([low <= truth <= high for _, low, high in intervals]) <= 0.97
