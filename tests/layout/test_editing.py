"""An edit alters what it names and nothing else, and says so if it has to do more."""

import numpy as np
import pytest
import shapely

import aislewright as aw
from aislewright.layout.editing.alterations import Alterations, altered
from aislewright.model.design import layout_of
from aislewright.model.site import Aisles, Part
from aislewright.model.tables import design_of

CUT = {"do": "cut", "ends": [[43, 9], [43, 54]]}


def turn(x, y, angle):
    return {"do": "turn", "at": [x, y], "angle": angle}


def angles(design):
    """From left to right."""
    return design.regions["angle"][design.regions.centroid.x.argsort()].round(2).tolist()


def notes(design):
    return " ".join(note for note in design.assumptions if note.startswith("Edit"))


def places(design, where=None):
    racks = design.racks if where is None else design.racks[design.racks.centroid.within(where)]
    return set(zip(racks.centroid.x.round(3), racks.centroid.y.round(3), racks["first_level"], strict=True))


@pytest.fixture(scope="module")
def mixed(samples):
    return aw.read(samples / "mixed.dxf")


def test_two_halves_are_turned_one_after_the_other(sample):
    right = aw.edit(sample, CUT, turn(60, 30, 45))
    both = aw.edit(sample, CUT, turn(60, 30, 45), turn(20, 30, 135))
    left_half, right_half = shapely.box(0, 0, 42, 55), shapely.box(43, 0, 96, 55)
    assert places(right, left_half) == places(aw.edit(sample, CUT), left_half)
    assert places(both, right_half) == places(right, right_half)
    assert angles(both) == angles(aw.edit(right, turn(20, 30, 135))) == [135, 45]
    assert aw.check(both).empty
    assert not notes(both)


@pytest.mark.parametrize("end", [54, 52, 49.5])
def test_a_cut_that_ends_just_short_of_the_perimeter_runs_on_and_divides(sample, end):
    assert len(aw.edit(sample, {"do": "cut", "ends": [[43, 12], [43, end]]}).regions) == 2


def test_a_cut_that_ends_just_short_of_a_zone_divides_and_one_far_short_says_that_it_does_not(mixed, sample):
    assert len(aw.edit(mixed, {"do": "cut", "ends": [[2, 30], [32, 30]]}).regions) == 3
    partial = aw.edit(sample, {"do": "cut", "ends": [[43, 9], [43, 30]]})
    assert len(partial.regions) == 1
    assert "divides no region" in notes(partial)


def test_a_cut_along_a_pick_aisle_divides_and_takes_no_bay(sample):
    cut = aw.edit(sample, {"do": "cut", "ends": [[4, 31.8], [90, 31.8]]})
    assert (len(cut.regions), places(cut)) == (2, places(sample))


def test_the_angle_that_a_region_has_changes_nothing_and_the_drawn_one_brings_its_bays_back(sample):
    assert aw.edit(sample, turn(60, 30, 180)) is sample
    assert places(aw.edit(sample, turn(60, 30, 45), turn(60, 30, 0))) == places(sample)


def test_a_cut_keeps_clear_of_columns_and_the_check_finds_one_that_does_not(sample):
    cut = aw.edit(sample, {"do": "cut", "ends": [[32.3, 9], [32.3, 54]]})
    way = cut.aisles.geometry[cut.aisles["part"] == "cross"].union_all().buffer(1.3)
    assert not cut.obstacles.intersects(way).any()
    assert "clear of columns" in notes(cut)
    assert aw.check(cut).empty

    layout = layout_of(sample)
    in_the_way = np.flatnonzero((np.abs(layout.bays.centre[:, 0] - 31.65) < 1) & ~layout.bays.fixed)
    through = Aisles.of(np.array([[31.65, 8.5, 31.65, 54.3]]), Part.CROSS, 2.7)
    findings = aw.check(design_of(altered(layout, Alterations(in_the_way, cuts=through))))
    columns = sample.obstacles.cx[31:33, 9:54]
    assert findings["kind"].tolist() == ["narrow aisle"] * 3
    assert findings["size"].to_numpy() == pytest.approx(columns.bounds["minx"].min() - 30.3, abs=0.01)


def test_closing_one_of_two_neighbouring_tunnels_leaves_the_other(sample):
    first, second = ({"do": "tunnel", "at": [x, 10.5]} for x in (45, 47.7))
    assert places(aw.edit(sample, first, second, {**first, "do": "close-tunnel"})) == places(aw.edit(sample, second))


