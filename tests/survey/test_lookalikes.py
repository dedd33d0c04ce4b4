"""Bays with a layer each, steps among the docks and lights over the aisles are told by their shape and place."""

from itertools import product

import ezdxf
import pytest
from habits import UNITS, Habits
from pen import Pen, box
from truth import says

import aislewright as aw

WAYS = pytest.mark.parametrize(("unit", "turn"), [("mm", 0), ("in", 23)])
PITCH, AISLE = 5.5, 6.8
"""The metres from one pair of rows to the next, and the middle of the first aisle."""


@pytest.fixture
def read(tmp_path):
    def drawn_and_read(drawn, unit="mm", turn=0, **options):
        document = ezdxf.new(units=UNITS[unit][1])
        drawn(Pen(document.modelspace(), Habits(unit=unit), turn))
        document.saveas(tmp_path / "plan.dxf")
        return aw.read(tmp_path / "plan.dxf", **options)

    return drawn_and_read


def hall(pen, racks="Racks", left_out=()):
    """A hall of 36 by 40 m, with five pairs of rows of ten bays."""
    pen.on("Walls").polyline(box(0, 0, 36, 40), closed=True)
    for pair, side, bay in product(range(5), range(2), range(10)):
        x, y = 2.8 + PITCH * pair + 1.4 * side, 7 + 2.7 * bay
        if (pair, side, bay) not in left_out:
            pen.on(racks).polyline(box(x, y, x + 1.1, y + 2.7), closed=True)


def squares(pen, places, side=0.4):
    for x, y in places:
        pen.polyline(box(x - side / 2, y - side / 2, x + side / 2, y + side / 2), closed=True)


def kinds(design):
    return design.obstacles["kind"].value_counts().to_dict()


@WAYS
@pytest.mark.parametrize(
    ("bay", "gap", "style"), [((0.6, 1.0), 0.4, "polyline"), ((1.2, 1.2), 0.8, "lines"), ((1.1, 2.7), 1.0, "lines")]
)
def test_bays_with_a_layer_each_are_racks_however_far_apart(read, unit, turn, bay, gap, style):
    def drawn(pen):
        pen.polyline([(4, 0), (20, 0), (20, 20), (0, 20), (0, 0), (2, 0)])
        for row, place in product(range(5), range(4)):
            x, y = 2 + 3.4 * row, 3 + (bay[1] + gap) * place
            getattr(pen.on(f"Fach {row}.{place}"), style)(box(x, y, x + bay[0], y + bay[1]), closed=True)

    design = read(drawn, unit, turn)
    assert (len(design.racks), design.floor_area) == (20, pytest.approx(400, abs=1))
    assert says(design, "with a layer each for bays")


def test_machines_with_a_layer_each_are_no_racks(read):
    def drawn(pen):
        pen.on("Walls").polyline(box(0, 0, 40, 20), closed=True)
        for number in range(7):
            pen.on(f"M{number}").polyline(box(3 + 5 * number, 8, 5 + 5 * number, 8.8 + 0.12 * number), closed=True)

    assert len(read(drawn).racks) == 0


def test_an_outline_that_all_but_coincides_with_its_hall_is_no_room(read):
    def drawn(pen):
        pen.on("Outline").lines([(5.5, 0), (12.6, 0), (12.6, 12.5), (0, 12.5), (0, 0), (2, 0)])
        for pair, side, place in product(range(4), range(2), range(5)):
            x, y = 2 + 2.4 * pair + 0.7 * side, 2 + 1.7 * place
            pen.on(f"BAY {pair}{side}{place}").lines(box(x, y, x + 0.5, y + 1.3), closed=True)

    assert read(drawn, "m", 17).floor_area == pytest.approx(157.5, abs=0.5)


def docks(pen, ribbed=False):
    hall(pen)
    for x in (10, 17, 24):
        pen.on("Rampe").polyline(box(x - 1.5, -0.1, x + 1.5, 0), closed=True)
        pen.on("Rampe").polyline(box(x - 1, 0, x + 1, 2.4), closed=True)
        for rib in range(8 * ribbed):
            pen.on("Rampe").line((x - 1, 0.3 * rib), (x + 1, 0.3 * rib))


