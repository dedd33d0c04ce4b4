import shutil
from contextlib import closing

import pytest
from mouse import PATIENCE, settle
from playwright.sync_api import sync_playwright

from aislewright.cli.installation import sample_files
from aislewright.studio import Studio, Workbench


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on PATH")
    flags = ["--disable-background-networking", "--enable-unsafe-swiftshader"]
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)) as chromium,
    ):
        yield chromium


@pytest.fixture
def tab(browser):
    """A new studio. No script of its page may fail, and nothing may be loaded from elsewhere."""
    with (
        closing(Workbench(workers=1, samples=sample_files())) as bench,
        Studio(bench) as studio,
        closing(browser.new_page(viewport={"width": 1366, "height": 768})) as page,
    ):
        faults, addresses = [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: addresses.append(request.url))
        page.set_default_timeout(PATIENCE)
        page.goto(studio.url)
        settle(page)
        yield page
        assert not faults
        assert all(address.startswith((studio.url, "blob:", "data:")) for address in addresses)
