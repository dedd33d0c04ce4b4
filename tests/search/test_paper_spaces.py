import math
from functools import cache
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
import shapely
from shapely.ops import substring

import aislewright as aw
from aislewright.layout.building import building, depots_around
from aislewright.layout.fill import Ground
from aislewright.layout.resize import Builder
from aislewright.layout.standing import ground_of
from aislewright.model import registry
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.site import Origin
from aislewright.model.sizes import Sizes
from aislewright.search.candidates.spaces.space import Box
from aislewright.study.sample_size import orders_needed
from aislewright.work.locations import Locations
from aislewright.work.method import Method

SAMPLE = Path(__file__).parents[2] / "samples" / "warehouse.dxf"
UNIT = {"levels": 1, "location_width": 1, "location_depth": 1, "flue": 0, "aisle_width": 3}
SIZES = Sizes.of(UNIT)
FRONT, BACK, THIRDS = 0.625, 0.125, (7 / 12, 8 / 12)
SPACES = ("one-cross-aisle", "two-cross-aisles", "x-shape", "fishbone")
A2 = {"start1": 5 / 3, "end1": 3.5, "start2": 3.5, "end2": 16 / 3, "angle1": 53, "angle2": 0, "angle3": 128}
C2 = {"start1": 1.5, "end1": 3, "start2": 3.5, "end2": 5, "angle1": 160, "angle2": 108, "angle3": 161}
CHEVRON = {"start1": 1.5, "end1": 3.5, "angle1": 45, "angle2": 135}


def spaces(name):
    return registry.configured("space", name)()


def rectangle(width=63, depth=33, sizes=SIZES):
    return Ground(building(width, depth, depots_around([(FRONT, 1)], width, depth, sizes), sizes))


@cache
def sample():
    return aw.read(SAMPLE)


def uniform(skus, lists=10, size=1):
    return aw.generate_orders(skus, lists, size, "20/20")


def one_way(built):
    return Locations(built, Method("centerline")).one_way.mean()


@pytest.mark.parametrize(
    ("space", "values", "depots", "savings"),
    [
        pytest.param("one-cross-aisle", CHEVRON, [FRONT], (16.5, 17.5, 17.9), id="chevron"),
        pytest.param("fishbone", {"slope": 1}, [FRONT], (15.3, 16.9, 17.4), id="fishbone"),
        pytest.param("two-cross-aisles", A2, THIRDS, (9.1, 10.9, 11.8), id="A2"),
        pytest.param("two-cross-aisles", C2, [FRONT, BACK], (7.9, 9.8, 10.9), id="C2"),
    ],
)
def test_known_designs_save_what_was_measured_independently(space, values, depots, savings):
    def builder(name, values):
        return Builder(lambda ground: spaces(name)[0].blueprint(values, ground), SIZES, [(at, 1) for at in depots])

    for floor, saving in zip([(101, 50), (151, 75), (201, 100)], savings, strict=True):
        before = builder("blocks", {}).build(*floor)
        after = builder(space, values).fit(before.bays.capacity, 0.5)
        assert after.bays.capacity >= before.bays.capacity
        assert 100 * (1 - one_way(after) / one_way(before)) == pytest.approx(saving, abs=1)


