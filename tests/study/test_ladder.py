"""The ladder of options: small changes against brute force, the rules of the list, and what the crew gets."""

import json
from itertools import product
from types import SimpleNamespace

import ezdxf
import numpy as np
import pandas as pd
import pytest
import shapely

import aislewright as aw
from aislewright.layout.difference import difference
from aislewright.layout.editing.alterations import Alterations, altered
from aislewright.layout.materials import bill_of_materials
from aislewright.model.design import layout_of
from aislewright.study import ladder as rules
from aislewright.study.buildability import added_faults
from aislewright.study.option import Option
from aislewright.study.saving import Saving
from aislewright.study.worth import Prices, Worth

BAYS, DOUBLES = 12, 3


def draw(path, without=()):
    """Three double rows of twelve bays across the depot's way. `without` names the missing bay of each."""
    document = ezdxf.new(units=6)
    shapes = [("WALLS", shapely.box(0, 0, 6 + 2.7 * BAYS, 3 + 5.4 * DOUBLES))]
    for double, side, bay in product(range(DOUBLES), (0, 1.3), range(BAYS)):
        x, y = 3 + 2.7 * bay, 3 + 5.4 * double + side
        if not without or without[double] != bay:
            shapes.append(("RACKS", shapely.box(x, y, x + 2.7, y + 1.1)))
    for layer, shape in shapes:
        document.modelspace().add_lwpolyline(shape.exterior.coords[:-1], close=True, dxfattribs={"layer": layer})
    document.saveas(path)
    return aw.read(path, depots=[(15.15, 1.5)], levels=4)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return draw(tmp_path_factory.mktemp("ladder") / "small.dxf")


def shortest_walks(openings):
    """The mean way there and back to a bay that stays, along centre lines, by Floyd and Warshall on a grid."""
    xs = np.r_[1.5, 4.35 + 2.7 * np.arange(BAYS), 4.5 + 2.7 * BAYS]
    aisle, place = np.divmod(np.arange((DOUBLES + 1) * len(xs)), len(xs))
    walk = np.where(aisle[:, None] == aisle, np.abs(xs[place][:, None] - xs[place]), np.inf)
    for double, bay in enumerate(openings):
        for at in (0, bay + 1, len(xs) - 1):
            walk[double * len(xs) + at, (double + 1) * len(xs) + at] = 5.4
    walk = np.minimum(walk, walk.T)
    for via in range(len(walk)):
        walk = np.minimum(walk, walk[:, [via]] + walk[via])
    faces = product(enumerate(openings), (0, 1), range(BAYS))
    return np.sort([2 * walk[5, (d + side) * len(xs) + bay + 1] for (d, gap), side, bay in faces if bay != gap])


def test_the_best_cut_of_a_small_plan_is_the_one_that_brute_force_finds(small):
    demand = aw.generate_orders(200, 4000, 1, "20/20")
    options = {"vary": "edits", "tunnels": False, "metric": "centerline", "capacity": "90%", "max_bays": 6}
    result = aw.optimize(small, demand, evaluations=200, **options)
    best = min(shortest_walks(gaps)[:50].mean() for gaps in product(range(2, BAYS - 2), repeat=DOUBLES))
    assert result.recommended.bays_touched <= 6
    assert result.after.mean_tour == pytest.approx(best, rel=0.02)
    assert result.before.mean_tour > 1.2 * best


def test_a_retrofit_leaves_every_other_bay_in_its_place_with_its_name(sample, improved):
    retrofits, drawn = [one for one in improved.options if one.kind == "retrofit"], sample.racks.set_index("name")
    assert retrofits
    for option in retrofits:
        racks = option.design.racks.set_index("name")
        common = drawn.index.intersection(racks.index)
        assert racks.geometry[common].geom_equals_exact(drawn.geometry[common], 1e-6).all()
        tunnels = (racks.loc[common, "first_level"] > 1).sum()
        assert option.bays_touched == len(drawn.index.symmetric_difference(racks.index)) + tunnels
        assert not added_faults(aw.check(sample), aw.check(option.design))


