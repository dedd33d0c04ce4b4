"""An import is put right in the studio with the mouse, and the saved choices repeat it."""

import shlex
import shutil
from contextlib import closing

import ezdxf
import pytest
from habits import Habits
from pen import Pen, box
from playwright.sync_api import expect, sync_playwright

import aislewright as aw
from aislewright.cli import main
from aislewright.formats.project.file import Project
from aislewright.studio import Studio, Workbench
from aislewright.studio.actions.projects import begin
from aislewright.studio.app import create_app
from aislewright.survey.choices import Choices

ON_SCREEN = """([x, y]) => {
    const point = new DOMPoint(x, y).matrixTransform(document.querySelector("#sheet-world").getScreenCTM());
    return [point.x, point.y];
}"""


@pytest.fixture
def bench(tmp_path):
    """A hall of 30 by 20 m with pallet racks, shelves, a room and two boxes, and an empty hall to its right."""
    document = ezdxf.new(units=4)
    pen = Pen(document.modelspace(), Habits())
    for hall in (box(0, 0, 30, 20), box(40, 0, 60, 20)):
        pen.on("Walls").polyline(hall, closed=True)
    pen.on("Walls").polyline([(24, 20), (24, 14), (26, 14)])
    pen.on("Walls").line((27.2, 14), (30, 14))
    pen.on("Depot").point((15, 1.5))
    for layer, xs, depth, width, count in (
        ("Pallet racks", (3, 7.1, 8.4, 12.5), 1.1, 2.7, 4),
        ("Shelves", (17, 18.7, 19.2, 20.9), 0.5, 1.0, 10),
    ):
        for x in xs:
            for y in (5 + width * step for step in range(count)):
                pen.on(layer).polyline(box(x, y, x + depth, y + width), closed=True)
    for y in (3, 8):
        pen.on("Misc").polyline(box(25, y, 28, y + 2), closed=True)
    document.saveas(tmp_path / "plan.dxf")
    with closing(Workbench(workers=1)) as workbench:
        begin(workbench, Project(tmp_path / "plan.dxf"))
        yield workbench


def test_rack_types_are_renamed_resized_and_merged(bench, tmp_path, capsys, monkeypatch):
    client = create_app(bench).test_client()

    def change(rack_type, setting, value):
        state = client.post("/do/set_rack_type", json={"rack_type": rack_type, "setting": setting, "value": value}).json
        return state.get("error") or {kind["name"]: kind["bays"] for kind in state["plan"]["types"]}

    assert all(kind["zone"] for kind in client.get("/state").json["picture"]["types"])
    assert change("Shelves", "name", "Small parts") == {"Small parts": 40, "Pallet racks": 16}
    change("Small parts", "levels", "7")
    assert len(bench.opened.design.locations) == 40 * 7 + 16 * 4
    assert "no longer" in change("Shelves", "levels", "2")

    monkeypatch.chdir(tmp_path)
    words = shlex.split(client.get("/state").json["commands"][0]["line"])
    assert main([*words[1:], "--lists", "20", "--json"]) == 0
    assert '"locations": 344' in capsys.readouterr().out

    assert change("Pallet racks", "name", "Small parts") == {"Small parts": 56}
    assert change("Small parts", "name", "All") == {"All": 56}
    (tmp_path / "choices.toml").write_bytes(client.get("/download/choices.toml").data)
    assert aw.read("plan.dxf", choices="choices.toml").racks.equals(bench.opened.design.racks)


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")
@pytest.mark.slow
def test_each_correction_with_the_mouse(bench, tmp_path):
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=shutil.which("chromium"))) as chromium,
        Studio(bench) as studio,
    ):
        page, faults = chromium.new_page(viewport={"width": 1366, "height": 768}), []
        page.on("pageerror", lambda error: faults.append(error))
        page.set_default_timeout(180_000)

        def area():
            page.wait_for_selector("body[aria-busy=false]")
            return bench.opened.design.floor_area

        def press(name):
            page.get_by_role("button", name=name, exact=True).click()
            return area()

        def click(*point):
            page.mouse.click(*page.evaluate(ON_SCREEN, point))
            return area()

        page.goto(studio.url)
        expect(page.locator("#legend")).to_contain_text("Shelves", timeout=180_000)
        assert press("Correct the drawing…") == pytest.approx(552, abs=1)
        assert click(27, 17) == pytest.approx(588, abs=1)
        assert click(27, 17) == pytest.approx(552, abs=1)
        assert bench.opened.plan.choices == Choices()
        click(27, 17)
        click(35, 10)
        expect(page.locator("#sheet-frame .notice")).to_contain_text("no room")

        press("Role of a shape")
        page.get_by_label("Role", exact=True).select_option("ignore")
        page.get_by_label("and all like it").check()
        assert click(26, 4) == pytest.approx(600, abs=1)

        press("Scale")
        click(0.1, 0.1)
        click(29.9, 0)
        page.get_by_label("True distance").fill("33 m")
        assert press("Set the scale") == pytest.approx(726, abs=1)
        with page.expect_download() as download:
            press("Save the choices")
        download.value.save_as(tmp_path / "choices.toml")
        assert aw.read(tmp_path / "plan.dxf", choices=tmp_path / "choices.toml").floor_area == area()

        press("Window")
        page.mouse.move(*page.evaluate(ON_SCREEN, (42, -1)))
        page.mouse.down()
        page.mouse.move(*page.evaluate(ON_SCREEN, (67, 23)), steps=2)
        page.mouse.up()
        assert area() == pytest.approx(484, abs=1)
        assert press("Undo this") == pytest.approx(726, abs=1)
        assert not faults
