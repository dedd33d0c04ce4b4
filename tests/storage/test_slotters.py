import logging
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest

import aislewright as aw
from aislewright.storage.placement import slotted
from aislewright.storage.slotting import learning
from aislewright.storage.slotting.correlated import Objective, Weights, correlations
from aislewright.storage.slotting.detours import Detours
from aislewright.storage.slotting.variants import kinship
from aislewright.study.figures import saving_between
from aislewright.study.reach import locations_of
from aislewright.study.sample import Sample
from aislewright.work.method import Method
from aislewright.work.picking import Picking

TOURS = "tours:rounds=8"
LEARNERS = [TOURS, "correlated:iterations=5", "sequential:iterations=5", "cooperative:iterations=5,rounds=2"]


@pytest.fixture(scope="module")
def design():
    return aw.new("multi-block", locations=150, levels=2)


def orders_of(lists):
    return aw.Demand.from_lines(*zip(*((f"{n:04}", sku) for n, skus in enumerate(lists) for sku in skus), strict=True))


def kits(shuffled=True, orders=300):
    """Each order takes 3 of the 5 SKUs of one kit. Unless they are shuffled, those have consecutive names."""
    random = np.random.default_rng(0)
    numbers = (random.permutation(120) if shuffled else np.arange(120)).reshape(-1, 5)
    return orders_of([[f"S{n:03}" for n in random.permutation(random.choice(numbers))[:3]] for _ in range(orders)])


def slotted_for(design, demand, **options):
    """The orders with their SKUs in the slotting that is fitted to them, and that slotting."""
    method = Method.of(design, **options)
    locations, sample = locations_of(design, method), Sample.of(demand, None, method)
    slots = slotted(locations, sample.holdings, sample.flow, method, method.seed).slots
    return Picking.slotted(locations, sample.flow, slots, method), slots


def places(design, figures):
    return dict(zip(figures.locations_table()["sku"], design.locations["name"], strict=True))


@pytest.mark.parametrize("slotting", ["abc", *LEARNERS])
def test_each_sku_gets_one_of_the_most_convenient_locations_and_the_seed_decides_which(design, slotting):
    slots = slotted_for(design, kits(), slotting=slotting)[1]
    start = "fitted" if slotting == TOURS else "turnover"
    assert sorted(slots) == sorted(slotted_for(design, kits(), slotting=start)[1])
    assert slots.tolist() == slotted_for(design, kits(), slotting=slotting)[1].tolist()


@pytest.mark.parametrize("slotting", ["abc", *LEARNERS])
@pytest.mark.parametrize("lists", [[["a"]] * 4, [["a", "b"]] * 9, [[name] for name in "abcdefghij"]])
def test_a_handful_of_orders_is_slotted(design, slotting, lists):
    assert 0 < aw.evaluate(design, orders_of(lists), slotting=slotting).mean_tour < np.inf


def test_abc_keeps_each_class_in_its_zone_and_shuffles_it_there(design):
    demand = aw.generate_orders(100, 400, 3)
    ranked, classed = (slotted_for(design, demand, slotting=name)[1] for name in ("turnover", "abc:a=0.1,b=0.4"))
    for zone in np.split(np.arange(100), [10, 50]):
        assert sorted(classed[zone]) == sorted(ranked[zone])
        assert classed[zone].tolist() != ranked[zone].tolist()
    tours = [aw.evaluate(design, demand, slotting=name).mean_tour for name in ("turnover", "abc", "random")]
    assert tours == sorted(tours)


@pytest.mark.parametrize("slotting", LEARNERS)
def test_a_learner_is_measured_on_orders_that_it_never_saw(design, slotting):
    seen, unseen = kits().split(0)
    figures = aw.evaluate(design, kits(), slotting=slotting)
    assert figures.tours_table()["order"].tolist() == list(unseen.orders)
    assert not set(unseen.orders) & set(seen.orders)
    other = aw.evaluate(design, replace(unseen, picks=(unseen.picks + 7) % len(unseen.skus)), slotting=slotting)
    assert other.slotted.placement.slots.tolist() == figures.slotted.placement.slots.tolist()


def test_skus_are_correlated_if_they_share_enough_of_their_orders():
    demand = orders_of(["ab", "ab", "abc", "ac", "de", *"cccccc"])
    assert np.argwhere(correlations(demand.flow, 0.5)).tolist() == [[0, 1], [1, 0]]
    assert np.argwhere(np.triu(correlations(demand.flow, 0.2))).tolist() == [[0, 1], [0, 2]]


