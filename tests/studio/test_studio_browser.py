"""The studio in Chromium, with the mouse."""

import json
import shlex
from contextlib import closing

import pytest
from mouse import DROP, ON_SCREEN, click, drag, figures, press, settle
from playwright.sync_api import expect

import aislewright as aw
from aislewright.model.units import length_text
from aislewright.studio.wording import for_the_page


@pytest.mark.slow
def test_from_upload_through_editing_and_searching_to_a_dxf_with_the_same_figures(tab, samples, cli, tmp_path):
    with tab.expect_file_chooser() as chooser:
        press(tab, "Choose a plan…")
    chooser.value.set_files(samples / "warehouse.dxf")
    tab.wait_for_selector("#bench")
    expect(tab.locator("#recognised")).to_contain_text("487 bays")
    tab.evaluate(DROP, ["orders.csv", (samples / "orders.csv").read_text(encoding="utf-8")])
    settle(tab)
    seen = [figures(tab)]

    press(tab, "Draw cross aisle")
    drag(tab, (40, 9), (41, 54))
    seen.append(figures(tab))
    drag(tab, (40, 30), (46, 30))
    seen.append(figures(tab))
    click(tab, 25, 30)
    press(tab, "90°")
    seen.append(figures(tab))
    click(tab, 46, 30)
    press(tab, "Remove this cross aisle")
    seen.append(figures(tab))
    assert len(set(map(tuple, seen[:4]))) == 4
    assert seen[4] == seen[0]  # the drawn rows are the larger side, and run on again
    assert tab.locator("#figures td").first.inner_text() == seen[0][0]
    tab.keyboard.press("Control+z")
    settle(tab)
    assert figures(tab) == seen[3]

    press(tab, "Optimize", "tab")
    tab.get_by_label("Unit of the limit").select_option("layouts")
    tab.fill("[name=limit]", "120")
    press(tab, "Start the search")
    tab.wait_for_selector("#outcome")
    expect(tab.locator("#verdict")).to_contain_text("shortens the mean tour")
    tab.locator(".option").first.click()
    settle(tab)
    assert figures(tab)[1] == seen[0][1]
    tab.locator(".option").last.click()
    settle(tab)
    shown = figures(tab)
    assert shown not in seen

    press(tab, "Download…")
    with tab.expect_download() as download:
        tab.get_by_role("button", name="DXF").click()
    download.value.save_as(tmp_path / download.value.suggested_filename)
    command = shlex.split(tab.locator("#commands code").first.inner_text())
    told = json.loads(cli(*command[1:], "--json")[1])
    assert [length_text(told["mean_tour"]), f"{told['locations']:,}"] == shown
    assert len(aw.read("design.dxf").locations) == told["locations"]


@pytest.mark.slow
def test_neither_a_bad_upload_nor_reloading_during_a_search_loses_work(tab, cli, tmp_path):
    tab.click("#sample")
    settle(tab)
    click(tab, 25, 30)
    press(tab, "45°")
    edited = figures(tab)
    (tmp_path / "bad.dxf").write_text("not a drawing", encoding="utf-8")
    tab.evaluate(DROP, ["bad.dxf", "not a drawing"])
    assert for_the_page(cli("import", "bad.dxf")[2]) == f"Error: {tab.inner_text('dialog[open] .notice')}"
    press(tab, "Close")
    assert figures(tab) == edited

    press(tab, "Optimize", "tab")
    tab.fill("[name=limit]", "600")
    press(tab, "Start the search")
    tab.wait_for_selector("#curve-card")
    tab.reload()
    tab.wait_for_selector("#headline .good")
    press(tab, "Stop and keep the best")
    tab.wait_for_selector("#outcome")
    expect(tab.locator("#effort")).to_contain_text("Stopped after")
    expect(tab.locator("#verdict")).to_contain_text("shortens the mean tour")
    press(tab, "Undo")
    assert figures(tab) == edited


@pytest.mark.slow
def test_a_new_building_with_depots_walks_and_3d_shows_users_text_as_text(tab):
    tab.get_by_role("button", name="Start a new building").click()
    tab.fill("[name=width]", "40")
    tab.fill("[name=depth]", "25")
    press(tab, "Create")
    press(tab, "Add depot")
    click(tab, 1.5, 12)
    expect(tab.locator("#depots g")).to_have_count(2)
    press(tab, "Measure")
    click(tab, 1, 1)
    click(tab, 31, 1)
    assert float(tab.inner_text("#reading").split()[0]) == pytest.approx(30, abs=0.2)

    tab.evaluate(DROP, ["lines.csv", "order,sku\n<b>1</b>,a\n<b>1</b>,b\n2,a\n"])
    press(tab, "Tour")
    expect(tab.locator("#reading")).to_contain_text("2 picks")
    expect(tab.locator("#walk polyline")).to_have_count(1)
    tab.fill("[name=order]", "<b>9</b>")
    tab.keyboard.press("Enter")
    expect(tab.locator("#message")).to_contain_text("no order '<b>9</b>'; name one such as '<b>1</b>'")
    press(tab, "3D")
    tab.frame_locator("#scene").locator(".aw-live canvas").wait_for()


