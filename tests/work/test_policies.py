import json
from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest
import shapely

import aislewright as aw

POLICIES = ["s-shape", "return", "midpoint", "largest-gap", "combined", "aisle-by-aisle", "aisle-by-aisle:greedy"]
SEARCHES = ["auto", "quick", "aco", "gsa:agents=8,iterations=10"]
RIGHT = 21


@pytest.fixture(scope="module")
def hall(tmp_path_factory):
    """Aisles at x = 1, 5, ... 21 between cross aisles at the given heights, with a pick at every y + 0.5."""

    def build(cross_aisles, depot=(1, 1)):
        path = tmp_path_factory.mktemp("hall") / "hall.toml"
        regions = [f"[[regions]]\nat = [11, {(low + high) / 2}]\nangle = 90" for low, high in pairwise(cross_aisles)]
        path.write_text(
            f"width = {RIGHT + 1}\ndepth = {cross_aisles[-1] + 1}\ndepots = [{list(depot)}]\n"
            f"cross_aisles = {[[[1, y], [RIGHT, y]] for y in cross_aisles[1:-1]]}\n"
            "location_width = 1\nlocation_depth = 1\naisle_width = 2\ncross_aisle_width = 2\n" + "\n".join(regions)
        )
        return aw.read(path)

    return build


def points_of(design):
    return design.locations[["pick_x", "pick_y"]].to_numpy()


def some_lists(design, sizes, seed=0):
    random, points = np.random.default_rng(seed), np.unique(points_of(design).round(6), axis=0)
    return [points[random.choice(len(points), size, replace=False)] for size in sizes]


def walked(design, lists, router, metric="centerline", **options):
    """The figures for orders that are picked at the given points."""
    points, names = points_of(design), design.locations["name"].to_numpy()
    gaps = np.linalg.norm(np.concatenate(lists)[:, None] - points, axis=2)
    assert gaps.min(axis=1).max() < 1e-3
    orders = [str(number) for number, picks in enumerate(lists) for _ in picks]
    demand = aw.Demand.from_lines(orders, names[gaps.argmin(axis=1)])
    demand = replace(demand, present={sku: sku for sku in demand.skus})
    return aw.evaluate(design, demand, router=router, metric=metric, slotting="present", **options)


def assert_sound(design, lists, routers, end=None, metric="centerline"):
    depot = shapely.get_coordinates(design.depots.geometry)[0]
    racks = shapely.STRtree(design.racks.buffer(-0.01))
    shortest = walked(design, lists, "exact", metric, end=end).tours
    for router in routers:
        figures = walked(design, lists, router, metric, end=end)
        assert (figures.tours >= shortest - 1e-6).all(), router
        for number, picks in enumerate(lists):
            corners = figures.walk(str(number))
            line = shapely.LineString(corners)
            assert line.length == pytest.approx(figures.tours[number]), router
            assert shapely.distance(line, shapely.points(picks)).max() < 1e-3, router
            assert corners[[0, -1]] == pytest.approx(np.array([depot, end or depot])), router
            assert not racks.query(line, "intersects").size, router


@pytest.mark.parametrize(
    ("cross_aisles", "depot", "end", "metric"),
    [
        ((1, 13), (1, 1), None, "centerline"),
        ((1, 13), (11, 1), None, "visibility"),
        ((1, 7, 19), (21, 19), (1, 1), "centerline"),
        ((1, 9, 13, 25), (11, 1), (21, 1), "visibility"),
        ((1, 9, 13, 25), (1, 13), None, "centerline"),
    ],
)
def test_every_tour_visits_its_picks_has_its_length_and_never_beats_exact(hall, cross_aisles, depot, end, metric):
    design = hall(cross_aisles, depot)
    assert_sound(design, some_lists(design, [1, 1, 2, 3, 5, 8, 14]), ["exact", *SEARCHES, *POLICIES], end, metric)


@pytest.mark.parametrize("end", [None, (RIGHT, 1)])
def test_so_do_the_tours_of_lkh(hall, end):
    pytest.importorskip("elkai")
    design = hall((1, 7, 19))
    assert_sound(design, some_lists(design, [1, 2, 5, 14]), ["lkh"], end)


def test_policies_walk_a_drawn_plan(sample):
    assert_sound(sample, some_lists(sample, [1, 2, 6, 12, 20]), POLICIES)


@pytest.mark.parametrize("plan", ["dc-blocks.dxf", "dc-lines.dxf", "dc-runs.dxf", "dc-mirrored.dxf"])
def test_policies_walk_plans_with_wall_racks_columns_and_turned_axes(data, plan):
    design = aw.read(data / "plans" / plan, levels=1)
    assert_sound(design, some_lists(design, [1, 3, 9, 18]), POLICIES)


