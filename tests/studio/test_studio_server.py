"""Whom the studio answers, and the command that starts it."""

import json
import webbrowser
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from aislewright.studio import Studio, Workbench


@pytest.fixture(scope="module")
def studio():
    with closing(Workbench()) as bench, Studio(bench, largest_upload=1000) as running:
        yield running


def ask(url, path, method="GET", body=None, **headers):
    """The status and text of an answer. A path that begins with a slash goes without the token."""
    address = urlsplit(url)
    with closing(HTTPConnection(address.netloc, timeout=60)) as connection:
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, path if path.startswith("/") else address.path + path, body, named)
        response = connection.getresponse()
        return response.status, response.read().decode()


def test_it_listens_on_loopback_only(studio):
    assert studio.address[0] == "127.0.0.1"
    assert ask(studio.url, "")[0] == ask(studio.url, "", Host=f"localhost:{studio.address[1]}")[0] == 200


@pytest.mark.parametrize("path", ["/", "/state", "/static/main.js", "/guess/state", "/%C3%A9/state"])
def test_nothing_is_served_without_the_token(studio, path):
    status, text = ask(studio.url, path)
    assert status == 403
    assert urlsplit(studio.url).path.strip("/") not in text


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example:80"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_other_sites_are_refused_even_with_the_token(studio, headers):
    sent = {"Content_Type": "application/json", **headers}
    assert ask(studio.url, "do/set_units", "POST", '{"units": "ft"}', **sent)[0] == 403
    assert json.loads(ask(studio.url, "state")[1])["units"] == "m"


def test_a_large_upload_is_refused(studio):
    status, text = ask(studio.url, "upload/plan", "POST", b"0" * 1001, Content_Type="multipart/form-data; boundary=x")
    assert status == 413
    assert "0.001 MB at most" in text


def test_only_its_own_files_are_served(studio):
    building = json.dumps({"template": "empty", "width": "30", "depth": "20"})
    assert ask(studio.url, "do/new_building", "POST", building, Content_Type="application/json")[0] == 200
    assert ask(studio.url, "static/main.js")[0] == 200
    for path in (
        "static/../app.py",
        "static/%2e%2e/app.py",
        "static/..%5capp.py",
        "download/..%2fapp.py",
        "download/a",
    ):
        assert ask(studio.url, path)[0] == 404, path


def test_the_command_opens_the_plan_with_its_options_until_ctrl_c(cli, samples, monkeypatch):
    seen = {}

    def visit(url):
        seen.update(json.loads(ask(url, "state")[1]), url=url)
        raise KeyboardInterrupt

    monkeypatch.setattr(webbrowser, "open", visit)
    status, out, _ = cli("studio", samples / "warehouse.dxf", "--orders", samples / "orders.csv", "--levels", 6)
    assert (status, out.strip()) == (0, seen["url"])
    assert (seen["plan"]["sizes"]["levels"], seen["orders"]["name"]) == (6, "orders.csv")


def test_the_command_explains_what_keeps_it_from_starting(cli, studio):
    for words, cause in (
        (["--port", studio.address[1]], "is taken"),
        (["missing.dxf"], "no such file"),
        (["--levels", 3], "needs a PLAN"),
    ):
        status, _, err = cli("studio", "--no-browser", *words)
        assert status == 2
        assert cause in err
