"""A site's folder on the page gives what it gives on the command line."""

import json
import shutil
from pathlib import Path

import pytest
from mouse import settle
from studio_page import studio_page

from aislewright.formats.project.file import Project
from aislewright.studio.drops import begin_in


@pytest.fixture
def page(samples):
    with studio_page() as page:
        files = [(f"client/wms/{file.name}", file.read_bytes()) for file in (samples / "site").iterdir()]
        page.dropped = page.send("files", [*files, ("client/old/picks.csv", b"Order,SKU\n1,A\n")])
        yield page


def place_of(page, name):
    return page.design.locations.set_index("name").geometry[name].coords[0]


@pytest.mark.slow
def test_a_dropped_folder_is_read_and_a_click_flips_a_zone(page, cli, samples):
    assert "Bins: 2,024 listed, 2,024 matched, 0 left over." in " ".join(page.dropped["notes"])
    assert [[flip["what"] for flip in zone["flips"] if flip["open"]] for zone in page.dropped["plan"]["zones"]] == [
        ["side"],
        [],
    ]
    first, second = place_of(page, "A01-01-A1"), place_of(page, "A01-02-A1")
    page.do("flip", what="side", zone="A")
    assert place_of(page, "A01-01-A1") == second
    page.do("set_rack_type", rack_type="RACKING", setting="pick_levels", value="2")
    commands = [(page.folder,), (samples / "site", "--flip", "side=A", "--rack-type", "RACKING:pick_levels=2")]
    tours = [json.loads(cli("evaluate", *words, "--json")[1])["mean_tour"] for words in commands]
    assert tours == [pytest.approx(page.bench.appraisal.figures.mean_tour)] * 2
    page.do("flip", what="side", zone="A")
    assert place_of(page, "A01-01-A1") == first


def test_the_dialog_names_any_column_also_of_a_refused_file(page):
    tables = {one["kind"]: one for one in page.get("/tables").json["tables"]}
    assert tables["bins"]["headings"] == ["Location", "Zone", "Height mm", "Usage"]
    page.do("set_headings", column="bins.usage=\nstock.quantity=")
    assert set(page.bench.opened.orders.demand.stock.quantities) == {1}
    assert page.design.rack_types[0].listed_pick_levels is None
    assert "there is no column 'Menge'" in page.refused("set_headings", column="stock.quantity=Menge")
    stock = b"Ding,Bin\n100000,A01-01-A1\n"
    assert page.upload("stock", "s.csv", stock)["table"]["headings"] == ["Ding", "Bin"]
    assert page.upload("stock", "s.csv", stock, column="stock.sku=Ding")["orders"]["options"]["stock"] == "s.csv"


@pytest.mark.slow
def test_a_studio_that_starts_on_a_folder_keeps_its_project_there(cli, samples):
    folder = Path(shutil.copytree(samples / "site", "site"))
    before = json.loads(cli("import", folder, "--json")[1])
    with studio_page() as page:
        begin_in(page.bench, folder, Project())
    assert (folder / "project.toml").is_file()
    assert json.loads(cli("import", folder, "--json")[1]) == before


@pytest.mark.slow
def test_in_a_browser_a_folder_is_chosen_flipped_and_given_a_column(tab, samples):
    tab.set_input_files("#folder-files", samples / "site")
    tab.wait_for_selector("#bin-zones")
    before = tab.get_attribute("#shapes .first", "d")
    tab.get_by_role("button", name="Flip the side: A").click()
    settle(tab)
    assert tab.get_attribute("#shapes .first", "d") != before
    tab.click("#open-tables")
    tab.get_by_text("The stock list: columns").click()
    tab.locator("#table-columns details", has_text="The stock list").get_by_label("SKU").select_option(label="On Hand")
    tab.click("#tables-form .primary")
    tab.get_by_text("none that was ordered").first.wait_for()
