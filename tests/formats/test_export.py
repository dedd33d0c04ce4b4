import json
import random
from dataclasses import replace
from functools import partial

import ezdxf
import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from checks import assert_same_design
from damage import edit_geopackage
from drawings import draw
from habits import Habits
from known_site import known_site
from random_sites import random_design

import aislewright as aw
from aislewright.model.design import TABLES

DEMAND = aw.generate_orders(30, 20, 4)


@pytest.fixture(scope="module")
def designs(sample, improved):
    leaf = aw.new("leaf", locations=900, levels=3, depots=[(0.6, 2), (0.1, 1)], bay_width=2.7, location_width=0.9)
    return {"drawn": sample, "optimized": improved.design, "leaf": leaf, "awkward": random_design(7)}


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".dxf"])
@pytest.mark.parametrize("name", ["drawn", "optimized", "leaf", "awkward"])
def test_an_export_reads_back_as_the_same_design(designs, tmp_path, name, suffix):
    design = designs[name]
    design.write(tmp_path / f"first{suffix}")
    aw.read(tmp_path / f"first{suffix}").write(tmp_path / f"second{suffix}")
    again = aw.read(tmp_path / f"second{suffix}")
    assert_same_design(design, again)
    assert (again.origin.drawing_units, again.origin.docks) == (design.origin.drawing_units, design.origin.docks)
    for metric in ("visibility", "centerline"):
        before, after = (aw.evaluate(one, DEMAND, metric=metric) for one in (design, again))
        assert (after.mean_one_way, after.floor_area) == pytest.approx((before.mean_one_way, before.floor_area))
        assert after.mean_tour == pytest.approx(before.mean_tour, rel=1e-4)


@pytest.mark.parametrize("name", ["dc-lines.dxf", "dc-runs.dxf", "dc-mirrored.dxf", "facilities-building.dwg"])
@pytest.mark.slow
def test_real_drawings_survive_a_trip_through_every_format(data, tmp_path, name):
    design = again = aw.read(data / "plans" / name)
    for step in ("1.gpkg", "2.dxf", "3.geojson", "4.dxf"):
        again.write(tmp_path / step)
        again = aw.read(tmp_path / step)
        assert_same_design(design, again)
        assert again.origin.docks == design.origin.docks


def test_dock_doors_are_found_and_outlast_a_search(sample, improved):
    assert sample.origin.docks == tuple((x + 1.5, 0, 3) for x in range(22, 66, 7))
    assert improved.design.origin.docks == sample.origin.docks


def test_a_blueprint_reads_back_as_the_same_design(designs, tmp_path):
    designs["leaf"].write(tmp_path / "leaf.toml")
    assert_same_design(designs["leaf"], aw.read(tmp_path / "leaf.toml"))
    with pytest.raises(aw.InputError, match=r"write \.gpkg"):
        designs["drawn"].write(tmp_path / "drawn.toml")


def test_the_dxf_is_the_source_drawing_with_the_new_layout_over_it(improved, samples, tmp_path):
    improved.design.write(tmp_path / "better.gpkg")
    aw.read(tmp_path / "better.gpkg").write(tmp_path / "better.dxf")
    source, result = ezdxf.readfile(samples / "warehouse.dxf"), ezdxf.readfile(tmp_path / "better.dxf")
    auditor = result.audit()
    assert not auditor.errors
    assert not auditor.fixes
    assert result.header["$INSUNITS"] == source.header["$INSUNITS"]
    assert result.layers.get("AW-OLD-RACKS").is_frozen()
    for entity in source.modelspace():
        expected = entity.dxfattribs() | ({"layer": "AW-OLD-RACKS"} if entity.dxf.layer == "RACKING" else {})
        assert result.entitydb[entity.dxf.handle].dxfattribs() == expected
    bays = result.modelspace().query("INSERT[layer=='AW-RACKS']")
    racks = improved.design.racks
    assert [bay.get_attrib_text("NAME") for bay in bays] == racks["name"].tolist()
    assert {bay.get_attrib_text("LEVELS") for bay in bays} == {"4"}
    assert np.allclose([bay.dxf.insert.xyz[:2] for bay in bays], shapely.get_coordinates(racks.centroid) * 1000)
    seen = pyogrio.read_dataframe(tmp_path / "better.dxf")
    assert {"A-WALL", "AW-RACKS", "AW-AISLES-PICK", "AW-LABELS", "AW-DIMENSIONS"} <= set(seen["Layer"])


