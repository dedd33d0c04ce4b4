"""The walk sequence: one number for each bin, by which pick lists are sorted."""

import json
from itertools import pairwise, permutations

import numpy as np
import pandas as pd
import pytest
from bin_lists import block, listed, order_lines

import aislewright as aw

DEPOT = (2.6, 1.5)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder, bins = tmp_path_factory.mktemp("site"), block(aisles=5, levels=2)
    listed(bins).to_csv(folder / "bins.csv", index=False)
    (lines := order_lines(bins, 400, 6)).to_csv(folder / "orders.csv", index=False)
    return folder, bins.set_index("Bin"), lines


def walked(points):
    """Return the length of a tour through points in their order, between cross aisles at both ends of the block."""
    return sum(
        abs(y - v) if x == u else abs(x - u) + min(abs(y - end) + abs(v - end) for end in (1.5, 26.1))
        for (x, y), (u, v) in pairwise([DEPOT, *points, DEPOT])
    )


def test_sorting_by_the_written_numbers_gives_the_tours_that_are_reported(site):
    folder, bins, lines = site
    design, orders = aw.read(folder / "bins.csv", depots=[DEPOT]), aw.read_orders(folder / "orders.csv")
    figures = aw.evaluate(design, orders, metric="centerline", slotting="present", router="sequence")
    numbers = pd.Series(figures.walk_sequence(), design.locations["name"])
    assert sorted(numbers) == list(range(1, len(bins) + 1))
    lists = lines.groupby(lines["Order"].astype(str))["Bin"].agg(list)[figures.tours_table()["order"]]
    by_number, by_name = (
        [walked(bins.loc[sorted(own, key=key), ["pick_x", "pick_y"]].to_numpy()) for own in lists]
        for key in (numbers.get, str)
    )
    assert figures.tours == pytest.approx(by_number)
    tours = figures.sorted_tours()
    assert (tours.orders, len(lists)) == (200, 200)
    assert (tours.by_sequence, tours.by_name) == pytest.approx((np.mean(by_number), np.mean(by_name)))
    assert tours.shortest < tours.by_sequence < tours.by_name
    assert tours.saving.reliable


def test_no_order_and_direction_of_whole_aisles_is_better(site):
    folder, bins, lines = site
    design, orders = aw.read(folder / "bins.csv", depots=[DEPOT]), aw.read_orders(folder / "orders.csv")
    figures = aw.evaluate(design, orders, metric="centerline", slotting="present", router="sequence")
    some = lines[lines["Order"].astype(str).isin(figures.tours_table()["order"])].join(bins, "Bin")
    x, y = (some[name].to_numpy().reshape(-1, 6) for name in ("pick_x", "pick_y"))
    aisle, means = np.unique(x, return_inverse=True)[1].reshape(x.shape), []
    for places in map(np.array, permutations(range(5))):
        for signs in 1 - 2 * np.array(list(np.ndindex(*[2] * 5))):
            order = np.argsort(100 * places[aisle] + signs[aisle] * y)
            u, v = (np.pad(np.take_along_axis(own, order, 1), ((0, 0), (1, 1))) for own in (x - 2.6, y - 1.5))
            around = np.minimum(v[:, 1:] + v[:, :-1], 49.2 - v[:, 1:] - v[:, :-1]) + np.abs(np.diff(u))
            means.append(np.where(np.abs(np.diff(u)) < 0.01, np.abs(np.diff(v)), around).sum(axis=1).mean())
    assert figures.mean_tour < 1.01 * min(means)


@pytest.mark.parametrize("template", ["fishbone", "chevron"])
def test_angled_aisles_get_a_sequence_that_beats_their_names(template):
    design = aw.new(template, width=50, depth=30, levels=1)
    figures = aw.evaluate(design, aw.generate_orders(len(design.locations), 300, 8), metric="centerline")
    tours = figures.sorted_tours()
    assert tours.saving.reliable
    assert tours.shortest < tours.by_sequence < (tours.shortest + tours.by_name) / 2


@pytest.mark.parametrize("more", [{"batch": 3}, {"end": "20,26.1"}, {"pick_levels": 1, "objective": "time"}], ids=str)
def test_a_sorted_list_is_never_shorter_than_the_shortest_tour(site, more):
    design, demand = aw.read(site[0] / "bins.csv", depots=[DEPOT, (15, 1.5)]), aw.generate_orders(60, 60, 3).split(0)[1]
    best, own = (aw.evaluate(design, demand, router=name, slotting="turnover", **more) for name in ("auto", "sequence"))
    assert (own.tours >= best.tours - 1e-6).all()
    assert own.mean_tour < 1.25 * best.mean_tour
    assert len(set(own.walk_sequence())) == len(design.locations)


def test_the_commands_write_the_sequence(site, cli):
    plan, orders = site[0] / "bins.csv", site[0] / "orders.csv"
    answer = json.loads(cli("evaluate", plan, "--orders", orders, "--sequence", "with.csv", "--json")[1])["sequence"]
    assert answer["shortest"] < answer["by_sequence"] < answer["by_name"]
    assert cli("export", plan, "without.csv")[0] == 0
    for name in ("with.csv", "without.csv"):
        assert sorted(pd.read_csv(name)["sequence"]) == list(range(1, 161))
