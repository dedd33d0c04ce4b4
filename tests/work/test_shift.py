from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st
from random_sites import random_design, seeds

import aislewright as aw
from aislewright.travel.stretches import bands_along, corners_of
from aislewright.work.shift.crew import Job, work
from aislewright.work.shift.itineraries import timetabled
from aislewright.work.shift.replay import BLOCKED
from aislewright.work.shift.traffic import Lane


@pytest.fixture(scope="module")
def narrow():
    return aw.new("one-block", width=30, depth=24, levels=2, aisle_width=1.5)


@pytest.fixture(scope="module")
def orders():
    return aw.generate_orders(150, lists=120, list_size=6)


def blocked_on_a_loop(faces, chance, speed, laps):
    """The share of time for which two pickers wait, who go round one aisle and pick for a second at a face."""
    picked = np.pad(np.random.default_rng(1).random((laps, faces)) < chance, ((0, 0), (1, 1)))
    lap = np.c_[np.r_[0, np.arange(faces) + 0.5, faces], np.zeros(faces + 2)]
    band = bands_along(lap[[0, -1]], np.array([[0, 1]]), np.ones(1))
    walks = timetabled(np.tile(lap, (laps, 1)), picked.ravel() * 1.0, np.arange(laps + 1) * (faces + 2), speed, band)
    record = work([Job(number, 0.0, 0, walk) for number, walk in enumerate(walks)], 2, [Lane(faces, 1.0, speed)])
    return record.blocked.sum() / (record.done - record.began).sum()


@pytest.mark.parametrize(("n", "p"), [(6, 0.5), (10, 0.3)])
def test_blocking_when_a_pick_takes_as_long_as_passing_a_face(n, p):
    """Gue, Meller and Skufca (2006)."""
    expected = p * (1 - p) / ((n - 1) * (1 + p) ** 2 - 2 * p**2)
    assert blocked_on_a_loop(n, p, 1.0, 40_000) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(("n", "p"), [(10, 0.5), (20, 0.2)])
def test_blocking_when_walking_takes_no_time(n, p):
    """Gue, Meller and Skufca (2006)."""
    expected = (1 - p) / (2 * (1 - p) + (n - 1) * p)
    assert blocked_on_a_loop(n, p, 1e4, 12_000) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    "options",
    [{}, {"metric": "centerline", "batch": 3}, {"one_way": "alternate"}, {"router": "s-shape"}, {"end": 0.1}],
)
def test_one_picker_alone_takes_the_time_of_evaluate(narrow, orders, options):
    """The orders an hour come from the simulation's own clock."""
    shift = aw.simulate(narrow, orders, 1, repeats=1, pick_time=7, **options)
    assert shift.mean_time == pytest.approx(aw.evaluate(narrow, orders, pick_time=7, **options).mean_time, rel=1e-6)
    assert shift.blocked_percent == 0
    assert shift.orders_per_hour == pytest.approx(3600 / shift.mean_time)