def test_the_ladder_is_cheapest_first_with_one_recommendation(improved):
    options = improved.options
    assert (options[0].kind, options[0].cost, options[0].saving_percent) == ("keep", 0, 0)
    assert [one.cost for one in options] == sorted(one.bays_touched for one in options)
    assert [one.design for one in options if one.recommended] == [improved.design]
    for option in options:
        assert option.saving_percent == pytest.approx(100 * (1 - option.mean_tour / improved.before.mean_tour))
        assert option.keeps_capacity == (option.locations >= improved.before.locations)


@pytest.fixture
def rung(monkeypatch):
    """Options whose figures are their tours, and whose differences are reliable from 1 m. A metre is worth 1 a year."""
    monkeypatch.setattr(rules, "saving_between", lambda old, new: Saving(old - new, old - new - 1, old - new + 1))

    def make(bays, tour, keeps=True, cost=None):
        worth, change = Worth(bays, cost, yearly_saving=100 - tour), SimpleNamespace(bays_touched=bays)
        return Option(str(bays), "", tour, rules.saving_between(100, tour), None, change, worth, keeps)

    return make


@pytest.mark.parametrize(
    ("changes", "listed", "recommended"),
    [
        ([(10, 80), (20, 79), (400, 70)], "0 10 400", "400"),
        ([(10, 80), (400, 79)], "0 10", "10"),
        ([(10, 99)], "0", "0"),
        ([(10, 90), (20, 89.1), (900, 88.8)], "0 10 20", "20"),
        ([(10, 80, True, 10), (400, 70, True, 180)], "0 10 400", "10"),
        ([(10, 80, True, 10), (400, 78, True, 50)], "0 10 400", "10"),  # it pays as a whole, but not as a step
        ([(10, 80, True, 10), (400, 70, True, 50)], "0 10 400", "400"),
        ([(10, 80, False)], "0 10", "0"),
        ([(10, 80, False), (20, 81)], "0 10 20", "20"),
    ],
)
def test_the_cheapest_that_the_best_does_not_reliably_beat_is_recommended(rung, changes, listed, recommended):
    options = rules.ladder(rung(0, 100), [rung(*change) for change in changes], 5)
    assert [option.name for option in options] == listed.split()
    assert [option.name for option in options if option.recommended] == [recommended]


def test_a_change_that_gives_up_locations_is_named_with_the_option_that_accepts_it(small):
    demand, options = aw.generate_orders(150, 400, 3), {"vary": "edits", "tunnels": False, "evaluations": 60}
    result = aw.optimize(small, demand, **options)
    assert result.design is small
    capacity = result.verdict().partition("--capacity ")[2].split()[0]
    assert aw.optimize(small, demand, capacity=capacity, **options).recommended.kind == "retrofit"


def test_cost_counts_each_kind_of_work_at_its_price(small):
    prices = {"move_cost": 30, "take_down_cost": 100, "put_up_cost": 1000, "alter_cost": 7, "sku_move_cost": 0.5}
    result = aw.optimize(small, aw.generate_orders(150, 400, 3), vary="edits", evaluations=40, **prices)
    assert len(result.options) > 1
    for option in result.options:
        work = option.to_dict()
        bays = 100 * work["bays_removed"] + 1000 * work["bays_added"] + 7 * work["bays_altered"]
        assert option.cost == pytest.approx(bays + 0.5 * option.skus_moved)
    with pytest.raises(aw.InputError):
        Prices(alter_cost=-1)


