"""GIS files of other tools keep their names and their size, whatever their columns and reference systems are."""

import json
import warnings

import pandas as pd
import pyproj
import pytest
import shapely
from geopandas import GeoDataFrame
from halls import PLACES
from truth import says

import aislewright as aw
from aislewright.formats.gis.layers import stated_system
from aislewright.model.assumptions import warnings_in

UTM, ORIGIN = "EPSG:25832", (512_000, 5_403_000)
FLOOR = 28 * 22
BAYS = [shapely.box(x / 1000, y / 1000, x / 1000 + 2.7, y / 1000 + 1.1) for x, y in PLACES]


def layers(crs=UTM, names=None, origin=ORIGIN):
    """The hall as three layers. Without a system, it is at 0, 0."""
    tables = {
        "depot": GeoDataFrame(geometry=[shapely.Point(14, 2)]),
        "racks": GeoDataFrame({} if names is None else {"name": names}, geometry=BAYS),
        "walls": GeoDataFrame(geometry=[shapely.box(0, 0, 28, 22).boundary]),
    }
    if crs is None:
        return tables
    return {name: one.set_geometry(one.translate(*origin)).set_crs(UTM).to_crs(crs) for name, one in tables.items()}


def unlabelled(table):
    return table.set_crs(None, allow_override=True)