def test_a_change_drawing_opens_as_the_plain_design(designs, tmp_path):
    def mark(space, per_metre):
        space.doc.layers.add("AW-CHANGE-NEW-RACKS")
        corners = np.array([(1, 1), (3.7, 1), (3.7, 2.1), (1, 2.1)]) * per_metre
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "AW-CHANGE-NEW-RACKS"})

    designs["drawn"].write(tmp_path / "changes.dxf", extra=mark)
    (marked,) = ezdxf.readfile(tmp_path / "changes.dxf").modelspace().query("*[layer=='AW-CHANGE-NEW-RACKS']")
    assert marked[0][:2] == pytest.approx((1000, 1000))
    again = aw.read(tmp_path / "changes.dxf")
    assert_same_design(designs["drawn"], again)
    again.write(tmp_path / "plain.dxf")
    assert b"AW-CHANGE" not in (tmp_path / "plain.dxf").read_bytes()


def test_a_drafters_edits_are_read(improved, tmp_path):
    improved.design.write(tmp_path / "better.dxf")
    document = ezdxf.readfile(tmp_path / "better.dxf")
    gone, taller, moved, *_ = document.modelspace().query("INSERT[layer=='AW-RACKS']")
    names = [bay.get_attrib_text("NAME") for bay in (gone, taller, moved)]
    gone.destroy()
    taller.get_attrib("LEVELS").dxf.text = "6"
    moved.translate(10_000 - moved.dxf.insert.x, 4_000 - moved.dxf.insert.y, 0)
    document.modelspace().add_circle((70_000, 4_000), 200, {"layer": "S-COLS"})
    document.saveas(tmp_path / "edited.dxf")
    edited = aw.read(tmp_path / "edited.dxf")
    racks = edited.racks.set_index("name")
    assert (names[0] not in racks.index, racks["levels"][names[1]]) == (True, 6)
    assert racks.geometry[names[2]].centroid.coords[0] == pytest.approx((10, 4))
    assert len(edited.obstacles) == len(improved.design.obstacles) + 1
    for metric in ("visibility", "centerline"):
        assert aw.evaluate(edited, DEMAND, metric=metric).locations == len(improved.design.locations) - 4 + 2


def test_a_cad_program_that_drops_attributes_and_records_keeps_the_levels(designs, tmp_path):
    designs["awkward"].write(tmp_path / "plan.dxf")
    document = ezdxf.readfile(tmp_path / "plan.dxf")
    assert document.header["$DIMTXT"] == pytest.approx(0.6)  # LibreCAD's size for the text of dimensions
    document.rootdict.discard("AISLEWRIGHT")
    for reference in document.modelspace().query("INSERT"):
        reference.delete_all_attribs()
    document.save()
    assert aw.read(tmp_path / "plan.dxf").racks["levels"].tolist() == designs["awkward"].racks["levels"].tolist()


@pytest.mark.parametrize("suffix", [".gpkg", ".dxf"])
def test_an_option_settles_a_stored_assumption(tmp_path, suffix):
    drawing = draw(known_site(random.Random(5)), Habits(), tmp_path / "plan.dxf")
    aw.read(drawing.path).write(tmp_path / f"stored{suffix}")
    assert "racks have 4" in " ".join(aw.read(tmp_path / f"stored{suffix}").assumptions)
    notes = " ".join(aw.read(tmp_path / f"stored{suffix}", levels=6, picker_width=0.8).assumptions)
    assert ("racks have" in notes, "picker" in notes, "levels 1.5 m high" in notes) == (False, False, True)


def test_3d_racks_have_their_height_and_read_back(designs, tmp_path):
    from ezdxf import bbox

    designs["leaf"].write(tmp_path / "tall.dxf", three_d=True)
    bays = ezdxf.readfile(tmp_path / "tall.dxf").modelspace().query("INSERT[layer=='AW-RACKS']")
    assert bbox.extents(bays[:1]).extmax.z == pytest.approx(4.5)
    assert_same_design(designs["leaf"], aw.read(tmp_path / "tall.dxf"))