def test_the_objective_is_equation_11(design):
    demand = orders_of(["ab", "ab", "abc", "cd", "cd", "e", "a"])
    locations, share = slotted_for(design, demand)[0].locations, demand.popularity / len(demand.picks)
    spots = np.unique(locations.stop, return_index=True)[1][::7][:5]
    apart = locations.distances(locations.stop[spots], locations.stop[spots])
    objective = Objective(locations, spots, demand.flow, Weights(0.5, 0.3, 0.2), 0.3)
    for at in (np.arange(5), np.array([3, 0, 4, 1, 2])):
        linked = [(0, 1), (2, 3)]
        y1 = max(apart[at[a], at[b]] for a, b in linked)
        y2 = min(2 * apart[at[a], at[b]] / (share[a] + share[b]) for a, b in {*combinations(range(5), 2)} - {*linked})
        assert objective(at[None]) == pytest.approx([0.5 * share @ locations.one_way[spots[at]] + 0.3 * y1 - 0.2 * y2])


def test_gravitational_search_lowers_the_objective(design):
    demand = kits(orders=150)

    def value(slotting):
        picking, slots = slotted_for(design, demand, slotting=slotting)
        objective = Objective(picking.locations, slots, demand.flow, Weights(0.6, 0.2, 0.2), 0.2)
        return objective(np.arange(len(demand.skus))[None])[0]

    assert value("sequential") < value("sequential:iterations=1")
    assert value("correlated") <= value("turnover") + 1e-9


def test_the_elite_is_never_lost(design):
    demand = aw.generate_orders(60, 60, 4)
    names = ["sequential:iterations=10", *(f"cooperative:iterations=10,rounds={rounds}" for rounds in (2, 4, 8))]
    travel = [slotted_for(design, demand, slotting=name)[0].quick_costs().sum() for name in names]
    assert travel == sorted(travel, reverse=True)
    assert travel[-1] < travel[0]


@pytest.mark.parametrize("options", [{}, {"end": 0.25}, {"batch": 3, "batching": "savings"}])
def test_a_detour_is_the_cheapest_insertion_into_the_tour_of_the_other_lines(options):
    design = aw.new("chevron", locations=60, levels=2, depots=[(0.625, 3), (0.9, 1)])
    demand = aw.generate_orders(50, 7, 5)
    picking, slots = slotted_for(design, demand, **options)
    stop, columns = (
        picking.locations.stop[slots],
        np.unique(picking.locations.stop[slots]),
    )
    everywhere = np.arange(len(picking.locations.paths.stops))
    apart, expected, travel = picking.locations.distances(everywhere, everywhere), np.zeros((50, len(columns))), 0
    for visits in picking.visits():
        for number, tour in enumerate(np.split(visits.stops, visits.starts[1:-1])):
            travel += visits.share * apart[tour[:-1], tour[1:]].sum()
            skus = demand.picks[visits.tour.repeat(5) == number]
            assert set(stop[skus]) == set(tour[1:-1])
            for sku in skus:
                rest = tour if (stop[skus] == stop[sku]).sum() > 1 else tour[tour != stop[sku]]
                extra = [apart[one, columns] + apart[two, columns] - apart[one, two] for one, two in pairwise(rest)]
                expected[sku] += visits.share * np.min(extra, axis=0)
    assert travel == pytest.approx(picking.quick_costs().sum())
    detours = Detours(picking.locations, picking.method, slots).of(demand.flow, slots, demand.picks, 50)
    assert detours == pytest.approx(expected, abs=1e-2)


@pytest.mark.parametrize("options", [{}, {"router": "s-shape"}, {"end": 0.25}, {"objective": "time"}, {"batch": 2}])
def test_tours_beats_fitted_on_unseen_orders_of_kits(design, options):
    unseen = kits(orders=600).split(0)[1]
    before, after = (aw.evaluate(design, unseen, slotting=name, **options) for name in ("fitted", "tours:rounds=20"))
    assert saving_between(before, after).low > 3


def test_tours_keeps_its_start_if_its_swaps_only_fit_the_orders_that_it_saw(design, caplog):
    demand = aw.generate_orders(100, 200, 1)  # for single picks, nothing beats turnover by the true popularity
    with caplog.at_level(logging.INFO, "aislewright"):
        slots = slotted_for(design, demand, slotting=TOURS)[1]
    assert slots.tolist() == slotted_for(design, demand)[1].tolist()
    assert "fitted slotting is kept" in caplog.text


def test_names_count_only_if_the_orders_bear_them_out():
    assert kinship(kits(shuffled=False).flow) > 0.8
    assert kinship(kits().flow) < 0.2
    assert kinship(aw.generate_orders(200, 500, 10).flow) == 0


@pytest.mark.slow
def test_tours_gains_on_unseen_real_orders(data):
    design = aw.read(data / "plans" / "dc-blocks.dxf")
    unseen = aw.read_orders(data / "orders" / "online-retail.csv").split(0)[1]
    before, after = (aw.evaluate(design, unseen, slotting=name) for name in ("fitted", "tours"))
    assert saving_between(before, after).low > 0