ONE_BLOCK = [(5, 3.5), (5, 10.5), (9, 2.5), (9, 7.5), (9, 8.5), (17, 4.5)]
TWO_BLOCKS = [(5, 3.5), (9, 6.5), (13, 11.5), (21, 2.5), (9, 15.5), (13, 18.5), (13, 20.5), (21, 16.5)]


@pytest.mark.parametrize(
    ("router", "one", "two"),
    [
        # Each length is the way across, and then the way along each subaisle as it is visited.
        ("s-shape", 32 + 12 + 12 + 7, 40 + 12 + 12 + 12 + 7 + 12 + 12 + 12),
        ("return", 32 + 19 + 15 + 7, 40 + 12 + 5 + 15 + 7 + 12 + 3 + 21 + 11),
        ("midpoint", 32 + 12 + 11 + 12 + 3, 56 + 12 + 12 + 9 + 12 + 11 + 3 + 12 + 11),
        ("largest-gap", 32 + 12 + 11 + 12 + 3, 64 + 12 + 12 + 13 + 12 + 3 + 12 + 3),
    ],
)
def test_tours_worked_by_hand(hall, router, one, two):
    assert walked(hall((1, 13)), [ONE_BLOCK], router).mean_tour == pytest.approx(one)
    assert walked(hall((1, 13, 25)), [TWO_BLOCKS], router).mean_tour == pytest.approx(two)


def textbook(router, picks, length=12):
    """The closed forms for one block with the depot in its front left corner (Hall 1993)."""
    aisles = [np.sort(picks[picks[:, 0] == x, 1]) - 1 for x in np.unique(picks[:, 0])]
    across = 2 * (picks[:, 0].max() - 1)
    if router == "return" or len(aisles) == 1:
        return across + sum(2 * depths[-1] for depths in aisles)
    if router == "s-shape":
        return across + len(aisles) // 2 * 2 * length + len(aisles) % 2 * 2 * aisles[-1][-1]
    gaps = [np.diff([0, *depths, length]) for depths in aisles[1:-1]]
    middles = [(depths <= length / 2).sum() for depths in aisles[1:-1]]
    skipped = [gap[middle] if router == "midpoint" else gap.max() for gap, middle in zip(gaps, middles, strict=True)]
    return across + 2 * length + sum(2 * (length - gap) for gap in skipped)


@pytest.mark.parametrize("router", POLICIES[:4])
@pytest.mark.parametrize("mirrored", [False, True])
def test_one_block_gives_the_textbook_lengths_from_either_corner(hall, router, mirrored):
    design = hall((1, 13), (RIGHT, 13) if mirrored else (1, 1))
    lists = some_lists(design, [*range(1, 21)] * 3)
    expected = [textbook(router, (RIGHT + 1, 14) - picks if mirrored else picks) for picks in lists]
    assert walked(design, lists, router).tours == pytest.approx(expected)


def along_aisle(picks, x, enter, leave):
    """The shortest walk in an aisle from one cross aisle, past all of its picks, to another."""
    heights = [enter, leave, *picks[picks[:, 0] == x, 1]]
    return 2 * (max(heights) - min(heights)) - abs(enter - leave)


@pytest.mark.parametrize("cross_aisles", [(1, 13), (1, 7, 19), (1, 9, 13, 25)])
def test_aisle_by_aisle_is_the_best_of_all_choices_of_cross_aisles(hall, cross_aisles):
    design, aisles = hall(cross_aisles), range(1, RIGHT + 1, 4)
    lists = some_lists(design, [1, 2, 3, 5, 8, 12, 20])
    expected = []
    for picks in lists:
        cost = {way: along_aisle(picks, *way) for way in product(aisles, cross_aisles, cross_aisles)}
        choices = product(cross_aisles, repeat=len(aisles) - 1)
        along = (sum(cost[way] for way in zip(aisles, (1, *one), (*one, 1), strict=True)) for one in choices)
        expected.append(RIGHT - 1 + min(along))
    assert walked(design, lists, "aisle-by-aisle", end=(RIGHT, 1)).tours == pytest.approx(expected)


@pytest.mark.parametrize("cross_aisles", [(1, 13), (1, 7, 19), (1, 9, 13, 25)])
def test_the_greedy_variant_takes_the_cheapest_exit_of_each_aisle(hall, cross_aisles):
    design = hall(cross_aisles)
    lists = some_lists(design, [*range(1, 21)] * 2)
    for picks, tour in zip(lists, walked(design, lists, "aisle-by-aisle:greedy", end=(RIGHT, 1)).tours, strict=True):
        walks = {(1, RIGHT - 1)}  # where the picker is and how far that was; exits of equal cost make several
        for x in range(1, RIGHT + 1, 4):
            exits = cross_aisles if x < RIGHT else [1]
            walks = {
                (y, length + along_aisle(picks, x, here, y))
                for here, length in walks
                for y in exits
                if along_aisle(picks, x, here, y) == min(along_aisle(picks, x, here, other) for other in exits)
            }
        assert round(tour, 6) in {length for _, length in walks}


