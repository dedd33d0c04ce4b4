"""For each option that is picked in the browser, the page, the report and every download say the same."""

import html
import json
import re
import struct
import zipfile
from pathlib import Path

import numpy as np
import pytest
from advice import carried_out, rows_of, stock_in
from mouse import click, press, settle
from small_sites import draw_site, write_orders, write_stock

import aislewright as aw

PRICES = {"Orders a year": "40 000", "An hour of picking": "€24", "Moving a bay": "20", "Moving a SKU": "1"}
DROP_ALL = """(files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def downloads(tab, opener, folder):
    """Save all that a dialog offers, but the project."""
    press(tab, opener)
    for button in tab.locator("dialog[open] [data-download]:visible:not([data-download='project.zip'])").all():
        with tab.expect_download() as download:
            button.click()
        download.value.save_as(folder / download.value.suggested_filename)
    press(tab, "Close")


def table(tab, selector):
    """The last cell of each row, by its first."""
    rows = [row.locator("th, td").all_text_contents() for row in tab.locator(f"{selector} tr").all()]
    return {row[0]: " ".join(row[-1].split()) for row in rows}


def meshes_in(path):
    """How many corners and faces each part of a binary glTF has."""
    content = path.read_bytes()
    return [
        part["count"] for part in json.loads(content[20 : 20 + struct.unpack("<I", content[12:16])[0]])["accessors"]
    ]


def cells_in(report):
    """The cells of each row of the report's tables."""
    rows = re.findall(r"<tr>(.*?)</tr>", report, re.DOTALL)
    cells = (re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row, re.DOTALL) for row in rows)
    return [[html.unescape(re.sub(r"<[^>]+>", "", cell)).strip() for cell in own] for own in cells]


@pytest.mark.slow
def test_the_page_the_report_and_every_download_are_of_the_option_picked(tab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    random = np.random.default_rng(3)
    drawn = draw_site("plan.dxf", doubles=4, bays=12, shelving=True)
    write_orders("orders.csv", write_stock("stock.csv", drawn, random, shared=10, pins=4), random)
    tab.evaluate(
        DROP_ALL, [[name, Path(name).read_text(encoding="utf-8")] for name in ("stock.csv", "plan.dxf", "orders.csv")]
    )
    tab.wait_for_selector("#bench")
    press(tab, "Tunnel")
    click(tab, 18, 3.5)
    press(tab, "Optimize", "tab")
    tab.get_by_label("Unit of the limit").select_option("layouts")
    for name, text in {"limit": "80", "capacity": "90%", "pickers": "4"}.items():
        tab.fill(f"#search-form [name={name}]", text)
    tab.select_option("[name=start]", "shown")
    press(tab, "Start the search")
    tab.wait_for_selector("#outcome")
    press(tab, "Orders", "tab")
    for name, text in PRICES.items():
        tab.get_by_label(name, exact=True).fill(text)
    press(tab, "Use these figures")

    buttons, verdicts = tab.locator("#ladder button").all(), set()
    assert len(buttons) > 3
    for number, button in enumerate(buttons):
        button.click()
        settle(tab)
        folder, figures, worth = tmp_path / str(number), table(tab, "#figures"), table(tab, "#worth")
        downloads(tab, "Download…", folder)
        downloads(tab, "Work lists…", folder)
        zipfile.ZipFile(folder / "changes.zip").extractall(folder / "crew")

        report = (folder / "report.html").read_text(encoding="utf-8")
        cells = cells_in(report)
        last = {row[0]: row[-1] for row in reversed(cells)}
        assert [last[name] for name in ("Mean tour", "Time per order", "Locations")] == [
            figures[name] for name in ("Mean tour", "Time per order", "Locations")
        ]
        assert {name: last[name] for name in worth if name in last}.items() <= worth.items()
        assert not number or {"Cost of the change", "Saving a year (95% interval)"} <= worth.keys() & last.keys()
        rung = next(row for row in cells if row[0].startswith(f"{number + 1}. "))
        assert button.locator("span").inner_text().startswith(rung[0].partition(". ")[2])
        assert not number or {worth["Cost of the change"], worth["Saving (95% interval)"]} <= {*rung}
        assert worth.get("Payback", rung[0]) in rung
        verdicts.add(re.search(r'class="verdict">(.*?)<', report, re.DOTALL)[1])

        plans = [aw.read(folder / name) for name in ("design.dxf", "design.gpkg", "design.geojson", "crew/plan.gpkg")]
        bins = {row["location"] for row in rows_of(folder / "locations.csv")}
        assert all(set(plan.locations["name"]) == bins for plan in plans)
        assert f"{len(bins):,}" == figures["Locations"]
        for name in ("design.svg", "design.glb"):
            plans[1].write(folder / f"again-{name}")
        assert (folder / "design.svg").read_text().count("<path") == (folder / "again-design.svg").read_text().count(
            "<path"
        )
        assert meshes_in(folder / "design.glb") == meshes_in(folder / "again-design.glb")
        for name in ("moves.csv", "stock.csv", "locations.csv"):
            assert (folder / name).read_bytes() == (folder / "crew" / name).read_bytes()
        final = stock_in(folder / "stock.csv")
        today = stock_in(Path("stock.csv"))
        assert carried_out(today, rows_of(folder / "moves.csv"), final, set(drawn.locations["name"]), bins) == final
        if (folder / "first-moves.csv").exists():
            assert all((move["to"], move["sku"]) in final for move in rows_of(folder / "first-moves.csv"))
    assert len(verdicts) == len(buttons)
