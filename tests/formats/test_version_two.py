"""Rack types, tunnels and each aisle's width in every stored format, as we read them and as GDAL and ezdxf do."""

import json
import tomllib

import ezdxf
import numpy as np
import pyogrio
import pytest
from checks import assert_same_design
from halls import corners

import aislewright as aw

DEMAND = aw.generate_orders(60, 20, 4)
TYPES = {"PALLET RACK": (2.7, 1.1, 4, 3.0), "SHELVING": (1.0, 0.5, 5, 1.2)}


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """Pallet racks with aisles of 3 m and 4 m and a tunnel through two rows, beside shelving with aisles of 1.2 m."""
    document = ezdxf.new(units=6)
    space = document.modelspace()
    space.add_lwpolyline(corners(0, 0, 44, 30), close=True, dxfattribs={"layer": "WALLS"})
    space.add_point((20, 2), dxfattribs={"layer": "DEPOT"})
    rows = {
        "PALLET RACK": (4, 7, (6, 10.1, 11.5, 15.6, 17, 22.1)),
        "SHELVING": (28, 10, (6, 7.7, 8.2, 9.9, 10.4, 12.1)),
    }
    for name, (left, bays, bottoms) in rows.items():
        width, depth, levels, _ = TYPES[name]
        document.blocks.new(name).add_lwpolyline(corners(0, 0, width, depth), close=True)
        for bay, bottom in ((bay, bottom) for bay in range(bays) for bottom in bottoms):
            reference = space.add_blockref(name, (left + bay * width, bottom), {"layer": "RACKS"})
            reference.add_attrib("LEVELS", str(levels))
            if bay == 3 and bottom in (10.1, 11.5):
                reference.add_attrib("FIRST_LEVEL", "3")
    document.saveas(path := tmp_path_factory.mktemp("mixed") / "mixed.dxf")
    return aw.read(path)


def assert_as_drawn(types, first_levels, pick_widths):
    assert {name: list(types).count(name) for name in set(types)} == {"PALLET RACK": 42, "SHELVING": 60}
    assert sorted(map(int, first_levels)) == [1] * 100 + [3] * 2
    assert {round(float(width), 6) for width in pick_widths} >= {1.2, 3, 4}


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".dxf"])
def test_a_mixed_design_reads_back_the_same(mixed, tmp_path, suffix):
    mixed.write(tmp_path / f"plan{suffix}")
    again = aw.read(tmp_path / f"plan{suffix}")
    assert_same_design(mixed, again)
    assert sorted(again.zones["type"]) == sorted(TYPES)
    for kind in again.rack_types:
        assert (kind.width, kind.depth, kind.levels, kind.aisle_width) == pytest.approx(TYPES[kind.name])
    assert len(again.locations) == 42 * 4 - 2 * 2 + 60 * 5
    for metric in ("visibility", "centerline"):
        before, after = (aw.evaluate(one, DEMAND, metric=metric) for one in (mixed, again))
        assert (after.mean_one_way, after.mean_tour) == pytest.approx((before.mean_one_way, before.mean_tour), rel=1e-4)


def test_gdal_finds_it_in_the_geopackage(mixed, tmp_path):
    mixed.write(path := tmp_path / "plan.gpkg")
    racks, aisles, record = (pyogrio.read_dataframe(path, layer=name) for name in ("racks", "aisles", "aislewright"))
    assert_as_drawn(racks["type"], racks["first_level"], aisles["width"][aisles["kind"] == "pick"])
    assert json.loads(record["record"][0])["version"] == 2


def test_gdal_finds_it_in_the_geojson(mixed, tmp_path):
    mixed.write(path := tmp_path / "plan.geojson")
    tables = dict(list(pyogrio.read_dataframe(path).groupby("table")))
    racks, aisles, locations = tables["racks"], tables["aisles"], tables["locations"]
    assert_as_drawn(racks["type"], racks["first_level"], aisles["width"][aisles["kind"] == "pick"])
    tunnels = racks["name"][racks["first_level"] > 1]
    assert sorted(locations["level"][locations["bay"].isin(tunnels)]) == [3, 3, 4, 4]


def test_ezdxf_and_gdal_find_it_in_the_dxf(mixed, tmp_path):
    mixed.write(path := tmp_path / "plan.dxf", three_d=True)
    space = ezdxf.readfile(path).modelspace()
    bays, aisles = space.query("INSERT[layer=='AW-RACKS']"), space.query("LINE[layer=='AW-AISLES-PICK']")
    widths = [aisle.get_xdata("AISLEWRIGHT")[0].value.removeprefix("width=") for aisle in aisles]
    assert list(map(float, widths)) == mixed.aisles["width"][mixed.aisles["kind"] == "pick"].tolist()
    assert_as_drawn(*([bay.get_attrib_text(tag) for bay in bays] for tag in ("TYPE", "FIRST_LEVEL")), widths)
    crossed = [len(bay.block().query("LINE")) == 2 for bay in bays]
    assert crossed == [bay.get_attrib_text("FIRST_LEVEL") == "3" for bay in bays]
    assert (pyogrio.read_dataframe(path, read_geometry=False)["Layer"] == "AW-AISLES-PICK").sum() == len(aisles)


def test_a_tunnel_outlasts_a_cad_program_that_drops_attributes(mixed, tmp_path):
    mixed.write(path := tmp_path / "plan.dxf")
    document = ezdxf.readfile(path)
    document.rootdict.discard("AISLEWRIGHT")
    for reference in document.modelspace().query("INSERT"):
        reference.delete_all_attribs()
    document.save()
    again = aw.read(path)
    assert (len(again.locations), len(again.rack_types)) == (len(mixed.locations), 2)


def test_a_blueprint_keeps_each_kind_of_aisle_its_width(tmp_path):
    widths = {"aisle_width": 2.5, "cross_aisle_width": 4.0, "perimeter_width": 3.2}
    design = aw.new("chevron", locations=400, **widths)
    design.write(path := tmp_path / "plan.toml")
    values, again = tomllib.loads(path.read_text()), aw.read(path)
    assert values.items() >= (widths | {"version": 2}).items()
    assert_same_design(design, again)
    assert set(np.round(again.aisles["width"], 6)) == set(widths.values())


def test_a_blueprint_refuses_what_it_would_lose(tmp_path):
    design = aw.new("chevron", locations=400, levels=4)
    design.write(path := tmp_path / "plan.geojson")
    path.write_text(path.read_text().replace('"first_level":1', '"first_level":3', 1))
    with pytest.raises(aw.InputError, match=r"write \.gpkg or \.dxf"):
        aw.read(path).write(tmp_path / "plan.toml")
