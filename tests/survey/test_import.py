"""Drawings that were never made for Aislewright become the sites that they show."""

import json
import math
import random
import re
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
from drawings import draw, random_drawing
from habits import Habits
from known_site import known_site
from pen import Pen, box
from truth import faults, laid_out_again, says, unreachable

import aislewright as aw
from aislewright.formats.plans import open_plan
from aislewright.formats.project.file import Project, write_project
from aislewright.survey.choices import Choices
from aislewright.survey.roles.vocabulary import role_of


def site(seed=5, **options):
    return known_site(random.Random(seed), **options)


def edited(drawing, edit):
    """The drawing, after a drafter has added to it."""
    document = ezdxf.readfile(drawing.path)
    edit(Pen(document.modelspace(), drawing.habits))
    document.save()
    return drawing


SEEDS = sorted({*range(24), 49, 68, 137, 166, 187, 240, 338, 489, 565, 568, 583, 899, 954, 987, 988, 1322})
"""The last few have wall racks beside a wide cross aisle, a bay at a curved wall, sprinklers over racks, a machine
with a part drawn inside it, short rows of shelves, a car park larger than the racks, a letter that the code page
lacks, or crossed bays in a pair of unequal rows."""


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_mix_of_habits_shows_the_same_site(seed, tmp_path):
    drawing = random_drawing(seed, tmp_path)
    design = aw.read(drawing.path)
    assert faults(design, drawing) == {}, drawing.habits
    assert design.racks.empty or laid_out_again(design) >= 0.99


def test_crossed_bays_that_make_no_rows_are_reported(tmp_path):
    document = ezdxf.new(units=6)
    document.modelspace().add_lwpolyline(shapely.box(0, 0, 30, 20).exterior.coords, dxfattribs={"layer": "WALLS"})
    bays = [shapely.box(3 + 2.7 * bay, y, 5.7 + 2.7 * bay, y + 1.1) for bay in range(4) for y in (4, 8)]
    bays += [shapely.box(18, 4, 20.7, 5.1), shapely.box(20.7, 4, 21.8, 6.7), shapely.box(20.7, 6.7, 21.8, 9.4)]
    for a, b, c, d, _ in (bay.exterior.coords for bay in bays):
        for ends in ((a, b), (b, c), (c, d), (d, a), (a, c), (b, d)):
            document.modelspace().add_line(*ends, dxfattribs={"layer": "RACKS"})
    document.saveas(tmp_path / "plan.dxf")
    design = aw.read(tmp_path / "plan.dxf")
    assert len(design.racks) == 8
    assert any(note.startswith("9 m² of what is drawn as racks makes no rows") for note in design.assumptions)


@pytest.mark.parametrize("seed", [809, 1361])
def test_a_header_that_makes_odd_racks_of_usual_shelves_is_doubted(seed, tmp_path):
    drawing = random_drawing(seed, tmp_path)
    assert (drawing.habits.unit, drawing.habits.header) == ("cm", "in")
    assert any("--drawing-units" in note for note in aw.read(drawing.path).assumptions)


@pytest.mark.parametrize("name", ["dc-blocks.dxf", "dc-lines.dxf", "dc-runs.dxf", "dc-mirrored.dxf"])
def test_shared_racked_plans(data, name):
    truth = json.loads((data / "plans/truth.json").read_text())[name]
    design = aw.read(data / "plans" / name)
    assert design.origin.drawing_units == truth["drawing_unit"]
    assert design.floor_area == pytest.approx(truth["floor_area_less_office"], rel=0.01)
    assert design.racks.area.sum() == pytest.approx(truth["rack_area"], rel=0.01)
    assert (len(design.racks), (design.obstacles["kind"] == "column").sum()) == (truth["bays"], truth["columns"])
    assert design.racks.total_bounds == pytest.approx(truth["rack_bounds"], abs=0.01)
    assert shapely.get_coordinates(design.depots.geometry).ravel() == pytest.approx(truth["depot"], abs=0.01)
    assert (design.sizes.aisle_width, design.sizes.flue) == pytest.approx((truth["aisle_width"], truth["flue"]))
    assert list(design.regions["angle"]) == pytest.approx([truth["aisle_angle"]] * len(design.regions), abs=0.01)
    assert design.racks["fixed"].any() == (name == "dc-lines.dxf")
    assert unreachable(design) == [0, 0]
    assert laid_out_again(design) >= 0.99