@pytest.mark.parametrize("name", SPACES)
@pytest.mark.parametrize("site", ["new", "sample"])
def test_any_vector_builds_a_valid_design(name, site):
    ground = rectangle(70, 40, Sizes(levels=1)) if site == "new" else ground_of(sample())
    random, family = np.random.default_rng(0), spaces(name)
    for number in range(12):
        space = family[number // 2 % len(family)]
        box = Box(space.variables, {})
        point = random.random(len(box.free))
        point = (2 * point).round() / 2 if number % 2 else point  # ends in corners, shared ends, aisles along walls
        design = ground.design(space.blueprint(box.values(point), ground), Origin())
        racks = shapely.buffer(design.racks.geometry.to_numpy(), -1e-3, join_style="mitre")
        assert len(racks) > ground.site.fixed.size + 50
        assert shapely.STRtree(racks).query(racks, "intersects").shape[1] == len(racks)
        assert shapely.contains(design.floor.union_all(), racks).all()
        assert not shapely.intersects(design.obstacles.union_all(), racks[~design.racks["fixed"]]).any()
        assert aw.evaluate(design, uniform(1), metric="centerline").unreachable == 0


def test_two_cross_aisles_never_cross():
    ground, random = rectangle(), np.random.default_rng(0)
    for space in spaces("two-cross-aisles"):
        box = Box(space.variables, {})
        drawn = [space.blueprint(box.values(point), ground).cross_aisles for point in random.random((25, 7))]
        pairs = [shapely.linestrings(aisles) for aisles in drawn if len(aisles) == 2]
        assert len(pairs) > 10
        for one, other in pairs:
            assert not one.intersects(substring(other, 1e-3, -1e-3)) or one.equals_exact(other, 1e-6, normalize=True)


def test_the_subproblems_join_every_pair_of_walls_and_the_papers_come_first():
    joined = [space.name.rpartition("from ")[2].split(" to ") for space in spaces("one-cross-aisle")]
    assert len({frozenset(walls) for walls in joined}) == math.comb(4, 2)
    ranges = [[one[1:3] for one in space.variables[:2]] for space in spaces("one-cross-aisle:subproblems=3")]
    assert ranges == [[(0, 1), (1, 2)], [(0, 1), (2, 3)], [(1, 2), (3, 4)]]


def test_the_regions_of_an_x_run_clockwise_from_its_start():
    values = {"start": 0.5, "opening": 90, "angle1": 10, "angle2": 20, "angle3": 30, "angle4": 40}
    blueprint = spaces("x-shape")[0].blueprint(values, rectangle())
    assert blueprint.segments == pytest.approx(np.array([[31.5, 31.5, 31.5, 1.5], [61.5, 16.5, 1.5, 16.5]]))
    quarters = {(region.at[0] > 31.5, region.at[1] > 16.5): region.angle for region in blueprint.regions}
    assert quarters == {(True, True): 10, (True, False): 20, (False, False): 30, (False, True): 40}


def wan_and_liu_count(a, b, slope, aisle=3):
    """Equations 2 to 5 and 10, for one level of locations of 1 × 1."""
    alpha_1, beta_2 = a - aisle / (2 * slope) * math.hypot(1, slope), b - aisle / 2 * math.hypot(1, slope)
    count = 0
    for length, breadth, taper in (
        (alpha_1, min(slope * alpha_1, b), slope),
        (beta_2, min(beta_2 / slope, a), 1 / slope),
    ):
        rows = [j for j in range(1, 200) if j + (j - 1) / 2 * aisle <= breadth]
        count += 2 * sum(math.floor(length - (j + aisle / 4 * (2 * j - 3 - (-1) ** j)) / taper) for j in rows)
    return count


@pytest.mark.parametrize("side", [20, 33, 47, 60])
def test_a_fishbone_with_its_rows_where_wan_and_liu_put_them_holds_their_count(side):
    ground = rectangle(2 * side + 9, side + 6)
    x, y = ground.depot
    regions = Region((4, y + 5), 0, offset=0), Region((x, side), 90, offset=0), Region((2 * x - 4, y + 5), 0, offset=0)
    blueprint = Blueprint(spaces("fishbone")[0].blueprint({"slope": 1}, ground).cross_aisles, regions)
    assert ground.fill(blueprint).bays.capacity == wan_and_liu_count(side, side, 1)


@pytest.mark.parametrize(("a", "b", "slope"), [(50, 50, 1), (50, 50, 0.6), (50, 50, 1.7), (80, 40, 0.5), (40, 70, 2)])
def test_a_fishbone_of_any_slope_holds_about_their_count(a, b, slope):
    ground = rectangle(2 * a + 9, b + 6, Sizes.of(UNIT, {"levels": 3}))
    held = ground.fill(spaces("fishbone")[0].blueprint({"slope": slope}, ground)).bays.capacity
    assert held == pytest.approx(3 * wan_and_liu_count(a, b, slope), rel=0.03)


def search(demand, **options):
    return aw.optimize(None, demand, metric="centerline", workers=1, **UNIT, **options)


def test_the_best_slope_is_one_when_the_half_width_equals_the_depth():
    bounds = {"aspect": 46 / 89, "area": 46 * 89}
    options = {"optimizer": "gsa:agents=8,iterations=15", "evaluations": 160, "depots": [FRONT]}
    result = search(uniform(wan_and_liu_count(40, 40, 1)), space="fishbone", bounds=bounds, **options)
    assert result.variables["slope"] == pytest.approx(1, abs=0.05)


def test_a_found_design_is_enlarged_by_giving_its_variables_as_bounds():
    found = search(uniform(200), space="x-shape", optimizer="de:population=6", evaluations=30)
    larger = search(uniform(200), space="x-shape", bounds=found.to_dict()["variables"], capacity=400, evaluations=10)
    assert larger.variables == found.variables
    assert 400 <= larger.candidate.figures.locations < 420
    assert sorted(larger.candidate.design.regions["angle"]) == sorted(found.candidate.design.regions["angle"])


@pytest.mark.parametrize(
    ("optimizer", "space"),
    list(
        zip(
            ["pso", "de:population=6", "gsa:agents=5", "ga:population=6", "grid", "refined-grid"],
            SPACES * 2,
            strict=False,
        )
    ),
)
def test_any_optimizer_drives_any_space_on_an_imported_floor(optimizer, space):
    options = {"optimizer": optimizer, "space": f"{space}:subproblems=1" if "cross" in space else space}
    result = aw.optimize(
        sample(), uniform(300), capacity=300, evaluations=20, metric="centerline", workers=1, **options
    )
    assert result.evaluations == 20
    assert result.candidate.figures.locations >= 300
    assert result.candidate.design.floor.geom_equals(sample().floor).all()


@pytest.mark.parametrize("size", [1, 2, 5], ids=["single-command", "dual-command", "picking"])
def test_tours_from_several_depots_are_weighted_by_their_shares(size):
    """In one block, the shortest way between two aisles leads round the front or the back."""
    design = aw.new("one-block", width=31, depth=16, depots=[(7 / 12, 5), (BACK, 3), (0.5, 2)], **UNIT)
    demand = uniform(len(design.locations), 15, size)
    figures = aw.evaluate(design, demand, metric="centerline", router="exact")
    picks = dict(zip(figures.locations_table()["sku"], design.locations[["pick_x", "pick_y"]].to_numpy(), strict=True))

    def distance(one, other):
        detour = min(abs(one[1] - y) + abs(other[1] - y) for y in (1.5, 14.5))
        return abs(one[1] - other[1]) if abs(one[0] - other[0]) < 1e-6 else abs(one[0] - other[0]) + detour

    def shortest(depot, stops):
        return min(sum(map(distance, (depot, *order), (*order, depot))) for order in permutations(stops))

    depots = {(1.5 + 28 * 2 / 3, 1.5): 0.5, (15.5, 14.5): 0.3, (29.5, 1.5): 0.2}
    orders = [[picks[demand.skus[sku]] for sku in order] for order in demand.picks.reshape(-1, size)]
    tours = [sum(share * shortest(depot, stops) for depot, share in depots.items()) for stops in orders]
    one_ways = [sum(share * distance(depot, pick) for depot, share in depots.items()) for pick in picks.values()]
    assert figures.tours == pytest.approx(tours)
    assert figures.mean_one_way == pytest.approx(np.mean(one_ways))


def test_the_sample_size_gives_the_mean_within_one_percent_nineteen_times_in_twenty():
    random = np.random.default_rng(0)
    count = orders_needed(random.gamma(25, 4, 20_000))
    means = random.gamma(25, 4, (1000, count)).mean(axis=1)
    assert np.mean(np.abs(means - 100) < 1) == pytest.approx(0.95, abs=0.02)


def test_the_sample_size_of_too_few_or_equal_tours():
    assert orders_needed(np.array([5.0])) is None
    assert orders_needed(np.zeros(3)) == 1
