"""What only looks like a part of a warehouse is not taken for one, and what is misread can be put right."""

import random
import re
import shlex

import ezdxf
import pytest
import shapely
from drawings import draw
from habits import TROUBLES, Habits
from known_site import known_site
from pen import Pen, box
from truth import faults, says

import aislewright as aw
from aislewright.cli import main
from aislewright.formats.plans import open_plan
from aislewright.formats.project.file import Project, write_project
from aislewright.model.design import site_of
from aislewright.survey.choices import Choices


@pytest.mark.parametrize("trouble", TROUBLES)
def test_each_trouble_leaves_the_site_as_it_is(tmp_path, trouble):
    racked = trouble not in ("room outlines", "cladding", "cars", "desks")  # racks would give the hall away
    habits = Habits(walls="polygons", door_gaps=True, depot="docks", troubles=(trouble,))
    drawing = draw(known_site(random.Random(5), racked), habits, tmp_path / "plan.dxf")
    assert faults(aw.read(drawing.path), drawing) == {}


@pytest.fixture
def plan(tmp_path):
    """A function that saves what `drawn` draws in mm, within walls of one line around a hall of 30 by 20 m."""

    def save(drawn, hall=(30, 20)):
        document = ezdxf.new(units=4)
        pen = Pen(document.modelspace(), Habits())
        pen.on("Walls").polyline(box(0, 0, *hall), closed=True)
        drawn(pen)
        document.saveas(tmp_path / "plan.dxf")
        return tmp_path / "plan.dxf"

    return save


def rows(pen, xs=(4, 8.1, 12.2), bay=(1.1, 2.7), gap=0.0, count=4, y=5):
    for x in xs:
        for step in range(count):
            front = y + step * (bay[1] + gap)
            pen.polyline(box(x, front, x + bay[0], front + bay[1]), closed=True)


def with_a_store(pen, door=True):
    """Racks, and a room of 6 by 8 m in the far right corner."""
    rows(pen.on("Racks"))
    pen.on("Depot").point((18, 2))
    pen.on("Walls").polyline([(24, 20), (24, 12), (26, 12)])
    pen.on("Walls").line((27.2 if door else 26, 12), (30, 12))


def on_floor(design, *point):
    return site_of(design).hall.intersects(shapely.Point(point))


def test_a_small_store_keeps_the_unit_of_its_header(plan):
    design = aw.read(plan(lambda pen: rows(pen.on("Shelves"), (1, 2.6, 4.2), (0.4, 1.0), count=3, y=1.2), (6, 5.5)))
    assert (design.origin.drawing_units, len(design.racks), design.floor_area) == ("mm", 9, pytest.approx(33, abs=0.3))


def test_bays_with_gaps_between_them_are_racks_and_no_walls(plan):
    design = aw.read(plan(lambda pen: rows(pen.on("X"), (3, 6, 9, 12), (0.9, 2.0), gap=0.45, count=5)))
    assert (len(design.racks), design.floor_area) == (20, pytest.approx(600, abs=1))


def test_a_yard_behind_the_docks_is_no_wing(tmp_path):
    document = ezdxf.new(units=4)
    pen = Pen(document.modelspace(), Habits())
    pen.on("Walls").polyline([(14, 0), (30, 0), (30, 20), (0, 20), (0, 0), (10, 0)])
    pen.on("Docks").polyline(box(10, -0.1, 14, 0), closed=True)
    for side in ([(0, 0), (0, -18), (11, -18)], [(30, 0), (30, -18), (19, -18)]):
        pen.on("Walls").polyline(side)
    document.saveas(tmp_path / "plan.dxf")
    assert aw.read(tmp_path / "plan.dxf").floor_area == pytest.approx(600, abs=2)


@pytest.mark.parametrize("door", [True, False])
def test_a_room_is_added_to_the_floor(plan, door):
    path = plan(lambda pen: with_a_store(pen, door))
    assert aw.read(path).floor_area == pytest.approx(552, abs=1)
    design = aw.read(path, floor_at=[(27_000, 16_000)])
    assert design.floor_area == pytest.approx(600, abs=1.5)
    assert site_of(design).walkable.geom_type == "Polygon"
    assert says(design, "No door is drawn") != door


