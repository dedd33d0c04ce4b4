from itertools import permutations, product

import numpy as np
import pytest

from aislewright.geometry.gravitation import masses
from aislewright.model import registry
from aislewright.search.optimizers.mixed import Mixed
from aislewright.search.optimizers.pso import constriction, repaired

NAMES = [name for name in registry.names("optimizer") if name not in registry.added("optimizer")]
FINE = {"grid": ":steps=51", "refined-grid": ":steps=25", "gsa": ":iterations=300"}
LOWEST = np.array([0.31, 0.66, 0.8, 0.2])


def sphere(points):
    return ((points - np.resize(LOWEST, points.shape[1])) ** 2).sum(axis=1)


def ackley(points):
    """A funnel full of local minima."""
    x = 10 * (points - LOWEST[: points.shape[1]])
    return 20 + np.e - 20 * np.exp(-0.2 * np.sqrt((x**2).mean(axis=1))) - np.exp(np.cos(2 * np.pi * x).mean(axis=1))


def slope(points):
    """Lowest in a corner of the box."""
    return points.mean(axis=1)


def flat(points):
    return np.ones(len(points))


def make(spec, dimensions=2, seed=0, start=None):
    return registry.configured("optimizer", spec)(dimensions, seed, start)


def drive(optimizer, cost, evaluations=np.inf):
    """The batches that an optimizer asks for, until it is done or has had its evaluations."""
    batches = []
    while not optimizer.done and evaluations > 0:
        batches.append(optimizer.ask())
        optimizer.tell(batches[-1], cost(batches[-1]))
        evaluations -= len(batches[-1])
    return batches


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("cost", "lowest"), [(sphere, LOWEST[:1]), (sphere, LOWEST), (ackley, LOWEST[:2]), (slope, [0, 0])]
)
def test_every_optimizer_finds_the_minimum_of_known_functions(name, cost, lowest):
    optimizer = make(name + FINE.get(name, ""), len(lowest))
    points = np.concatenate(drive(optimizer, cost, 1500 if name == "cma" else 20_000))
    assert 0 <= points.min() <= points.max() <= 1
    assert optimizer.record[-1] == cost(points).min()
    assert points[cost(points).argmin()] == pytest.approx(lowest, abs=0.01)


@pytest.mark.parametrize("name", NAMES)
def test_every_optimizer_repeats_with_its_seed(name):
    one, other = (np.concatenate(drive(make(name, 3, seed=5), sphere, 300)) for _ in range(2))
    assert np.array_equal(one, other)


@pytest.mark.parametrize("name", [name for name in NAMES if name != "cma"])
def test_a_known_start_is_tried_first(name):
    assert np.array_equal(make(name, 4, start=LOWEST).ask()[0], LOWEST)


@pytest.mark.parametrize(
    "spec",
    [
        "pso:particles=0,cognitive=0,social=0,speed=0,iterations=0,patience=0",
        "de:population=0,factor=0,crossover=0,iterations=0,patience=0",
        "gsa:agents=0,gravity=0,iterations=0",
        "ga:population=0,elite=9,sigma=0,iterations=0",
        "grid:steps=0,most=0",
        "refined-grid:steps=0,most=0,resolution=0",
    ],
)
def test_settings_of_zero_still_search_and_end(spec):
    optimizer = make(spec)
    assert np.isfinite(np.concatenate(drive(optimizer, sphere, 1000))).all()
    assert optimizer.done


def test_the_swarm_has_the_published_constriction_and_inertia():
    assert constriction(2.05 + 2.05) == pytest.approx(0.7298, abs=1e-4)
    swarm, inertias = make("pso"), []
    for _ in range(3):
        inertias.append(swarm.inertia)
        drive(swarm, sphere, 500 * 7)
    assert inertias == pytest.approx([1.2, 1.0, 0.8])


def test_a_particle_that_would_leave_goes_part_of_the_way_to_the_bound():
    velocity = repaired(np.array([0.9, 0.2, 0.5]), np.array([0.3, -0.3, 0.3]), np.array([0.5, 0.25, 0.1]))
    assert velocity == pytest.approx([0.05, -0.05, 0.3])


def test_particles_keep_to_the_speed_limit():
    steps = np.diff(drive(make("pso", 4), sphere, 700), axis=0)
    assert np.abs(steps).max() == pytest.approx(1 / 3)


