import json

import ezdxf
import pytest
from matplotlib.figure import Figure
from pen import box

import aislewright as aw


def hall(path, extra=(), shift=0.0, dock=None):
    """Four double rows of ten bays, 3 m apart; `shift` moves the last one to the left."""
    document = ezdxf.new(units=6)
    shapes = [("WALLS", box(0, 0, 24.6, 40)), *extra]
    for double in range(4):
        for side in (0, 1.3):
            x = 3 + 5.4 * double + side - shift * (double == 3)
            shapes += [("RACKS", box(x, 10 + 2.7 * bay, x + 1.1, 12.7 + 2.7 * bay)) for bay in range(10)]
    for layer, corners in [*shapes, *([("DOCK DOORS", box(dock - 1.5, -0.2, dock + 1.5, 0.2))] if dock else [])]:
        document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    document.saveas(path / "hall.dxf")
    return path / "hall.dxf"


def findings(path, **options):
    found = aw.check(aw.read(path, depots=[(12, 3)], **options))
    return dict(list(found.groupby("kind")))


def test_a_sound_plan_and_the_templates_have_no_findings(tmp_path, sample):
    assert not findings(hall(tmp_path, dock=12))
    for design in (sample, *(aw.new(name, locations=600) for name in ("multi-block", "fishbone", "butterfly"))):
        assert aw.check(design).empty


def test_a_narrow_aisle_is_found_with_its_clear_width(tmp_path):
    found = findings(hall(tmp_path, shift=0.6))
    assert list(found) == ["narrow aisle"]
    assert found["narrow aisle"]["size"].tolist() == pytest.approx([2.4] * len(found["narrow aisle"]), abs=0.01)
    assert found["narrow aisle"].centroid.x.between(16.2, 18.6).all()
    assert not findings(hall(tmp_path, shift=0.6), aisle_width=2.4, cross_aisle_width=2.4)


def test_a_column_in_an_aisle_leaves_its_wider_side(tmp_path):
    (size,) = findings(hall(tmp_path, [("COLUMNS", box(6.0, 20, 6.4, 20.4))]))["narrow aisle"]["size"]
    assert size == pytest.approx(8.4 - 6.4, abs=0.01)


def test_a_closed_aisle_has_dead_ends_and_bays_between_two_closings_are_out_of_reach(tmp_path):
    one, other = (("COLUMNS", box(5.9, y, 7.9, y + 0.5)) for y in (20.3, 26.2))
    ends = findings(hall(tmp_path, [one]))["dead end"]
    assert len(ends) == 2
    assert ends.centroid.x.tolist() == pytest.approx([6.9, 6.9])
    shut = findings(hall(tmp_path, [one, other]))["unreachable bay"]
    assert sorted(shut.centroid.y.round(2)) == [22.15, 22.15, 24.85, 24.85]


def test_a_blocked_dock_and_a_bay_on_a_column_are_found(tmp_path):
    columns = [("COLUMNS", box(11.8, 1.2, 12.2, 1.6)), ("COLUMNS", box(3.3, 15.9, 3.7, 16.3))]
    found = findings(hall(tmp_path, columns, dock=12))
    assert found["blocked dock"]["size"].tolist() == pytest.approx([1.2], abs=0.01)
    assert found["collision"].centroid.y.tolist() == pytest.approx([16.75])


def test_the_command_prints_and_marks_the_findings(cli, tmp_path):
    plan = hall(tmp_path, shift=0.6)
    status, out, _ = cli("check", plan, "-o", "marked.svg")
    assert status == 0
    assert "down to 2.4 m clear" in out
    assert "no depot" in out
    assert "narrow aisle" in (tmp_path / "marked.svg").read_text(encoding="utf-8")
    assert {row["kind"] for row in json.loads(cli("check", plan, "--json")[1])["findings"]} == {"narrow aisle"}


def test_a_design_plots_on_an_axis_and_shows_in_a_notebook(sample):
    axes = Figure().subplots()
    assert sample.plot(axes) is axes
    assert len(sample.racks) in [len(collection.get_paths()) for collection in axes.collections]
    assert sample._repr_png_().startswith(b"\x89PNG")
