"""Whatever a user changes in a stored design, in a GIS, is noticed and kept."""

import json

import geopandas
import pytest
import shapely
from checks import assert_same_design
from halls import add_bays, hall
from truth import says

import aislewright as aw


@pytest.fixture(scope="module")
def design(tmp_path_factory):
    document = hall()
    for number, bay in enumerate(add_bays(document.modelspace())):
        bay.add_attrib("LEVELS", "3" if number == 0 else "4")
    document.saveas(path := tmp_path_factory.mktemp("gis") / "plan.dxf")
    return aw.read(path)


@pytest.fixture(params=[".gpkg", ".geojson"])
def edited(request, design, tmp_path):
    """Store the design, let a function change one of its tables, and read it again."""

    def edit(name, change):
        design.write(path := tmp_path / f"plan{request.param}")
        if request.param == ".gpkg":
            table = change(geopandas.read_file(path, layer=name))
            with pytest.warns(UserWarning, match="'crs' was not provided"):
                table.set_crs(None, allow_override=True).to_file(path, layer=name)
            return aw.read(path)
        collection = json.loads(path.read_text())
        own = [one for one in collection["features"] if one["properties"]["table"] == name]
        table = change(geopandas.GeoDataFrame.from_features(own))
        others = [one for one in collection["features"] if one["properties"]["table"] != name]
        path.write_text(json.dumps(collection | {"features": others + json.loads(table.to_json())["features"]}))
        return aw.read(path)

    return edit


def test_another_order_of_rows_is_no_edit(design, edited):
    again = edited("racks", lambda racks: racks[::-1])
    assert not says(again, "edited")
    assert_same_design(design, again)


def test_two_opposite_moves(design, edited):
    ends = [design.racks.centroid.x.idxmin(), design.racks.centroid.x.idxmax()]

    def move(racks):
        for end, step in zip(ends, (-0.5, 0.5), strict=True):
            racks.loc[end, "geometry"] = shapely.affinity.translate(racks.geometry[end], step)
        return racks

    again = edited("racks", move)
    before, after = (one.locations.geometry.x.groupby(one.locations["bay"]).mean() for one in (design, again))
    assert says(again, "edited")
    assert (after - before)[design.racks["name"][ends]].tolist() == pytest.approx([-0.5, 0.5])


def test_swapped_levels(design, edited):
    again = edited("racks", lambda racks: racks.assign(levels=racks["levels"].to_numpy()[::-1]))
    wanted = dict(zip(design.racks["name"], design.racks["levels"][::-1], strict=True))
    assert again.locations["bay"].value_counts().to_dict() == wanted != design.locations["bay"].value_counts().to_dict()


@pytest.mark.parametrize(
    ("table", "column"), [("racks", "bay"), ("locations", "name"), ("aisles", "aisle"), ("depots", None)]
)
def test_a_new_name(design, edited, table, column):
    old = "A01" if table == "aisles" else getattr(design, table)["name"].iloc[0]
    again = edited(table, lambda rows: rows.assign(name=rows["name"].replace({old: "Süd 7"})))
    assert "Süd 7" in set(getattr(again, table)["name"]) & set(again.locations[column] if column else ["Süd 7"])
    assert len(again.locations) == len(design.locations)


def test_a_new_tunnel(design, edited):
    again = edited("racks", lambda racks: racks.assign(first_level=[1] * 9 + [3] + [1] * 14))
    assert again.locations["level"][again.locations["bay"] == design.racks["name"][9]].tolist() == [3, 4]


@pytest.mark.parametrize("table", [None, "", "Obstacle"])
def test_a_feature_with_no_table_is_kept_or_counted(design, tmp_path, table):
    design.write(path := tmp_path / "plan.geojson")
    collection = json.loads(path.read_text())
    for shape, name in ((shapely.box(23, 18, 26, 20), table), (shapely.LineString([(1, 1), (2, 2)]), None)):
        feature = {"type": "Feature", "properties": {"table": name}, "geometry": shape.__geo_interface__}
        collection["features"].append(feature)
    path.write_text(json.dumps(collection))
    again = aw.read(path)
    assert again.obstacles.area.tolist() == pytest.approx([6])
    assert says(again, "Left out 1 feature")
    assert says(again, "Took 1 feature") == (not table)
