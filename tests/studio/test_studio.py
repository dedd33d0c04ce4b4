"""The studio as its page uses it, without a browser."""

import json
import shlex

import geopandas
import numpy as np
import pytest
import shapely
from studio_page import lasting, studio_page

import aislewright as aw
from aislewright.model.units import length_text
from aislewright.studio.wording import for_the_page


@pytest.fixture
def blank():
    with studio_page() as page:
        yield page


@pytest.fixture
def page(blank):
    blank.do("open_sample")
    return blank


@pytest.fixture
def hall(blank):
    """An empty building whose perimeter aisle runs from 1.5, 1.5 to 58.5, 38.5."""
    blank.do("generate", skus="200", lists="60", list_size="4")
    blank.do("new_building", template="empty", width="60", depth="40")
    return blank


def angles(state):
    """From left to right."""
    return [region["angle"] for region in sorted(state["handles"]["regions"], key=lambda region: region["at"])]


def run(cli, page, title):
    """Run a command of the page as it is."""
    command = next(one for one in page.state["commands"] if one["title"].startswith(title))
    status, out, err = cli(*shlex.split(command["line"])[1:], "--json")
    assert status == 0, err
    return json.loads(out)


def test_an_edit_shows_its_figures_beside_the_drawn_plans_and_can_be_undone(page, sample, sample_orders):
    first = page.state
    assert first["figures"]["columns"][0]["tour"] == length_text(aw.evaluate(sample, sample_orders).mean_tour)
    turned = page.do("turn_region", region=0, angle=90)
    drawn, edited = turned["figures"]["columns"]
    assert drawn == first["figures"]["columns"][0]
    assert edited["tour"] == length_text(aw.evaluate(page.design, sample_orders).mean_tour) != drawn["tour"]
    assert lasting(page.do("undo")) == lasting(first)
    assert lasting(page.do("redo")) == lasting(turned)
    assert page.do("restore")["picture"] == first["picture"]


def test_cross_aisles_run_on_to_the_nearest_aisles_and_keep_their_regions(hall):
    state = hall.do("draw_aisle", ends=[[20, 10], [20, 30]])
    assert state["handles"]["aisles"] == [[[20, 1.5], [20, 38.5]]]
    left = int(np.argmin([region["at"][0] for region in state["handles"]["regions"]]))
    assert angles(hall.do("turn_region", region=left, angle=-45)) == [135, 90]
    state = hall.do("draw_aisle", ends=[[19, 20], [70, 20]])
    assert state["handles"]["aisles"][1] == [[20, 20], [58.5, 20]]
    state = hall.do("move_aisle", aisle=0, ends=[[45, 1.5], [45, 38.5]])
    assert state["handles"]["aisles"] == [[[45, 1.5], [45, 38.5]], [[45, 20], [58.5, 20]]]
    assert angles(state) == [135, 90, 90]
    hall.do("remove_aisle", aisle=1)
    assert angles(hall.do("remove_aisle", aisle=0)) == [135]


def test_a_drawn_cross_aisle_is_one_handle_and_splitting_keeps_the_rows_in_line(blank):
    state = blank.do("new_building", template="multi-block", width="200ft", depth="40")
    assert len(state["handles"]["aisles"]) == 1
    assert state["picture"]["size"] == [60.96, 40]
    rows = set(blank.design.racks.centroid.x.round(2))
    blank.do("draw_aisle", ends=[[5, 9], [55, 9]])
    assert set(blank.design.racks.centroid.x.round(2)) == rows


def test_levels_change_both_layouts_and_aisle_width_only_the_new_one(page):
    def locations(state):
        return [column["locations"] for column in state["figures"]["columns"]]

    (drawn,) = locations(page.state)
    same, narrow = locations(page.do("set_size", name="aisle_width", value="2m"))
    assert same == drawn < narrow
    assert locations(page.do("set_size", name="levels", value="2")) == [narrow / 2]
    assert "do not fit" in page.state["figures"]["fault"]
    assert locations(page.do("set_size", name="levels", value="")) == [drawn, narrow]
    assert locations(page.do("set_size", name="aisle_width", value="")) == [drawn]


def test_the_commands_give_the_pages_figures(page, cli):
    state = page.do("set_layer", layer="S-COLS", role="ignore")
    assert "column" not in dict(state["picture"]["paths"])
    assert page.do("set_depots", depots=[[10, 4, 1], [60, 4, 3]])["picture"]["depots"] == [[10, 4, 0.25], [60, 4, 0.75]]
    page.do("set_method", metric="centerline")
    page.do("set_size", name="levels", value="5")
    columns = page.do("apply_template", template="chevron")["figures"]["columns"]
    for option, column in enumerate(columns):
        page.do("pick", option=option)
        told = run(cli, page, "Measure")
        assert (told["locations"], length_text(told["mean_tour"])) == (column["locations"], column["tour"])