def test_combined_is_the_best_of_all_choices_to_pass_or_turn_back(hall):
    design = hall((1, 13))
    lists = some_lists(design, range(1, 21))
    expected = []
    for picks in lists:
        aisles = np.unique(picks[:, 0])
        sides = (zip(aisles, (1, *one), (*one, 1), strict=True) for one in product((1, 13), repeat=len(aisles) - 1))
        expected.append(2 * (aisles[-1] - 1) + min(sum(along_aisle(picks, *way) for way in ways) for ways in sides))
    assert walked(design, lists, "combined").tours == pytest.approx(expected)


def test_policies_that_choose_never_lose_to_those_that_cannot(hall):
    design = hall((1, 9, 13, 25), (11, 1))
    lists = some_lists(design, [*range(1, 31)] * 3)
    tours = {router: walked(design, lists, router).tours for router in POLICIES}
    for free, bound in (
        ("combined", "s-shape"),
        ("combined", "return"),
        ("aisle-by-aisle", "aisle-by-aisle:greedy"),
    ):
        assert (tours[free] <= tours[bound] + 1e-6).all(), (free, bound)
        assert tours[free].mean() < tours[bound].mean()


@pytest.mark.parametrize("router", ["exact", "auto", "aco"])
@pytest.mark.parametrize("end", [(RIGHT, 1), (11, 19), (1, 1)])
def test_an_open_tour_is_the_shortest_that_brute_force_finds(hall, router, end):
    cross_aisles = (1, 7, 19)
    design = hall(cross_aisles)
    lists = some_lists(design, [1, 2, 3, 4, 5, 5])

    def apart(one, other):
        around = min(abs(one[1] - y) + abs(other[1] - y) for y in cross_aisles)
        return abs(one[1] - other[1]) if one[0] == other[0] else abs(one[0] - other[0]) + around

    expected = [
        min(sum(apart(*leg) for leg in pairwise([(1, 1), *way, end])) for way in permutations(picks.tolist()))
        for picks in lists
    ]
    assert walked(design, lists, router, end=end).tours == pytest.approx(expected)


def test_an_end_is_a_point_or_a_position_around_the_building(hall):
    design = hall((1, 13))
    assert walked(design, [ONE_BLOCK], "auto", end=0.5).walk("0")[-1] == pytest.approx([RIGHT, 1])
    assert walked(design, [ONE_BLOCK], "s-shape", end="0.25").walk("0")[-1] == pytest.approx([RIGHT, 13])


@pytest.mark.parametrize(
    ("end", "message"),
    [("99,99", "inside the walls"), ("2.5,5.5", "clear of the racks"), ("1.5", "from 0 to 1"), ("door", "--end")],
)
def test_an_end_that_cannot_be_used_says_why(hall, end, message):
    with pytest.raises(aw.InputError, match=message):
        walked(hall((1, 13)), [ONE_BLOCK], "auto", end=end)


@pytest.mark.parametrize(("router", "slack"), [("aco", 1.02), ("gsa", 1.25)])
def test_ants_and_gravity_find_short_tours_of_a_matrix(router, slack):
    points = np.random.default_rng(0).random((5, 11, 2))
    matrices = np.linalg.norm(points[:, :, None] - points[:, None], axis=3)
    tours = [aw.route(matrix, router) for matrix in matrices]
    for matrix, tour in zip(matrices, tours, strict=True):
        assert (tour.order[0], sorted(tour.order)) == (0, list(range(11)))
        assert tour.length == pytest.approx(matrix[tour.order, np.roll(tour.order, -1)].sum())
    assert sum(tour.length for tour in tours) <= slack * sum(aw.route(matrix, "exact").length for matrix in matrices)
    assert aw.route(matrices[0], router) == tours[0]
    assert aw.route(np.zeros((6, 6)), router).length == 0


@pytest.mark.parametrize("template", ["chevron", "fishbone"])
def test_a_policy_refuses_aisles_that_are_not_parallel(template):
    design = aw.new(template, locations=300, levels=1)
    for router in POLICIES:
        with pytest.raises(aw.InputError, match=r"needs parallel pick aisles.*--router auto"):
            aw.evaluate(design, aw.generate_orders(50, 3, 4), router=router)


def test_a_policy_refuses_a_bare_matrix():
    with pytest.raises(aw.InputError, match="follows the aisles"):
        aw.route(np.ones((4, 4)), "s-shape")


def test_the_command_line_takes_a_policy_and_an_end(cli):
    assert cli("new", "multi-block", "--locations", 200, "-o", "plan.toml")[0] == 0
    status, out, _ = cli("evaluate", "plan.toml", "--lists", 20, "--router", "largest-gap", "--end", 0.5, "--json")
    figures = json.loads(out)
    assert (status, figures["router"]) == (0, "largest-gap")
    assert any("Tours end at" in note for note in figures["assumptions"])