@pytest.mark.parametrize("template", ["one-block", "multi-block", "chevron", "fishbone"])
def test_a_template_keeps_each_rack_type_in_its_zone(mixed, template):
    racks = aw.edit(mixed, {"do": "template", "name": template}).racks
    assert set(racks["type"]) == set(mixed.racks["type"])
    assert ((racks["type"] == "SHELVING") == (racks.centroid.x > 36.15)).all()


def test_wider_aisles_for_one_type_leave_the_other_alone(mixed):
    wider = aw.edit(mixed, {"do": "refill", "sizes": {"aisle_width": 1.8}})
    pallets = shapely.box(0, 0, 36, 60)
    assert places(wider, pallets) == places(mixed, pallets)
    assert set(wider.racks["reach"][wider.racks["type"] == "SHELVING"]) == {0.9}


@pytest.mark.parametrize("drawn", [True, False])
def test_wider_aisles_widen_the_perimeter_aisle_too(sample, drawn):
    hall = sample if drawn else aw.new("one-block", width=60, depth=40)
    wider = aw.edit(hall, {"do": "refill", "sizes": {"aisle_width": "4m"}})
    assert wider.racks[~wider.racks["fixed"]].distance(wider.floor.boundary.iloc[0]).min() >= 4 - 1e-6
    assert aw.check(wider).empty


def test_a_border_takes_its_regions_along_and_says_so():
    chevron = aw.new("chevron", width=80, depth=50)
    moved = aw.edit(chevron, {"do": "move", "at": [40, 20], "ends": [[50, 2], [50, 48]]})
    racks = moved.racks
    assert set((racks["facing"][racks.centroid.x < 50] + 90).round(2) % 180) == {135}
    assert places(moved, shapely.box(0, 0, 36, 50)) == places(chevron, shapely.box(0, 0, 36, 50))
    assert "laid out again" in notes(moved)


def test_turning_a_region_says_what_went_with_it(sample):
    edits = {"do": "tunnel", "at": [45, 10.5]}, {"do": "one-way", "at": [60, 14.1], "angle": 0}, turn(60, 30, 90)
    turned = aw.edit(sample, *edits)
    assert "2 tunnel bays went" in notes(turned)
    assert "1 one-way aisle went" in notes(turned)
    assert not turned.aisles["one_way"].any()


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"do": "spin"}, "says what to do"),
        ({"do": "turn", "at": [60, 30]}, "give it at and angle"),
        ({"do": "cut", "ends": [[1, 2]]}, "two ends"),
        (turn(500, 30, 45), r"Edit 1 \(turn\) cannot be made"),
        ({"do": "close", "at": [60, 30]}, "no cross aisle"),
        ({"do": "template", "name": "spiral"}, "no template"),
        ({"do": "refill", "sizes": {"aisle_width": 0.5}}, "does not fit"),
        ({"do": "refill", "sizes": {"levels": 5}}, "as sizes"),
        ({"do": "refill", "name": "shelves"}, "no rack type"),
    ],
)
def test_an_edit_that_cannot_be_made_is_refused_with_its_cause(sample, values, cause):
    with pytest.raises(aw.InputError, match=cause):
        aw.edit(sample, values)


def test_a_cut_does_not_lead_through_a_wall(sample):
    cut = aw.edit(sample, {"do": "cut", "ends": [[10, 40], [40, 54]]})
    assert cut.aisles.covered_by(cut.floor.union_all()).all()


def test_neighbours_that_are_turned_and_turned_back_have_their_bays_and_aisle_names_again(mixed):
    cut = {"do": "cut", "ends": [[2, 29], [57, 29]]}
    there_and_back = turn(10, 40, 0), turn(45, 40, 45), turn(10, 40, 90), turn(45, 40, 90)
    again = aw.edit(mixed, cut, *there_and_back)
    assert places(again) == places(aw.edit(mixed, cut))
    aisles = [dict(zip(one.locations["name"], one.locations["aisle"], strict=True)) for one in (again, mixed)]
    assert aisles[0].items() <= aisles[1].items()
    turned = aw.edit(mixed, cut, turn(10, 40, 0)).racks
    assert not set(turned["aisle"][~turned["name"].isin(mixed.racks["name"])]) & set(mixed.racks["aisle"])
