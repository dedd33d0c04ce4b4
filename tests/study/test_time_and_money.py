from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import aislewright as aw


@pytest.fixture(scope="module")
def design():
    return aw.new("multi-block", locations=400, levels=4, level_height=2)


@pytest.fixture(scope="module")
def demand():
    return aw.generate_orders(180, 96, 3)


def rows_of_skus(figures, demand):
    place = {sku: row for row, sku in figures.locations_table()["sku"].dropna().items()}
    return np.array([place[sku] for sku in demand.skus])


def test_an_order_takes_its_travel_its_lifts_and_its_picks(design, demand):
    figures = aw.evaluate(design, demand, travel_speed="3.6km/h", lift_speed="30m/min", pick_time=7)
    heights = design.locations["z"].to_numpy()[rows_of_skus(figures, demand)][demand.picks.reshape(-1, 3)]
    assert figures.times == pytest.approx(figures.tours / 1.0 + (7 + 2 * heights / 0.5).sum(axis=1))
    assert aw.evaluate(design, demand).mean_time is None


def test_a_slow_lift_keeps_popular_skus_low_and_saves_time(design, demand):
    slow, fast = (aw.evaluate(design, demand, lift_speed=speed) for speed in (0.05, 30))
    assert (design.locations["level"].to_numpy()[rows_of_skus(slow, demand)[:50]] == 1).all()
    heights = design.locations["z"].to_numpy()[rows_of_skus(fast, demand)][demand.picks]
    assert slow.mean_time < fast.mean_tour / 1.2 + 30 + 3 * 2 * heights.mean() / 0.05


def test_picking_can_be_limited_to_the_lowest_levels(design, demand):
    figures = aw.evaluate(design, demand, pick_levels=2)
    assert design.locations["level"].to_numpy()[rows_of_skus(figures, demand)].max() == 2
    assert figures.locations == len(design.locations)
    with pytest.raises(aw.InputError, match="--pick-levels"):
        aw.evaluate(design, demand, pick_levels=1)


def test_a_batch_walks_one_tour_through_all_its_orders(design, demand):
    figures, graph = aw.evaluate(design, demand, batch=3, metric="centerline"), design.graph()
    lengths = nx.floyd_warshall_numpy(graph, weight="length")
    node_of = {name: node for node, names in graph.nodes(data="locations") for name in names}
    nodes = np.array([node_of[name] for name in design.locations["name"]])[rows_of_skus(figures, demand)]
    depot = next(node for node, kind in graph.nodes(data="kind") if kind == "depot")
    lists = [np.r_[depot, np.unique(nodes[picks])] for picks in demand.picks.reshape(-1, 9)]
    tours = [aw.route(lengths[np.ix_(stops, stops)], "exact").length for stops in lists]
    assert figures.tours.reshape(-1, 3).sum(axis=1) == pytest.approx(tours)
    assert figures.mean_tour == pytest.approx(np.mean(tours))


def test_batching_by_savings_beats_first_come(design, demand):
    ways = {}, {"batch": 4}, {"batch": 4, "batching": "savings"}
    alone, first_come, savings = (aw.evaluate(design, demand, **way).travel_per_order for way in ways)
    assert savings < 0.97 * first_come < 0.7 * alone


def test_money_follows_from_its_inputs_and_is_never_invented(sample, sample_orders, improved):
    prices = {"wage": 20, "orders_per_year": 36_000, "move_cost": 150, "max_payback": 30}
    result = aw.optimize(sample, sample_orders, objective="time", evaluations=30, trade_off=(), **prices)
    worth, saved = result.worth, result.before.mean_time - result.after.mean_time
    assert result.saving_percent == pytest.approx(100 * saved / result.before.mean_time)
    assert worth.yearly_saving == pytest.approx(20 * 10 * saved)
    tables = sample.racks, result.design.racks
    old, new = (set(racks.centroid.to_wkt(rounding_precision=2) + racks["first_level"].astype(str)) for racks in tables)
    assert worth.bays_moved == max(len(old - new), len(new - old)) > 0
    assert worth.payback_years == pytest.approx(150 * worth.bays_moved / worth.yearly_saving)
    assert list(improved.worth.to_dict()) == ["bays_moved"]


def test_each_layout_of_the_trade_off_holds_its_capacity_and_beats_the_fuller_ones(sample, improved):
    trade_off = improved.trade_off
    assert trade_off.capacities == tuple(int(np.ceil(share * len(sample.locations))) for share in (1, 0.95, 0.9, 0.85))
    assert all(
        len(one.design.locations) >= least for one, least in zip(trade_off.options, trade_off.capacities, strict=True)
    )
    tours = [option.figures.mean_tour for option in trade_off.options]
    assert tours == sorted(tours, reverse=True)
    assert trade_off.gains
    assert len({(option.figures.skus, option.figures.orders) for option in trade_off.options}) == 1


def test_the_gain_of_slotting_is_apart_from_that_of_the_racks(sample, sample_orders):
    names = np.random.default_rng(0).permutation(sample.locations["name"])
    today = replace(sample_orders, present=dict(zip(sample_orders.skus, names, strict=False)))
    result, plain = (aw.optimize(sample, one, evaluations=30, trade_off=()) for one in (today, sample_orders))
    assert result.saving_percent == plain.saving_percent
    assert result.reslotting.saving.low > 10
    assert result.reslotting.figures.orders == result.before.orders


def test_the_scenarios_change_the_lists_as_they_say(improved):
    size = improved.after.tours_table()["picks"].mean()
    shorter, longer, flatter = improved.scenarios
    assert 0.5 * size <= shorter.list_size < 0.65 * size
    assert (longer.list_size, flatter.list_size) == pytest.approx((2 * size, size), rel=0.02)
    assert longer.saving.high < improved.saving_percent
