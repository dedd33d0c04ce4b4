import json

import numpy as np
import pandas as pd
import pytest
from bin_lists import block, listed, mean_tour, order_lines, turned
from hypothesis import given, settings
from hypothesis import strategies as st

import aislewright as aw

SHELVES = {"width": 1.0, "depth": 0.5, "aisle": 1.2, "flue": 0.0}
EXACT = {"metric": "centerline", "router": "exact", "slotting": "present"}


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    def read(table, name="bins.csv", **options):
        path = tmp_path_factory.mktemp("bins") / name
        getattr(table, f"to_{path.suffix[1:].replace('xlsx', 'excel')}")(path, index=False)
        return aw.read(path, **options)

    return read


def assert_picked_as(design, bins, within=0.01):
    found = design.locations.set_index("name").loc[bins["Bin"]]
    assert len(design.locations) == len(bins)
    assert found["level"].tolist() == bins["Level"].tolist()
    assert np.abs(found[["pick_x", "pick_y"]].to_numpy() - bins[["pick_x", "pick_y"]].to_numpy()).max() < within


@settings(max_examples=12)
@given(
    st.sampled_from([{}, SHELVES, {"width": 3.6, "aisle": 1.8}, {"slots": 3}, {"slots": 2, "depth": 1.2}]),
    st.sampled_from([0, 90, 17, 133.5, 180]),
    st.sampled_from([1, 100, 1000]),
    st.integers(2, 5),
    st.integers(5, 9),
)
def test_bins_are_picked_from_their_own_aisles_at_any_angle_and_scale(opened, sizes, angle, scale, aisles, bays):
    bins = turned(block(aisles, bays, **sizes), angle, (5000.0, -300.0))
    design = opened(listed(bins.assign(X=bins["X"] * scale, Y=bins["Y"] * scale)).sample(frac=1, random_state=0))
    assert_picked_as(design, bins)
    assert len(design.racks) == 2 * aisles * bays
    assert design.rack_types[0].depth == pytest.approx(sizes.get("depth", 1.1), abs=0.01)


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("bins.xlsx", lambda b: b.rename(columns={"Bin": "Lagerplatz", "Level": "Ebene"})),
        ("bins.parquet", lambda b: b.assign(Level=b["Level"] - 1)),
        ("bins.csv", lambda b: b.drop(columns="Level")),
        ("bins.csv", lambda b: b.drop(columns="Level").assign(Z=(b["Level"] - 1) * 1.4 + 0.1)),
        ("bins.csv", lambda b: b.assign(Level=b["Level"].map(dict(enumerate("-ABC"))))),
        ("bins.csv", lambda b: b[["Bin"]].assign(Coord=[f"[{x}, {y}, {z}]" for _, x, y, z in b.to_numpy()])),
        ("bins.csv", lambda b: b[["Bin"]].assign(**{"X (ft)": b["X"] / 0.3048, "Y (ft)": b["Y"] / 0.3048})),
        ("bins.csv", lambda b: pd.concat([b, b[:5], pd.DataFrame({"Bin": ["DOCK"]})])),
    ],
)
def test_a_list_is_read_however_it_is_written(opened, name, written):
    assert_picked_as(opened(written(listed(block())), name), block())


