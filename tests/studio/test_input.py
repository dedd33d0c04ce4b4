"""Input as people type, click and drop it."""

import re

import numpy as np
import pytest
import shapely
from small_sites import draw_site
from studio_page import studio_page

import aislewright as aw
from aislewright.model.settings import SETTINGS
from aislewright.studio.wording import LABELS, for_the_page
from aislewright.survey.roles.vocabulary import ROLES


@pytest.fixture
def blank():
    with studio_page() as page:
        page.do("generate", lists="40", list_size="3")
        yield page


@pytest.fixture
def mixed(blank, samples):
    blank.drop(samples / "mixed.dxf")
    return blank


def angles(state):
    return [region["angle"] for region in sorted(state["handles"]["regions"], key=lambda region: region["at"])]


@pytest.mark.parametrize("template", ["chevron", "fishbone", "leaf", "butterfly"])
def test_a_new_building_keeps_its_template_in_other_sizes(blank, template):
    first = blank.do("new_building", template=template, width="80 m", depth="50 m")
    wider = blank.do("set_size", name="aisle_width", value="3.5")
    larger = blank.do("set_building", name="width", value="90")
    assert sorted(angles(first)) == sorted(angles(wider)) == sorted(angles(larger))
    expected = aw.new(template, width=90, depth=50, aisle_width=3.5)
    assert blank.design.racks.geom_equals_exact(expected.racks.geometry, 1e-6).all()


def test_prices_and_lengths_are_shown_as_they_were_understood(mixed):
    state = mixed.do("set_prices", wage="€24,50", orders_per_year="150 000", move_cost="1.234,5 EUR")
    assert state["prices"] == {"wage": "24.5", "orders_per_year": "150000", "move_cost": "1234.5"}
    assert "24.50 for an hour of picking, 150,000 orders a year" in state["figures"]["prices"]
    refusal = mixed.ask("set_prices", wage="24", orders_per_year="150.000")
    assert refusal["field"] == "orders_per_year"
    assert refusal["error"].startswith("“Orders a year” is '150.000', which can be read in two ways")
    assert mixed.do("set_size", name="level_height", value="1' 6\"")["plan"]["sizes"]["level_height"] == 0.457


def test_orders_and_a_stock_list_keep_each_other(mixed, samples):
    mixed.drop(samples / "mixed-stock.csv")
    orders = mixed.upload("orders", "lines.csv", (samples / "mixed-orders.csv").read_bytes())["orders"]
    assert (orders["name"], orders["options"]["stock"]) == ("lines.csv", "mixed-stock.csv")


def test_every_dropped_file_is_used_or_named(blank, samples, tmp_path):
    (tmp_path / "choices.toml").write_text('levels = 7\nwage = 24\norders_per_year = 9000\nstock = "/etc/other.csv"')
    (tmp_path / "notes.docx").write_bytes(b"text")
    (tmp_path / "stock.csv").write_text("Bin,SKU\n")
    names = "mixed.dxf", "mixed-orders.csv", "unit-load.dxf"
    state = blank.drop(*(samples / name for name in names), *sorted(tmp_path.glob("*.*")))
    assert (state["plan"]["sizes"]["levels"], state["prices"]["wage"]) == (7, "24")
    assert (state["plan"]["name"], state["orders"]["name"]) == names[:2]
    told = (re.match(r"(.*?) (is|are) not used", note) for note in state["notes"])
    unused = {name for match in told if match for name in match[1].split(", ")}
    assert unused == {"unit-load.dxf", "notes.docx", "stock.csv"}
    assert "choices.toml also names other.csv, which did not come with it." in state["notes"]
    assert {path.name for path in blank.folder.rglob("*.*")} == {"project.toml", *names[:2]}


def test_a_table_that_is_no_orders_does_not_keep_the_orders_out(blank, samples, tmp_path):
    (tmp_path / "items.csv").write_text("Article,Weight\n1,2\n3,4\n")
    (tmp_path / "bad.dxf").write_text("no drawing")
    state = blank.drop(tmp_path / "bad.dxf", tmp_path / "items.csv", samples / "orders.csv")
    assert (state["orders"]["name"], state["refused"]["file"]) == ("orders.csv", "bad.dxf")


def test_choices_that_do_not_suit_their_plan_leave_it_to_open_without_them(blank, samples, tmp_path):
    (tmp_path / "old.toml").write_text('plan = "mixed.dxf"\n[layers]\nGONE = "rack"')
    state = blank.drop(tmp_path / "old.toml", samples / "mixed.dxf")
    assert (state["plan"]["name"], state["refused"]["file"]) == ("mixed.dxf", "old.toml")


def test_choices_that_are_dropped_later_keep_the_edits(mixed, tmp_path):
    mixed.do("draw_aisle", ends=[[2, 30], [34, 30]])
    (tmp_path / "choices.toml").write_text("levels = 7")
    state = mixed.drop(tmp_path / "choices.toml")
    assert (state["plan"]["sizes"]["levels"], len(state["handles"]["regions"])) == (7, 3)


