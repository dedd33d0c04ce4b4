"""The studio in Chromium, with the mouse."""

import json
import shlex
import shutil
from contextlib import closing

import pytest
from playwright.sync_api import expect, sync_playwright

import aislewright as aw
from aislewright.cli.installation import sample_files
from aislewright.model.units import length_text
from aislewright.studio import Studio, Workbench
from aislewright.studio.wording import for_the_page

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")

PATIENCE = 180_000  # milliseconds; the first test may have to wait for the kernels to compile
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
ON_SCREEN = """([x, y]) => {
    const point = new DOMPoint(x, y).matrixTransform(document.querySelector("#world").getScreenCTM());
    return [point.x, point.y];
}"""


@pytest.fixture(scope="module")
def browser():
    flags = ["--disable-background-networking", "--enable-unsafe-swiftshader"]
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)) as chromium,
    ):
        yield chromium


@pytest.fixture
def page(browser):
    """A new studio. No script of its page may fail, and nothing may be loaded from elsewhere."""
    with (
        closing(Workbench(workers=1, samples=sample_files())) as bench,
        Studio(bench) as studio,
        closing(browser.new_page(viewport={"width": 1366, "height": 768})) as tab,
    ):
        faults, addresses = [], []
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("request", lambda request: addresses.append(request.url))
        tab.set_default_timeout(PATIENCE)
        tab.goto(studio.url)
        settle(tab)
        yield tab
        assert not faults
        assert all(address.startswith((studio.url, "blob:", "data:")) for address in addresses)


def settle(page):
    page.wait_for_selector("body[aria-busy=false]")


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()
    settle(page)


def click(page, *point):
    page.mouse.click(*page.evaluate(ON_SCREEN, point))
    settle(page)


def drag(page, start, end):
    page.mouse.move(*page.evaluate(ON_SCREEN, start))
    page.mouse.down()
    page.mouse.move(*page.evaluate(ON_SCREEN, end), steps=2)
    page.mouse.up()
    settle(page)


def figures(page):
    """The mean tour and the locations of the layout on show."""
    return page.locator("#figures td:last-child").all_inner_texts()[:2]


@pytest.mark.slow
def test_from_upload_through_editing_and_searching_to_a_dxf_with_the_same_figures(page, samples, cli, tmp_path):
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a plan…")
    chooser.value.set_files(samples / "warehouse.dxf")
    page.wait_for_selector("#bench")
    expect(page.locator("#recognised")).to_contain_text("487 bays")
    page.evaluate(DROP, ["orders.csv", (samples / "orders.csv").read_text(encoding="utf-8")])
    settle(page)
    seen = [figures(page)]

    press(page, "Draw cross aisle")
    drag(page, (40, 9), (41, 54))
    seen.append(figures(page))
    drag(page, (40, 30), (46, 30))
    seen.append(figures(page))
    click(page, 25, 30)
    press(page, "90°")
    seen.append(figures(page))
    click(page, 46, 30)
    press(page, "Remove this cross aisle")
    seen.append(figures(page))
    assert len(set(map(tuple, seen[:4]))) == 4
    assert seen[4] == seen[0]  # the drawn rows are the larger side, and run on again
    assert page.locator("#figures td").first.inner_text() == seen[0][0]
    page.keyboard.press("Control+z")
    settle(page)
    assert figures(page) == seen[3]

    press(page, "Optimize", "tab")
    page.get_by_label("Unit of the limit").select_option("layouts")
    page.fill("[name=limit]", "120")
    press(page, "Start the search")
    page.wait_for_selector("#outcome")
    expect(page.locator("#verdict")).to_contain_text("shortens the mean tour")
    page.locator(".option").first.click()
    settle(page)
    assert figures(page)[1] == seen[0][1]
    page.locator(".option").last.click()
    settle(page)
    shown = figures(page)
    assert shown not in seen

    press(page, "Download…")
    with page.expect_download() as download:
        page.get_by_role("button", name="DXF").click()
    download.value.save_as(tmp_path / download.value.suggested_filename)
    command = shlex.split(page.locator("#commands code").first.inner_text())
    told = json.loads(cli(*command[1:], "--json")[1])
    assert [length_text(told["mean_tour"]), f"{told['locations']:,}"] == shown
    assert len(aw.read("design.dxf").locations) == told["locations"]