def test_shared_plan_has_its_known_distance(data):
    assert aw.evaluate(aw.read(data / "plans/dc-blocks.dxf")).mean_one_way == pytest.approx(93.45, abs=0.01)


@pytest.mark.parametrize("name", ["osmb-warehouse.dwg", "osmb-warehouse.dxf"])
@pytest.mark.slow
def test_shared_empty_warehouse(data, name):
    design = aw.read(data / "plans" / name, depots=["-100,1600"])
    assert design.floor_area == pytest.approx(10_268, rel=0.05)
    assert np.ptp(design.floor.total_bounds.reshape(2, 2), axis=0) == pytest.approx((168.3, 61.0), rel=0.05)
    assert ((design.obstacles["kind"] == "column").sum(), len(design.racks), len(design.depots)) == (6, 0, 1)


def test_shared_service_building(data):
    design = aw.read(data / "plans/facilities-building.dwg")
    assert design.floor_area == pytest.approx(790, rel=0.05)
    assert np.ptp(design.floor.total_bounds.reshape(2, 2), axis=0) == pytest.approx((51.0, 35.6), rel=0.05)
    assert ((design.obstacles["kind"] == "column").sum(), len(design.racks), len(design.depots)) == (29, 0, 1)


@pytest.mark.parametrize("naming", ["named", "layer 0"])
@pytest.mark.parametrize("racked", [True, False])
def test_each_offered_window_gives_its_building(tmp_path, naming, racked):
    habits = Habits(naming=naming, buildings=4, walls="parallel", clutter=("frame",))
    drawing = draw(site(racked=racked), habits, tmp_path / "sheet.dxf")
    (note,) = (note for note in aw.read(drawing.path).assumptions if "4 buildings" in note)
    depots = []
    for window in re.findall(r"-?\d+(?:,-?\d+){3}", note):
        design = aw.read(drawing.path, window=window)
        assert design.floor_area == pytest.approx(drawing.site.floor_area, rel=0.01)
        assert len(design.racks) == drawing.site.bays
        assert not says(design, "--window")
        depots += list(design.depots.geometry.x)
    assert sorted(depots) == pytest.approx([drawing.place(drawing.site.depot, number)[0] for number in range(4)])


def test_layer_rules_overrule_names_and_geometry(tmp_path):
    def additions(pen):
        pen.on("K1").polyline(box(8, 4, 10, 6), closed=True)
        pen.on("K2").point((9, 1))
        pen.on("Racks planned").polyline(box(11, 4, 13.7, 5.1), closed=True)

    drawing = edited(draw(site(), Habits(), tmp_path / "plan.dxf"), additions)
    assert len(aw.read(drawing.path).racks) == drawing.site.bays + 1
    design = aw.read(drawing.path, layers=["obstacle=k1", "depot=K2", "ignore=*planned", "ignore=Depot"])
    assert len(design.racks) == drawing.site.bays
    assert design.floor_area == pytest.approx(drawing.site.floor_area - 4, abs=0.5)
    assert shapely.get_coordinates(design.depots.geometry).tolist() == [[9, 1]]


def test_only_its_exact_name_brings_back_a_frozen_layer(tmp_path):
    drawing = draw(site(), Habits(clutter=("frozen",)), tmp_path / "plan.dxf")
    assert len(aw.read(drawing.path, layers={"rack": "Pallet*"}).racks) == drawing.site.bays
    assert len(aw.read(drawing.path, layers={"rack": "Pallet Racking_2019"}).racks) > drawing.site.bays


def test_saved_choices_repeat_the_import_and_can_be_edited(tmp_path):
    drawing = draw(site(), Habits(header=None, naming="meaningless"), tmp_path / "plan.dxf")
    saved, choices = tmp_path / "choices.toml", Choices.parse(depots=["9000,5000"], levels=7)
    first = open_plan(drawing.path, choices)
    write_project(Project(choices=choices), saved, first)
    again = aw.read(drawing.path, choices=saved)
    assert again.locations.equals(first.design.locations)
    assert again.depots.equals(first.design.depots)
    assert not says(again, "--drawing-units")
    assert aw.read(drawing.path, choices=saved, levels=2).sizes.levels == 2

    layer = drawing.habits.layer("rack")
    saved.write_text(saved.read_text().replace(f'"{layer}" = "auto"', f'"{layer}" = "ignore"'))
    assert aw.read(drawing.path, choices=saved).racks.empty


