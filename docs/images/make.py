"""Make the pictures of the README and the manual from the sample. The report's needs Chromium and the extra `test`."""

import shutil
import tempfile
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image
from playwright.sync_api import sync_playwright

import aislewright as aw
from aislewright.render.panels import panel
from aislewright.render.scene import show

HERE = Path(__file__).parent
SAMPLES = HERE.parent.parent / "samples"


def plans(result: aw.Result) -> None:
    """Before and after, side by side."""
    figure = Figure(figsize=(13, 4.9), layout="constrained")
    sides = ("As drawn", result.baseline, result.before), ("Optimized", result.design, result.after)
    for axes, (title, design, figures) in zip(figure.subplots(1, 2), sides, strict=True):
        design.plot(axes).set_title(f"{title}: {figures.mean_tour:.0f} m a tour, {figures.locations:,} locations")
    figure.savefig(HERE / "before-after.png", dpi=120)
    show([panel(design, title, figures, "frequency") for title, design, figures in sides], HERE / "3d.png")


def report(result: aw.Result) -> None:
    """The top of the report, beside its trade-off and traffic."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        result.write(folder)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1000, "height": 1200})
        page.goto(Path(folder, "report.html").as_uri())
        picture = Image.new("RGB", (2000, 1150), "white")
        for left, heading in ((0, "layout report"), (1000, "What fewer locations would buy")):
            page.get_by_role("heading", name=heading).evaluate("one => { one.scrollIntoView(); scrollBy(0, -20); }")
            page.screenshot(path=Path(folder, "part.png"))
            with Image.open(Path(folder, "part.png")) as part:
                picture.paste(part, (left, 0))
        picture.save(HERE / "report.png")
        browser.close()


if __name__ == "__main__":
    found = aw.optimize(aw.read(SAMPLES / "warehouse.dxf"), aw.read_orders(SAMPLES / "orders.csv"), evaluations=4000)
    plans(found)
    report(found)
    for name in ("before-after.png", "3d.png", "report.png"):
        with Image.open(HERE / name) as image:
            smaller = image.convert("RGB").quantize(256, dither=Image.Dither.NONE)
        smaller.save(HERE / name, optimize=True)