def assert_moves_lead_there(design, unseen, before, after):
    table, where = after.moves_table(), places(design, before)
    for _, sku, source, target, displaced, *_ in table.itertuples(index=False):
        assert where[sku] == source
        assert displaced == next((other for other in unseen.skus if where[other] == target), "")
        where[sku], where[displaced] = target, source
    assert all(where[sku] == places(design, after)[sku] for sku in table["sku"])
    reached = aw.evaluate(design, replace(unseen, present=where, history=None), slotting="present")
    assert table["gain"].is_monotonic_decreasing
    assert table["gain"].sum() == pytest.approx(before.mean_tour - reached.mean_tour)
    assert table["saving_percent"].iloc[-1] == pytest.approx(saving_between(before, reached).percent)
    assert reached.mean_tour <= after.mean_tour + 1e-9
    return table


@pytest.mark.parametrize("most_skus", [2500, 40])
def test_the_moves_lead_from_the_fitted_slotting_towards_the_slotting_and_add_up_to_its_gain(
    design, monkeypatch, most_skus
):
    monkeypatch.setattr(learning, "_MOST_SKUS", most_skus)
    unseen = kits(orders=600).split(0)[1]
    before, after = (aw.evaluate(design, unseen, slotting=name) for name in ("fitted", TOURS))
    assert assert_moves_lead_there(design, unseen, before, after)["gain"].iloc[0] > 0


def test_the_moves_start_from_today_if_the_orders_give_locations(design):
    demand = aw.generate_orders(120, 300, 3)
    names = np.random.default_rng(1).permutation(design.locations["name"].to_numpy())
    demand = replace(demand, present=dict(zip(demand.skus, names, strict=False)))
    demand = demand.split(0)[1]
    before, after = (aw.evaluate(design, demand, slotting=name) for name in ("present", "fitted"))
    assert (assert_moves_lead_there(design, demand, before, after)["displaced"] == "").any()


def test_skus_that_share_a_location_today_are_moved_one_by_one(design):
    demand, names = kits(orders=600), design.locations["name"]
    demand = replace(
        demand, present={sku: names[len(names) - 1 - n * 7 % 120 // 3 * 3] for n, sku in enumerate(demand.skus)}
    )
    table, where = aw.evaluate(design, demand).moves_table(), dict(demand.present)
    for _, sku, source, target, displaced, *_ in table.itertuples(index=False):
        assert (where[sku], where[displaced] if displaced else target) == (source, target)
        where[sku], where[displaced] = target, source
    assert len(table) > 10
    assert max(Counter(where[sku] for sku in demand.skus).values()) == 3, "a bin takes as many SKUs as it does today"


def test_no_moves_are_an_empty_table(design):
    table = aw.evaluate(design, aw.generate_orders(50, 50, 1), slotting=TOURS).moves_table()
    assert (len(table), table.columns[-1]) == (0, "saving_percent")


@pytest.mark.parametrize("name", ["moves.csv", "moves.xlsx"])
def test_the_command_line_writes_the_moves(cli, design, name):
    design.write("plan.toml")
    status, _, err = cli("evaluate", "plan.toml", "--lists", 200, "--slotting", "abc", "--moves", name)
    assert (status, err) == (0, f"Wrote {name}\n")
    table = pd.read_csv(name) if name.endswith("csv") else pd.read_excel(name, engine="openpyxl")
    assert list(table) == ["stage", "sku", "from", "to", "displaced", "gain", "saving_percent"]
    assert table["gain"].is_monotonic_decreasing


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        (("--moves", "moves.csv"), "--slotting tours"),
        (("--slotting", "abc:a=20"), "abc:a=0.2"),
        (("--slotting", "tours:doubt=2"), "from 0 to 1"),
        (("--slotting", "cooperative:start=best"), "start=turnover"),
        (("--slotting", "sequential:agents=0"), "1 or more agents"),
    ],
)
def test_a_setting_that_cannot_work_is_one_line(cli, design, words, cure):
    design.write("plan.toml")
    status, _, err = cli("evaluate", "plan.toml", "--lists", 20, *words)
    assert (status, err.count("\n")) == (2, 1)
    assert cure in err


@pytest.mark.slow
def test_an_experiment_runs_and_searches_with_learners(cli, design, tmp_path):
    design.write("plan.toml")
    rows = [{"slotting": name} for name in ("abc", *LEARNERS)] + [{"slotting": TOURS, "evaluations": 20}]
    pd.DataFrame(rows, dtype=object).assign(plan="plan.toml", skus=40, lists=50, list_size=3).to_csv(
        "a.csv", index=False
    )
    status, _, err = cli("experiment", "a.csv", "-o", "out", "--workers", 1)
    assert status == 0, err
    results = pd.read_csv(tmp_path / "out" / "results.csv")
    assert results["slotting"].tolist() == [row["slotting"] for row in rows]
    assert (results["mean_tour"] > 0).all()
