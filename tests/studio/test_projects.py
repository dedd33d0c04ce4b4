"""The work is a project: it is saved after each step, can be moved, and gives every command the page's figures."""

import io
import json
import re
import shutil
import webbrowser
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from small_sites import draw_site, write_orders, write_stock
from studio_page import Page, lasting, studio_page

import aislewright as aw
from aislewright.model.units import length_text
from aislewright.studio import server

PRICES = {"wage": "24", "orders_per_year": "40 000", "move_cost": "20", "sku_move_cost": "1"}


@pytest.fixture
def client(tmp_path):
    """A client's folder with a drawing, orders, a stock list and a letter."""
    folder, random = tmp_path / "Kunde Süd", np.random.default_rng(1)
    folder.mkdir()
    skus = write_stock(folder / "stock.csv", draw_site(folder / "plan.dxf", doubles=4), random)
    write_orders(folder / "orders.csv", skus, random)
    (folder / "letter.docx").write_bytes(b"Dear")
    return folder


@pytest.fixture
def visit(cli, monkeypatch):
    """Start the studio with some words, let a function use its page, and end it as Ctrl-C does."""

    def run(*words, use=lambda page: None):
        seen, create = [], server.create_app
        monkeypatch.setattr(server, "create_app", lambda bench, *more: seen.append(bench) or create(bench, *more))

        def browse(_):
            page = Page(seen[0])
            use(page)
            seen.append(page.state)
            raise KeyboardInterrupt

        monkeypatch.setattr(webbrowser, "open", browse)
        status, _, errors = cli("studio", *words, "--workers", 1)
        assert status == 0, errors
        return seen[-1]

    return run


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def edit_and_search(page):
    page.do("toggle_tunnel", point=[15, 3.5])
    page.do("set_prices", **PRICES)
    page.search(limit="60", capacity="90%")


@pytest.mark.slow
def test_a_folder_keeps_the_work_and_its_own_files_and_can_be_moved(client, visit, tmp_path):
    own = files_in(client)
    first = visit(client)
    assert (first["plan"]["name"], first["orders"]["name"], first["orders"]["options"]["stock"]) == (
        "plan.dxf",
        "orders.csv",
        "stock.csv",
    )
    assert any("letter.docx is not used" in note for note in first["notes"])
    state = visit(client, use=edit_and_search)
    assert own.items() <= files_in(client).items()
    assert str(tmp_path) not in (client / "project.toml").read_text(encoding="utf-8")
    assert lasting(visit(client)) == lasting(state)

    moved = shutil.move(client, tmp_path / "elsewhere")
    assert lasting(visit(moved)) | {"commands": None} == lasting(state) | {"commands": None}


@pytest.mark.slow
def test_every_command_gives_the_figures_of_the_option_on_show(client, visit, cli):
    visit(client, use=edit_and_search)
    with studio_page(client) as page:
        options = page.state["options"]
        assert {"Keep", "Re-slot", "Your layout"} < {option["layout"] for option in options}
        for number in range(len(options)):
            state = page.do("pick", option=number)
            column = state["figures"]["columns"][-1]
            told = json.loads(cli("evaluate", client, "--json")[1])
            assert (length_text(told["mean_tour"]), told["locations"]) == (column["tour"], column["locations"])
            assert json.loads(cli("compare", client, "--json")[1])["designs"][1]["mean_tour"] == told["mean_tour"]
            assert aw.read_project(client).chosen.mean_tour == told["mean_tour"]
            assert json.loads(cli("import", client, "--json")[1])["locations"] == column["locations"]
            assert len(json.loads(cli("check", client, "--json")[1])["findings"]) == len(state["findings"]["marks"])
            assert cli("export", client, "locations.csv")[0] == 0
            assert Path("locations.csv").read_bytes() == page.get("/download/locations.csv").data
        shift = dict(page.get("/shift", pickers="3").json["rows"])
        assert shift["Orders per hour"] in cli("simulate", client, "--pickers", 3)[1]
        again = json.loads(cli("optimize", client, "-o", "out", "--json")[1])
    shown = {(option["locations"], round(option["saving"], 6)) for option in options}
    assert {
        (one["locations"], round(one["saving_against_today"]["saving_percent"], 6)) for one in again["options"]
    } <= shown