def test_a_chosen_unit_is_obeyed_but_doubted(tmp_path):
    drawing = draw(site(racked=False), Habits(unit="m", header="m"), tmp_path / "plan.dxf")
    design = aw.read(drawing.path, drawing_units="ft")
    assert design.origin.drawing_units == "ft"
    assert says(design, "The unit may be wrong")


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ("A-FURN-RACK", "rack"),
        ("Rack frames", "rack"),
        ("Loading Bay", "dock"),
        ("A-FURN", "ignore"),
        ("RACK-DIMS", "ignore"),
        ("shell|A-WALL", "wall"),
        ("Wandregale", "rack"),
        ("Paletes", None),
    ],
)
def test_names_with_two_meanings(name, role):
    assert role_of(name) == role


@pytest.mark.parametrize("layer", ["A-FURN", "Storage", "Racks"])
@pytest.mark.parametrize("width", [0.0, 0.03])
def test_racks_in_bold_lines_on_general_layers(tmp_path, layer, width):
    truth = site()

    def racks(pen):
        for row in truth.rows + truth.wall_rows:
            for bay in range(row.bays):
                pen.on(layer).polyline(truth.outline(row, bay), closed=True, width=width)

    drawing = edited(draw(replace(truth, rows=[], wall_rows=[]), Habits(), tmp_path / "plan.dxf"), racks)
    assert faults(aw.read(drawing.path), drawing._replace(site=truth)) == {}


@pytest.mark.parametrize("version", ["R2010", "R2018"])
def test_solids_in_the_model_space(tmp_path, version):
    document = ezdxf.new(version, units=4)
    for x in (10, 14):
        Pen(document.modelspace(), Habits(version)).on("Racks").prism(box(x, 0, x + 1.1, 2.7), 6.0, "bodies")
    Pen(document.modelspace(), Habits(version)).on("Walls").polyline(box(0, -10, 30, 20), closed=True)
    document.saveas(tmp_path / "plan.dxf")
    assert list(aw.read(tmp_path / "plan.dxf").racks.area) == pytest.approx([2.97, 2.97])


def angled_bays(region, angle, clear):
    """Pairs of rows at an angle, as far as they fit into a region and keep `clear` of the cross aisles."""
    along = np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))])
    across = np.array([-along[1], along[0]])
    for pair, side, step in np.ndindex(30, 2, 60):
        corner = along * 2.7 * (step - 30) + across * (5.4 * (pair - 15) + 1.3 * side)
        corners = [tuple(corner + along * a + across * b) for a, b in box(0, 0, 2.7, 1.1)]
        if region.contains(bay := shapely.Polygon(corners)) and bay.distance(clear) >= 1.5:
            yield corners


ANGLED = {
    "chevron": ([[(0, 0), (0, 40)]], [(box(-30, 0, 0, 40), 135), (box(0, 0, 30, 40), 45)]),
    "fishbone": (
        [[(0, 0), (30, 30)], [(0, 0), (-30, 30)]],
        [
            ([(0, 0), (30, 0), (30, 30)], 0),
            ([(0, 0), (-30, 0), (-30, 30)], 0),
            ([(0, 0), (30, 30), (30, 40), (-30, 40), (-30, 30)], 90),
        ],
    ),
}


@pytest.mark.parametrize("turn", [0, 23])
@pytest.mark.parametrize("layer", ["Racks", "0"])
@pytest.mark.parametrize("layout", ANGLED)
def test_angled_layouts_drawn_as_plain_rectangles(tmp_path, layout, layer, turn):
    cross_aisles, regions = ANGLED[layout]
    clear = shapely.MultiLineString(cross_aisles)
    bays = [bay for corners, angle in regions for bay in angled_bays(shapely.Polygon(corners), angle, clear)]
    document = ezdxf.new(units=4)
    pen = Pen(document.modelspace(), Habits(), turn)
    pen.polyline(box(-33, -3, 33, 43), closed=True)
    pen.point((0, -1.5))
    for corners in bays:
        pen.on(layer).polyline(corners, closed=True)
    document.saveas(tmp_path / "plan.dxf")

    design = aw.read(tmp_path / "plan.dxf")
    assert len(design.racks) == len(bays)
    assert (design.sizes.aisle_width, design.sizes.flue) == pytest.approx((3.0, 0.2))
    wanted = sorted((angle + turn) % 180 for _, angle in regions)
    assert sorted(design.regions["angle"].round(2) % 180) == pytest.approx(wanted)
    assert unreachable(design) == [0, 0]
    assert laid_out_again(design) >= 0.99