def test_a_wing_is_taken_out_of_the_floor(plan):
    def drawn(pen):
        rows(pen.on("Racks"))
        for ends in ((0, 3), (7, 20)):
            pen.on("Walls").line(*((20, y) for y in ends))

    assert aw.read(plan(drawn)).floor_area == pytest.approx(600, abs=1.5)
    design = aw.read(plan(drawn), no_floor_at=[(25_000, 10_000)])
    assert (design.floor_area, len(design.racks)) == (pytest.approx(400, abs=1.5), 12)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"floor_at": ["90000,0"]}, "--floor-at 90000,0 is in no room"),
        ({"no_floor_at": ["2000,2000"]}, "would leave no floor"),
        ({"layers": ["rack=@90000,0"]}, "points at nothing"),
        ({"layers": ["obstacle=Plot"]}, "Obstacles cover the whole floor"),
    ],
)
def test_a_correction_that_cannot_be_made_is_refused(plan, choice, message):
    with pytest.raises(aw.InputError, match=message):
        aw.read(plan(lambda pen: (with_a_store(pen), pen.on("Plot").polyline(box(-1, -1, 31, 21), True))), **choice)


def test_a_rule_makes_an_outline_the_floor(plan):
    path = plan(lambda pen: (with_a_store(pen), pen.on("Lease").polyline(box(0, 0, 20, 20), closed=True)))
    assert aw.read(path, layers=["floor=Lease"]).floor_area == pytest.approx(400, abs=1)


def test_rules_point_at_shapes_and_outlast_saving_and_export(plan, tmp_path):
    def drawn(pen):
        with_a_store(pen)
        for x in (17, 21):
            pen.on("Misc").polyline(box(x, 6, x + 2, 9), closed=True)
        pen.on("Misc").lines(box(17, 14, 20, 18), closed=True)

    path = plan(drawn)
    assert says(aw.read(path), "Took 3 unnamed shapes on 'Misc' for obstacles, 24 m²")
    for rules, area, bays in (
        (["ignore=@18000,7000"], 534, 12),
        (["ignore=like@18000,7000"], 540, 12),
        (["ignore=@17000,15000", "ignore=@4500,6000"], 540, 11),
        (["ignore=Misc", "obstacle=@22000,7000"], 546, 12),
    ):
        choices = Choices.parse(layers=rules)
        found = open_plan(path, choices)
        write_project(Project(choices=choices), tmp_path / "choices.toml", found)
        found.design.write(tmp_path / "out.dxf")
        for design in (found.design, aw.read(path, choices=tmp_path / "choices.toml"), aw.read(tmp_path / "out.dxf")):
            assert (design.floor_area, len(design.racks)) == (pytest.approx(area, abs=1), bays), rules


def test_what_a_rule_ignores_does_not_come_back(plan):
    path = plan(lambda pen: (rows(pen.on("Furniture")), pen.on("Furniture").text("Packing", (18, 2))))
    design, ruled = aw.read(path), aw.read(path, layers=["ignore=Furniture"])
    assert [(len(one.racks), len(one.depots)) for one in (design, ruled)] == [(12, 1), (0, 0)]


def test_each_of_two_close_readings_is_picked_by_its_options(plan, tmp_path, capsys):
    path = plan(lambda pen: pen.on("X").line((21, 0), (21, 20)))  # a partition, or a line on the floor
    found = open_plan(path, Choices())
    (note,) = (note for note in found.design.assumptions if note.startswith("Two readings are close"))
    offered = re.findall(r"a hall of (\d+) m² with no racks, and (.*?) (?:confirms|picks) it", note)
    assert sorted(int(area) for area, _ in offered) == pytest.approx([420, 600], abs=1)
    for area, options in offered:
        assert main(["import", str(path), *shlex.split(options), "--no-preview"]) == 0
        printed = capsys.readouterr().out
        assert f"{area} m²" in printed
        assert "Two readings" not in printed

    assert main(["import", str(path), "--preview", str(tmp_path / "preview.svg")]) == 0
    texts = re.findall(r"<!-- (.*?) -->", (tmp_path / "preview.svg").read_text("utf-8"))
    assert {"coordinates in mm", "10000", "30000"} <= set(texts)
    assert sum("floor-at" in text for text in texts) == 2