@settings(max_examples=10)
@example(246, 25, "visibility", True, False)  # pickers enter a lane through a gap in its row
@given(seeds, st.integers(2, 25), st.sampled_from(["centerline", "visibility"]), st.booleans(), st.booleans())
def test_every_order_is_done_and_nobody_passes_in_a_lane(seed, pickers, metric, one_way, queued):
    design = random_design(seed)
    design = aw.model.design.under_rules(design, aw.model.racking.Rules.of("counterbalance"), keep_aisle=True)
    demand = aw.generate_orders(len(design.locations) // 2, lists=40, list_size=4, seed=seed)
    options = {"metric": metric, "one_way": "alternate" if one_way else None, "slotting": "turnover"}
    shift = aw.simulate(design, demand, pickers, repeats=1, depot_time=20.0 * queued, **options)
    jobs = shift.workload.jobs()
    record = shift.workload.worked(jobs, pickers)
    assert sorted(job.tour for job in jobs) == list(range(40))
    alone = np.array([job.itinerary.seconds for job in jobs]) + 20.0 * queued
    assert record.done - record.began == pytest.approx(alone + record.blocked + record.queued)
    assert alone.sum() / pickers <= shift.finish <= 1.5 * alone.sum()

    tracks = shift.tracks()
    waited = sum(np.diff(track[:, 0])[track[:-1, 3] == BLOCKED].sum() for track in tracks)
    assert waited == pytest.approx(record.blocked.sum() + record.queued.sum(), abs=1e-2)
    clock, bands = np.arange(0, shift.finish, 0.25), shift.workload.lanes.bands
    x, y = (np.array([np.interp(clock, track[:, 0], track[:, axis]) for track in tracks]) for axis in (1, 2))
    inner, outer = (shapely.make_valid(shapely.polygons(corners_of(bands, margin))) for margin in (-0.01, 0.01))
    for number, band in enumerate(bands):
        shape = inner[number] - shapely.union_all(np.delete(outer, number))  # where two lanes overlap, there are two
        inside, along = shapely.contains_xy(shape, x, y), x * band[2] + y * band[3]
        for one, other in combinations(np.flatnonzero(inside.any(axis=1)), 2):
            ahead = np.sign(along[one] - along[other]) * (inside[one] & inside[other])
            assert not (ahead[1:] * ahead[:-1] < 0).any()


def test_pickers_pass_where_the_aisle_is_wide_enough_for_two_of_them_or_their_trucks(orders):
    def blocked(**sizes):
        return aw.simulate(aw.new("one-block", width=40, depth=24, **sizes), orders, 8, repeats=1).blocked_percent

    assert blocked(aisle_width=2.6) == 0
    assert blocked(aisle_width=2.6, truck="reach") > 1
    assert blocked(aisle_width=2.6, picker_width=1.4) > 1


def test_a_depot_that_takes_time_limits_the_orders_an_hour(orders):
    shift = aw.simulate(aw.new("one-block", width=40, depth=24), orders, 30, depot_time=60)
    assert 58 < shift.orders_per_hour < 60
    assert shift.queue_percent == pytest.approx(shift.blocked_percent)
    shares = shift.walking_percent, shift.picking_percent, shift.blocked_percent, shift.depot_percent
    assert sum(shares) == pytest.approx(100)


def test_tours_start_from_each_depot_by_its_share(orders):
    design = aw.new("one-block", width=40, depth=24, depots=[(0.625, 3), (0.1, 1)])
    shift = aw.simulate(design, orders, 1, repeats=4)
    assert shift.finish / 120 == pytest.approx(aw.evaluate(design, orders, objective="time").mean_time)


def test_the_same_seed_gives_the_same_shift(narrow, orders):
    one, again, other = (aw.simulate(narrow, orders, 6, seed=seed).to_dict() for seed in (1, 1, 2))
    assert one == again != other
    low, high = one["intervals"]["mean_time"]
    assert one["mean_time_alone"] < low < one["mean_time"] < high


def test_orders_wait_for_their_time_and_for_their_batch(narrow, orders):
    times = np.datetime64("2024-03-04T06:00:00") + np.arange(120) * np.timedelta64(5, "m")
    dated = replace(orders, times=times)
    single, batched = (aw.simulate(narrow, dated, 4, batch=batch) for batch in (1, 4))
    assert single.blocked_percent == 0
    assert single.lead_time == pytest.approx(single.mean_time)
    assert single.finished_at.startswith("2024-03-04T15:5")
    assert batched.lead_time == pytest.approx(4 * batched.mean_time + 1.5 * 300)


def test_several_crews_show_where_more_stop_helping_and_how_many_are_needed(narrow, orders):
    staffing = aw.simulate(narrow, orders, [1, 2, 30, 60], shift_hours=1.5, repeats=2)
    assert staffing.helps_up_to == 2
    fewer, enough = (aw.simulate(narrow, orders, staffing.pickers_needed + more, repeats=1) for more in (-1, 0))
    assert enough.finish <= 1.5 * 3600 < fewer.finish