def test_coordinates_that_were_measured_by_hand_still_form_rows(opened):
    bins = block()
    noise = np.random.default_rng(0).uniform(-0.02, 0.02, (len(bins) // 3, 2)).repeat(3, axis=0)
    design = opened(listed(bins.assign(X=bins["X"] + noise[:, 0], Y=bins["Y"] + noise[:, 1])))
    assert_picked_as(design, bins, 0.06)
    assert (len(design.rack_types), (design.aisles["kind"] == "pick").sum()) == (1, 4)


def test_blocks_of_two_types_at_right_angles_keep_their_own_rows(opened):
    shelves = turned(block(5, 14, 5, **SHELVES, first=10), 90, (45.0, 2.0))
    bins = pd.concat([block().assign(Type="PALLET"), shelves.assign(Type="SHELF")])
    design = opened(listed(bins))
    assert_picked_as(design, bins)
    assert {(kind.name, kind.levels, kind.depth) for kind in design.rack_types} == {
        ("PALLET", 3, 1.1),
        ("SHELF", 5, 0.5),
    }


def test_points_on_the_fronts_of_the_racks_are_told_from_middles(opened):
    bins = block()
    design = opened(listed(bins.assign(X=bins["pick_x"] + np.sign(bins["X"] - bins["pick_x"]) * 1.5)))
    assert_picked_as(design, bins)
    assert design.sizes.aisle_width == pytest.approx(3.0)


def test_points_on_the_centre_lines_of_the_aisles_get_a_rack_on_each_side(opened):
    bins = block()
    design = opened(listed(bins.assign(X=bins["pick_x"])))
    assert_picked_as(design, bins)
    assert len(design.racks) == 64


def test_tours_in_a_listed_block_are_those_of_the_formula(opened, tmp_path):
    bins, depot = block(), (8.0, 1.5)
    (lines := order_lines(bins)).to_csv(tmp_path / "orders.csv", index=False)
    orders, right = aw.read_orders(tmp_path / "orders.csv"), mean_tour(bins, lines, depot, (1.5, 26.1))
    for table in (listed(bins), bins[["Bin"]], lines.merge(listed(bins))):
        assert aw.evaluate(opened(table, depots=[depot]), orders, **EXACT).mean_tour == pytest.approx(right)


@pytest.mark.parametrize(
    "spelled", ["{0}{1}{2}", "WH1-{0}-{1}-{2}", "0{3}{1}0{2}", "{0}.{1}.{4}", "R{3}-{1}-L{2}"], ids=str
)
def test_names_alone_are_read_as_aisle_bay_and_level(opened, spelled):
    bins = block()
    parts = [name.split("-") for name in bins["Bin"]]
    bins["Bin"] = [spelled.format(a, b, c, ord(a) - 64, chr(64 + int(c))) for a, b, c in parts]
    assert_picked_as(opened(bins[["Bin"]]), bins)


@pytest.fixture(scope="module")
def uneven():
    """Three bins abreast on the floor and one above, and a tunnel through every row."""
    bins = block(levels=4, slots=3)
    low = bins["Level"] <= 2
    return bins[(low & ~bins["Bin"].str.contains("-0[78]-")) | (~low & bins["Bin"].str.endswith("-2"))]


@pytest.mark.parametrize("suffix", [".gpkg", ".dxf", ".geojson"])
def test_no_bin_is_lost_or_invented_on_the_way_through_a_file(opened, uneven, tmp_path, suffix):
    design = opened(listed(uneven))
    assert (design.racks["first_level"] == 3).sum() == 8
    design.write(tmp_path / f"plan{suffix}")
    for again in (design, aw.read(tmp_path / f"plan{suffix}"), aw.read(tmp_path / f"plan{suffix}", depots=[(3, 1.5)])):
        assert_picked_as(again, uneven)


def test_a_list_names_the_bays_of_a_drawing(samples, sample, tmp_path):
    places = sample.locations[sample.locations["level"] < 4]
    names = [f"Z-{bay:03}-{level}" for bay, level in zip(pd.factorize(places["bay"])[0], places["level"], strict=True)]
    bins = pd.DataFrame(
        {"Bin": names, "X": places.geometry.x.to_numpy() * 1000, "Y": places.geometry.y.to_numpy() * 1000}
    )
    bins.to_csv(tmp_path / "bins.csv", index=False)
    design = aw.read(samples / "warehouse.dxf", bins=tmp_path / "bins.csv")
    assert_picked_as(design, places.assign(Bin=names, Level=places["level"]))
    assert design.racks["name"].str.fullmatch(r"Z-\d{3}").all()
    bins.assign(X=bins["X"] + 5e5).to_csv(tmp_path / "bins.csv", index=False)
    with pytest.raises(aw.InputError, match="in a drawn bay"):
        aw.read(samples / "warehouse.dxf", bins=tmp_path / "bins.csv")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame({"Colour": ["red"]}), "no column is named for the bin"),
        (listed(block())[:0], "the column 'Bin' lists no bins"),
        (order_lines(block()), "orders without coordinates"),
        (listed(block()).drop(columns="Y"), "only one of X and Y"),
        (pd.concat([listed(block()), listed(turned(block(), 0, (90, 0)))]), "in two places"),
        (pd.DataFrame({"Bin": ["north", "south", "by the door"]}), "aisle, bay and level"),
        (listed(block())[:3], "straight rows"),
        (listed(block()).assign(X=np.random.default_rng(0).random(192) * 50, Y=np.arange(192) ** 0.7), "straight rows"),
    ],
)
def test_a_list_that_is_no_plan_is_refused_with_the_reason(opened, table, message):
    with pytest.raises(aw.InputError, match=message):
        opened(table)


@pytest.mark.slow
def test_the_footwear_site_has_its_known_racks_and_takes_its_stock(data, cli):
    plan = data / "footwear/Storage_Location.csv", "--drawing-units", "dm", "--depot", "403,631"
    design = aw.read(plan[0], drawing_units="dm", depots=["403,631"])
    assert design.locations["level"].value_counts().sort_index().tolist() == [846, 846, 301, 299]
    assert design.racks["first_level"].value_counts().to_dict() == {1: 282, 3: 18}
    assert (design.aisles["kind"] == "pick").sum() == 17
    stock = data / "footwear/Class_Based_Storage.csv"
    cells = pd.read_csv(stock, sep=";")["1"].dropna().str.split(";", expand=True)
    cells.assign(Order=np.arange(len(cells)) // 4).rename(columns={0: "Ref", 1: "Size"}).to_csv(
        "orders.csv", index=False
    )
    demand = "--orders", "orders.csv", "--stock", stock, "--sku-column", "Ref", "--sku-column", "Size"
    figures = json.loads(
        cli("evaluate", *plan, *demand, "--metric", "centerline", "--slotting", "present", "--json")[1]
    )
    assert figures["mean_one_way"] == pytest.approx(57.1, rel=0.01)
    assert any("49 bins" in note for note in figures["assumptions"])


def test_a_stock_list_alone_gives_a_ladder_that_says_nothing_of_todays_slotting(samples, cli):
    words = samples / "mixed.dxf", "--stock", samples / "mixed-stock.csv", "--lists", 300, "--list-size", 4, "--json"
    figures = json.loads(cli("evaluate", *words)[1])
    assert (figures["skus"], figures["orders"], figures["reslotting"]) == (2022, 300, None)
    demand = aw.read_stock(samples / "mixed-stock.csv", lists=300, list_size=4)
    result = aw.optimize(aw.read(samples / "mixed.dxf"), demand, vary="edits", evaluations=30)
    assert {option.kind for option in result.options} == {"keep", "retrofit"}
    assert any("popular at random" in note for note in result.assumptions)


def test_a_real_order_file_is_its_own_plan(data):
    path = data / "orders/order-lines.csv"
    design = aw.read(path, depots=[(0, 5.5)])
    assert (len(design.locations), design.locations["pick_x"].round(3).nunique()) == (1050, 11)
    assert aw.evaluate(design, aw.read_orders(path), **EXACT).mean_tour == pytest.approx(86.2, rel=0.01)