def test_gdal_sees_the_contracts_layers_and_no_degrees(sample, tmp_path):
    sample.write(tmp_path / "plan.gpkg")
    sample.write(tmp_path / "plan.geojson")
    assert {name for name, _ in pyogrio.list_layers(tmp_path / "plan.gpkg")} >= set(TABLES)
    locations = geopandas.read_file(tmp_path / "plan.gpkg", layer="locations")
    assert set(locations) >= {"name", "level", "z", "pick_x", "pick_y"}
    assert locations["name"].is_unique
    for table in (locations, geopandas.read_file(tmp_path / "plan.geojson", columns=["table"])):
        assert table.crs is None or not table.crs.is_geographic


def test_a_georeferenced_design_is_written_in_longitude_and_latitude(tmp_path):
    plain = random_design(2, np.array([[1.0, 0, 412_000], [0, 1, 5_318_000]]))
    design = replace(plain, **{name: getattr(plain, name).set_crs(25832) for name in TABLES})
    design.write(tmp_path / "plan.geojson")
    collection = json.loads((tmp_path / "plan.geojson").read_text())
    assert "crs" not in collection
    assert collection["features"][0]["geometry"]["coordinates"][0][0] == pytest.approx((7.82, 48.01), abs=0.01)
    again = aw.read(tmp_path / "plan.geojson")
    assert again.racks.crs == design.racks.crs
    assert_same_design(design, again)


def test_racks_deleted_in_a_gis_are_gone(designs, tmp_path):
    designs["leaf"].write(tmp_path / "plan.gpkg")
    edit_geopackage(tmp_path / "plan.gpkg", "DELETE FROM racks WHERE fid <= 3")
    edited = aw.read(tmp_path / "plan.gpkg")
    assert len(edited.locations) == len(designs["leaf"].locations) - 3 * 9
    assert "edited" in " ".join(edited.assumptions)


def test_options_change_a_stored_design(designs, tmp_path):
    designs["leaf"].write(tmp_path / "plan.gpkg")
    changed = aw.read(tmp_path / "plan.gpkg", levels=5, depots=[(1, 1)], drawing_units="mm")
    assert "change nothing in a stored design" in " ".join(changed.assumptions)
    assert len(changed.locations) == len(designs["leaf"].racks) * 15
    assert changed.depots.geometry[0].coords[0] == (1, 1)
    assert aw.evaluate(changed, DEMAND, metric="centerline").unreachable == 0


@pytest.mark.parametrize("edit", ["racks SET width = 1", "racks SET name = NULL", "aisles SET part = 'x'"])
def test_values_that_contradict_the_geometry_are_not_believed(designs, tmp_path, edit):
    designs["leaf"].write(tmp_path / "plan.gpkg")
    edit_geopackage(tmp_path / "plan.gpkg", f"UPDATE {edit}")
    edited = aw.read(tmp_path / "plan.gpkg")
    assert "edited" in " ".join(edited.assumptions)
    assert edited.racks["width"].tolist() == pytest.approx([2.7] * len(designs["leaf"].racks))
    assert edited.racks["name"].is_unique


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_location_list_names_each_sku_once(cli, samples, sample, sample_orders, suffix):
    assert cli("export", samples / "warehouse.dxf", f"list{suffix}", "--orders", samples / "orders.csv")[0] == 0
    read = pd.read_csv if suffix == ".csv" else partial(pd.read_excel, engine="openpyxl")
    table = read(f"list{suffix}", dtype={"sku": str})
    assert " ".join(table) == "location aisle bay level x y z pick_x pick_y sku type sequence"
    assert sorted(table["sequence"]) == list(range(1, len(table) + 1))
    assert table["location"].tolist() == sample.locations["name"].tolist()
    assert sorted(table["sku"].dropna()) == sorted(sample_orders.skus)


def test_an_input_is_never_overwritten(designs, tmp_path):
    designs["leaf"].write(tmp_path / "plan.gpkg")
    with pytest.raises(aw.InputError, match="never overwritten"):
        aw.read(tmp_path / "plan.gpkg").write(tmp_path / "." / "plan.gpkg")
