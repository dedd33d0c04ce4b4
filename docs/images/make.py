"""Make the pictures of the README and the manual from the samples. Pages need Chromium and the extra `test`."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image
from playwright.sync_api import Page, sync_playwright

import aislewright as aw
from aislewright.render.panels import panel
from aislewright.render.scene import show

HERE = Path(__file__).parent
SAMPLES = HERE.parent.parent / "samples"


def ladder(result: aw.Result, page: Page) -> None:
    """The first screen of the report."""
    with tempfile.TemporaryDirectory() as folder:
        result.write(folder)
        page.goto(Path(folder, "report.html").as_uri())
        box = page.locator(".rungs").bounding_box()
        clip = {"x": box["x"] - 20, "y": 0, "width": box["width"] + 40, "height": box["y"] + box["height"] + 10}
        page.screenshot(path=HERE / "ladder.png", full_page=True, clip=clip)


def racks(result: aw.Result) -> None:
    """Before and after in 3D."""
    sides = ("As drawn", result.baseline, result.before), ("Recommended", result.design, result.after)
    show([panel(design, title, figures, "frequency") for title, design, figures in sides], HERE / "3d.png")


def angled() -> None:
    """The best conventional layout of the unit-load sample, beside the best of all."""
    demand = aw.generate_orders(4_200, list_size=1)
    result = aw.optimize(aw.read(SAMPLES / "unit-load.dxf"), demand, evaluations=3_000, trade_off=())
    figure = Figure(figsize=(13, 4.4), layout="constrained")
    sides = (result.baseline_layout, result.baseline, result.before), (result.layout, result.design, result.after)
    for axes, (name, design, figures) in zip(figure.subplots(1, 2), sides, strict=True):
        design.plot(axes).set_title(f"{name}: {figures.mean_tour:.1f} m a trip, {figures.locations:,} locations")
    figure.savefig(HERE / "angled.png", dpi=120)
    print(result.verdict())


def studio(page: Page) -> None:
    """The studio after a search."""
    command = sys.executable, "-u", "-m", "aislewright", "studio", "--no-browser"
    with (
        tempfile.TemporaryDirectory() as projects,
        subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=os.environ | {"AISLEWRIGHT_PROJECTS": projects},
        ) as server,
    ):
        try:
            page.goto(next(word for line in server.stdout for word in line.split() if word.startswith("http")))
            page.click("#sample")
            page.get_by_role("tab", name="Orders").click()
            for name, text in {"orders_per_year": "150 000", "wage": "24", "move_cost": "200"}.items():
                page.fill(f"[name={name}]", text)
            page.get_by_role("button", name="Use these figures").click()
            page.get_by_role("tab", name="Optimize").click()
            page.fill("[name=limit]", "10")
            page.get_by_role("button", name="Start the search").click()
            page.wait_for_selector("#outcome")
            page.screenshot(path=HERE / "studio.png")
        finally:
            server.terminate()


if __name__ == "__main__":
    found = aw.optimize(aw.read(SAMPLES / "warehouse.dxf"), aw.read_orders(SAMPLES / "orders.csv"), evaluations=2_500)
    print(found.verdict())
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1366, "height": 800})
        tab.set_default_timeout(120_000)
        ladder(found, tab)
        studio(tab)
        browser.close()
    racks(found)
    angled()
    for path in {*HERE.glob("*.png")} - {HERE / "studio.png"}:  # its few red pixels would lose their colour
        with Image.open(path) as image:
            smaller = image.convert("RGB").quantize(256, dither=Image.Dither.NONE)
        smaller.save(path, optimize=True)
