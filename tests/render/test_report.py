import shutil
from dataclasses import replace

import pandas as pd
import pytest

import aislewright as aw
from aislewright.render.overlays import traffic

EVIL = "<script>document.title='run'</script>"


@pytest.fixture(scope="module")
def folder(sample, sample_orders, tmp_path_factory):
    plan = replace(sample, origin=replace(sample.origin, assumptions=(f"Layer {EVIL} is not used.",)))
    orders = [f"{EVIL}{name}" for name in sample_orders.orders]
    demand = replace(sample_orders, skus=["=1+1", *sample_orders.skus[1:]], orders=orders)
    result = aw.optimize(plan, demand, evaluations=70, trade_off=[90], wage=20, orders_per_year=1e5, move_cost=100)
    result.write(path := tmp_path_factory.mktemp("report"), command="aislewright optimize '</pre><b>.dxf'")
    return path


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")
def test_the_report_works_offline_and_keeps_text_as_text(folder):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page, faults, requests = browser.new_page(offline=True), [], []
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto((folder / "report.html").as_uri())
        page.wait_for_selector(".aw-live canvas")
        title, text = page.title(), page.inner_text("body")
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        browser.close()
    assert not faults
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [(folder / "report.html").as_uri()]
    assert title == "warehouse.dxf: layout report"
    assert text.count(EVIL) == 2
    assert all(words in text for words in ("</pre><b>.dxf", "Payback", "lists twice as long", "fewer locations"))
    assert len(widths) >= 8
    assert min(widths) > 500


def test_a_formula_stays_text_in_the_list_of_locations(folder):
    skus = pd.read_csv(folder / "locations.csv")["sku"].dropna()
    assert skus.str.contains("=1+1", regex=False).sum() == 1
    assert not skus.str.startswith("=").any()


def test_each_layout_of_the_trade_off_is_exported(folder):
    (path,) = (folder / "trade-off").glob("*.gpkg")
    assert f"{len(aw.read(path).locations)}-locations" == path.stem


def test_traffic_counts_the_pickers_who_pass():
    design = aw.new("one-block", width=11, depth=60, levels=1)
    seen = traffic(figures := aw.evaluate(design, aw.generate_orders(20, 400, 1, "20/20"), metric="centerline"))
    left, right, bottom, top = seen.extent
    assert (left, bottom) == (0, 0)
    for y in (10, 20):
        beyond = [figures.walk(order)[:, 1].max() > y for order in figures.tours_table()["order"]]
        row = seen.passes[round(y / top * len(seen.passes))]
        walkers = row.sum() * right / len(row) / (2 * 3.14159) ** 0.5 / (design.sizes.aisle_width / 4)
        assert walkers == pytest.approx(200 * sum(beyond) / 400, rel=0.1)
