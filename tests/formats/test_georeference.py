"""A design lies where its reference system puts it, and comes back from longitude and latitude as it was."""

import json

import ezdxf
import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from checks import assert_same_design
from halls import add_bays, add_hall, hall
from truth import says

import aislewright as aw
from aislewright.formats.systems import LON_LAT, Conversion

FOOT, SURVEY_FOOT = 0.3048, 1200 / 3937


def drawing(path, place, unit=1.0, header=6):
    """Save the hall in a unit of so many metres, with its corner at `place` in that unit."""
    document = hall()
    document.modelspace().delete_all_entities()
    document.units = header
    add_hall(building := document.blocks.new("BUILDING"))
    add_bays(building)
    document.modelspace().add_blockref("BUILDING", place).set_scale(0.001 / unit)
    document.saveas(path)
    return path


def middle_of(crs):
    """Return coordinates in the middle of the area where a system is used."""
    area = pyproj.CRS(crs).area_of_use
    place = (area.west + area.east) / 2, (area.south + area.north) / 2
    return np.round(pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*place)).tolist()


def exported(tmp_path, crs):
    design = aw.read(drawing(tmp_path / "plan.dxf", middle_of(crs)), crs=crs)
    design.write(tmp_path / "plan.geojson")
    return design, tmp_path / "plan.geojson"


@pytest.mark.parametrize("crs", [27700, 28992, 2056, 27572, 31281, 31467, 5514, 2065, 3035, 30169, 20790, 27200])
def test_an_untouched_geojson_is_the_same_design(tmp_path, crs):
    design, path = exported(tmp_path, crs)
    again = aw.read(path)
    assert again.assumptions == design.assumptions
    assert not says(again, "--crs")
    assert_same_design(design, again)
    assert np.abs(again.locations.get_coordinates() - design.locations.get_coordinates()).max(axis=None) < 1e-7


def test_a_hall_where_two_datum_shifts_meet_stays_whole(tmp_path):
    ways = pyproj.transformer.TransformerGroup(3003, 4326).transformers
    sardinia = next(way.area_of_use for way in ways if "Sardinia" in way.area_of_use.name)
    edge = sardinia.east, (sardinia.south + sardinia.north) / 2
    x, y = pyproj.Transformer.from_crs(4265, 3003, always_xy=True).transform(*edge)
    design = aw.read(drawing(tmp_path / "plan.dxf", (round(x) - 14, round(y))), crs=3003)
    design.write(path := tmp_path / "plan.geojson")
    assert geopandas.read_file(path).to_crs(32632).area.max() == pytest.approx(28 * 22, rel=0.001)
    assert aw.read(path).assumptions == design.assumptions


@pytest.mark.parametrize("writer", ["an earlier release", "another datum shift"])
def test_a_geojson_that_was_converted_elsewhere_is_the_same_design(tmp_path, monkeypatch, writer):
    with monkeypatch.context() as patch:
        if writer == "another datum shift":
            other = pyproj.transformer.TransformerGroup(3003, LON_LAT, always_xy=True).transformers[1]
            patch.setattr(Conversion, "at", lambda *_: Conversion(other))
        design, path = exported(tmp_path, 3003)
    if writer == "an earlier release":
        collection = json.loads(path.read_text())
        del collection["aislewright"]["anchor"]
        path.write_text(json.dumps(collection))
    assert aw.read(path).assumptions == design.assumptions


@pytest.mark.parametrize("crs", [27700, 27572])
def test_a_bay_that_is_moved_by_two_centimetres_is_an_edit(tmp_path, crs):
    design, path = exported(tmp_path, crs)
    collection = json.loads(path.read_text())
    bay = next(one for one in collection["features"] if one["properties"]["table"] == "racks")
    bay["geometry"]["coordinates"] = np.add(bay["geometry"]["coordinates"], (0, 0.02 / 111_200)).tolist()
    path.write_text(json.dumps(collection))
    again = aw.read(path)
    assert says(again, "edited")
    assert again.floor.total_bounds == pytest.approx(design.floor.total_bounds, abs=1e-6, rel=0)


def test_a_depot_that_was_added_and_never_placed_is_left_out(tmp_path):
    design, path = exported(tmp_path, 27700)
    collection = json.loads(path.read_text())
    stray = {"type": "Feature", "properties": {"table": "depots"}, "geometry": shapely.Point(0, 0).__geo_interface__}
    path.write_text(json.dumps(collection | {"features": [*collection["features"], stray]}))
    again = aw.read(path)
    assert says(again, "Left out 1 shape of depots")
    assert_same_design(design, again)


def test_a_gis_file_in_a_system_of_grads_is_measured_in_that_system(tmp_path):
    x, y = middle_of(27572)
    floor = geopandas.GeoDataFrame(geometry=[shapely.box(x, y, x + 28, y + 22)], crs=27572)
    floor.to_file(tmp_path / "plan.gpkg", layer="floor")
    design = aw.read(tmp_path / "plan.gpkg")
    assert (design.floor.crs, design.floor_area) == (floor.crs, pytest.approx(28 * 22))


@pytest.mark.parametrize(
    ("crs", "header"), [(2277, 2), (2277, 21), (2277, 0), (2222, 21), (2222, 2), (2314, 2), (29371, 6)]
)
def test_a_drawing_counts_in_the_foot_or_metre_of_its_system(tmp_path, crs, header):
    place, unit = middle_of(crs), pyproj.CRS(crs).axis_info[0].unit_conversion_factor
    design = aw.read(drawing(tmp_path / "plan.dxf", place, unit, header), crs=crs)
    assert says(design, "counts in") == ((crs, header) not in ((2277, 21), (2222, 2)))
    assert not says(design, "--crs")
    for name in ("out.geojson", "out.gpkg"):
        design.write(tmp_path / name)
        floor = geopandas.read_file(tmp_path / name, layer="floor" if name == "out.gpkg" else None)
        assert floor.to_crs(crs).total_bounds[:2] == pytest.approx(place, abs=0.1, rel=0)
        aw.read(tmp_path / name).write(tmp_path / "out.dxf")
        (depot,) = ezdxf.readfile(tmp_path / "out.dxf").modelspace().query("INSERT[layer=='AW-DEPOTS']")
        assert depot.dxf.insert.xyz[:2] == pytest.approx(np.add(place, (14 / unit, 2 / unit)), abs=0.003, rel=0)
        assert_same_design(design, aw.read(tmp_path / "out.dxf", crs=crs))


def test_a_stored_design_in_the_other_foot_is_warned_of(tmp_path):
    aw.read(drawing(tmp_path / "plan.dxf", (3e6, 4e6), FOOT, 2)).write(tmp_path / "plan.gpkg")
    assert says(aw.read(tmp_path / "plan.gpkg", crs=2277), "3.05 m off on a map")


def test_inches_of_a_survey_foot_are_offered(tmp_path):
    path = drawing(tmp_path / "plan.dxf", (36e6, 120e6), SURVEY_FOOT / 12, 1)
    assert says(aw.read(path, crs=2277), "--drawing-units 0.0254000508m")
    design = aw.read(path, crs=2277, drawing_units="0.0254000508m")
    assert not says(design, "off on a map")
    assert design.floor.total_bounds[:2] / SURVEY_FOOT == pytest.approx((3e6, 1e7), abs=0.01, rel=0)