@pytest.mark.slow
def test_neither_a_bad_upload_nor_reloading_during_a_search_loses_work(page, cli, tmp_path):
    page.click("#sample")
    settle(page)
    click(page, 25, 30)
    press(page, "45°")
    edited = figures(page)
    (tmp_path / "bad.dxf").write_text("not a drawing", encoding="utf-8")
    page.evaluate(DROP, ["bad.dxf", "not a drawing"])
    assert for_the_page(cli("import", "bad.dxf")[2]) == f"Error: {page.inner_text('dialog[open] .notice')}"
    press(page, "Close")
    assert figures(page) == edited

    press(page, "Optimize", "tab")
    page.fill("[name=limit]", "600")
    press(page, "Start the search")
    page.wait_for_selector("#curve-card")
    page.reload()
    page.wait_for_selector("#headline .good")
    press(page, "Stop and keep the best")
    page.wait_for_selector("#outcome")
    expect(page.locator("#effort")).to_contain_text("Stopped after")
    expect(page.locator("#verdict")).to_contain_text("shortens the mean tour")
    press(page, "Undo")
    assert figures(page) == edited


def test_a_new_building_with_depots_walks_and_3d_shows_users_text_as_text(page):
    page.get_by_role("button", name="Start a new building").click()
    page.fill("[name=width]", "40")
    page.fill("[name=depth]", "25")
    press(page, "Create")
    press(page, "Add depot")
    click(page, 1.5, 12)
    expect(page.locator("#depots g")).to_have_count(2)
    press(page, "Measure")
    click(page, 1, 1)
    click(page, 31, 1)
    assert float(page.inner_text("#reading").split()[0]) == pytest.approx(30, abs=0.2)

    page.evaluate(DROP, ["lines.csv", "order,sku\n<b>1</b>,a\n<b>1</b>,b\n2,a\n"])
    press(page, "Tour")
    expect(page.locator("#reading")).to_contain_text("2 picks")
    expect(page.locator("#walk polyline")).to_have_count(1)
    page.fill("[name=order]", "<b>9</b>")
    page.keyboard.press("Enter")
    expect(page.locator("#message")).to_contain_text("no order '<b>9</b>'; name one such as '<b>1</b>'")
    press(page, "3D")
    page.frame_locator("#scene").locator(".aw-live canvas").wait_for()


def test_an_aisle_is_made_one_way_by_a_click_and_a_shift_is_played(page):
    page.get_by_role("button", name="Start a new building").click()
    page.locator("#new-form [name=width]").fill("32 m")
    page.locator("#new-form [name=depth]").fill("30 m")
    press(page, "Create")
    press(page, "One-way")
    seen = [(figures(page)[0], "")]
    for _ in range(3):
        click(page, 14.3, 12)
        seen.append((figures(page)[0], "".join(one.get_attribute("d") for one in page.locator("path.one-way").all())))
    assert seen[3] == seen[0]
    assert len({arrows for _, arrows in seen}) == 3
    assert seen[1][0] != seen[0][0]

    press(page, "Shift")
    expect(page.locator("#shift-figures")).to_contain_text("Orders per hour")
    page.locator("#replay input").fill("100")
    assert len({dot.get_attribute("transform") for dot in page.locator("#pickers line").all()}) > 5
    press(page, "Play")
    expect(page.locator("#replay output")).not_to_contain_text("0:01:40")
    press(page, "3D")
    scene = page.frame_locator("#scene")
    pictures = [scene.locator("canvas").screenshot()]
    scene.get_by_label("Time in the shift").fill("100")
    expect(scene.locator("output")).to_contain_text("0:01:40")
    assert scene.locator("canvas").screenshot() != pictures[0]
