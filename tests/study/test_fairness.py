"""Each rule of a fair comparison has a test here that fails when the rule is broken."""

import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import aislewright as aw
from aislewright.study import ladder, study
from aislewright.study.saving import Saving
from aislewright.work.method import Method

COSTS = {"wage": 18, "move_cost": 400, "orders_per_year": 3000}
SHORT = {"evaluations": 30, "trade_off": (), "workers": 1}


@pytest.fixture(scope="module")
def pair():
    return [aw.new(name, locations=360, levels=2) for name in ("one-block", "fishbone")]


def as_history(generated):
    """Generated lists as a warehouse system would export them, with nothing but the lines."""
    return aw.Demand.from_lines(
        np.repeat(generated.orders, generated.list_sizes), np.array(generated.skus)[generated.picks]
    )


def uniform_orders(design, seed, orders=140):
    """Every location holds a SKU, and all are equally likely."""
    demand = as_history(aw.generate_orders(len(design.locations), orders, 4, "20/20", seed))
    return replace(demand, present={sku: design.locations["name"][int(sku[3:]) - 1] for sku in demand.skus})


def blends(design, demand):
    """The mean tour in each blend from nearest first to the paper's rule, by NetworkX's distances."""
    graph = design.graph()
    lengths = nx.floyd_warshall_numpy(graph, weight="length")
    node_of = {name: node for node, names in graph.nodes(data="locations") for name in names}
    nodes = np.array([node_of[name] for name in design.locations["name"]])
    near = lengths[next(node for node, kind in graph.nodes(data="kind") if kind == "depot"), nodes]
    central = lengths[np.ix_(nodes, nodes)].mean(axis=1)
    for weight in np.linspace(0, (demand.list_size - 1) / (demand.list_size + 1), 6):
        order = np.argsort(
            ((1 - weight) * near / np.ptp(near) + weight * central / np.ptp(central)).round(6), kind="stable"
        )
        present = dict(zip(demand.skus, design.locations["name"][order], strict=False))
        options = {"slotting": "present", "metric": "centerline", "router": "quick"}
        yield aw.evaluate(design, replace(demand, present=present), **options).mean_tour