@pytest.mark.slow
def test_the_command_repeats_a_search_from_an_edited_layout(hall, cli, monkeypatch):
    monkeypatch.setattr(aw.Result, "write", lambda *_, **__: None)  # only the figures matter here
    hall.do("draw_aisle", ends=[[30, 10], [30, 30]])
    for region in (0, 1):
        hall.do("turn_region", region=region, angle=0)
    state = hall.search(limit="40", vary="angles", capacity="70%", start="shown")
    assert "your layout" in state["found"]["verdict"]
    assert length_text(run(cli, hall, "Search")["after"]["mean_tour"]) == state["figures"]["columns"][-1]["tour"]
    for option in range(len(state["options"])):
        assert hall.do("pick", option=option)["options"][option]["shown"]
    assert b"aislewright optimize project.toml" in hall.get("/download/report.html").data


@pytest.mark.slow
def test_an_empty_building_gets_the_layouts_of_a_search_as_options(hall, cli):
    state = hall.search(limit="60")
    assert state["layout"]["racked"]
    assert length_text(run(cli, hall, "Measure")["mean_tour"]) == state["figures"]["columns"][-1]["tour"]
    assert hall.do("turn_region", region=0, angle=30)["layout"]["name"] == "Your layout"
    assert hall.get("/download/report.html").status_code == hall.get("/download/changes.zip").status_code == 200
    assert not hall.do("restore")["layout"]["racked"]


def test_a_search_that_finds_nothing_can_be_stopped_and_blocks_edits_until_then(page):
    page.do("search", limit="600", capacity="200%")
    assert "search is running" in page.refused("turn_region", region=0, angle=45)
    page.do("stop_search")
    state = page.after_the_search()
    assert state["found"]["verdict"].startswith("Nothing fits")
    assert not state["layout"]["changed"]


def test_a_search_that_cannot_start_says_why(page):
    page.do("search", limit="5", capacity="lots")
    assert "'lots'; write a count of locations" in page.after_the_search()["search_fault"]


def test_a_depot_lands_where_it_was_clicked_in_longitude_and_latitude(blank):
    shapes = [shapely.box(500_000, 5_400_000, 500_060, 5_400_040)]
    floor = geopandas.GeoDataFrame({"layer": ["floor"]}, geometry=shapes, crs=32632).to_crs(4326)
    state = blank.upload("plan", "hall.geojson", floor.to_json().encode())
    assert state["picture"]["depots"] == []
    assert "Add depot" in blank.do("turn_region", region=0, angle=90)["figures"]["fault"]
    state = blank.do("set_depots", depots=[[30, 1, 1]])
    assert state["picture"]["depots"] == [pytest.approx([30, 1, 1], abs=0.01)]
    assert state["figures"]["columns"][0]["tour"]


def test_the_unit_can_be_corrected(blank, tmp_path):
    aw.new("one-block", width=60, depth=40).write(tmp_path / "hall.toml")
    blank.upload("plan", "hall.toml", (tmp_path / "hall.toml").read_bytes())
    assert blank.do("set_drawing_units", unit="yd")["picture"]["size"] == [54.864, 36.576]


@pytest.mark.parametrize(("metric", "text"), [("visibility", "50.0 m to walk"), ("centerline", "67.0 m to walk")])
def test_a_walk_follows_the_metric(hall, metric, text):
    hall.do("set_method", metric=metric)
    ends = {"visibility": ("5,5", "45,35"), "centerline": ("20,1", "59,30")}[metric]
    assert hall.get("/walk", **dict(zip(("from", "to"), ends, strict=True))).json["text"].startswith(text)


def test_any_orders_tour_is_as_long_as_it_was_measured(page, sample, sample_orders):
    tour = page.get("/tour", order=sample_orders.orders[6], step=1).json
    assert tour["order"] == sample_orders.orders[7]
    assert shapely.LineString(tour["corners"]).length == pytest.approx(
        aw.evaluate(sample, sample_orders).tours[7], abs=0.01
    )
    assert "no order 'none'" in page.get("/tour", order="none").json["error"]


def test_every_download_is_of_the_layout_on_show(hall, tmp_path):
    hall.do("apply_template", template="fishbone")
    for name in ("design.dxf", "design.gpkg", "design.geojson"):
        (tmp_path / name).write_bytes(hall.get(f"/download/{name}").data)
        assert len(aw.read(tmp_path / name).locations) == hall.state["figures"]["columns"][0]["locations"]
    assert b"<svg" in hall.get("/download/design.svg").data
    assert hall.get("/preview").data.startswith(b"\x89PNG")
    assert "your layout" in hall.get("/download/report.html").text