@WAYS
@pytest.mark.parametrize(("start", "width", "style"), [(25.7, 1.2, "lines"), (2, 2.2, "lines"), (28, 1.0, "treads")])
def test_steps_on_the_layer_of_the_docks_are_no_dock(read, unit, turn, start, width, style):
    def drawn(pen):
        docks(pen)
        pen, top = pen.on("Rampe"), start + 1.5
        pen.polyline(box(start, -width, top + 1.68 * (style == "lines"), 0), closed=True)
        for x in (top + 0.28 * step for step in range(6)):
            pen.line((x, -width), (x, 0)) if style == "lines" else pen.polyline(box(x, -width, x + 0.28, 0), True)

    design = read(drawn, unit, turn)
    assert [dock.width for dock in design.docks] == pytest.approx([3, 3, 3], abs=0.01)
    assert design.floor_area == pytest.approx(1440, abs=1)
    assert says(design, "for steps")


def test_a_ribbed_leveller_is_no_flight_of_steps(read):
    design = read(lambda pen: docks(pen, ribbed=True))
    assert (len(design.docks), kinds(design), says(design, "for steps")) == (3, {}, False)


IN_FLUES = [(4.05 + 2 * PITCH * pair, 8 + 12 * place) for pair in range(3) for place in range(3)]
OVER_AISLES = list(product([AISLE + PITCH * aisle for aisle in range(4)], range(4, 38, 6)))
OVER_ALL = list(product([1.5 + 5.1 * step for step in range(7)], range(4, 38, 6)))


@WAYS
@pytest.mark.parametrize("places", [OVER_AISLES, OVER_ALL])
@pytest.mark.parametrize(("shape", "racks"), [("square", "Racks"), ("strip", "Racks"), ("circle", "R-1")])
def test_lights_over_the_aisles_are_no_columns(read, unit, turn, places, shape, racks):
    def drawn(pen):
        hall(pen, racks)
        squares(pen.on("S-1"), IN_FLUES, 0.3)
        lamp = pen.block("L1")
        sizes = {"square": (0.15, 0.15), "strip": (0.1, 0.75)}.get(shape)
        lamp.polyline(box(-sizes[0], -sizes[1], *sizes), closed=True) if sizes else lamp.circle((0, 0), 0.25)
        for place in places:
            pen.on("Leuchten").insert("L1", place)

    design = read(drawn, unit, turn)
    assert (len(design.racks), kinds(design)) == (100, {"column": 9})
    assert says(design, "symbols on the ceiling")


@pytest.mark.parametrize(
    "in_aisles", [[(AISLE, 14), (AISLE + 2 * PITCH, 26)], [(AISLE + PITCH, 8 + 8 * place) for place in range(4)]]
)
@pytest.mark.parametrize("aside", [0.0, 0.6])
def test_columns_stay_columns_though_some_stand_in_an_aisle(read, in_aisles, aside):
    places = [(x + aside, y) for x, y in IN_FLUES] + in_aisles
    design = read(lambda pen: (hall(pen), squares(pen.on("S-1"), places)))
    assert kinds(design) == {"column": len(places)}
    assert says(design, f"{len(in_aisles)} stand in an aisle")


def test_columns_in_the_place_of_bays_stand_in_no_aisle(read):
    left_out = list(product(range(5), [1], (1, 4, 7)))
    places = [(4.75 + PITCH * pair, 8.35 + 2.7 * bay) for pair, _, bay in left_out]
    design = read(lambda pen: (hall(pen, left_out=left_out), squares(pen.on("S-1"), places)))
    assert (kinds(design), says(design, "in an aisle")) == ({"column": 15}, False)


@WAYS
@pytest.mark.parametrize(("strokes", "loops"), [(990, 100), (300, 0)])
def test_dense_hatching_and_detail_leave_the_floor_as_it_is(read, unit, turn, strokes, loops):
    def drawn(pen):
        pen = pen.on("Walls")
        pen.polyline([(14, 0), (30, 0), (30, 20), (0, 20), (0, 0), (11, 0)])
        pen.polyline([(11, 0), (11, -0.3), (-0.3, -0.3), (-0.3, 20.3), (30.3, 20.3), (30.3, -0.3), (14, -0.3), (14, 0)])
        pen.lines([(24, 20), (24, 12), (26, 12)])
        pen.line((27, 12), (30, 12))
        for x in (29.7 * step / strokes for step in range(strokes)):
            pen.line((x, 20), (x + 0.3, 20.3))
        for step in range(loops):
            pen.arc((0.3 * step, 20.4), 0.15, 0, 180)

    assert read(drawn, unit, turn).floor_area == pytest.approx(552, abs=1)