def stored(tables, path):
    """Write layers as a GeoPackage, as Shapefiles, or as one collection in a GeoJSON; and return the path."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        if path.suffix == ".geojson":
            pd.concat([table.assign(layer=name) for name, table in tables.items()]).to_file(path)
            return path
        for name, table in tables.items():
            table.to_file(path if path.suffix == ".gpkg" else path.with_stem(name), layer=name)
    return path


def assert_is_the_hall(design):
    assert (len(design.racks), design.floor_area) == (24, pytest.approx(FLOOR, rel=0.005))
    depot = design.depots.to_crs(UTM).get_coordinates().to_numpy()[0]
    assert depot - ORIGIN == pytest.approx((14, 2), abs=0.01)


@pytest.mark.parametrize("name", ["plan.geojson", "plan.gpkg", "racks.shp"])
@pytest.mark.parametrize("pattern", ["01-02-{:02}", "2001/02/{:02}", "10:{:02}:00", "10:{:02}", "{:04}", "1.{:02}"])
def test_names_that_look_like_dates_times_or_numbers_stay_text(tmp_path, name, pattern):
    names = [pattern.format(number) for number in range(1, 25)]
    assert set(aw.read(stored(layers(names=names), tmp_path / name)).racks["name"]) == set(names)


@pytest.mark.parametrize("name", ["plan.geojson", "plan.gpkg", "racks.shp"])
@pytest.mark.parametrize("kind", ["Int64", "float64"])
def test_numbered_bays_have_no_decimals(tmp_path, name, kind):
    tables = layers(names=pd.array([*range(23), None], dtype=kind))
    assert set(aw.read(stored(tables, tmp_path / name)).racks["name"]) > {str(number) for number in range(23)}


def test_names_in_a_column_of_text_and_numbers_keep_their_spelling(tmp_path):
    names = [7, *(f"1.{number:02}" for number in range(23))]
    collection = json.loads(layers("EPSG:4326")["racks"].to_json(drop_id=True))
    for feature, name in zip(collection["features"], names, strict=True):
        feature["properties"] = {"layer": "racks", "name": name}
    (tmp_path / "plan.geojson").write_text(json.dumps(collection))
    assert set(aw.read(tmp_path / "plan.geojson").racks["name"]) == set(map(str, names))


def test_names_that_are_stored_as_dates_are_remarked_on(tmp_path):
    design = aw.read(stored(layers(names=pd.date_range("2001-02-01", periods=24)), tmp_path / "plan.gpkg"))
    assert "2001-02-24" in set(design.racks["name"])
    assert says(design, "stored as dates")


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", UTM])
@pytest.mark.parametrize("stray", ["points", "line", "area", "from the hall", "a part", "off the earth"])
def test_a_stray_feature_is_left_out(tmp_path, crs, stray):
    tables = layers(crs)
    racks = list(tables["racks"].geometry)
    if stray == "a part":
        racks[0] = shapely.MultiPolygon([racks[0], shapely.box(0, 0, 1e-5, 1e-5)])
    else:
        racks += {
            "points": [shapely.Point(0, number / 1e4) for number in range(40)],
            "line": [shapely.LineString([(-70, -30), (-70.0001, -30)])],
            "area": [shapely.box(0, 0, 2.7, 1.1)] * 40,
            "from the hall": [shapely.LineString([racks[0].centroid, (0, 0)])],
            "off the earth": [shapely.Point(-9e9, 9e9)],
        }[stray]
    design = aw.read(stored(tables | {"racks": GeoDataFrame(geometry=racks, crs=crs)}, tmp_path / "plan.geojson"))
    assert_is_the_hall(design)
    assert says(design, "far from the rest")


@pytest.mark.parametrize("name", ["plan.geojson", "plan.gpkg"])
def test_a_stray_is_left_out_of_a_file_without_a_system(tmp_path, name):
    tables = {name: unlabelled(table) for name, table in layers().items()}
    tables["racks"] = GeoDataFrame(geometry=[shapely.box(0, 0, 2.7, 1.1), *tables["racks"].geometry])
    design = aw.read(stored(tables, tmp_path / name))
    assert (len(design.racks), design.floor_area) == (24, pytest.approx(FLOOR))
    assert says(design, "Left out 1 shape of")


def test_an_empty_hall_wins_over_an_area_that_was_never_placed(tmp_path):
    stray = GeoDataFrame(geometry=[shapely.box(0, 0, 1e-3, 1e-3)], crs=4326)
    design = aw.read(stored({"zones": stray, "walls": layers("EPSG:4326")["walls"]}, tmp_path / "plan.gpkg"))
    assert design.floor_area == pytest.approx(FLOOR, rel=0.005)


def test_a_window_chooses_between_sites_that_are_far_apart(tmp_path):
    here, there = layers("EPSG:4326"), layers("EPSG:4326", origin=(900_000, 5_900_000))
    path = stored({name: pd.concat([there[name], here[name]]) for name in here}, tmp_path / "plan.gpkg")
    assert_is_the_hall(aw.read(path, window=here["walls"].geometry[0].buffer(1e-3).bounds))


@pytest.mark.parametrize("name", ["plan.gpkg", "racks.shp"])
@pytest.mark.parametrize("bare", ["depot", "racks", "walls"])
def test_a_layer_without_a_system_is_in_that_of_the_others(tmp_path, name, bare):
    tables = layers("EPSG:3857")
    design = aw.read(path := stored(tables | {bare: unlabelled(tables[bare])}, tmp_path / name))
    assert_is_the_hall(design)
    assert says(design, f"Took {bare} to be in WGS 84 / Pseudo-Mercator")
    assert stated_system(path) == "EPSG:3857"


@pytest.mark.parametrize(
    "systems", [("EPSG:4326", "EPSG:3857", UTM), ("EPSG:4807", "EPSG:31467", "EPSG:4326"), (UTM, "EPSG:4326", UTM)]
)
@pytest.mark.parametrize("bare", [None, "walls"])
def test_layers_in_different_systems(tmp_path, systems, bare):
    tables = {name: layers(crs)[name] for name, crs in zip(layers(), systems, strict=True)}
    tables |= {bare: unlabelled(tables[bare])} if bare else {}
    design = aw.read(stored(tables, tmp_path / "plan.gpkg"))
    assert (len(design.racks), design.floor_area) == (24, pytest.approx(FLOOR, rel=0.005))


def test_a_depot_is_given_in_the_first_system_that_the_file_states(tmp_path):
    tables = layers("EPSG:3857")
    path = stored(tables | {"depot": unlabelled(tables["depot"])}, tmp_path / "plan.gpkg")
    depot = pyproj.Transformer.from_crs(UTM, "EPSG:3857", always_xy=True).transform(ORIGIN[0] + 14, ORIGIN[1] + 2)
    assert_is_the_hall(aw.read(path, depots=[depot]))


def test_degrees_without_any_system_are_taken_for_wgs_84(tmp_path):
    tables = {name: unlabelled(table) for name, table in layers("EPSG:4326").items()}
    design = aw.read(stored(tables, tmp_path / "racks.shp"))
    assert_is_the_hall(design)
    assert says(design, "to be in WGS 84")


def test_layers_that_cannot_be_joined(tmp_path):
    local, mapped = layers(None), layers()
    for name, tables in (
        ("a.gpkg", mapped | {"depot": local["depot"]}),
        ("b.gpkg", local | {"depot": mapped["depot"]}),
    ):
        design = aw.read(stored(tables, tmp_path / name))
        assert (len(design.racks), design.floor_area) == (24, pytest.approx(FLOOR))
        assert any("Left out depot" in note for note in warnings_in(design.assumptions))
    with pytest.raises(aw.InputError, match="puts racks with the other layers; assign"):
        aw.read(stored(mapped | {"racks": local["racks"]}, tmp_path / "c.gpkg"))


def test_metres_in_a_geojson_are_not_taken_for_degrees_around_a_small_column(tmp_path):
    columns = GeoDataFrame(geometry=[shapely.Point(2, 2).buffer(0.04)])
    design = aw.read(stored({"walls": layers(None)["walls"], "columns": columns}, tmp_path / "plan.geojson"))
    assert (design.floor.crs, design.floor_area) == (None, pytest.approx(FLOOR, rel=0.005))
