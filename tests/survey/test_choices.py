"""What a user says about a drawing is obeyed, saved and given back."""

import random

import geopandas
import pytest
from drawings import draw
from habits import Habits
from known_site import known_site

import aislewright as aw
from aislewright.formats.plans import open_plan
from aislewright.formats.project.file import Project, read_project, write_project
from aislewright.model.units import drawing_unit
from aislewright.survey.choices import Choices


def plan(folder, **habits):
    return draw(known_site(random.Random(5)), Habits(**habits), folder / "plan.dxf")


@pytest.mark.parametrize(("typed", "name"), [("5 cm", "0.05m"), ("10mm", "cm"), ("1ft", "ft"), ("Inches", "in")])
def test_a_unit_may_be_a_length(typed, name):
    assert drawing_unit(typed) == name


@pytest.mark.parametrize("typed", ["0m", "-1m", "0.05", "1e9m", "2 cubits"])
def test_lengths_that_are_no_unit(typed):
    with pytest.raises(aw.InputError):
        drawing_unit(typed)


@pytest.mark.parametrize("suffix", [".dxf", ".gpkg"])
def test_a_free_scale_survives_an_export(tmp_path, suffix):
    drawing = plan(tmp_path, header=None)
    design = aw.read(drawing.path, drawing_units="1.1mm")
    assert design.floor_area == pytest.approx(1.21 * drawing.site.floor_area, rel=0.01)
    design.write(tmp_path / f"out{suffix}")
    again = aw.read(tmp_path / f"out{suffix}")
    assert (again.origin.drawing_units, again.floor_area) == ("0.0011m", pytest.approx(design.floor_area))


def test_choices_come_back_from_their_file(tmp_path):
    found = open_plan(plan(tmp_path).path, Choices())
    given = Choices.parse(floor_at=["1,2"], no_floor_at=[(3, 4)], crs="EPSG:25832", bins=tmp_path / "bins.csv")
    write_project(Project(choices=given), tmp_path / "choices.toml", found)
    saved = read_project(tmp_path / "choices.toml").choices
    assert (saved.floor_at, saved.no_floor_at, saved.crs, saved.bins) == (((1, 2),), ((3, 4),), given.crs, given.bins)
    assert Choices.parse(floor_at=["3,4"]).over(saved).no_floor_at == ()


@pytest.mark.parametrize(
    ("crs", "unit", "origin", "place"),
    [("EPSG:25832", "mm", (512_345, 5_412_345), (9.17, 48.86)), ("EPSG:2263", "ft", (300_000, 60_000), (-74, 40.71))],
)
def test_a_reference_system_places_the_exports(tmp_path, crs, unit, origin, place):
    design = aw.read(plan(tmp_path, unit=unit, header=unit, origin=origin).path, crs=crs)
    assert not any("--crs" in note for note in design.assumptions)
    for name in ("out.geojson", "out.gpkg"):
        design.write(tmp_path / name)
        table = geopandas.read_file(tmp_path / name, layer="floor" if name.endswith("gpkg") else None)
        assert table.to_crs(4326).total_bounds[:2] == pytest.approx(place, abs=0.01)
        assert aw.read(tmp_path / name).floor_area == pytest.approx(design.floor_area)


def test_reference_systems_that_do_not_fit(tmp_path):
    path = plan(tmp_path).path
    assert any("is not used" in note for note in aw.read(path, crs="EPSG:25832").assumptions)
    for crs, words in (("EPSG:4326", "not projected"), ("nowhere", "no known")):
        with pytest.raises(aw.InputError, match=words):
            aw.read(path, crs=crs)