def test_without_a_folder_the_start_page_lists_the_work_and_the_same_command_finds_it_again(client, visit, projects):
    words = client / "plan.dxf", "--orders", client / "orders.csv"
    state = visit(*words, use=lambda page: page.do("toggle_tunnel", point=[15, 3.5]))
    assert lasting(visit(*words)) == lasting(state)
    assert not visit(*words, "--levels", 5)["layout"]["edited"]
    shutil.rmtree(client)
    with studio_page() as page:
        listed = page.state["projects"]
        assert [one["plan"] for one in listed] == ["plan.dxf"] * 2
        assert lasting(page.do("open_project", name=listed[1]["name"])) == lasting(state)
        assert not page.do("undo")["layout"]["edited"]
        assert page.do("close_project")["plan"] is None


@pytest.mark.slow
def test_another_plan_leaves_the_work_on_the_first(client, visit):
    def both(page):
        page.do("toggle_tunnel", point=[15, 3.5])
        page.do("new_building", template="chevron", width="60", depth="40")

    visit(client, use=both)
    assert (aw.read(client / "earlier-project-1.toml").racks["first_level"] > 1).sum() == 2
    with studio_page(client) as page:
        assert page.drop(client / "earlier-project-1.toml")["layout"]["edited"]
        assert page.do("open_project", name=page.do("close_project")["projects"][0]["name"])["layout"]["edited"]
    visit(client / "plan.dxf", use=both)
    with studio_page() as page:
        assert [one["plan"] for one in page.state["projects"]] == ["New building (chevron)", "plan.dxf"]


@pytest.mark.slow
def test_the_zip_of_a_project_opens_by_itself(client, visit, tmp_path):
    state = visit(client, use=edit_and_search)
    with studio_page(client) as page:
        packed = page.get("/download/project.zip").data
    zipfile.ZipFile(io.BytesIO(packed)).extractall(tmp_path / "unpacked")
    shutil.rmtree(client)
    assert not (tmp_path / "unpacked" / "letter.docx").exists()
    assert visit(tmp_path / "unpacked")["figures"] == state["figures"]
    with studio_page() as page:
        dropped = page.upload("plan", "project.zip", packed)
        assert (dropped["figures"], dropped["options"], dropped["notes"]) == (state["figures"], state["options"], [])


def test_a_change_by_another_program_is_shown_and_not_overwritten(client, visit):
    visit(client)
    with studio_page(client) as page, studio_page(client) as other:
        other.do("toggle_tunnel", point=[15, 3.5])
        assert (
            "another program" in page.client.post("/do/set_size", json={"name": "levels", "value": "5"}).json["error"]
        )
        assert page.do("set_size", name="levels", value="5")["layout"]["edited"]


@pytest.mark.slow
def test_prices_price_the_search_again_and_say_why_the_metres_change(client, visit):
    visit(client)
    with studio_page(client) as page:
        before = page.search(limit="60", capacity="90%")
        after = page.do("set_prices", **PRICES)
        assert after["found"]["effort"] == before["found"]["effort"]
        assert after["layout"] == before["layout"]
        assert all("costs" in option["money"] for option in after["options"][1:])
        old, new = (state["figures"]["columns"][-1]["tour"] for state in (before, after))
        assert f"{new}, not {old}. Hours count the time to lift" in after["notes"][0]
        dearer = page.do("set_prices", **{**PRICES, "wage": "30"})
        assert (dearer["notes"], dearer["figures"]["columns"]) == ([], after["figures"]["columns"])
        assert not dearer["figures"]["warnings"]
        assert "changed since the search" in page.do("set_method", batch="2")["figures"]["warnings"][0]


@pytest.mark.slow
def test_a_search_from_an_edited_layout_is_priced_against_the_drawn_one(client, visit):
    visit(client)
    with studio_page(client) as page:
        page.do("set_prices", **PRICES)
        page.do("turn_region", region=0, angle=90)
        edited = page.bench.appraisal.option
        page.search(limit="60", capacity="70%", start="shown", vary="edits")
        options = page.bench.appraisal.options
        assert options["keep"].design.racks.equals(aw.read(client / "plan.dxf").racks)
        assert options["edited"].bays_touched == edited.bays_touched
        assert all(one.bays_touched > 0.8 * edited.bays_touched for key, one in options.items() if isinstance(key, int))


