"""Plugins of every kind are found through entry points, a broken one harms nothing, and the samples come out."""

import json
import sys

import pytest

import aislewright as aw
from aislewright.model import plugins, registry

PARTS = """
import geopandas
import shapely

from aislewright import plugin


class InOrder(plugin.Router):
    def route(self, matrix):
        return plugin.tour_of(matrix, range(len(matrix)))


def worst_first(locations, demand, seed):
    return plugin.most_convenient(locations, demand)[::-1][demand.rank]


class Dice(plugin.Optimizer):
    thrown = []

    def __init__(self, dimensions, seed, start, count=4):
        super().__init__(dimensions, seed, start)
        self.count = count

    def ask(self):
        return self.random.random((self.count, self.dimensions))

    def learn(self, points, costs):
        self.thrown.append(len(costs))


class Slanted:
    name, variables = "slanted", [plugin.Variable("slant", 80, 100)]

    def blueprint(self, values, ground):
        return plugin.Frame.facing_depot(ground).blueprint([], lambda x, y: values["slant"], self.name)


def slanted():
    return [Slanted()]


def write_wkt(design, path):
    lines = (f"{name};{shape}" for name in ("floor", "racks") for shape in getattr(design, name).geometry)
    path.write_text("\\n".join(lines), encoding="utf-8")


def read_wkt(path, choices):
    names, shapes = zip(*(line.split(";") for line in path.read_text(encoding="utf-8").splitlines()))
    table = geopandas.GeoDataFrame({"layer": names}, geometry=shapely.from_wkt(shapes))
    return plugin.survey_layers({"plan": table}, choices, unit="m")


def failing(design, path):
    raise KeyError("colour")
"""
SOUND = """
[aislewright.routers]
in-order = own_parts:InOrder
[aislewright.slotters]
Worst = own_parts:worst_first
[aislewright.optimizers]
dice = own_parts:Dice
[aislewright.spaces]
slanted = own_parts:slanted
[aislewright.readers]
wkt = own_parts:read_wkt
[aislewright.writers]
.wkt = own_parts:write_wkt
"""
DEMAND = aw.generate_orders(60, 40, 6)


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a package on the path, as pip would, with these entry points and this code."""

    def forget():
        plugins.installed.cache_clear()
        registry.added.cache_clear()
        sys.modules.pop("own_parts", None)

    def put(entry_points, code=PARTS):
        (info := tmp_path / "site/own_parts-1.2.dist-info").mkdir(parents=True)
        (info / "METADATA").write_text("Metadata-Version: 2.1\nName: own-parts\nVersion: 1.2\n", encoding="utf-8")
        (info / "entry_points.txt").write_text(entry_points, encoding="utf-8")
        (info.parent / "own_parts.py").write_text(code, encoding="utf-8")
        monkeypatch.syspath_prepend(info.parent)
        forget()

    yield put
    forget()


@pytest.fixture(scope="module")
def design():
    return aw.new("one-block", locations=200, levels=1)


def listed(cli):
    status, out, err = cli("plugins", "--json")
    assert status == 0
    return {one["name"]: one["state"] for one in json.loads(out)["plugins"] if one["package"] == "own-parts"}, err


def test_plugins_are_listed_and_load_only_when_asked_for(install, cli):
    install(SOUND)
    assert "in-order" in registry.names("router")
    assert "own_parts" not in sys.modules
    assert listed(cli) == (dict.fromkeys(["in-order", "worst", "dice", "slanted", ".wkt"], "ready"), "")
    assert ["router", "in-order", "own-parts", "1.2", "ready"] in map(str.split, cli("plugins")[1].splitlines())


def test_a_plugins_router_and_slotting_measure(install, design):
    install(SOUND)
    usual = aw.evaluate(design, DEMAND).mean_tour
    assert aw.evaluate(design, DEMAND, router="in-order").mean_tour > usual
    assert aw.evaluate(design, DEMAND, slotting="worst").mean_tour > usual


def test_a_plugins_optimizer_searches_a_plugins_space(install, design):
    install(SOUND)
    options = {"optimizer": "dice:count=3", "space": "slanted", "capacity": 100, "evaluations": 30, "workers": 1}
    result = aw.optimize(design, DEMAND, **options)
    assert set(sys.modules["own_parts"].Dice.thrown) == {3}
    assert "slanted" in (result.layout, result.candidate and result.candidate.layout)


def test_a_plugins_format_is_written_and_read(install, design, tmp_path):
    install(SOUND)
    design.write(tmp_path / "plan.WKT")
    again = aw.read(tmp_path / "plan.WKT")
    assert (len(again.racks), again.floor_area) == pytest.approx((len(design.racks), design.floor_area), rel=1e-3)


@pytest.mark.parametrize(
    ("target", "code", "cause"),
    [
        ("own_parts:Part", "import no_such_library", "ModuleNotFoundError"),
        ("own_parts:Part", "def (", "SyntaxError"),
        ("own_parts:Part", "raise SystemExit(1)", "SystemExit"),
        ("own_parts:Part", "", "AttributeError"),
        ("own_parts:Part", "Part = 3", "cannot be called"),
        ("own_parts:Part", "def Part(): ...", "cannot be called with (seed)"),
    ],
)
def test_a_broken_plugin_is_a_warning_and_an_error_only_when_it_is_chosen(install, cli, target, code, cause):
    install(f"[aislewright.routers]\nbad = {target}\n", code)
    states, warning = listed(cli)
    assert states == {"bad": "broken"}
    assert warning.startswith("Warning: The router bad of the plugin own-parts")
    assert cause in warning
    assert cli("new", "one-block", "--locations", 50, "-o", "plan.toml")[0] == 0
    assert cli("evaluate", "plan.toml", "--lists", 5)[0] == 0
    assert cli("evaluate", "plan.toml", "--router", "bad") == (2, "", warning.replace("Warning", "Error"))


def test_a_plugin_that_fails_at_work_is_named(install, cli, tmp_path):
    install("[aislewright.writers]\nbad = own_parts:failing\n")
    status, _, error = cli("new", "one-block", "--locations", 50, "-o", "plan.bad")
    assert (status, error.count("\n")) == (2, 1)
    assert "plugin own-parts failed (KeyError: 'colour')" in error
    assert not (tmp_path / "plan.bad").exists()


def test_a_plugin_cannot_replace_a_built_in_part(install, cli):
    install("[aislewright.routers]\nexact = own_parts:InOrder\n")
    states, warning = listed(cli)
    assert (states, "its name is taken" in warning) == ({"exact": "name taken"}, True)
    assert registry.find("router", "exact").__name__ == "ExactRouter"


def test_damaged_entry_points_are_a_warning(install, cli):
    install("[aislewright.routers]\nno equals sign\n")
    states, warning = listed(cli)
    assert (states, "own-parts are damaged" in warning) == ({}, True)


def test_the_samples_are_written_out_and_overwrite_nothing(cli, samples, tmp_path):
    assert cli("samples", "essai à moi")[0] == cli("samples", "essai à moi")[0] == 0
    written, own = (
        {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*.*") if ".py" not in file.suffix}
        for folder in (tmp_path / "essai à moi", samples)
    )
    assert written == own
    (tmp_path / "orders.csv").write_bytes(b"my own")
    status, _, error = cli("samples")
    assert (status, "never overwritten" in error) == (2, True)
    assert [(file.name, file.read_bytes()) for file in tmp_path.glob("*.*")] == [("orders.csv", b"my own")]


def test_the_version_is_printed(cli):
    assert cli("--version") == (0, f"aislewright, version {aw.__version__}\n", "")