def test_an_impossible_building_is_refused_with_the_likely_unit(mixed, cli, samples):
    assert "likely in mm" in mixed.refused("set_drawing_units", unit="m")
    assert "as in 40000 mm" in mixed.refused("set_scale", ends=[[0, 0], [40, 0]], distance="40000")
    assert "write 80000 mm" in mixed.refused("new_building", template="chevron", width="80000", depth="50000")
    assert "1,000,000 bays" in mixed.refused("new_building", template="empty", width="4000", depth="4000")
    assert "unit may be wrong" in mixed.do("set_drawing_units", unit="in")["figures"]["warnings"][0]
    assert "unit may be wrong" in cli("evaluate", samples / "mixed.dxf", "--drawing-units", "cm")[2]
    for unit in ("m", "ft", "0.01mm"):
        status, _, errors = cli("import", samples / "mixed.dxf", "--drawing-units", unit)
        assert status == 2
        assert "likely in mm" in errors


@pytest.mark.parametrize(
    "role", [pytest.param(one, marks=[pytest.mark.slow] * (one not in ("floor", "keep-clear"))) for one in ROLES]
)
def test_a_role_for_open_floor_changes_nothing_and_one_for_the_outline_never_crashes(blank, tmp_path, cli, role):
    draw_site(tmp_path / "plan.dxf")
    blank.drop(tmp_path / "plan.dxf")
    assert "only open floor" in blank.refused("set_role", point=[8, 1.5], role=role)
    blank.ask("set_role", point=[8, 0], role=role)
    if role not in ("floor", "storage"):
        assert "open floor" in cli("import", "plan.dxf", "--layer", f"{role}=@8,1.5", "--json")[2]
    assert cli("import", "plan.dxf", "--layer", f"{role}=@8,0", "--json")[0] in (0, 2)


def test_clicked_rules_are_listed_and_removed_and_a_later_layer_rule_wins(mixed):
    bays, bay = len(mixed.design.racks), mixed.design.racks.centroid.iloc[0]
    state = mixed.do("set_role", point=[bay.x, bay.y], role="ignore")
    assert (len(mixed.design.racks), len(state["plan"]["clicked"])) == (bays - 1, 1)
    mixed.do("set_layer", layer="RACKING", role="rack")
    assert len(mixed.design.racks) == len(aw.read(mixed.folder).racks) == bays
    mixed.do("undo")
    assert mixed.do("remove_rule", rule=0)["plan"]["clicked"] == []
    assert len(mixed.design.racks) == bays


def test_in_a_bin_list_a_depot_replaces_the_guessed_one_even_beyond_the_floor(blank):
    rows = "".join(
        f"A{aisle:02}-{bay:02}-{level}\n" for aisle in range(1, 5) for bay in range(1, 13) for level in (1, 2)
    )
    guessed = blank.upload("plan", "bins.csv", f"Bin\n{rows}".encode())
    corner = blank.design.floor.total_bounds[:2]
    state = blank.do("add_depot", point=[-12, 3])
    assert blank.design.depots.get_coordinates().to_numpy().tolist() == [pytest.approx(np.add(corner, [-12, 3]))]
    assert state["picture"]["size"][0] > guessed["picture"]["size"][0] + 12
    assert len(blank.do("add_depot", point=[3, 3])["picture"]["depots"]) == 2


def test_under_savings_the_tour_is_the_one_that_picks_the_order(mixed):
    mixed.do("set_method", batch="4", batching="savings")
    figures = mixed.bench.appraisal.figures
    for number, order in enumerate(figures.sample.flow.orders[:12]):
        tour = mixed.get("/tour", order=order).json
        assert shapely.LineString(tour["corners"]).length == pytest.approx(4 * figures.tours[number], abs=0.01)


def test_a_saving_of_time_is_called_so(mixed):
    mixed.do("draw_aisle", ends=[[2, 30], [58, 30]])
    assert mixed.state["figures"]["of"] == "travel"
    assert mixed.do("set_method", objective="time")["figures"]["of"] == "time"


def test_messages_name_controls_that_the_page_has(mixed):
    page = mixed.get("/").text
    assert [label for label in LABELS.values() if label not in page] == []
    assert not re.search(r"--\w", for_the_page(" ".join(setting.flag for setting in SETTINGS.values())))
    state = mixed.do("set_prices", wage="24", orders_per_year="9000")
    shown = {key: value for key, value in state.items() if key != "commands"}
    assert not re.search(r"--[a-z]|aislewright-files", str(shown))
    assert mixed.refused("set_prices", wage="24").startswith(
        "A wage gives a yearly saving only with the yearly volume; add “Orders a year”"
    )


def test_an_aisle_width_leaves_today_alone_keeps_the_edits_and_can_be_typed_back(mixed):
    first = mixed.do("draw_aisle", ends=[[2, 30], [58, 30]])
    wider = mixed.do("set_size", name="aisle_width", value="1,4")
    assert (wider["figures"]["columns"][0], wider["plan"]["rows"]) == (
        first["figures"]["columns"][0],
        first["plan"]["rows"],
    )
    assert (wider["plan"]["sizes"]["aisle_width"], len(wider["handles"]["regions"])) == (1.4, 4)
    assert aw.read(mixed.folder).racks.equals(mixed.design.racks)
    assert mixed.do("set_size", name="aisle_width", value="1.25")["picture"] == first["picture"]


def test_the_edits_of_a_new_building_follow_its_walls(blank):
    blank.do("new_building", template="one-block", width="80", depth="50")
    blank.do("draw_aisle", ends=[[2, 25], [78, 25]])
    turned = blank.do("turn_region", region=0, angle=45)
    assert sorted(angles(blank.do("set_building", name="width", value="160"))) == sorted(angles(turned)) == [45, 90]