@pytest.mark.slow
def test_the_options_of_a_search_follow_the_depot_and_the_levels_and_can_be_edited(client, visit):
    visit(client, use=edit_and_search)
    with studio_page(client) as page:
        found = next(number for number, key in enumerate(page.bench.appraisal.options) if isinstance(key, int))
        page.do("pick", option=found)
        racks = page.design.racks
        page.do("set_depots", depots=[[4, 1.5, 1]])
        page.do("set_size", name="levels", value="5")
        assert page.design.racks[["geometry", "first_level"]].equals(racks[["geometry", "first_level"]])
        assert (set(page.design.racks["levels"]), page.design.depots.geometry.x.tolist()) == ({5}, [4])
        state = page.do("turn_aisle", point=[6, 6.9])
        assert (state["layout"]["name"], len(page.design.racks)) == ("Your layout", len(racks))
        assert "Undo brings the earlier one back" in state["notes"][0]


@pytest.mark.parametrize(
    "command",
    ["import", "evaluate", "check", "export", "simulate", pytest.param("optimize", marks=pytest.mark.slow), "compare"],
)
def test_every_command_saves_its_options_as_a_project(client, cli, command):
    work = [] if command in ("import", "check") else ["--orders", client / "orders.csv", "--batch", 2]
    more = {"export": ["out.svg"], "simulate": ["--pickers", 2], "compare": [client / "plan.dxf"]}.get(command, [])
    more += ["--evaluations", 5, "-o", "out"] if command == "optimize" else []
    assert cli(command, client / "plan.dxf", *more, "--levels", 5, *work, "--save-choices", "saved/as.toml")[0] == 0
    assert 'plan = "../Kunde Süd/plan.dxf"' in Path("saved/as.toml").read_text(encoding="utf-8")
    expected = json.loads(cli("evaluate", client / "plan.dxf", "--levels", 5, *work, "--json")[1])["mean_tour"]
    for words in (["saved/as.toml"], [client / "plan.dxf", "--choices", "saved/as.toml"]):
        assert json.loads(cli("evaluate", *words, "--json")[1])["mean_tour"] == expected
    assert json.loads(cli("evaluate", "saved/as.toml", "--batch", 1, "--levels", 6, "--json")[1])["batch"] == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('plan = "gone.dxf"', "gone.dxf: no such file"),
        ('plan = "plan.dxf"\nwages = 3', "no key called 'wages'"),
        ('plan = "plan.dxf"\nshow = 3', "show cannot be 3"),
        ('plan = "plan.dxf"\nobjective = "money"', "objective cannot be"),
        ('plan = "plan.dxf"\nsearch = "letter.docx"', "damaged"),
        ("plan = 3", "wrong kind"),
        ('plan = "plan.dxf"\n[[edits]]\ndo = "close"\nat = [9, 9]', r"project.toml: Edit 1 \(close\)"),
        ("levels = 3", "no plan yet"),
    ],
)
def test_a_faulty_project_is_refused_in_one_line_and_left_as_it_is(client, cli, text, cause):
    (client / "project.toml").write_text(text, encoding="utf-8")
    status, _, errors = cli("evaluate", client)
    assert (status, errors.count("\n")) == (2, 1)
    assert re.search(cause, errors)
    assert (client / "project.toml").read_text(encoding="utf-8") == text


def test_a_layout_that_removes_a_pinned_bin_is_marked_and_no_search_starts_from_it(client, visit):
    stock = pd.read_csv(client / "stock.csv")
    stock.assign(Pinned=np.where(stock["Bin"].str.startswith("P02"), "yes", "")).to_csv(
        client / "stock.csv", index=False
    )
    visit(client)
    with studio_page(client) as page:
        state = page.do("turn_region", region=0, angle=90)
        assert state["options"][-1]["remark"] == "removes pinned bins"
        assert "pinned bins" in state["figures"]["warnings"][0]
        assert "lift those pins" in page.search(limit="20", start="shown")["search_fault"]