@pytest.mark.parametrize("template", ["one-block", "multi-block", "fishbone"])
@pytest.mark.parametrize(("fill", "size"), [(0.1, 1), (0.1, 8), (0.4, 3), (0.4, 50), (1.0, 25)])
@pytest.mark.slow
def test_fitted_is_at_most_one_percent_behind_the_best_blend(template, fill, size):
    design = aw.new(template, locations=800, levels=2)
    demand = aw.generate_orders(int(fill * 800), 30_000 // size, size, seed=3)
    fitted = aw.evaluate(design, demand, metric="centerline", router="quick").mean_tour
    assert fitted <= 1.01 * min(blends(design, demand))


def test_spare_locations_do_not_wrong_the_baseline(sample):
    demand = aw.generate_orders(200, 1000, 5)
    fitted, turnover = (
        aw.evaluate(sample, demand, metric="centerline", slotting=name) for name in ("fitted", "turnover")
    )
    assert fitted.mean_tour <= 1.01 * min(blends(sample, demand)) < 0.6 * turnover.mean_tour
    assert "--slotting fitted" in turnover.assumptions[-1]


def test_the_search_ranks_layouts_with_the_slotting_that_is_reported(sample):
    result = aw.optimize(sample, aw.generate_orders(200, 300, 5), **SHORT)
    scored = result.problem.score_layout(result.problem.drawn, result.problem.fidelities.thorough)[0]
    assert scored == pytest.approx(result.before.mean_tour, rel=0.02)


@pytest.mark.parametrize("slotting", ["fitted", "turnover", "abc"])
def test_evaluate_gives_what_its_slotting_will_walk_on_later_orders(pair, slotting):
    past, later = (
        as_history(aw.generate_orders(360, lists, 3, "20/40", seed)) for lists, seed in ((700, 1), (20_000, 2))
    )
    figures = aw.evaluate(pair[0], past, slotting=slotting)
    places = pair[0].locations["name"].set_axis(figures.locations_table()["sku"])
    present = dict.fromkeys(later.skus, places[places.index.isna()].iloc[0]) | places[places.index.notna()].to_dict()
    walked = aw.evaluate(pair[0], replace(later, present=present), slotting="present").mean_tour
    fitted_to = aw.evaluate(pair[0], replace(past, present=present), slotting="present").mean_tour
    assert figures.orders == 700
    assert fitted_to < 0.97 * figures.mean_tour
    assert figures.mean_tour == pytest.approx(walked, rel=0.025)


def test_a_walk_is_the_one_that_was_measured(sample, sample_orders):
    figures = aw.evaluate(sample, sample_orders)
    for number in range(0, 2000, 250):
        corners = figures.walk(sample_orders.orders[number])
        assert np.hypot(*np.diff(corners, axis=0).T).sum() == pytest.approx(figures.tours[number])


def test_reslotting_promises_nothing_where_all_skus_are_equally_likely(pair):

    savings, lists = [], 0
    for seed in range(12):
        own = study.Study.of(pair[0], uniform_orders(pair[0], seed, orders=500), Method(metric="centerline"))
        savings.append(own.reslotting.saving)
        lists += seed < 6 and len(own.before.moves_table()) > 0
    assert abs(np.mean([saving.percent for saving in savings])) < 1.5
    assert sum(saving.low <= 0 <= saving.high for saving in savings) >= 10
    assert lists == 0


@pytest.mark.parametrize("seed", range(3))
def test_a_list_of_moves_never_ends_with_a_stage_that_loses(pair, seed):
    demand = as_history(aw.generate_orders(300, 400, 3, "20/70", seed))
    names = np.random.default_rng(seed).permutation(pair[0].locations["name"].to_numpy())
    table = aw.evaluate(pair[0], replace(demand, present=dict(zip(demand.skus, names, strict=False)))).moves_table()
    assert (table["gain"] > 0).all()
    assert table["saving_percent"].iloc[-1] == table["saving_percent"].max() > 15


@pytest.mark.parametrize(
    ("name", "low", "high"), [("orders-uniform.csv", -7, 4), ("orders-skewed.csv", 29, 42)], ids=["uniform", "skewed"]
)
def test_reslotting_on_a_site_with_known_answers(cli, data, name, low, high):
    files = data / "operations"
    words = "--metric", "centerline", "--moves", "moves.csv", "--json"
    figures = json.loads(cli("evaluate", files / "plan.dxf", "--orders", files / name, *words)[1])
    assert low <= figures["reslotting"]["saving_percent"] <= high
    assert pd.read_csv("moves.csv")["saving_percent"].tail(1).between(max(low, 0), high).all()


def test_the_search_scores_candidates_as_they_will_do_on_unseen_orders(improved):
    assert improved.log[-1].cost == pytest.approx(improved.candidate.figures.mean_tour, rel=0.04)


def test_single_picks_are_not_scored_in_their_own_slotting_either(pair):
    result = aw.optimize(pair[0], as_history(aw.generate_orders(360, 1200, 1, "20/20")), **SHORT)
    scored = result.problem.score_layout(result.problem.drawn, result.problem.fidelities.thorough)[0]
    assert scored == pytest.approx(result.before.mean_tour, rel=0.06)


@pytest.mark.parametrize("wave", [1, 4, 7])
def test_orders_are_divided_by_whole_batches(sample_orders, wave):
    demand = sample_orders.take(np.arange(101))
    batches = {tuple(demand.orders[at : at + wave]) for at in range(0, 101, wave)}
    halves = demand.split(5, wave)
    assert {tuple(half.orders[at : at + wave]) for half in halves for at in range(0, len(half.orders), wave)} == batches


def test_a_search_measures_the_batches_that_were_picked(pair):
    """Each four orders in a row are alike, so a batch is short only while it is whole."""
    lists = aw.generate_orders(300, 200, 2).take(np.arange(200).repeat(4))
    demand = as_history(replace(lists, orders=[f"{number:03}" for number in range(800)]))
    result = aw.optimize(pair[0], demand, batch=4, **SHORT)
    assert result.before.mean_tour == pytest.approx(aw.evaluate(pair[0], demand, batch=4).mean_tour, rel=0.15)


def test_a_batch_is_one_sample(pair):
    demand = aw.generate_orders(300, 800, 2)
    before, after = aw.compare(pair, demand, batch=8)
    one, other = (option.figures.tours.reshape(-1, 8).sum(axis=1) for option in (before, after))
    error = np.std(other - other.sum() / one.sum() * one, ddof=1) / (10 * one.mean())
    assert after.saving.high - after.saving.percent == pytest.approx(100 * 1.9842 * error, rel=1e-3)


@pytest.mark.parametrize("slotting", ["random", "abc"])
@pytest.mark.slow
def test_an_interval_covers_the_chance_in_a_slotting(pair, slotting):
    options = {"slotting": slotting, "metric": "centerline", "router": "quick"}
    savings = [
        aw.compare(pair, aw.generate_orders(300, 1500, 2, seed=seed), seed=seed, **options)[1].saving
        for seed in range(40)
    ]
    truth = np.mean([saving.percent for saving in savings])
    assert sum(saving.low <= truth <= saving.high for saving in savings) >= 35


def test_an_interval_covers_the_chance_that_cross_validation_counts_twice(pair):

    from aislewright.study.saving import saving

    own = study.Study.of(pair[0], uniform_orders(pair[0], 0, orders=1500), Method(slotting="turnover"))
    figures, today = own.before, own.reslotting
    plain = saving(today.figures.tours, figures.tours)
    assert 1.1 < (today.saving.high - today.saving.low) / (plain.high - plain.low) < 1.5


def test_a_week_has_the_interval_that_the_total_has(pair):
    demand = uniform_orders(pair[0], 0, orders=600)
    one_week = replace(demand, times=np.full(len(demand.orders), np.datetime64("2026-03-03", "s")))
    today = study.Study.of(pair[0], one_week, Method()).reslotting
    assert [week.saving for week in today.weeks] == [pytest.approx(today.saving)]


def test_the_result_has_other_draws_than_the_search(pair):
    demand = aw.generate_orders(300, 200, 2)
    seen, again = (aw.evaluate(pair[0], one, slotting="random") for one in (demand, replace(demand, history=demand)))
    assert np.mean(seen.tours == again.tours) < 0.2


def test_one_order_gives_no_certainty(pair):
    saving = aw.compare(pair, aw.generate_orders(300, 1, 5))[1].saving
    assert saving.low <= -100
    assert saving.high == 100


@pytest.mark.parametrize(("low", "changed"), [(-0.1, False), (0.0, False), (0.1, True)])
def test_a_layout_is_recommended_only_if_its_whole_interval_is_above_zero(sample, monkeypatch, low, changed):
    def saving(before, after):
        return Saving(0.0, 0.0, 0.0) if before is after else Saving(5.0, low, 10 - low)

    for module in (study, ladder):
        monkeypatch.setattr(module, "saving_between", saving)
    result = aw.optimize(sample, aw.generate_orders(200, 50, 2), **SHORT)
    assert result.candidate.saving.percent == 5
    assert result.changed == changed


def test_the_result_comes_from_orders_that_neither_the_search_nor_the_slotting_saw(improved):
    sample = improved.after.sample
    assert set(sample.flow.orders).isdisjoint([*improved.problem.sample.flow.orders, *sample.seen.orders])
    assert sample.flow.popularity.sum() == len(sample.seen.picks)
    assert improved.before.sample is sample


def test_a_layout_with_too_few_locations_is_never_offered(sample):
    """With few SKUs, far racks would not be missed."""
    result = aw.optimize(sample, aw.generate_orders(100, 50, 2), evaluations=80, trade_off=())
    assert min(step.best.locations for step in result.log) >= len(sample.locations)


def test_a_rebuild_that_does_not_pay_back_is_not_recommended(sample, sample_orders, tmp_path):
    result = aw.optimize(sample, sample_orders, **COSTS, **SHORT)
    years = result.candidate.worth.payback_years
    assert years > 100
    assert result.candidate.saving.low > 30
    assert (result.changed, result.design) == (False, sample)
    soonest = min(one.payback_years for one in result.options[1:] if one.keeps_capacity)
    assert f"does not pay, as its payback is {soonest:,.1f} years" in result.verdict()
    patient = aw.optimize(sample, sample_orders, max_payback=soonest + 0.1, **COSTS, **SHORT)
    assert patient.changed
    assert f"Its payback is {soonest:,.1f} years" in patient.verdict()
    with pytest.raises(aw.InputError, match="--max-payback needs the costs"):
        aw.optimize(sample, sample_orders, max_payback=3)
