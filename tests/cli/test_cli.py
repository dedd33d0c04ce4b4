import json
import subprocess
import sys
from pathlib import Path

import ezdxf
import pandas as pd
import pytest
from PIL import Image

import aislewright as aw

FIGURES = {"locations", "floor_area", "skus", "orders", "metric", "router", "slotting", "mean_tour", "mean_one_way"}


def test_import_says_what_it_found(cli, samples, sample):
    status, out, _ = cli("import", samples / "warehouse.dxf", "-o", "plan.gpkg", "--units", "ft")
    assert status == 0
    assert all(word in out for word in ("RACKING", f"{len(sample.racks)} bays", "ft²", "staging"))
    with Image.open("plan.preview.png") as preview:
        assert preview.width > 1000
    facts = json.loads(cli("import", "plan.gpkg", "--json")[1])
    assert (facts["drawing_units"], facts["locations"]) == ("mm", 4 * facts["racks"])
    assert facts["floor_area"] == pytest.approx(96 * 58 - 24 * 12 - 16 * 6, rel=1e-3)
    assert facts["assumptions"] == list(sample.assumptions)


def test_optimize_writes_the_contracts_files(cli, samples):
    status, out, _ = cli(
        "optimize",
        samples / "warehouse.dxf",
        "--orders",
        samples / "orders.csv",
        "-o",
        "out",
        "--evaluations",
        40,
        "--json",
    )
    result = json.loads(out)
    assert status == 0
    assert result == json.loads(Path("out/result.json").read_text())
    assert set(result) >= {"before", "after", "saving_percent", "saving_interval", "evaluations", "seconds", "seed"}
    assert set(result["before"]) == set(result["after"]) >= FIGURES
    for name in ("design.gpkg", "design.dxf", "design.geojson"):
        figures = json.loads(cli("evaluate", f"out/{name}", "--lists", 5, "--json")[1])
        assert figures["mean_one_way"] == pytest.approx(result["after"]["mean_one_way"])
    assert f"{result['saving_percent']:.1f}%" in Path("out/report.html").read_text(encoding="utf-8")
    assert pd.read_csv("out/tours.csv")["after"].mean() == pytest.approx(result["after"]["mean_tour"])
    assert "never overwritten" in cli("optimize", "out/design.gpkg", "-o", "out")[2]


def test_new_orders_evaluate_and_compare_work_together(cli):
    for name in ("one-block", "flying-V"):
        assert (
            cli("new", name, "-o", f"{name}.toml", "--width", "200ft", "--depth", "100ft", "--aisle-width", "8ft")[0]
            == 0
        )
    assert cli("orders", "-o", "orders.xlsx", "--skus", 200, "--lists", 50, "--list-size", 4)[0] == 0
    alone = json.loads(cli("evaluate", "flying-V.toml", "--orders", "orders.xlsx", "--tours", "tours.csv", "--json")[1])
    both = json.loads(cli("compare", "one-block.toml", "flying-V.toml", "--orders", "orders.xlsx", "--json")[1])
    assert alone["floor_area"] == pytest.approx(20_000 * 0.3048**2)
    assert (
        both["designs"][1]["mean_tour"] == alone["mean_tour"] == pytest.approx(pd.read_csv("tours.csv")["tour"].mean())
    )
    assert "Saving" in cli("compare", "one-block.toml", "flying-V.toml", "--lists", 20)[1]


@pytest.mark.parametrize("suffix", ["png", "svg"])
def test_a_plan_picture_shows_the_racks(cli, samples, suffix):
    assert cli("export", samples / "warehouse.dxf", f"plan.{suffix}")[0] == 0
    if suffix == "svg":
        assert Path("plan.svg").read_text(encoding="utf-8").count("fill: #3b6ea5") > 400
    else:
        colours = {colour: count for count, colour in Image.open("plan.png").convert("RGB").getcolors(10**6)}
        assert colours[0x3B, 0x6E, 0xA5] > 0.1 * sum(colours.values())


@pytest.fixture
def bad_files(cli, samples):
    Path("text.dxf").write_text("not a drawing")
    Path("plan.pdf").write_text("%PDF")
    Path("typo.toml").write_text("width = 50\ndepth = 30\naisle_widht = 3")
    Path("no-depot.toml").write_text("width = 50\ndepth = 30")
    Path("plan.dxf").write_bytes((samples / "warehouse.dxf").read_bytes())
    ezdxf.new().saveas("empty.dxf")


@pytest.mark.usefixtures("bad_files")
@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("import missing.dxf", "missing.dxf no such file"),
        ("import text.dxf", "text.dxf not a DXF save"),
        ("import plan.pdf", "plan.pdf .dxf"),
        ("import empty.dxf", "empty.dxf nothing"),
        ("import typo.toml", "typo.toml aisle_widht aisle_width"),
        ("evaluate no-depot.toml", "no-depot.toml --depot"),
        ("optimize no-depot.toml -o out", "no-depot.toml --depot"),
        ("evaluate plan.dxf --skus 5000", "plan.dxf 5,000 SKUs --levels"),
        ("optimize plan.dxf --skus 5000 -o out", "plan.dxf 5,000 SKUs --levels"),
        ("evaluate plan.dxf --depot 88000,3000", "plan.dxf 88000,3000 --depot"),
        ("evaluate plan.dxf --depot -20000,0 --metric centerline", "plan.dxf -20000,0 --depot"),
        ("evaluate plan.dxf --depot 5", "--depot X,Y"),
        ("evaluate plan.dxf --aisle-width wide", "wide 2.7m"),
        ("evaluate plan.dxf --skew 80/20", "80/20 20/80"),
        ("evaluate plan.dxf --router best", "best auto"),
        ("evaluate plan.dxf --router exact:limit=3", "limit time_limit"),
        ("evaluate plan.dxf --orders plan.dxf --skus 5", "--skus --orders"),
        ("evaluate plan.dxf --levles 3", "--levles --levels"),
        ("export plan.dxf plan.dxf", "plan.dxf never overwritten"),
        ("export plan.dxf plan.step", "plan.step .gpkg"),
        ("optimize plan.dxf -o plan.dxf/out", "plan.dxf/out folder"),
        ("optimize plan.dxf -o out --capacity lots", "lots 95%"),
        ("optimize plan.dxf -o out --capacity 100 --skus 200", "100 200 --capacity"),
        ("optimize -o out --bound colour=1", "colour aspect"),
        ("optimize -o out --depot 1,2", "--depot --depot-at"),
        ("new spiral -o plan.gpkg", "spiral chevron"),
        ("new chevron -o plan.gpkg --width 4m", "cross aisles"),
    ],
)
def test_a_fault_is_one_line_with_its_cause_and_cure(cli, command, words):
    status, out, err = cli(*command.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert [word for word in words.split() if word not in err] == []


@pytest.mark.usefixtures("bad_files")
def test_only_measuring_needs_a_depot(cli):
    assert cli("import", "no-depot.toml", "--json")[0] == cli("export", "no-depot.toml", "plan.gpkg")[0] == 0
    assert cli("evaluate", "plan.gpkg", "--depot", "25,1", "--lists", 5)[0] == 0


def test_help_loads_no_heavy_library():
    code = (
        "import sys; from aislewright.cli import main; main(['optimize', '--help']); assert 'numpy' not in sys.modules"
    )
    assert (
        "--time-limit"
        in subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout
    )


def test_every_public_name_loads_and_is_documented():
    assert all(getattr(aw, name).__doc__ for name in aw.__all__)