@pytest.mark.parametrize(("name", "iterations"), [("pso", 1000), ("de:population=6", 1100)])
def test_the_published_stopping_rules_without_gains(name, iterations):
    assert len(drive(make(name), flat)) == iterations


@pytest.mark.parametrize("name", ["pso", "de"])
def test_a_search_that_still_gains_goes_on(name):
    optimizer = make(f"{name}:iterations=10,patience=5")
    batches = drive(optimizer, lambda points: flat(points) * max(30 - len(optimizer.record), 1))
    assert len(batches) == 30 + 5


@pytest.mark.parametrize("greed", [0, 1])
def test_donors_are_best_1_or_rand_2_of_other_members_and_wrap_round(greed):
    evolution = make(f"de:population=6,crossover=1,factor=0.9,greed={greed}", 4)
    (members,) = drive(evolution, sphere, 1)
    best, wrapped = members[sphere(members).argmin()], False
    for index, trial in enumerate(evolution.ask()):
        a, b, c, d, e = np.array(list(permutations(np.delete(members, index, axis=0)))).swapaxes(0, 1)
        donors = best + 0.9 * (a - b) if greed else a + 0.9 * (b - c) + 0.9 * (d - e)
        matches = donors[np.isclose(donors % 1, trial).all(axis=1)]
        assert len(matches)
        wrapped |= not np.allclose(matches[0], trial)
    assert wrapped


def test_a_trial_takes_at_least_one_value_and_wins_ties():
    evolution = make("de:crossover=0", 4)
    members, trials = drive(evolution, flat, 100)
    assert ((members != trials).sum(axis=1) == 1).all()
    assert np.array_equal(evolution.points, trials)


def test_masses_run_from_the_worst_agent_to_the_best():
    assert masses(np.array([1.0, 3.0, 4.0])) == pytest.approx([0.75, 0.25, 0])
    assert masses(np.ones(4)) == pytest.approx([0.25] * 4)


def test_an_agent_falls_towards_a_heavier_one_which_it_does_not_move():
    before, after = drive(make("gsa:agents=2,gravity=0.01", 1), sphere, 4)
    heavy, light = np.argsort(sphere(before))
    assert after[heavy] == before[heavy]
    assert 0 < (after[light] - before[light]) * np.sign(before[heavy] - before[light]) <= 0.01


def test_the_elite_survives_each_generation():
    genetic = make("ga:population=10,mutation=1,sigma=1")
    points = np.concatenate(drive(genetic, sphere))
    assert len(points) == 10 + 99 * 8
    assert np.sort(genetic.costs)[:2] == pytest.approx(np.sort(sphere(points))[:2])


def test_a_small_grid_is_tried_in_full_and_once():
    _, *batches = drive(make("grid:steps=5", 3), sphere)
    assert np.concatenate(batches) == pytest.approx(np.array(list(product([0.1, 0.3, 0.5, 0.7, 0.9], repeat=3))))


def test_each_refinement_is_as_wide_as_a_step_of_the_one_before():
    _, *grids = drive(make("refined-grid:steps=4,resolution=0.01", 1), sphere)
    assert [np.ptp(grid) for grid in grids[1:]] == pytest.approx([1 / 4, 1 / 32, 1 / 256])
    assert [len(grid) for grid in grids] == [4, 9, 9, 9]


@pytest.mark.parametrize(("name", "reach"), [("grid", 1 / 14), ("refined-grid", 0.001)])
def test_grids_of_many_variables_end_in_small_batches(name, reach):
    grid = make(name, 40)
    batches = drive(grid, sphere, 40_000)
    assert grid.done
    assert max(map(len, batches)) <= 64
    assert grid.points[0] == pytest.approx(np.resize(LOWEST, 40), abs=reach)


@pytest.mark.parametrize(("dimensions", "known"), [(1, True), (4, False), (4, True)])
def test_more_points_a_round_reach_lower_in_as_many_rounds(dimensions, known):
    def lowest(seed, count):
        optimizer = Mixed(dimensions, seed, np.full(dimensions, 0.5) if known else None)
        for _ in range(4):
            points = np.r_[optimizer.ask(), more := optimizer.more(count)]
            assert len(more) == count
            assert ((points >= 0) & (points <= 1)).all()
            optimizer.tell(points, ackley(points))
        return optimizer.record[-1]

    assert np.mean([lowest(seed, 100) for seed in range(5)]) < np.mean([lowest(seed, 1) for seed in range(5)])