@pytest.mark.slow
def test_an_aisle_is_made_one_way_by_a_click_and_a_shift_is_played(tab):
    tab.get_by_role("button", name="Start a new building").click()
    tab.locator("#new-form [name=width]").fill("32 m")
    tab.locator("#new-form [name=depth]").fill("30 m")
    press(tab, "Create")
    press(tab, "One-way")
    seen = [(figures(tab)[0], "")]
    for _ in range(3):
        click(tab, 14.3, 12)
        seen.append((figures(tab)[0], "".join(one.get_attribute("d") for one in tab.locator("path.one-way").all())))
    assert seen[3] == seen[0]
    assert len({arrows for _, arrows in seen}) == 3
    assert seen[1][0] != seen[0][0]

    press(tab, "Shift")
    expect(tab.locator("#shift-figures")).to_contain_text("Orders per hour")
    tab.locator("#replay input").fill("100")
    assert len({dot.get_attribute("transform") for dot in tab.locator("#pickers line").all()}) > 5
    press(tab, "Play")
    expect(tab.locator("#replay output")).not_to_contain_text("0:01:40")
    press(tab, "3D")
    scene = tab.frame_locator("#scene")
    pictures = [scene.locator("canvas").screenshot()]
    scene.get_by_label("Time in the shift").fill("100")
    expect(scene.locator("output")).to_contain_text("0:01:40")
    assert scene.locator("canvas").screenshot() != pictures[0]


@pytest.mark.slow
def test_nothing_scrolls_sideways_at_1024_pixels(tab):
    too_wide = """() => [...document.querySelectorAll("html, main, aside, section, dialog, fieldset, #context")]
        .filter((node) => node.scrollWidth > node.clientWidth + 1).map((node) => node.id || node.tagName)"""
    tab.set_viewport_size({"width": 1024, "height": 700})
    assert tab.evaluate(too_wide) == []
    tab.click("#sample")
    settle(tab)
    click(tab, 25, 30)
    press(tab, "45°")
    steps = [(name, "tab") for name in ("Plan", "Orders", "Layout", "Optimize")]
    for step in (*steps, ("Tour",), ("Download…",), ("Close",), ("Plan", "tab"), ("Correct the drawing…",)):
        press(tab, *step)
        assert tab.evaluate(too_wide) == [], step


BESIDE_THE_AISLE = "(label) => [label.transform.baseVal[0].matrix.e + 2, 12]"


def small_building(tab):
    tab.get_by_role("button", name="Start a new building").click()
    tab.fill("[name=width]", "40")
    tab.fill("[name=depth]", "25")
    press(tab, "Create")


@pytest.mark.slow
def test_a_refusal_keeps_the_form_and_an_update_keeps_the_focus(tab):
    small_building(tab)
    press(tab, "Orders", "tab")
    for name, text in {"Orders a year": "150.000", "An hour of picking": "€24,50"}.items():
        tab.get_by_label(name).fill(text)
    press(tab, "Use these figures")
    expect(tab.locator("#message")).to_contain_text("“Orders a year” is '150.000'")
    expect(tab.get_by_label("Orders a year")).to_be_focused()
    expect(tab.get_by_label("An hour of picking")).to_have_value("€24,50")
    tab.get_by_label("Orders a year").fill("150 000")
    press(tab, "Use these figures")
    expect(tab.get_by_label("An hour of picking")).to_have_value("24.5")

    press(tab, "Plan", "tab")
    tab.click("#rack-types summary")
    tab.locator("#rack-types").get_by_label("Name").fill("Pallets")
    tab.keyboard.press("Tab")
    expect(tab.locator("#rack-types summary")).to_contain_text("Pallets")
    expect(tab.locator("#rack-types").get_by_label("Location width")).to_be_focused()
    press(tab, "Tunnel")
    click(tab, *tab.locator("#labels text").nth(1).evaluate(BESIDE_THE_AISLE))
    tab.locator("#ladder button").first.focus()
    tab.keyboard.press("Enter")
    expect(tab.locator("#ladder button").first).to_have_attribute("aria-pressed", "true")
    expect(tab.locator("#ladder button").first).to_be_focused()


@pytest.mark.slow
def test_depots_added_quickly_all_stay_and_a_second_tab_follows(tab, browser):
    small_building(tab)
    with closing(browser.new_page()) as second:
        second.goto(tab.url)
        expect(second.locator("#depots g")).to_have_count(1)
        held = []
        tab.route("**/do/add_depot", held.append, times=1)
        for y in (8, 16):
            tab.get_by_role("button", name="Add depot").click()
            tab.mouse.click(*tab.evaluate(ON_SCREEN, (1.5, y)))
        held[0].continue_()
        settle(tab)
        expect(tab.locator("#depots g")).to_have_count(3)
        expect(second.locator("#depots g")).to_have_count(3, timeout=60_000)


def test_the_plan_shows_aisle_names_findings_and_the_order_of_a_tour(tab):
    small_building(tab)
    assert "A01" in tab.locator("#labels text").all_text_contents()
    press(tab, "Plan", "tab")
    tab.get_by_label("Truck").select_option("counterbalance")
    press(tab, "Layout", "tab")
    tab.locator("#sizes-form").get_by_label("Pick aisle").fill("2.5")
    tab.keyboard.press("Tab")
    expect(tab.locator("#findings")).to_contain_text("narrow places", timeout=60_000)
    assert tab.locator("#found g").count()
    press(tab, "Tour")
    numbers = tab.locator("#walk .numbered text").all_text_contents()
    assert numbers == [str(number) for number in range(1, len(numbers) + 1)] != []
    assert tab.locator("#walk .arrowhead").count()