@pytest.mark.parametrize(
    ("kind", "name", "content"),
    [
        ("plan", "Halle Süd.dxf", b"not a drawing"),
        ("plan", "empty.gpkg", b""),
        ("plan", "plan.pdf", b"%PDF"),
        ("orders", "lines.csv", b"order,sku\n"),
    ],
)
def test_a_bad_upload_gets_the_command_lines_message_and_changes_nothing(hall, cli, tmp_path, kind, name, content):
    before = hall.state
    (tmp_path / name).write_bytes(content)
    aw.new("one-block", locations=50).write(tmp_path / "good.toml")
    status, _, err = cli(*(("import", name) if kind == "plan" else ("evaluate", "good.toml", "--orders", name)))
    told = hall.upload(kind, name, content)["error"]
    assert (status, f"Error: {told}") == (2, for_the_page(err))
    assert "--" not in told
    assert hall.state == before


def test_orders_may_come_first_and_be_read_from_other_columns(blank):
    lines = b"order,sku,wave\n1,a,x\n1,b,x\n2,a,x\n3,c,y\n"
    assert blank.upload("orders", "../../lines.csv", lines)["orders"]["name"] == "lines.csv"
    assert blank.do("new_building", template="one-block", width="30", depth="20")["orders"]["summary"][:8] == "3 orders"
    assert blank.do("set_columns", order_column="wave")["orders"]["summary"][:8] == "2 orders"


@pytest.mark.parametrize(
    ("action", "values", "cause"),
    [
        ("set_size", {"name": "aisle_width", "value": "wide"}, "Pick aisle: 'wide' is not a length"),
        ("set_size", {"name": "levels", "value": "0"}, "0 levels"),
        ("turn_region", {"region": 0, "angle": ""}, "angle in degrees"),
        ("turn_region", {"region": 7, "angle": 45}, "no longer"),
        ("draw_aisle", {"ends": [[-9, -9], [-9, 30]]}, "storage area"),
        ("draw_aisle", {"ends": [[9, 9], [9, 9]]}, "storage area"),
        ("set_depots", {"depots": [[-20, 5, 1]]}, "inside the building"),
        ("generate", {"skus": "many"}, "write a whole number"),
        ("generate", {"skew": "80"}, "not a skew"),
        ("set_method", {"router": "magic"}, "no router"),
        ("new_building", {"template": "empty", "width": "2", "depth": "2"}, "cannot be laid out"),
        ("search", {"limit": "soon"}, "write a number of seconds"),
        ("pick", {"option": 0}, "no longer"),
    ],
)
def test_bad_input_is_refused_with_its_cause(hall, action, values, cause):
    assert cause in hall.refused(action, **values)


def test_a_drawing_of_mirrored_blocks_can_be_edited(blank, data):
    blank.do("generate", lists="50")
    state = blank.upload("plan", "mirrored.dxf", (data / "plans" / "dc-mirrored.dxf").read_bytes())
    assert blank.do("turn_region", region=0, angle=30)["picture"]["paths"] != state["picture"]["paths"]


def names(page):
    return set(page.design.racks["name"])


def test_a_cross_aisle_takes_only_the_bays_in_its_way_and_closing_it_puts_them_back(page):
    drawn = names(page)
    page.do("draw_aisle", ends=[[45, 8], [45, 54]])
    assert names(page) < drawn
    assert len(drawn - names(page)) == 16
    page.do("move_aisle", aisle=0, ends=[[56, 8], [56, 54]])
    assert len(drawn - names(page)) == 16
    page.do("remove_aisle", aisle=0)
    assert names(page) == drawn


def test_a_click_makes_a_tunnel_and_the_edit_gets_a_report_with_its_cost(page):
    page.do("set_prices", wage="24", orders_per_year="100,000", move_cost="1234")
    page.do("toggle_tunnel", point=[45, 10.5])
    assert (page.design.racks["first_level"] > 1).sum() == 2
    assert "2,468" in page.get("/download/report.html").text
    assert "no bay here" in page.refused("toggle_tunnel", point=[45, 3])
    page.do("toggle_tunnel", point=[45, 10.5])
    assert (page.design.racks["first_level"] == 1).all()


def test_turning_a_region_forgets_a_cut_that_ended_inside_it(page):
    page.do("turn_region", region=0, angle=90)
    uncut = page.design
    page.do("undo")
    page.do("draw_aisle", ends=[[45, 8], [45, 30]])
    page.do("turn_region", region=0, angle=90)
    assert page.design.racks.geom_equals_exact(uncut.racks.geometry, 1e-6).all()


def test_a_stock_list_alone_gives_lists_of_its_own_skus(blank, samples):
    blank.upload("plan", "mixed.dxf", (samples / "mixed.dxf").read_bytes())
    state = blank.upload("stock", "stock.csv", (samples / "mixed-stock.csv").read_bytes())
    expected = aw.evaluate(aw.read(samples / "mixed.dxf"), aw.read_stock(samples / "mixed-stock.csv"))
    assert state["orders"]["options"] == {"stock": "stock.csv"}
    assert length_text(expected.mean_tour, "m") in json.dumps(state["figures"], ensure_ascii=False)
    assert "lists no bins" in blank.upload("stock", "empty.csv", b"SKU,Bin\n")["error"]