@pytest.mark.parametrize(("bays", "frames", "beams"), [([5], 0, 6), ([5, 6], 1, 12), ([0], 1, 6)])
def test_a_row_of_n_bays_has_one_frame_more(small, bays, frames, beams):
    old = layout_of(small)
    row = np.flatnonzero(old.bays.centre[:, 1] < 4)
    new = altered(old, Alterations(removed=row[np.argsort(old.bays.centre[row, 0])][bays]))
    bill = bill_of_materials(old, new, difference(old.bays, new.bays)).groupby("part").sum(numeric_only=True)
    assert bill["spare"].to_dict() == {"frame": frames, "beam": beams}
    assert bill["stay"].to_dict() == {"frame": 6 * (BAYS + 1) - frames, "beam": 6 * BAYS * 6 - beams}
    back = bill_of_materials(new, old, difference(new.bays, old.bays)).groupby("part").sum(numeric_only=True)
    assert back["to_buy"].to_dict() == {"frame": frames, "beam": beams}


def test_compare_shows_the_difference_of_any_two_plans(cli, tmp_path):
    for name, without in (("old", ()), ("new", (4, 4, 5))):
        draw(tmp_path / f"{name}.dxf", without).write(tmp_path / f"{name}.gpkg")
    status, out, err = cli("compare", "old.gpkg", "new.gpkg", "--skus", 100, "--lists", 50, "-o", "change", "--json")
    assert status == 0, err
    assert '"bays_removed": 6' in json.dumps(json.loads(out))
    (sheet,) = tmp_path.glob("change/**/changes.dxf")
    space = ezdxf.readfile(sheet).modelspace()
    assert sum(one.closed for one in space.query('LWPOLYLINE[layer=="AW-CHANGE-REMOVE"]')) == 6
    assert len(space.query("DIMENSION")) > 0


def test_the_bins_that_go_are_emptied_into_bins_that_are_free(small, tmp_path):
    bins = np.random.default_rng(0).choice(small.locations["name"], 220, replace=False)
    picks = np.random.default_rng(1).zipf(1.3, 1800) % len(bins)
    pd.DataFrame({"bin": bins, "sku": np.arange(len(bins))}).to_csv(tmp_path / "stock.csv", index=False)
    pd.DataFrame({"order": np.arange(len(picks)) // 3, "sku": picks}).to_csv(tmp_path / "orders.csv", index=False)
    demand = aw.read_orders(tmp_path / "orders.csv", stock=tmp_path / "stock.csv")
    result = aw.optimize(small, demand, vary="edits", capacity="85%", evaluations=60)
    assert [option.kind for option in result.options[:3]] == ["keep", "reslot", "retrofit"]
    option = result.options[-1]
    option.write(tmp_path / "crew")
    moves, names = (pd.read_csv(tmp_path / "crew" / name) for name in ("bins-to-empty.csv", "bin-names.csv"))
    gone = set(small.locations["name"]) - set(option.design.locations["name"])
    assert set(moves["bin"]) == set(names["old"][names["change"] == "removed"]) == gone
    moves = moves.dropna(subset="sku")
    assert dict(zip(moves["bin"], moves["sku"], strict=True)) == {b: n for n, b in enumerate(bins) if b in gone}
    assert moves["to"].is_unique
    assert set(moves["to"]) <= set(option.design.locations["name"]) - set(bins)


def test_a_cut_keeps_the_capacity_in_the_rack_type_that_has_room_to_make_it_up(samples):
    demand = aw.read_orders(samples / "mixed-orders.csv")
    result = aw.optimize(aw.read(samples / "mixed.dxf"), demand, vary="edits", evaluations=80)
    assert result.recommended.kind == "retrofit"
    assert result.recommended.keeps_capacity
    assert result.saving_interval[0] > 3


def test_a_search_too_short_for_a_rebuild_says_so(sample, improved):
    short = aw.optimize(sample, aw.generate_orders(500, 100, 5), evaluations=5, workers=1, trade_off=())
    assert any("too few to say what a rebuild would save; raise --evaluations" in note for note in short.assumptions)
    assert not any("too few to say" in note for note in improved.assumptions)
