"""A drawing that is no floor plan is refused in one line, and one that is a plan is not."""

import math

import ezdxf
import pytest
from habits import UNITS, Habits
from pen import Pen, box

import aislewright as aw
from aislewright.model.design import site_of


def flange(pen):
    """Two views of a plate with a bore and bolt holes, 0.24 m long."""
    pen.polyline(box(0, 0, 0.24, 0.16), closed=True)
    pen.circle((0.12, 0.08), 0.035)
    for centre in box(0.025, 0.025, 0.215, 0.135):
        pen.circle(centre, 0.007)
    pen.polyline(box(0, -0.07, 0.24, -0.05), closed=True)


def gear(pen):
    radii = [0.1 if step % 4 < 2 else 0.088 for step in range(96)]
    pen.polyline(
        [(r * math.cos(i * math.tau / 96), r * math.sin(i * math.tau / 96)) for i, r in enumerate(radii)], True
    )
    pen.circle((0, 0), 0.02)


def elevation(pen):
    pen.on("A-WALL").lines([(0, 0), (0, 11), (48, 11), (48, 0)])
    pen.line((-5, 0), (53, 0))
    for x in range(3, 45, 4):
        for y in (4.5, 8):
            pen.on("A-GLAZ").polyline(box(x, y, x + 2.4, y + 1.2), closed=True)
    pen.on("A-DOOR").polyline(box(10, 0, 13, 3.5), closed=True)


def section(pen):
    pen.polyline([(0, 0), (0, 9), (15, 12), (30, 9), (30, 0)])
    pen.polyline([(0.3, 0), (0.3, 8.7), (15, 11.7), (29.7, 8.7), (29.7, 0)])
    pen.line((-4, 0), (34, 0))


def titled_section(pen):
    pen.on("Wände").polyline(box(0, 0, 40, 10), closed=True)
    pen.text("Schnitt A-A", (15, -3))
    for height, text in ((0, "±0,00"), (10, "+10,00")):
        pen.text(text, (41, height))


def wiring(pen):
    """Two rails, and rungs with a contact and a coil each."""
    for x in (0, 0.24):
        pen.line((x, 0), (x, 0.18))
    for rung in range(6):
        y = 0.015 + 0.03 * rung
        for start, end in ((0, 0.06), (0.064, 0.18), (0.192, 0.24)):
            pen.line((start, y), (end, y))
        for x in (0.06, 0.064):
            pen.line((x, y - 0.004), (x, y + 0.004))
        pen.circle((0.186, y), 0.006)
        pen.text(f"K{rung}", (0.18, y + 0.008), 0.003)


def contours(pen):
    for ring in range(1, 16):
        angles = [step * math.tau / 150 for step in range(150)]
        radii = [8 * ring * (1 + 0.15 * math.sin(3 * angle + ring / 5)) for angle in angles]
        pen.polyline([(r * math.cos(a), r * math.sin(a)) for r, a in zip(radii, angles, strict=True)], closed=True)


def details(pen):
    """A sheet of steel sections, each with its hatching."""
    pen.polyline(box(0, 0, 0.84, 0.59), closed=True)
    for number in range(6):
        x, y, size = 0.06 + 0.27 * (number % 3), 0.08 + 0.27 * (number // 3), 0.1 + 0.015 * number
        corners = [(0, 0), (size, 0), (size, 0.02), (0.02, 0.02), (0.02, size), (0, size)]
        pen.polyline([(x + dx, y + dy) for dx, dy in corners], closed=True)
        for step in range(int(size / 0.01) - 1):
            pen.line((x + 0.01 * step, y), (x + 0.01 * step + 0.02, y + 0.02))


def notes(pen):
    pen.polyline(box(0, 0, 0.42, 0.297), closed=True)
    for line in range(30):
        pen.text(
            f"{line}. All work shall be done as the specification requires it.", (0.02, 0.02 + 0.008 * line), 0.003
        )


def saved(path, drawn, unit="mm", header=True):
    document = ezdxf.new(units=UNITS[unit][1] if header else 0)
    drawn(Pen(document.modelspace(), Habits(unit=unit)))
    document.saveas(path / "sheet.dxf")
    return path / "sheet.dxf"


@pytest.mark.parametrize(("unit", "header"), [("mm", True), ("in", True), ("mm", False)])
@pytest.mark.parametrize(
    ("drawn", "cause"),
    [
        (flange, "part|no usual unit"),
        (gear, "part|no usual unit"),
        (elevation, "elevation or a section"),
        (section, "elevation or a section"),
        (titled_section, "elevation or a section"),
        (wiring, "diagram|no walls"),
        (contours, "contour"),
        (details, "details|no usual unit"),
        (notes, "text"),
    ],
)
def test_what_is_no_floor_plan_is_refused(tmp_path, drawn, cause, unit, header):
    with pytest.raises(aw.InputError, match=cause) as refusal:
        aw.read(saved(tmp_path, drawn, unit, header))
    assert "--" in str(refusal.value)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    "options", [{"floor_at": [(20_000, 5_000)]}, {"layers": ["wall=Wände"]}, {"drawing_units": "mm"}]
)
def test_an_option_that_says_how_to_read_it_opens_it(tmp_path, options):
    assert aw.read(saved(tmp_path, titled_section), **options).floor_area == pytest.approx(400, abs=1)


def bare_hall(pen):
    pen.polyline(box(0, 0, 40, 20), closed=True)


def hall_with_a_line_of_section(pen):
    bare_hall(pen)
    pen.text("SECTION A-A", (20, -3))
    pen.text("±0.00", (20, 10))


def hall_on_a_hill(pen):
    contours(pen.on("C-07"))
    bare_hall(pen.on("Walls"))


def hall_by_a_street(pen):
    bare_hall(pen)
    pen.on("C-02").line((-10, -8), (50, -8))


@pytest.mark.parametrize("drawn", [bare_hall, hall_with_a_line_of_section, hall_on_a_hill, hall_by_a_street])
@pytest.mark.parametrize("unit", ["mm", "in"])
def test_an_empty_hall_is_a_floor_plan(tmp_path, drawn, unit):
    assert site_of(aw.read(saved(tmp_path, drawn, unit))).floor.area == pytest.approx(800, abs=1)
